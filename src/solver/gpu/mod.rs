//! The GPU as a solver's engine, and when `auto` turns to it.

#[cfg(test)]
mod tests;

use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use minplus_cpu::CpuDispatcher;
use minplus_wgpu::{Error, Gpu, Options, WgpuDispatcher};

use super::backend::{Engine, Hardware, Report};
use super::{Backend, SolverError};
use crate::{AnyGraph, Block, Dispatcher, Outcome, Query, SharedSink};

/// Rows times edges. A CPU is done with fewer in about the time that opening a device takes.
const LEAST_WORK: u64 = 1 << 28;
/// Roads and grids have at most this many edges a vertex. They take a GPU thousands of rounds,
/// and the CPU, which eliminates vertices, two sweeps.
const ROAD_DEGREE: u64 = 4;

fn failed(error: Error) -> SolverError {
    SolverError::of(Backend::Wgpu, error)
}

pub(super) fn open() -> Result<Gpu, SolverError> {
    Gpu::open().map_err(failed)
}

pub(super) fn describe_auto() -> String {
    match Gpu::open_hardware() {
        Ok(_) => "uses wgpu for many sources unless the graph is like roads; otherwise cpu".into(),
        Err(why) => format!("uses cpu: {why}"),
    }
}

pub(super) struct OnGpu {
    gpu: Gpu,
    dispatcher: WgpuDispatcher,
}

impl OnGpu {
    pub(super) fn new(gpu: Gpu, graph: AnyGraph<'_>, threads: usize) -> Result<Self, SolverError> {
        let options = Options::default().threads(threads);
        let dispatcher = WgpuDispatcher::with_options(&gpu, graph, options).map_err(failed)?;
        Ok(Self { gpu, dispatcher })
    }
}

impl Engine for OnGpu {
    fn run(
        &mut self,
        query: &Query<'_, u64>,
        sink: &dyn SharedSink<u64>,
    ) -> Result<Outcome, SolverError> {
        self.dispatcher.dispatch_shared(query, sink).map_err(failed)
    }

    fn report(&self) -> Report {
        Report { backend: Backend::Wgpu, method: "frontier", prepare: Duration::ZERO }
    }

    fn notice(&self) -> Option<String> {
        Some(format!("using {}", self.gpu))
    }
}

/// The CPU, and from the first query that suits one, a GPU beside it.
pub(super) struct Either<'g> {
    graph: AnyGraph<'g>,
    hardware: Hardware,
    cpu: CpuDispatcher<'g>,
    /// Once it has been wanted: the GPU, or why there is none.
    gpu: Option<Result<Box<dyn Engine>, String>>,
    report: Report,
}

impl<'g> Either<'g> {
    pub(super) fn new(graph: AnyGraph<'g>, cpu: CpuDispatcher<'g>, hardware: Hardware) -> Self {
        Self { graph, hardware, report: Engine::report(&cpu), cpu, gpu: None }
    }

    /// A cutoff keeps each search small, which the CPU gains more by.
    fn suits_gpu(&self, query: &Query<'_, u64>) -> bool {
        let (vertices, edges) = with_graph!(self.graph, graph => {
            (graph.vertex_count() as u64, graph.edge_count() as u64)
        });
        edges > ROAD_DEGREE * vertices
            && query.cutoff.is_none()
            && edges.saturating_mul(query.row_count() as u64) >= LEAST_WORK
    }

    fn open(&self) -> Result<Box<dyn Engine>, String> {
        let gpu = match &self.hardware.gpu {
            Some(gpu) if gpu.is_software() => {
                return Err(format!("{} is a software adapter", gpu.name()));
            }
            Some(gpu) => gpu.clone(),
            None => Gpu::open_hardware().map_err(|why| why.to_string())?,
        };
        let engine = OnGpu::new(gpu, self.graph, self.hardware.threads);
        Ok(Box::new(engine.map_err(|why| why.to_string())?))
    }
}

impl Engine for Either<'_> {
    fn run(
        &mut self,
        query: &Query<'_, u64>,
        sink: &dyn SharedSink<u64>,
    ) -> Result<Outcome, SolverError> {
        let (suits_gpu, mut opening) = (self.suits_gpu(query), Duration::ZERO);
        if suits_gpu && self.gpu.is_none() {
            let started = Instant::now();
            self.gpu = Some(self.open());
            opening = started.elapsed();
        }
        if suits_gpu && let Some(Ok(gpu)) = &mut self.gpu {
            let watched = Watched { sink, has_rows: false.into() };
            let outcome = gpu.run(query, &watched);
            self.report = Report { prepare: opening, ..gpu.report() };
            let Err(error) = outcome else { return outcome };
            self.gpu = Some(Err(error.to_string()));
            // No row may come twice, so the CPU can take over only from the start.
            if watched.has_rows.into_inner() {
                return Err(error);
            }
        }
        let outcome = self.cpu.run(query, sink);
        self.report = Engine::report(&self.cpu);
        self.report.prepare += opening;
        outcome
    }

    fn report(&self) -> Report {
        self.report
    }

    fn notice(&self) -> Option<String> {
        match self.gpu.as_ref()? {
            Ok(gpu) => gpu.notice(),
            Err(why) => Some(format!("falling back to the CPU: {why}")),
        }
    }
}

struct Watched<'a> {
    sink: &'a dyn SharedSink<u64>,
    has_rows: AtomicBool,
}

impl SharedSink<u64> for Watched<'_> {
    fn accept(&self, block: &mut dyn Block<u64>) -> ControlFlow<()> {
        self.has_rows.store(true, Relaxed);
        self.sink.accept(block)
    }

    fn window(&self) -> Option<NonZeroUsize> {
        self.sink.window()
    }

    fn is_cancelled(&self) -> bool {
        self.sink.is_cancelled()
    }
}
