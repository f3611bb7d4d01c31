//! The way in for a host: a graph that owns its memory, bound to a back end.

mod along;
mod backend;
mod builder;
#[cfg(feature = "formats")]
mod certify;
mod check;
mod collect;
#[cfg(feature = "formats")]
mod compact;
mod engine;
#[cfg(feature = "formats")]
mod entries;
mod error;
mod from_targets;
#[cfg(feature = "wgpu")]
mod gpu;
mod graph;
mod hardware;
#[cfg(feature = "formats")]
mod islands;
mod monitor;
mod nearest;
mod pairs;
mod path;
mod prepared;
mod queries;
mod relay;
mod router;
mod routing;
mod shape;
mod split;
#[cfg(feature = "formats")]
mod stored;
#[cfg(test)]
mod tests;
mod weights;

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;
use std::time::Duration;

pub use along::{Betweenness, Flows, SkimRow, Skims, Trees, Trips, Unassigned};
pub use backend::Backend;
pub use builder::SolverBuilder;
pub use collect::Matrix;
#[cfg(feature = "formats")]
pub(crate) use entries::Entry;
pub use error::SolverError;
pub use monitor::Monitor;
pub use nearest::Nearest;
pub use path::{OwnedPath, Paths};
pub use prepared::Prepared;
pub use router::Router;

use minplus_host::clock::Instant;
use minplus_host::handover::Halt;
use minplus_host::request::{Columns, Request};

use self::check::ScratchPool;
use self::engine::{Engine, Report};
use self::graph::SplitGraph;
use self::hardware::Hardware;
use self::relay::Relay;
use crate::{AnyGraph, Outcome, Query, SharedSink, VertexId};

/// Answers shortest-path queries on one graph.
///
/// It owns the graph and a back end, and keeps what the back end prepares, so make one and ask it
/// often. Every cost that it gives is exact: one too large for 64 bits is an error.
///
/// A clone is cheap, and is the way to ask from another thread. Clones share one copy of the graph
/// and of whatever any of them prepares. Each has its own scratch memory, monitor and timings.
///
/// ```
/// use minplus::{Query, Reach, Solver, VertexId};
///
/// let mut solver = Solver::from_edges([(0, 1, 4), (1, 2, 3), (0, 2, 9)])?;
/// let matrix = solver.matrix(&Query::new(&[VertexId(0), VertexId(2)]).targets(&[VertexId(1)]))?;
/// assert_eq!(matrix.get(0, 0), Some(Reach::Exact(4)));
/// assert_eq!(matrix.get(1, 0), Some(Reach::Unreachable));
/// # Ok::<(), minplus::SolverError>(())
/// ```
///
/// # Errors
/// Any query can fail with [`SolverError::Invalid`] for an unknown vertex, or with `Overflow`,
/// `TooLarge`, `Backend`, `WrongRow`, `WrongRoute` or `Cancelled`. The next query works.
pub struct Solver {
    graph: Arc<SplitGraph>,
    engine: Box<dyn Engine>,
    verifies: bool,
    hardware: Hardware,
    scratch: ScratchPool,
    workers: Vec<routing::Worker>,
    monitor: Monitor,
    timings: Timings,
}

/// Where a [`Solver`]'s time has gone, over all its queries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Timings {
    /// The back end that took the last query, which is never [`Backend::Auto`]. One that was named
    /// stays here after a path, though that is found on the CPU.
    pub backend: Backend,
    /// The method that it chose for the last query. The names may change.
    pub method: &'static str,
    /// Time spent preparing the graph: ordering, customization, contraction, grouping edges by head
    /// and upload.
    pub prepare: Duration,
    /// Time spent searching, checking and handing rows over.
    pub solve: Duration,
}

impl Timings {
    /// Counts a query that has just ended.
    fn add(&mut self, report: Report, started: Instant) {
        (self.backend, self.method) = (report.backend, report.method);
        self.prepare += report.prepare;
        self.solve += started.elapsed().saturating_sub(report.prepare);
    }
}

/// What a run does about a saturated cost among the targets.
#[derive(Clone, Copy, PartialEq, Eq)]
enum OnSaturation {
    Fail,
    /// The caller uses only some of the costs, and looks at those itself.
    Pass,
}

impl Solver {
    /// A solver for directed `(tail, head, weight)` edges, in any order. Vertices are numbered
    /// from 0 up to the largest named, and edges by their position in the list.
    ///
    /// # Errors
    /// As [`SolverBuilder::build`].
    pub fn from_edges(
        edges: impl IntoIterator<Item = (u32, u32, u64)>,
    ) -> Result<Self, SolverError> {
        Self::builder().build(edges)
    }

    /// The most threads that it may use.
    #[cfg(feature = "formats")]
    pub(crate) fn thread_count(&self) -> usize {
        self.hardware.thread_count()
    }

    /// Starts on a solver with other than the usual settings.
    pub fn builder() -> SolverBuilder {
        SolverBuilder::default()
    }

