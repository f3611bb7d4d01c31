//! What a solver needs of a back end, and the two that run on the CPU.

use std::time::Duration;

use minplus_host::handover::{Halt, Handover};
use minplus_host::memory::zeroed;
use minplus_host::request::Request;

use super::backend::Backend;
use super::error::{NeededBy, SolverError};
use super::graph::with_graph;
use super::queries::as_queries;
use crate::{AnyGraph, CpuLoop, Dispatcher, KernelSearch, Outcome, SharedSink};

const A_SEARCH: &str = "a search";

/// A back end, with its type and its error's type erased. It is always given the graph that it was
/// made for. Costs are always asked for in 64 bits, since a back end narrows them by itself.
pub(super) trait Engine: Send + Sync {
    fn run(
        &mut self,
        graph: AnyGraph<'_>,
        request: &Request<'_>,
        sink: &dyn SharedSink<u64>,
    ) -> Result<Outcome, SolverError>;

    /// Whether a table is better made by `reversed_rows` rows from its targets, on a reversed graph.
    /// They are fewer than half its own.
    fn gives_way(
        &mut self,
        _: AnyGraph<'_>,
        _: &Request<'_>,
        _reversed_rows: usize,
        _: &(dyn Fn() -> bool + Sync),
    ) -> bool {
        true
    }

    /// See [`Solver::prepare`](crate::Solver::prepare).
    fn prepare(
        &mut self,
        _: AnyGraph<'_>,
        _: &(dyn Fn() -> bool + Sync),
    ) -> Result<Outcome, SolverError> {
        Ok(Outcome::Complete)
    }

    /// An engine for another thread, which shares all that this one prepares.
    fn fork(&self) -> Box<dyn Engine>;

    fn report(&self) -> Report;

    /// See [`Solver::backend_notice`](crate::Solver::backend_notice).
    fn notice(&self) -> Option<String> {
        None
    }

    /// The one engine that can wait without blocking.
    #[cfg(feature = "wgpu")]
    fn as_gpu(&mut self) -> Option<&mut super::gpu::OnGpu> {
        None
    }
}

/// How the last query went.
#[derive(Clone, Copy)]
pub(super) struct Report {
    pub backend: Backend,
    pub method: &'static str,
    pub prepare: Duration,
}

/// The paper's two kernels on one thread.
pub(super) struct Reference;

impl Engine for Reference {
    fn run(
        &mut self,
        graph: AnyGraph<'_>,
        request: &Request<'_>,
        sink: &dyn SharedSink<u64>,
    ) -> Result<Outcome, SolverError> {
        with_graph!(graph, graph => as_queries(request, graph.vertex_count(), sink, |query, sink| {
            let mut mask = zeroed(graph.vertex_count()).needed_by(A_SEARCH)?;
            let mut costs = zeroed(mask.len()).needed_by(A_SEARCH)?;
            let mut updating = zeroed(mask.len()).needed_by(A_SEARCH)?;
            let mut selected = zeroed(query.column_count(0)).needed_by(A_SEARCH)?;
            let search = KernelSearch::new(graph, &mut mask, &mut costs, &mut updating)?;
            Ok(CpuLoop::new(search, &mut selected).dispatch_shared(query, sink)?)
        }))
    }

    fn fork(&self) -> Box<dyn Engine> {
        Box::new(Self)
    }

    fn report(&self) -> Report {
        Report { backend: Backend::Core, method: "kernels", prepare: Duration::ZERO }
    }
}

/// All cores, with vector instructions.
pub(super) struct OnCpu(pub minplus_cpu::Engine);

impl Engine for OnCpu {
    fn run(
        &mut self,
        graph: AnyGraph<'_>,
        request: &Request<'_>,
        sink: &dyn SharedSink<u64>,
    ) -> Result<Outcome, SolverError> {
        let sink = Handover { sink, cutoff: request.cutoff, instructions: self.0.instructions() };
        outcome_of(self.0.answer(graph.into(), request, &sink), A_SEARCH)
    }

    fn gives_way(
        &mut self,
        graph: AnyGraph<'_>,
        request: &Request<'_>,
        reversed_rows: usize,
        is_cancelled: &(dyn Fn() -> bool + Sync),
    ) -> bool {
        // The query itself reports a cancellation, or a lack of memory.
        self.0.gives_way(graph.into(), request, reversed_rows, is_cancelled).unwrap_or(false)
    }

    fn prepare(
        &mut self,
        graph: AnyGraph<'_>,
        is_cancelled: &(dyn Fn() -> bool + Sync),
    ) -> Result<Outcome, SolverError> {
        outcome_of(self.0.prepare(graph.into(), is_cancelled), "preparing the graph")
    }

    fn fork(&self) -> Box<dyn Engine> {
        Box::new(Self(self.0.clone()))
    }

    fn report(&self) -> Report {
        let report = self.0.report();
        Report { backend: Backend::Cpu, method: report.method.name(), prepare: report.prepare }
    }
}

pub(super) fn outcome_of(result: Result<(), Halt>, what: &str) -> Result<Outcome, SolverError> {
    match result {
        Ok(()) => Ok(Outcome::Complete),
        Err(Halt::Cancelled) => Ok(Outcome::Cancelled),
        Err(Halt::OutOfMemory(error)) => Err(SolverError::too_large(what, error)),
    }
}
