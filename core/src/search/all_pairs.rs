//! The paper's all-pairs loop: one search for each entry of a source list, into one array.

use core::ops::Range;

use crate::budget::{Budget, Spent, finished};
use crate::{Buffer, Cost, Error, Progress, Search, Stop, VertexId};

/// Fills an array with a full row for each source, one row after another.
///
/// ```
/// use minplus_core::{AllPairs, Graph, KernelSearch, VertexId};
///
/// let graph = Graph::new(&[0, 1, 2], &[1, 0], &[2u8, 4])?;
/// let (mut mask, mut costs, mut updating) = ([false; 2], [0u16; 2], [0u16; 2]);
/// let mut search = KernelSearch::new(graph, &mut mask, &mut costs, &mut updating)?;
/// let (sources, mut results) = ([VertexId(0), VertexId(1)], [0; 4]);
/// assert_eq!(AllPairs::new(&mut search, &sources, &mut results)?.finish(), [0, 2, 4, 0]);
/// # Ok::<(), minplus_core::Error>(())
/// ```
#[derive(Debug)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct AllPairs<'a, S, C> {
    search: &'a mut S,
    /// The sources whose search has not begun.
    sources: &'a [VertexId],
    results: &'a mut [C],
    written: usize,
    /// The columns of the current row that are not yet in `results`.
    columns: Range<usize>,
}

impl<'a, S: Search<C>, C: Cost> AllPairs<'a, S, C> {
    /// Prepares to run `search` from each of `sources`.
    ///
    /// # Errors
    /// [`Error::UnknownVertex`], or [`Error::TooSmall`] if `results` cannot hold every row.
    pub fn new(
        search: &'a mut S,
        sources: &'a [VertexId],
        results: &'a mut [C],
    ) -> Result<Self, Error> {
        let vertex_count = search.vertex_count();
        Stop::<C>::NEVER.check(sources, vertex_count)?;
        // No slice of costs is `usize::MAX` long, so a product that overflows is refused.
        let results = Buffer::Results.take(results, sources.len().saturating_mul(vertex_count))?;
        Ok(Self { search, sources, results, written: 0, columns: 0..0 })
    }

    /// Takes at most `steps` steps: the search's, and one for each cost copied.
    pub fn advance(&mut self, steps: usize) -> Progress {
        Budget::run(steps, |budget| self.resume(budget))
    }

    /// Runs to the end, and returns the rows.
    pub fn finish(mut self) -> &'a [C] {
        while self.advance(usize::MAX).is_pending() {}
        self.results
    }

    fn resume(&mut self, budget: &mut Budget) -> Result<(), Spent> {
        loop {
            if self.columns.is_empty() {
                let Some((source, rest)) = self.sources.split_at_checked(1) else { return Ok(()) };
                // `new` checked every source.
                let _ = self.search.start(source, Stop::NEVER);
                (self.sources, self.columns) = (rest, 0..self.search.vertex_count());
            }
            self.search.resume(budget)?;

            let part = self.search.costs().words().get(budget.afford(&mut self.columns));
            let (part, room) =
                (part.unwrap_or_default(), self.results.iter_mut().skip(self.written));
            room.zip(part).for_each(|(result, &cost)| *result = cost);
            self.written = self.written.wrapping_add(part.len());
            finished(&self.columns)?;
        }
    }
}
