//! The engine behind `auto`: the CPU, and from the first query that suits one, a GPU beside it.

#[cfg(test)]
mod tests;

use std::sync::{Arc, OnceLock};
use std::time::Duration;

use minplus_hierarchy::Index;
use minplus_host::clock::Instant;
use minplus_host::request::Request;
use minplus_wgpu::Gpu;

use super::choice::{Situation, wants_gpu};
use super::device::{Device, OnGpu};
use super::sample::Sample;
use crate::solver::engine::{Engine, Report};
use crate::solver::error::SolverError;
use crate::solver::graph::with_graph;
use crate::{AnyGraph, Outcome, SharedSink};

pub(in crate::solver) struct Auto {
    cpu: Box<dyn Engine>,
    cores: usize,
    gpu: GpuState,
    report: Report,
}

enum GpuState {
    /// No query has wanted one.
    Unopened(Arc<Opening>),
    Open(Box<dyn Engine>),
    /// The machine has no discrete GPU, which is no news to its user.
    Absent,
    /// There is one, but it will not do, for this reason.
    GivenUp(String),
}

/// Shared by a solver's clones, so that the device is opened and the graph uploaded once.
struct Opening {
    device: Arc<Device>,
    index: Arc<Index>,
    opened: OnceLock<GpuState>,
}

impl GpuState {
    /// A trial and its query count as one, so that both use one method.
    fn of(mut engine: OnGpu) -> Self {
        engine.is_led = true;
        Self::Open(Box::new(engine))
    }

    fn fork(&self) -> Self {
        match self {
            Self::Unopened(opening) => Self::Unopened(opening.clone()),
            Self::Open(gpu) => Self::Open(gpu.fork()),
            Self::Absent => Self::Absent,
            Self::GivenUp(why) => Self::GivenUp(why.clone()),
        }
    }
}

impl Auto {
    pub fn new(cpu: Box<dyn Engine>, cores: usize, device: Arc<Device>, index: Arc<Index>) -> Self {
        let gpu = GpuState::Unopened(Arc::new(Opening { device, index, opened: OnceLock::new() }));
        Self { report: cpu.report(), cpu, cores, gpu }
    }

    /// What it would run on here, in a few words.
    pub fn describe() -> String {
        match Gpu::open_discrete() {
            Ok(_) => "uses wgpu for long jobs unless the graph is like roads; otherwise cpu".into(),
            Err(why) => format!("uses cpu: {why}"),
        }
    }

    fn situation(&self, graph: AnyGraph<'_>) -> Situation {
        let (vertices, edges) =
            with_graph!(graph, graph => (graph.vertex_count(), graph.edge_count()));
        let is_gpu_ruled_out = matches!(self.gpu, GpuState::Absent | GpuState::GivenUp(_));
        Situation { vertices, edges, cores: self.cores, is_gpu_ruled_out }
    }

    /// Opens the GPU, the first time, and tells how long that took.
    fn open_gpu(&mut self, graph: AnyGraph<'_>) -> Duration {
        let GpuState::Unopened(opening) = &self.gpu else { return Duration::ZERO };
        let started = Instant::now();
        let Opening { device, index, .. } = &**opening;
        // Any other kind waits for the same memory as the CPU does.
        let open = || match device.gpu_or(Gpu::open_discrete) {
            Ok(gpu) if gpu.is_discrete() => {
                match OnGpu::new(device, &gpu, graph, index.clone(), self.cores) {
                    Ok(engine) => GpuState::of(engine),
                    Err(error) => GpuState::GivenUp(error.to_string()),
                }
            }
            Ok(gpu) => GpuState::GivenUp(format!("{} is not a discrete GPU", gpu.name())),
            Err(_) => GpuState::Absent,
        };
        self.gpu = opening.opened.get_or_init(open).fork();
        started.elapsed()
    }

    /// `None` leaves the query to the CPU.
    fn run_on_gpu(
        &mut self,
        graph: AnyGraph<'_>,
        request: &Request<'_>,
        sink: &dyn SharedSink<u64>,
    ) -> Result<Option<Outcome>, SolverError> {
        let GpuState::Open(gpu) = &mut self.gpu else { return Ok(None) };
        self.report = Report { prepare: Duration::ZERO, ..gpu.report() };
        let sample = Sample::new(graph, request, sink);
        if sample.run_trial(self.cpu.as_mut())? == Outcome::Cancelled {
            return Ok(Some(Outcome::Cancelled));
        }
        // With a trial, a GPU that is plainly wrong is found out while the CPU can take over. It must
        // use the method that the query will, so any hierarchy comes first.
        let earn = |gpu: &mut OnGpu| gpu.earn_hierarchy(graph, request, sink);
        let steps: [&dyn Fn(&mut dyn Engine) -> _; _] = [
            &|gpu| Ok(gpu.as_gpu().map_or(Outcome::Complete, earn)),
            &|gpu| sample.run_trial(gpu),
            &|gpu| sample.run_query(gpu),
        ];
        let mut outcome = Ok(Outcome::Complete);
        for step in steps {
            if let Ok(Outcome::Complete) = outcome {
                outcome = step(gpu.as_mut());
                let report = gpu.report();
                self.report = Report { prepare: self.report.prepare + report.prepare, ..report };
            }
        }
        outcome.map(Some).or_else(|error| {
            self.gpu = GpuState::GivenUp(error.to_string());
            // No row may come twice, so the CPU can take over only from the start.
            if sample.has_passed_rows() { Err(error) } else { Ok(None) }
        })
    }
}

impl Engine for Auto {
    fn run(
        &mut self,
        graph: AnyGraph<'_>,
        request: &Request<'_>,
        sink: &dyn SharedSink<u64>,
    ) -> Result<Outcome, SolverError> {
        let (mut opening, mut outcome) = (Duration::ZERO, None);
        if wants_gpu(self.situation(graph), request) {
            opening = self.open_gpu(graph);
            outcome = self.run_on_gpu(graph, request, sink).transpose();
        }
        let outcome = outcome.unwrap_or_else(|| {
            let outcome = self.cpu.run(graph, request, sink);
            self.report = self.cpu.report();
            outcome
        });
        self.report.prepare += opening;
        outcome
    }

    fn gives_way(
        &mut self,
        graph: AnyGraph<'_>,
        request: &Request<'_>,
        reversed_rows: usize,
        is_cancelled: &(dyn Fn() -> bool + Sync),
    ) -> bool {
        self.cpu.gives_way(graph, request, reversed_rows, is_cancelled)
    }

    fn prepare(
        &mut self,
        graph: AnyGraph<'_>,
        is_cancelled: &(dyn Fn() -> bool + Sync),
    ) -> Result<Outcome, SolverError> {
        self.cpu.prepare(graph, is_cancelled)
    }

    fn fork(&self) -> Box<dyn Engine> {
        let (cpu, gpu) = (self.cpu.fork(), self.gpu.fork());
        Box::new(Self { report: cpu.report(), cpu, cores: self.cores, gpu })
    }

    fn report(&self) -> Report {
        self.report
    }

    fn notice(&self) -> Option<String> {
        match &self.gpu {
            GpuState::Unopened(_) | GpuState::Absent => None,
            GpuState::Open(gpu) => gpu.notice(),
            GpuState::GivenUp(why) => Some(format!("falling back to the CPU: {why}")),
        }
    }
}
