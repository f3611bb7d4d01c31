//! The engine that runs every query on one GPU.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use minplus_host::request::Request;
use minplus_host::threads::lock_unless;
use minplus_wgpu::{Error, Gpu, Options, WgpuDispatcher};

use crate::solver::backend::Backend;
use crate::solver::engine::{Engine, Report};
use crate::solver::error::SolverError;
use crate::solver::graph::with_graph;
use crate::solver::queries::as_queries;
use crate::{AnyGraph, Dispatcher, Outcome, SharedSink};

pub(super) fn failed(error: Error) -> SolverError {
    SolverError::of(Backend::Wgpu, error)
}

/// Opens the best adapter, of any kind.
pub(in crate::solver) fn open() -> Result<Gpu, SolverError> {
    Gpu::open().map_err(failed)
}

#[derive(Clone)]
pub(in crate::solver) struct OnGpu {
    gpu: Gpu,
    /// Clones take turns at it, so that the device holds one copy of the graph.
    dispatcher: Arc<Mutex<WgpuDispatcher>>,
}

impl OnGpu {
    pub fn new(gpu: Gpu, graph: AnyGraph<'_>, threads: usize) -> Result<Self, SolverError> {
        let options = Options::default().threads(threads);
        let dispatcher = WgpuDispatcher::with_options(&gpu, graph, options).map_err(failed)?;
        Ok(Self { gpu, dispatcher: Arc::new(Mutex::new(dispatcher)) })
    }
}

impl Engine for OnGpu {
    fn run(
        &mut self,
        graph: AnyGraph<'_>,
        request: &Request<'_>,
        sink: &dyn SharedSink<u64>,
    ) -> Result<Outcome, SolverError> {
        let vertex_count = with_graph!(graph, graph => graph.vertex_count());
        as_queries(request, vertex_count, sink, |query, sink| {
            match lock_unless(&self.dispatcher, || sink.is_cancelled()) {
                Some(mut dispatcher) => dispatcher.dispatch_shared(query, sink).map_err(failed),
                None => Ok(Outcome::Cancelled),
            }
        })
    }

    fn gives_way(
        &mut self,
        _: AnyGraph<'_>,
        request: &Request<'_>,
        turned_rows: usize,
        _: &dyn SharedSink<u64>,
    ) -> bool {
        /// A turned graph needs an upload and a dispatcher of its own, which a few batches do not pay for.
        const LEAST_ROWS_SAVED: usize = 2048;
        request.row_count() - turned_rows >= LEAST_ROWS_SAVED
    }

    fn fork(&self) -> Box<dyn Engine> {
        Box::new(self.clone())
    }

    fn report(&self) -> Report {
        Report { backend: Backend::Wgpu, method: "frontier", prepare: Duration::ZERO }
    }

    fn notice(&self) -> Option<String> {
        Some(format!("using {}", self.gpu))
    }
}
