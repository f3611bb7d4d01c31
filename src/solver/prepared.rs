//! A graph that is ready for any query, as a value that threads share.

use std::fmt;
use std::sync::Arc;

use minplus_host::clock::Instant;
use minplus_host::handover::Halt;

use super::{Router, Solver, SolverError};
use crate::{EdgeId, Outcome};

const WHAT: &str = "preparing the graph";

/// A graph with all that makes queries on it quick. It never changes, and is cheap to clone.
///
/// Each thread makes a [`Router`] or a [`Solver`] from it. They all read the one copy, keep the settings of the
/// solver that prepared it, and prepare nothing more on the CPU.
///
/// ```
/// use minplus::Solver;
///
/// let ring = (0..1000).map(|at| (at, (at + 1) % 1000, 2));
/// let prepared = Solver::from_edges(ring)?.prepare()?;
/// std::thread::scope(|scope| {
///     for source in 0..8 {
///         let mut router = prepared.router();
///         scope.spawn(move || {
///             let path = router.path(source, source + 5).unwrap().unwrap();
///             assert_eq!(path.cost(), 10);
///         });
///     }
/// });
/// # Ok::<(), minplus::SolverError>(())
/// ```
#[derive(Clone)]
pub struct Prepared {
    /// It is only ever cloned, so it has no scratch memory.
    template: Arc<Solver>,
}

impl Solver {
    /// Prepares now all that queries would gain by: a customizable hierarchy for roads, grids and
    /// trees, or the edges grouped by head for other graphs. From then on no query of this solver,
    /// or of a clone, prepares more on the CPU. A second call costs nothing.
    ///
    /// # Errors
    /// [`SolverError::TooLarge`] or [`SolverError::Cancelled`]. The solver still works.
    pub fn prepare(&mut self) -> Result<Prepared, SolverError> {
        self.monitor.begin(0);
        let started = Instant::now();
        let result = self.prepare_routes().and_then(|()| {
            match self.engine.prepare(self.graph.get(), &|| self.monitor.is_cancelled())? {
                Outcome::Complete => Ok(()),
                Outcome::Cancelled => Err(self.halted(Halt::Cancelled, WHAT)),
            }
        });
        self.timings.prepare += started.elapsed();
        result.map(|()| Prepared { template: Arc::new(self.clone()) })
    }

    fn prepare_routes(&self) -> Result<(), SolverError> {
        let (graph, is_cancelled) = (&*self.graph, || self.monitor.is_cancelled());
        let team = self.hardware.team(&is_cancelled);
        graph.index.prepare(graph.arcs(), team).map_err(|halt| self.halted(halt, WHAT))
    }
}

impl Prepared {
    /// A router, for one thread.
    pub fn router(&self) -> Router {
        Router::new(Solver::clone(&self.template))
    }

    /// [`Solver::with_weights`], prepared. That takes a small part of the time that this one took,
    /// as the order stays. Readers of this one carry on.
    ///
    /// # Errors
    /// As [`Solver::with_weights`].
    pub fn with_weights(
        &self,
        weights: &[impl Into<Option<u64>> + Copy],
    ) -> Result<Self, SolverError> {
        self.template.with_weights(weights)?.prepare()
    }

    /// [`Solver::without`], prepared likewise.
    ///
    /// # Errors
    /// As [`Solver::without`].
    pub fn without(&self, edges: &[EdgeId]) -> Result<Self, SolverError> {
        self.template.without(edges)?.prepare()
    }

    /// The number of vertices.
    pub fn vertex_count(&self) -> usize {
        self.template.vertex_count()
    }
}

impl From<Prepared> for Solver {
    fn from(prepared: Prepared) -> Self {
        Arc::unwrap_or_clone(prepared.template)
    }
}

impl fmt::Debug for Prepared {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Prepared")
            .field("vertex_count", &self.vertex_count())
            .field("edge_count", &self.template.edge_count())
            .finish_non_exhaustive()
    }
}
