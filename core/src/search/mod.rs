//! The searches, and what they have in common.

mod all_pairs;
mod digits;
mod frontier;
mod guided;
mod kernels;
mod queue;
mod radix;

pub use all_pairs::AllPairs;
pub(crate) use digits::Digits;
pub use frontier::FrontierSlot;
pub use guided::{GuidedSearch, Planner};
pub use kernels::KernelSearch;
pub use queue::QueueSearch;
pub use radix::{QueueIndex, QueueSlot};

use crate::budget::Budget;
use crate::{Cost, Error, Progress, Row, VertexId};

/// Where a search may stop short of the whole graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Stop<C> {
    /// Look for no cost above this one.
    pub cutoff: Option<C>,
    /// Look for no cost above this vertex's. A search that stops there first settles every cost
    /// up to the target's, so the path is the same as from a full row, and reports that cost as
    /// its row's cutoff.
    pub target: Option<VertexId>,
}

impl<C: Cost> Stop<C> {
    /// Search the whole graph.
    pub const NEVER: Self = Self { cutoff: None, target: None };

    /// Stop past this cost.
    pub const fn at_cutoff(cutoff: C) -> Self {
        Self { cutoff: Some(cutoff), target: None }
    }

    /// Stop at this vertex.
    pub const fn at_target(target: VertexId) -> Self {
        Self { cutoff: None, target: Some(target) }
    }

    /// Stop at this vertex too, if that comes first.
    #[must_use]
    pub const fn or_at_target(self, target: VertexId) -> Self {
        Self { target: Some(target), ..self }
    }

    fn check(&self, sources: &[VertexId], vertex_count: usize) -> Result<(), Error> {
        sources.iter().try_for_each(|source| source.check(vertex_count))?;
        self.target.map_or(Ok(()), |target| target.check(vertex_count))
    }
}

mod sealed {
    use crate::Row;
    use crate::budget::{Budget, Spent};

    pub trait Resume<C> {
        /// Works until the search is done or the budget is spent.
        fn resume(&mut self, budget: &mut Budget) -> Result<(), Spent>;

        /// The costs, which mean nothing until the search is done.
        fn costs(&self) -> Row<'_, C>;

        fn is_done(&self) -> bool;
    }
}

/// A search that can be run to its end, or a bounded number of steps at a time:
/// [`QueueSearch`] or [`KernelSearch`]. One value serves any number of searches in turn.
pub trait Search<C: Cost>: sealed::Resume<C> {
    /// The number of vertices in the graph.
    fn vertex_count(&self) -> usize {
        self.costs().words().len()
    }

    /// Begins a search for the cost from the nearest of `sources`, in time that follows their
    /// number. It replaces any search under way.
    ///
    /// # Errors
    /// [`Error::UnknownVertex`] for a source or the target. Nothing has then changed.
    fn start(&mut self, sources: &[VertexId], stop: Stop<C>) -> Result<(), Error>;

    /// Takes at most `steps` steps. A step deals with one edge or with one vertex, so a vertex
    /// of high degree does not lengthen it.
    fn advance(&mut self, steps: usize) -> Progress {
        Budget::run(steps, |budget| self.resume(budget))
    }

    /// The full row of costs, once the search is done.
    fn row(&self) -> Option<Row<'_, C>> {
        self.is_done().then(|| self.costs())
    }

    /// Runs the search to its end. If none was started, it is the search from no source.
    fn finish(&mut self) -> Row<'_, C> {
        while self.advance(usize::MAX).is_pending() {}
        self.costs()
    }

    /// Starts a search and runs it to its end.
    ///
    /// # Errors
    /// As [`start`](Self::start).
    fn solve(&mut self, sources: &[VertexId], stop: Stop<C>) -> Result<Row<'_, C>, Error> {
        self.start(sources, stop)?;
        Ok(self.finish())
    }
}
