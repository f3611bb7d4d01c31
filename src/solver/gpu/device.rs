//! The engine that runs every query on one GPU.

use std::sync::{Arc, OnceLock};
use std::time::Duration;

use minplus_hierarchy::{Index, Order, Step, Team};
use minplus_host::arcs::AnyArcs;
use minplus_host::clock::Instant;
use minplus_host::handover::Halt;
use minplus_host::request::Request;
use minplus_host::simd::Instructions;
use minplus_wgpu::{Error, Gpu, Options, Site, Subject};

use crate::solver::backend::Backend;
use crate::solver::engine::{Engine, Report};
use crate::solver::error::SolverError;
use crate::solver::queries::{as_queries, as_query};
use crate::{AnyGraph, Outcome, SharedSink};

/// Ordering a road network takes about as long as a GPU's searches from this many sources, or a
/// software adapter's from that many.
const ORDERING_ROWS: usize = 512;
const SOFTWARE_ORDERING_ROWS: usize = 8;

pub(super) fn failed(error: Error) -> SolverError {
    SolverError::of(Backend::Wgpu, error)
}

/// Opens the best adapter, of any kind.
pub(in crate::solver) fn open() -> Result<Gpu, SolverError> {
    Gpu::open().map_err(failed)
}

/// The GPU of a solver, which all that are made from it share, with what it holds of their graph.
pub(in crate::solver) struct Device {
    lent: Option<Gpu>,
    site: OnceLock<Arc<Site>>,
}

impl Device {
    pub fn new(lent: Option<Gpu>) -> Arc<Self> {
        Arc::new(Self { lent, site: OnceLock::new() })
    }

    /// The same GPU, for another graph.
    pub fn emptied(&self) -> Arc<Self> {
        Self::new(self.gpu_or(|| Err(())).ok())
    }

    /// The one that is in use or was lent, or else what `open` gives.
    pub fn gpu_or<E>(&self, open: impl FnOnce() -> Result<Gpu, E>) -> Result<Gpu, E> {
        let known = self.site.get().map(|site| site.gpu()).or(self.lent.as_ref());
        known.cloned().map_or_else(open, Ok)
    }
}

#[derive(Clone)]
pub(in crate::solver) struct OnGpu {
    engine: minplus_wgpu::Engine,
    index: Arc<Index>,
    threads: usize,
    /// The rows that it has searched for, which earn a hierarchy.
    rows: usize,
    /// Whether only its owner has it [earn](Self::earn_hierarchy) one, and no query does by itself.
    pub is_led: bool,
    /// Whether its last try at a hierarchy was cancelled, or ran out of memory.
    has_failed: bool,
    /// The part of the last call that went on the graph.
    prepare: Duration,
}

impl OnGpu {
    /// `gpu` is what the device [gave](Device::gpu_or).
    pub fn new(
        device: &Device,
        gpu: &Gpu,
        graph: AnyGraph<'_>,
        index: Arc<Index>,
        threads: usize,
    ) -> Result<Self, SolverError> {
        let site = Site::new(gpu, Options::default().threads(threads)).map_err(failed)?;
        let site = device.site.get_or_init(|| site).clone();
        let engine = minplus_wgpu::Engine::new(site, graph).map_err(failed)?;
        Ok(Self {
            engine,
            index,
            threads,
            rows: 0,
            is_led: false,
            has_failed: false,
            prepare: Duration::ZERO,
        })
    }

    /// As [`Engine::run`], for a request whose rows all have the same columns.
    pub async fn run_async(
        &mut self,
        graph: AnyGraph<'_>,
        request: &Request<'_>,
        sink: &dyn SharedSink<u64>,
    ) -> Result<Outcome, SolverError> {
        if self.earn_hierarchy(graph, request, sink) == Outcome::Cancelled {
            return Ok(Outcome::Cancelled);
        }
        let subject = Subject { graph, hierarchy: self.index.as_customized() };
        self.engine.load_async(subject, request.nearest).await.map_err(failed)?;
        self.prepare += self.engine.report().upload;
        let mut numbers = Vec::new();
        let query = as_query(request, self.engine.vertex_count(), &mut numbers)?;
        self.engine.answer_async(&query, sink).await.map_err(failed)
    }