    /// The number of vertices.
    pub fn vertex_count(&self) -> usize {
        self.graph.split().vertex_count()
    }

    /// The number of open directed edges. An undirected one counts twice.
    pub fn edge_count(&self) -> usize {
        self.graph.edge_count()
    }

    /// Where the time has gone so far.
    pub fn timings(&self) -> Timings {
        self.timings
    }

    /// What a user should be told of the hardware: the adapter that is in use, or why
    /// [`Backend::Auto`] gave up on a GPU. A query can change it.
    pub fn backend_notice(&self) -> Option<String> {
        self.engine.notice()
    }

    /// A handle with which another thread can follow and cancel queries. It takes the place of
    /// any earlier one.
    pub fn monitor(&mut self) -> Monitor {
        self.monitor = Monitor::new();
        self.monitor.clone()
    }

    /// Hands the query's rows to `sink` as they are made, from all threads, so that memory does
    /// not grow with the number of sources. The sink never sees a saturated cost.
    ///
    /// # Errors
    /// Those of [any query](Self#errors). A sink that breaks off is no error.
    pub fn stream(
        &mut self,
        query: &Query<'_, u64>,
        sink: &dyn SharedSink<u64>,
    ) -> Result<Outcome, SolverError> {
        self.stream_with(query, sink, self.verifies)
    }

    /// As [`stream`](Self::stream). If it `verifies`, the checker passes every row.
    pub(crate) fn stream_with(
        &mut self,
        query: &Query<'_, u64>,
        sink: &dyn SharedSink<u64>,
        verifies: bool,
    ) -> Result<Outcome, SolverError> {
        let sources = self.begin(query)?;
        self.run(&self.request(query, &sources), sink, OnSaturation::Fail, verifies)
    }

    /// Checks a query, and gives the vertices of the split graph that its sources start from.
    fn begin<'a>(&mut self, query: &Query<'a, u64>) -> Result<Cow<'a, [VertexId]>, SolverError> {
        self.monitor.begin(query.row_count());
        query.check(self.vertex_count())?;
        self.graph.split().starts_of(query.sources)
    }

    fn request<'a>(&self, query: &Query<'a, u64>, sources: &'a [VertexId]) -> Request<'a> {
        // What the split adds is numbered after the caller's vertices, and is in no row of theirs.
        let columns = query.targets.map_or(Columns::First(self.vertex_count()), Columns::Listed);
        Request { sources, nearest: query.nearest, columns, cutoff: query.cutoff }
    }

    /// Binds a graph to a back end.
    fn bind(
        graph: Arc<SplitGraph>,
        hardware: Hardware,
        verifies: bool,
    ) -> Result<Self, SolverError> {
        let started = Instant::now();
        let engine = hardware.bind(&graph)?;
        let mut solver = Self::new(graph, engine, hardware, verifies);
        solver.timings.prepare = started.elapsed();
        Ok(solver)
    }

    fn new(
        graph: Arc<SplitGraph>,
        engine: Box<dyn Engine>,
        hardware: Hardware,
        verifies: bool,
    ) -> Self {
        let (backend, [prepare, solve]) = (engine.report().backend, [Duration::ZERO; 2]);
        let timings = Timings { backend, method: "none", prepare, solve };
        let (scratch, workers, monitor) = (ScratchPool::default(), Vec::new(), Monitor::new());
        Self { graph, engine, verifies, hardware, scratch, workers, monitor, timings }
    }

    /// The error for work on `what` that has ended early.
    fn halted(&self, halt: Halt, what: &str) -> SolverError {
        match halt {
            Halt::OutOfMemory(error) => SolverError::too_large(what, error),
            Halt::Cancelled => {
                self.monitor.take_cancellation();
                SolverError::Cancelled
            }
        }
    }

    /// Answers a request on the split graph.
    fn run(
        &mut self,
        request: &Request<'_>,
        sink: &dyn SharedSink<u64>,
        on_saturation: OnSaturation,
        verifies: bool,
    ) -> Result<Outcome, SolverError> {
        let (started, checks) = (Instant::now(), verifies.then_some(&self.scratch));
        let relay = Relay::new(request, sink, &self.graph, &self.monitor, checks, on_saturation);
        let (outcome, report) = relay.run(self.engine.as_mut(), &self.hardware);
        self.timings.add(report, started);
        outcome
    }

    /// The graph as it is searched, with its zones and its turns split.
    pub(crate) fn graph(&self) -> AnyGraph<'_> {
        self.graph.get()
    }
}

impl Clone for Solver {
    fn clone(&self) -> Self {
        Self::new(self.graph.clone(), self.engine.fork(), self.hardware.clone(), self.verifies)
    }
}

impl fmt::Debug for Solver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solver")
            .field("vertex_count", &self.vertex_count())
            .field("edge_count", &self.edge_count())
            .field("backend", &self.timings.backend)
            .finish_non_exhaustive()
    }
}
