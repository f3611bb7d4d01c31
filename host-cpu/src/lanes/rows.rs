//! A swept batch as rows. They are laid out or summarised only when the sink asks.

use std::ops::Range;

use bytemuck::Zeroable;
use fearless_simd::prelude::*;
use minplus_core::Summary;
use minplus_host::handover::{Batch, RawRow};
use minplus_host::memory::{Grow, OutOfMemory, prefetch, set_aside};
use minplus_host::simd::Instructions;
use minplus_host::vectorize;
use minplus_host::words::Words;

use super::job::Job;
use super::selection::Selection;
use super::summary::summarize;
use super::transpose::{row_stride, transpose};
use crate::line::{Lane, Line, with_lane};

#[derive(Default)]
pub(super) struct RowBuffers {
    /// All the rows of a batch.
    transposed: Vec<Line>,
    /// One row.
    gathered: Vec<u64>,
}

pub(crate) struct Rows<'a> {
    job: &'a Job<'a>,
    first: usize,
    /// Cut to the columns, if those are the first ranks.
    lines: &'a [Line],
    buffers: &'a mut RowBuffers,
    /// Once a row has been asked for: whether all were transposed, or each must be gathered.
    is_transposed: Option<bool>,
    summaries: Option<Vec<Summary>>,
}

impl<'a> Rows<'a> {
    pub(super) fn new(
        job: &'a Job<'a>,
        first: usize,
        lines: &'a [Line],
        buffers: &'a mut RowBuffers,
        summaries: Option<Vec<Summary>>,
    ) -> Result<Self, OutOfMemory> {
        let Selection { ranks, column_count, .. } = job.selection;
        let lines = if ranks.is_some() { lines } else { &lines[..*column_count] };
        let rows = Self { job, first, lines, buffers, is_transposed: None, summaries };
        // `row` cannot fail, so it must at least be able to gather.
        let column_count = rows.column_count();
        set_aside(&mut rows.buffers.gathered, column_count)?;
        Ok(rows)
    }

    /// Which of the selection's columns a row has.
    fn columns_of(&self, at: usize) -> Range<usize> {
        match self.job.selection.row_offsets {
            Some(offsets) => offsets[at] - offsets[0]..offsets[at + 1] - offsets[0],
            None => 0..self.job.selection.column_count,
        }
    }

    fn words<T: Lane>(&mut self, at: usize) -> Words<'_> {
        if self.is_transposed.is_none() {
            let shares_columns = self.job.selection.row_offsets.is_none();
            self.is_transposed = Some(shares_columns && self.transpose::<T>().is_ok());
        }
        let columns = self.columns_of(at);
        if self.is_transposed == Some(true) {
            let stride = row_stride::<T>(columns.len());
            let row: &[T::Word] =
                bytemuck::cast_slice(&self.buffers.transposed[at * stride..][..stride]);
            return Words::of(&row[columns]);
        }
        let ranks = self.job.selection.ranks.as_deref();
        let line =
            |column: usize| &self.lines[ranks.map_or(column, |ranks| ranks[column] as usize)];
        self.buffers.gathered.clear();
        self.buffers
            .gathered
            .extend(columns.map(|column| line(column).lanes::<T::Word>()[at].into()));
        Words::U64(&self.buffers.gathered)
    }

    /// Writes eight lanes of each column, from `first` on, as 64-bit costs.
    fn widen<T: Lane>(&self, first: usize, columns: &mut [[u64; 8]]) {
        /// How many columns ahead a line is asked for.
        const AHEAD: usize = 32;
        let (lines, ranks) = (self.lines, self.job.selection.ranks.as_deref());
        vectorize!(self.job.context.instructions, _simd => {
            for (column, costs) in columns.iter_mut().enumerate() {
                if let Some(&later) = ranks.and_then(|ranks| ranks.get(column + AHEAD)) {
                    prefetch(lines, later as usize);
                }
                let line = &lines[ranks.map_or(column, |ranks| ranks[column] as usize)];
                let words = line.lanes::<T::Word>().as_chunks::<8>().0[first / 8];
                *costs = std::array::from_fn(|lane| match words[lane].into() {
                    word if word == T::WIDTH.far() => u64::MAX,
                    word => word,
                });
            }
        });
    }

    fn transpose<T: Lane>(&mut self) -> Result<(), OutOfMemory> {
        let (Job { context, selection, sources, .. }, rows) =
            (self.job, &mut self.buffers.transposed);
        let stride = row_stride::<T>(selection.column_count);
        let len = stride * sources.len().next_multiple_of(T::COUNT / 4);
        if rows.len() < len {
            rows.clear();
            rows.try_resize(len, Line::zeroed())?;
        }
        let ranks = selection.ranks.as_deref();
        transpose::<T>(context.instructions, self.lines, ranks, sources.len(), rows);
        Ok(())
    }
}

impl Batch for Rows<'_> {
    fn rows(&self) -> Range<usize> {
        self.first..self.first + self.job.sources.len()
    }

    fn column_count(&self) -> usize {
        (0..self.job.sources.len()).map(|at| self.columns_of(at).len()).max().unwrap_or(0)
    }

    fn row(&mut self, at: usize) -> RawRow<'_> {
        let width = self.job.width;
        RawRow {
            words: with_lane!(width, T => self.words::<T>(at)),
            far: width.far(),
            reached: None,
        }
    }

    fn interleave(&mut self, at: usize, columns: &mut [[u64; 8]]) -> bool {
        let is_shared = self.job.selection.row_offsets.is_none();
        if is_shared {
            with_lane!(self.job.width, T => self.widen::<T>(at, columns));
        }
        is_shared
    }

    fn summary(&mut self, at: usize) -> Summary {
        let &Job { context, selection, width, .. } = self.job;
        if selection.row_offsets.is_some() {
            return self.row(at).summary(context.instructions);
        }
        let ranks = selection.ranks.as_deref().filter(|_| !selection.is_every_vertex);
        let summarize =
            || with_lane!(width, T => summarize::<T>(context.instructions, self.lines, ranks));
        self.summaries.get_or_insert_with(summarize)[at]
    }
}

/// Puts `FAR` in the place of every cost above `cutoff` in the selection's columns.
pub(super) fn trim<T: Lane>(
    instructions: Instructions,
    selection: &Selection<'_>,
    lines: &mut [Line],
    cutoff: T::Word,
) {
    #[inline(always)]
    fn trim_line<T: Lane, S: Simd>(simd: S, line: &mut Line, cutoff: T::Word) {
        let (costs, far) = (line.load::<T, S>(simd), T::Vector::<S>::splat(simd, T::FAR));
        line.store::<T, S>(costs.simd_le(cutoff).select(costs, far));
    }

    let ranks = selection.ranks.as_deref().filter(|_| !selection.is_every_vertex);
    vectorize!(instructions, simd => match ranks {
        Some(ranks) => for &rank in ranks {
            trim_line::<T, _>(simd, &mut lines[rank as usize], cutoff);
        },
        None => for line in lines.iter_mut() {
            trim_line::<T, _>(simd, line, cutoff);
        },
    });
}