    /// Makes a hierarchy on the CPU, if that is quicker than to search for the request's rows.
    pub fn earn_hierarchy(
        &mut self,
        graph: AnyGraph<'_>,
        request: &Request<'_>,
        sink: &dyn SharedSink<u64>,
    ) -> Outcome {
        self.prepare = Duration::ZERO;
        // A cutoff keeps a search to few rounds.
        if request.nearest || request.binding_cutoff().is_some() {
            return Outcome::Complete;
        }
        self.rows = self.rows.saturating_add(request.row_count());
        let is_software = self.engine.site().gpu().is_software();
        let price = if is_software { SOFTWARE_ORDERING_ROWS } else { ORDERING_ROWS };
        let steps: &[Step] = match self.index.order() {
            Order::NotTried if self.rows >= price => &[Step::Order, Step::Customize],
            Order::Found { is_customized: false, .. } if self.rows >= price || !self.has_failed => {
                &[Step::Customize]
            }
            _ => return Outcome::Complete,
        };
        let (started, graph, is_cancelled) =
            (Instant::now(), AnyArcs::from(graph), &|| sink.is_cancelled());
        let team = Team { threads: self.threads, instructions: Instructions::best(), is_cancelled };
        let taken = steps.iter().try_for_each(|&step| self.index.take(step, graph, team));
        // After a failure it is earned anew, or every later query would try again.
        (self.prepare, self.rows, self.has_failed) = (started.elapsed(), 0, taken.is_err());
        // Searches need no memory of the host's to speak of, so only a cancellation ends the query.
        if let Err(Halt::Cancelled) = taken { Outcome::Cancelled } else { Outcome::Complete }
    }

    fn load(
        &mut self,
        graph: AnyGraph<'_>,
        is_nearest: bool,
        is_cancelled: &(dyn Fn() -> bool + Sync),
    ) -> Result<Outcome, SolverError> {
        let subject = Subject { graph, hierarchy: self.index.as_customized() };
        let outcome = self.engine.load(subject, is_nearest, is_cancelled).map_err(failed)?;
        self.prepare += self.engine.report().upload;
        Ok(outcome)
    }
}

impl Engine for OnGpu {
    fn run(
        &mut self,
        graph: AnyGraph<'_>,
        request: &Request<'_>,
        sink: &dyn SharedSink<u64>,
    ) -> Result<Outcome, SolverError> {
        self.prepare = Duration::ZERO;
        if !self.is_led && self.earn_hierarchy(graph, request, sink) == Outcome::Cancelled
            || self.load(graph, request.nearest, &|| sink.is_cancelled())? == Outcome::Cancelled
        {
            return Ok(Outcome::Cancelled);
        }
        as_queries(request, self.engine.vertex_count(), sink, |query, sink| {
            self.engine.answer(query, sink, true).map_err(failed)
        })
    }

    fn gives_way(
        &mut self,
        _: AnyGraph<'_>,
        request: &Request<'_>,
        reversed_rows: usize,
        _: &(dyn Fn() -> bool + Sync),
    ) -> bool {
        /// A reversed graph needs an upload of its own, which a few batches do not pay for.
        const LEAST_ROWS_SAVED: usize = 2048;
        // A sweep to a few targets is little more than the sources' climbs.
        !self.index.as_customized().is_some_and(|hierarchy| self.engine.sweeps(hierarchy))
            && request.row_count() - reversed_rows >= LEAST_ROWS_SAVED
    }

    fn prepare(
        &mut self,
        graph: AnyGraph<'_>,
        is_cancelled: &(dyn Fn() -> bool + Sync),
    ) -> Result<Outcome, SolverError> {
        // A browser cannot wait for the upload, which is then left to the first query.
        if cfg!(target_family = "wasm") {
            Ok(Outcome::Complete)
        } else {
            self.load(graph, false, is_cancelled)
        }
    }

    fn fork(&self) -> Box<dyn Engine> {
        Box::new(self.clone())
    }

    fn report(&self) -> Report {
        Report {
            backend: Backend::Wgpu,
            method: self.engine.report().method,
            prepare: self.prepare,
        }
    }

    fn notice(&self) -> Option<String> {
        Some(format!("using {}", self.engine.site().gpu()))
    }

    fn as_gpu(&mut self) -> Option<&mut OnGpu> {
        Some(self)
    }
}
