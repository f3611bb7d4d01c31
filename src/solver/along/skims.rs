//! Other values of the edges, summed along each cheapest path.

use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::sync::Mutex;

use minplus_host::memory::{collect, zeroed};
use minplus_host::threads::lock;

use super::WHAT;
use super::sums::Skimmer;
use crate::solver::error::NeededBy;
use crate::{Buffer, Cost, Error, Matrix, Outcome, Query, Row, Solver, SolverError};

/// A query's costs, and the sums of other values along the same paths.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Skims {
    /// The costs come first.
    matrices: Vec<Matrix>,
}

impl Skims {
    /// The costs.
    pub fn costs(&self) -> &Matrix {
        &self.matrices[0]
    }

    /// The sums of one of the lists of values.
    ///
    /// # Panics
    /// If there was no list at that position.
    pub fn along(&self, list: usize) -> &Matrix {
        &self.matrices[1 + list]
    }
}

/// One row of [`Skims`].
#[derive(Clone, Copy, Debug)]
pub struct SkimRow<'a> {
    pub(super) index: usize,
    /// The costs come first.
    pub(super) planes: &'a [Vec<u64>],
    pub(super) reached: Option<&'a [usize]>,
    pub(super) cutoff: Option<u64>,
}

impl<'a> SkimRow<'a> {
    /// Which of the query's rows it is.
    pub fn index(&self) -> usize {
        self.index
    }

    /// The cost to each target.
    pub fn costs(&self) -> Row<'a, u64> {
        Row::new(&self.planes[0], self.cutoff)
    }

    /// For each target, the sum of one of the lists of values, or `u64::MAX`.
    ///
    /// # Panics
    /// If there was no list at that position.
    pub fn along(&self, list: usize) -> &'a [u64] {
        &self.planes[1 + list]
    }

    /// The columns that have a path, rising. Under a small cutoff this takes no pass over the row.
    pub fn reached(&self) -> impl Iterator<Item = usize> + use<'a> {
        let costs = if self.reached.is_some() { &[] } else { self.costs().words() };
        let found = (0..costs.len()).filter(|&column| costs[column] != u64::UNREACHABLE);
        self.reached.unwrap_or_default().iter().copied().chain(found)
    }
}

impl Solver {
    /// The query's costs, and for each list in `along` the sum of its values over the edges of each
    /// [`path`](Self::path). A list has a value for each edge id, which counts both ways.
    ///
    /// `u64::MAX` stands for infinity, as a value and as a sum. Where no path leads, every sum is that.
    ///
    /// ```
    /// use minplus::{Query, Reach, Solver, VertexId};
    ///
    /// let mut by_minutes = Solver::from_edges([(0, 1, 4), (1, 2, 3), (0, 2, 9)])?;
    /// let metres = [3000, 2500, 1800];
    /// let skims = by_minutes.skims(&Query::new(&[VertexId(0)]), &[&metres])?;
    /// assert_eq!(skims.costs().get(0, 2), Some(Reach::Exact(7)));
    /// assert_eq!(skims.along(0).get(0, 2), Some(Reach::Exact(5500)));
    /// # Ok::<(), minplus::SolverError>(())
    /// ```
    ///
    /// # Errors
    /// [`SolverError::SkimOverflow`], [`SolverError::Invalid`] unless each list has a value for each
    /// edge, or those of [any query](Self#errors).
    pub fn skims(
        &mut self,
        query: &Query<'_, u64>,
        along: &[&[u64]],
    ) -> Result<Skims, SolverError> {
        let (row_count, column_count) =
            (query.row_count(), query.column_count(self.vertex_count()));
        let (count, cells) = (1 + along.len(), row_count.saturating_mul(column_count));
        let what = format_args!("{count} skims of {row_count} × {column_count}");
        // They take no pages until they are written, so they are checked together.
        minplus_host::memory::check(8 * cells as u128 * count as u128).needed_by(what)?;
        let planes = (0..count).map(|_| zeroed(cells).needed_by(what));
        let mut planes = planes.collect::<Result<Vec<Vec<u64>>, _>>()?;
        let rows = planes.iter_mut().flat_map(|plane| plane.chunks_mut(column_count.max(1)));
        let rows = collect(rows.map(Mutex::new)).needed_by(what)?;
        self.stream_skims(query, along, None, |row| {
            for (place, words) in rows.iter().skip(row.index).step_by(row_count).zip(row.planes) {
                lock(place).copy_from_slice(words);
            }
            ControlFlow::Continue(())
        })?;
        drop(rows);
        let matrix = |words| Matrix { words, row_count, column_count, cutoff: query.cutoff };
        Ok(Skims { matrices: planes.into_iter().map(matrix).collect() })
    }

    /// Hands the rows of [`skims`](Self::skims) to `accept` as they are made, from all threads, so that
    /// memory does not grow with the number of sources. `window` is as
    /// [`Sink::window`](crate::Sink::window).
    ///
    /// # Errors
    /// As [`skims`](Self::skims). It is no error if `accept` breaks off.
    pub fn stream_skims(
        &mut self,
        query: &Query<'_, u64>,
        along: &[&[u64]],
        window: Option<NonZeroUsize>,
        accept: impl Fn(SkimRow<'_>) -> ControlFlow<()> + Sync,
    ) -> Result<Outcome, SolverError> {
        query.check(self.vertex_count())?;
        let graph = self.graph.clone();
        let expected = graph.shape.id_count;
        if let Some(found) = along.iter().map(|list| list.len()).find(|&len| len != expected) {
            return Err(Error::WrongLength { buffer: Buffer::Values, expected, found }.into());
        }
        let skimmer = Skimmer::new(&graph, query, along, window, &accept).needed_by(WHAT)?;
        match skimmer.part_len().filter(|_| !self.verifies) {
            Some(part_len) => skimmer.run_from_targets(self, part_len),
            None => Ok(self.grow(query, &skimmer)?.0),
        }
    }
}
