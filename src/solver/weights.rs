//! New weights and closed edges.

use minplus_host::bits::Bits;
use minplus_host::turns::Way;

use super::error::NeededBy;
use super::{Solver, SolverError};
use crate::{Buffer, EdgeId, Error};

impl Solver {
    /// A solver for the same edges with these weights, by edge id. `None` closes an edge, and a
    /// weight opens a closed one.
    ///
    /// It has the same settings and back end, and shares the order of the hierarchy, whichever of the
    /// two finds it. What depends on the weights it prepares as its queries gain by it. This solver
    /// carries on as it was.
    ///
    /// ```
    /// let mut quiet = minplus::Solver::from_edges([(0, 1, 4), (1, 2, 3), (0, 2, 9)])?;
    /// assert_eq!(quiet.with_weights(&[8, 8, 9])?.costs_from(0)?[2], Some(9));
    /// assert_eq!(quiet.with_weights(&[None, Some(3), None])?.costs_from(0)?[2], None);
    /// assert_eq!(quiet.costs_from(0)?[2], Some(7));
    /// # Ok::<(), minplus::SolverError>(())
    /// ```
    ///
    /// # Errors
    /// [`SolverError::Invalid`] unless there is one weight for each edge, [`SolverError::TooLarge`],
    /// or [`SolverError::Backend`].
    pub fn with_weights(
        &self,
        weights: &[impl Into<Option<u64>> + Copy],
    ) -> Result<Self, SolverError> {
        let (expected, found) = (self.graph.shape.id_count, weights.len());
        if found != expected {
            return Err(Error::WrongLength { buffer: Buffer::Weights, expected, found }.into());
        }
        self.reweighted(|way, _| weights[way.edge.index()].into(), None)
    }

    /// As [`with_weights`](Self::with_weights), with these edges closed and the others as they are.
    /// Every edge keeps its id.
    ///
    /// # Errors
    /// [`SolverError::Invalid`] for an unknown edge, [`SolverError::TooLarge`], or
    /// [`SolverError::Backend`].
    pub fn without(&self, edges: &[EdgeId]) -> Result<Self, SolverError> {
        let id_count = self.graph.shape.id_count;
        let mut closed = Bits::new(id_count).needed_by("the closed edges")?;
        for &edge in edges {
            if edge.index() >= id_count {
                return Err(Error::UnknownEdge(edge).into());
            }
            closed.insert(edge.index());
        }
        self.reweighted(|way, weight| weight.filter(|_| !closed.contains(way.edge.index())), None)
    }

    /// A solver with what `weigh` makes of each way and its weight, and with other `penalties` for
    /// the turn rules if they are given.
    pub(crate) fn reweighted(
        &self,
        weigh: impl Fn(Way, Option<u64>) -> Option<u64>,
        penalties: Option<&[Option<u64>]>,
    ) -> Result<Self, SolverError> {
        let graph = self.graph.reweighted(weigh, penalties)?;
        Self::bind(graph.into(), self.hardware.clone(), self.verifies)
    }
}
