//! One pair at a time, on a prepared graph.

use std::fmt;

use super::error::NeededBy;
use super::path::refuse_saturation;
use super::routing::{ROUTES, Worker};
use super::{OwnedPath, Solver, SolverError};
use crate::{Cost, VertexId};

/// Gives the cost or the path of one pair after another, for one thread. It is made by
/// [`Prepared::router`](crate::Prepared::router), and is small: a few kilobytes on roads.
///
/// ```
/// let prepared = minplus::Solver::from_edges([(0, 1, 4), (1, 2, 3), (0, 2, 9)])?.prepare()?;
/// let mut router = prepared.router();
/// assert_eq!((router.cost(0, 2)?, router.cost(2, 0)?), (Some(7), None));
/// assert_eq!(router.path(0, 2)?.expect("0 reaches 2").edges().len(), 2);
/// # Ok::<(), minplus::SolverError>(())
/// ```
pub struct Router {
    /// It has the graph, and answers if routes are to be verified.
    solver: Solver,
    worker: Worker,
}

impl Router {
    pub(super) fn new(solver: Solver) -> Self {
        Self { solver, worker: Worker::default() }
    }

    /// The cost of a cheapest path, or `None` if there is no path.
    ///
    /// # Errors
    /// Those of [any query](Solver#errors).
    pub fn cost(
        &mut self,
        source: impl Into<VertexId>,
        target: impl Into<VertexId>,
    ) -> Result<Option<u64>, SolverError> {
        if self.solver.verifies {
            return Ok(self.solver.path(source, target)?.map(|path| path.cost()));
        }
        self.route((source.into(), target.into()), false)
    }

    /// The path that [`Solver::path`] gives.
    ///
    /// # Errors
    /// Those of [any query](Solver#errors).
    pub fn path(
        &mut self,
        source: impl Into<VertexId>,
        target: impl Into<VertexId>,
    ) -> Result<Option<OwnedPath>, SolverError> {
        if self.solver.verifies {
            return self.solver.path(source, target);
        }
        let source = source.into();
        let cost = self.route((source, target.into()), true)?;
        cost.map(|_| self.solver.graph.path(source, &self.worker.slots))
            .transpose()
            .needed_by(ROUTES)
    }

    fn route(
        &mut self,
        pair: (VertexId, VertexId),
        wants_path: bool,
    ) -> Result<Option<u64>, SolverError> {
        let Self { solver, worker: Worker { router, slots } } = self;
        solver.check_pairs(&[pair])?;
        slots.clear();
        let (graph, team) = (&*solver.graph, solver.hardware.team(&|| false));
        let path = wants_path.then_some(&mut *slots);
        let routed = router.route((graph.arcs(), &graph.index), &graph.trip(pair), path, team);
        graph.trim(slots);
        let cost = routed.map_err(|halt| solver.halted(halt, ROUTES))?.cost;
        let cost = cost.expect("its work has no limit");
        refuse_saturation(&[pair], &[cost], None)?;
        Ok(Some(cost).filter(|&cost| cost != u64::UNREACHABLE))
    }
}

impl fmt::Debug for Router {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Router").finish_non_exhaustive()
    }
}
