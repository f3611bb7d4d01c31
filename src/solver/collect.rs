//! Answers that are held in memory: a row, a matrix and summaries.

use std::ops::ControlFlow;

use minplus_host::handover::SharedRows;
use minplus_host::memory::{check, collect, filled, zeroed};
use minplus_host::request::{Columns, Request};

use super::error::NeededBy;
use super::{OnSaturation, Solver, SolverError};
use crate::{Block, Query, Reach, Row, SharedSink, Summary, VertexId};

/// The costs from each source of a query to each of its targets.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Matrix {
    pub(super) words: Vec<u64>,
    pub(super) row_count: usize,
    pub(super) column_count: usize,
    pub(super) cutoff: Option<u64>,
}

impl Matrix {
    /// The number of sources.
    pub fn row_count(&self) -> usize {
        self.row_count
    }

    /// The number of targets.
    pub fn column_count(&self) -> usize {
        self.column_count
    }

    /// The cost from the source at position `row` to the target at position `column`.
    pub fn get(&self, row: usize, column: usize) -> Option<Reach<u64>> {
        self.row(row)?.get(column)
    }

    /// The costs from the source at position `row`.
    pub fn row(&self, row: usize) -> Option<Row<'_, u64>> {
        (row < self.row_count).then(|| self.row_within(row))
    }

    /// The rows, in the order of the sources.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = Row<'_, u64>> + Clone {
        (0..self.row_count).map(|row| self.row_within(row))
    }

    /// The raw words, row after row. `u64::MAX` is unreachable, or not within the cutoff.
    pub fn into_words(self) -> Vec<u64> {
        self.words
    }

    fn row_within(&self, row: usize) -> Row<'_, u64> {
        Row::new(&self.words[row * self.column_count..][..self.column_count], self.cutoff)
    }
}

impl Solver {
    /// The cost from `source` to each vertex, or `None` where no path leads.
    ///
    /// # Errors
    /// Those of [any query](Self#errors).
    pub fn costs_from(
        &mut self,
        source: impl Into<VertexId>,
    ) -> Result<Vec<Option<u64>>, SolverError> {
        let matrix = self.matrix(&Query::new(&[source.into()]))?;
        collect(matrix.row_within(0).iter().map(Reach::exact)).needed_by("a row")
    }

    /// All the query's costs, at eight bytes each.
    ///
    /// # Errors
    /// Those of [any query](Self#errors). [`SolverError::TooLarge`], before any search, if memory
    /// cannot hold them: [`stream`](Self::stream) has no such limit.
    pub fn matrix(&mut self, query: &Query<'_, u64>) -> Result<Matrix, SolverError> {
        let mut matrix = self.empty_matrix(query)?;
        self.stream(query, &Gather::rows(&mut matrix.words, matrix.column_count)?)?;
        Ok(matrix)
    }

    pub(super) fn empty_matrix(&self, query: &Query<'_, u64>) -> Result<Matrix, SolverError> {
        let (row_count, column_count) =
            (query.row_count(), query.column_count(self.vertex_count()));
        let what = format_args!("a matrix of {row_count} × {column_count} costs");
        // The number of costs may not fit a `usize` of 32 bits, which would misstate the need.
        check(8 * row_count as u128 * column_count as u128).needed_by(what)?;
        let words = zeroed(row_count.saturating_mul(column_count)).needed_by(what)?;
        Ok(Matrix { words, row_count, column_count, cutoff: query.cutoff })
    }

    /// For each row of the query, how many targets it reaches, their total cost and the largest.
    /// This is quicker than summing a matrix, and holds no row.
    ///
    /// # Errors
    /// Those of [any query](Self#errors).
    pub fn summaries(&mut self, query: &Query<'_, u64>) -> Result<Vec<Summary>, SolverError> {
        let mut summaries = empty_summaries(query)?;
        self.stream(query, &Gather::summaries(&mut summaries)?)?;
        Ok(summaries)
    }

    /// The costs from the nearest of `starts` in the split graph, saturated ones and all, to
    /// `targets` or else to every vertex.
    pub(super) fn split_row(
        &mut self,
        starts: &[VertexId],
        targets: Option<&[VertexId]>,
        cutoff: Option<u64>,
    ) -> Result<Vec<u64>, SolverError> {
        let columns = targets.map_or(Columns::First(self.graph.vertex_count()), Columns::Listed);
        let request = Request { sources: starts, nearest: starts.len() != 1, columns, cutoff };
        let mut words = zeroed(columns.count_of(0)).needed_by("a row")?;
        let sink = Gather::rows(&mut words, columns.count_of(0))?;
        self.run(&request, &sink, OnSaturation::Pass, self.verifies)?;
        drop(sink);
        Ok(words)
    }
}

pub(super) fn empty_summaries(query: &Query<'_, u64>) -> Result<Vec<Summary>, SolverError> {
    filled(query.row_count(), Summary::default()).needed_by("the list of summaries")
}

/// A sink in which `fill` turns each row of a block into its slot of an array.
pub(super) struct Gather<'a, T> {
    slots: SharedRows<'a, T>,
    fill: fn(&mut dyn Block<u64>, &mut [&mut [T]]),
    needs_rows: bool,
}

const SLOTS: &str = "the list of rows";

impl<'a> Gather<'a, u64> {
    pub fn rows(words: &'a mut [u64], column_count: usize) -> Result<Self, SolverError> {
        let fill = |block: &mut dyn Block<u64>, slots: &mut [&mut [u64]]| {
            block.for_each_piece(&mut |at, column, words| {
                slots[at][column..][..words.len()].copy_from_slice(words);
            });
        };
        Ok(Self {
            slots: SharedRows::new(words, column_count).needed_by(SLOTS)?,
            fill,
            needs_rows: true,
        })
    }
}

impl<'a> Gather<'a, Summary> {
    pub fn summaries(summaries: &'a mut [Summary]) -> Result<Self, SolverError> {
        let fill = |block: &mut dyn Block<u64>, slots: &mut [&mut [Summary]]| {
            slots.iter_mut().enumerate().for_each(|(at, slot)| slot[0] = block.summary(at));
        };
        Ok(Self { slots: SharedRows::new(summaries, 1).needed_by(SLOTS)?, fill, needs_rows: false })
    }
}

impl<T: Send> SharedSink<u64> for Gather<'_, T> {
    fn accept(&self, block: &mut dyn Block<u64>) -> ControlFlow<()> {
        let mut slots = self.slots.take_all(block);
        (self.fill)(block, &mut slots);
        ControlFlow::Continue(())
    }

    fn needs_rows(&self) -> bool {
        self.needs_rows
    }
}

/// A sink that calls a function with each block and each position in it.
pub(super) struct EachRow<F>(pub F);

impl<F: Fn(&mut dyn Block<u64>, usize) + Sync> SharedSink<u64> for EachRow<F> {
    fn accept(&self, block: &mut dyn Block<u64>) -> ControlFlow<()> {
        (0..block.row_count()).for_each(|at| (self.0)(block, at));
        ControlFlow::Continue(())
    }
}
