//! Swept lines as rows. They are laid out or summarised only when the sink asks.

use std::ops::Range;
use std::sync::OnceLock;

use minplus_core::Summary;
use minplus_host::handover::{Batch, RawRow};
use minplus_host::memory::{Grow, OutOfMemory, prefetch, set_aside};
use minplus_host::vectorize;
use minplus_host::words::Words;

use super::job::Job;
use super::summary::Totals;
use super::transpose::{row_stride, transpose};
use crate::line::{Lane, Line, Width, with_lane};

/// A piece of each row of a batch has so many columns, so that together they stay in the cache.
const PIECE_COLUMNS: usize = 2048;

/// One thread's room for rows.
#[derive(Default)]
pub(crate) struct RowBuffers {
    /// All the rows of a view, or a piece of each.
    transposed: Vec<Line>,
    /// Once a whole row has been asked for: whether all were transposed, or each must be gathered.
    is_transposed: Option<bool>,
    /// One row.
    gathered: Vec<u64>,
    /// Whether a sink has asked for more than summaries.
    pub(crate) was_read: bool,
}

impl RowBuffers {
    /// A sink's call cannot fail, so there must at least be room to gather a row.
    pub(super) fn begin(&mut self, job: &Job<'_>) -> Result<(), OutOfMemory> {
        self.forget();
        set_aside(&mut self.gathered, job.selection.columns.len())
    }

    pub(super) fn forget(&mut self) {
        self.is_transposed = None;
    }
}

/// Some rows of a job, which lie in consecutive lanes.
pub(crate) struct View<'a> {
    pub(super) job: &'a Job<'a>,
    pub(super) width: Width,
    pub(super) lines: &'a [Line],
    pub(super) rows: Range<usize>,
    pub(super) first_lane: usize,
    /// By lane, over all the selection's columns.
    pub(super) summaries: &'a OnceLock<Vec<Summary>>,
}

impl View<'_> {
    fn lanes(&self) -> Range<usize> {
        self.first_lane..self.first_lane + self.rows.len()
    }

    fn shares_columns(&self) -> bool {
        self.job.selection.row_offsets.is_none()
    }

    /// The lines of a row's columns.
    fn columns_of(&self, at: usize) -> &[u32] {
        let (columns, row) = (&self.job.selection.columns, self.rows.start + at);
        match self.job.selection.row_offsets {
            Some(offsets) => &columns[offsets[row] - offsets[0]..offsets[row + 1] - offsets[0]],
            None => columns,
        }
    }

    fn summaries(&self) -> &[Summary] {
        let Job { context, selection, .. } = self.job;
        let all = self.summaries.get_or_init(|| {
            let mut totals = Totals::default();
            with_lane!(self.width, T => {
                totals.add::<T>(context.instructions, self.lines, Some(&selection.columns));
                totals.summaries::<T>()
            })
        });
        &all[self.lanes()]
    }

    pub(super) fn reaches_every_column(&self) -> bool {
        self.summaries().iter().all(|summary| summary.reached == self.job.selection.columns.len())
    }

    pub(super) fn row<'b>(&self, at: usize, buffers: &'b mut RowBuffers) -> RawRow<'b> {
        buffers.was_read = true;
        let columns = self.columns_of(at);
        if buffers.is_transposed.is_none() {
            buffers.is_transposed =
                Some(self.shares_columns() && self.transpose(columns, buffers).is_ok());
        }
        if buffers.is_transposed == Some(true) {
            return self.transposed(at, columns.len(), buffers);
        }
        let lane = self.first_lane + at;
        buffers.gathered.clear();
        with_lane!(self.width, T => {
            let word = |&line: &u32| self.lines[line as usize].lanes::<<T as Lane>::Word>()[lane];
            buffers.gathered.extend(columns.iter().map(|line| Into::<u64>::into(word(line))));
        });
        RawRow { words: Words::U64(&buffers.gathered), far: self.width.far(), reached: None }
    }

    pub(super) fn for_each_piece(
        &self,
        buffers: &mut RowBuffers,
        visit: &mut dyn FnMut(usize, usize, RawRow<'_>),
    ) {
        let columns = &self.job.selection.columns;
        let first_piece = &columns[..columns.len().min(PIECE_COLUMNS)];
        if !self.shares_columns() || self.make_room(first_piece.len(), buffers).is_err() {
            return (0..self.rows.len()).for_each(|at| visit(at, 0, self.row(at, buffers)));
        }
        (buffers.was_read, buffers.is_transposed) = (true, None);
        for (piece, first) in columns.chunks(PIECE_COLUMNS).zip((0..).step_by(PIECE_COLUMNS)) {
            self.transpose(piece, buffers).expect("the first piece is the longest");
            (0..self.rows.len())
                .for_each(|at| visit(at, first, self.transposed(at, piece.len(), buffers)));
        }
    }

    /// Writes eight rows from `at` on as 64-bit costs, column by column, if they lie so.
    pub(super) fn interleave(
        &self,
        at: usize,
        out: &mut [[u64; 8]],
        buffers: &mut RowBuffers,
    ) -> bool {
        /// How many columns ahead a line is asked for.
        const AHEAD: usize = 32;
        if !self.shares_columns() {
            return false;
        }
        buffers.was_read = true;
        let (lines, columns) = (self.lines, &*self.job.selection.columns);
        with_lane!(self.width, T => vectorize!(self.job.context.instructions, _simd => {
            // Lanes past the line's last are those of rows that the view lacks.
            let first = self.first_lane + at;
            for (column, (costs, &line)) in out.iter_mut().zip(columns).enumerate() {
                if let Some(&later) = columns.get(column + AHEAD) {
                    prefetch(lines, later as usize);
                }
                let words = &lines[line as usize].lanes::<<T as Lane>::Word>()[first..];
                let words = words.first_chunk::<8>().copied().unwrap_or_else(|| {
                    std::array::from_fn(|lane| words.get(lane).copied().unwrap_or_default())
                });
                *costs = words.map(|word| if word == T::FAR { u64::MAX } else { Into::<u64>::into(word) });
            }
        }));
        true
    }

    fn make_room(&self, column_count: usize, buffers: &mut RowBuffers) -> Result<(), OutOfMemory> {
        let len = self.rows.len() * row_stride(self.width, column_count);
        if buffers.transposed.len() < len {
            buffers.transposed.clear();
            buffers.transposed.try_resize(len, Line::ZERO)?;
        }
        Ok(())
    }

    fn transpose(&self, columns: &[u32], buffers: &mut RowBuffers) -> Result<(), OutOfMemory> {
        self.make_room(columns.len(), buffers)?;
        let (set, rows) = (self.job.context.instructions, &mut buffers.transposed);
        with_lane!(self.width, T => transpose::<T>(set, self.lines, columns, self.lanes(), rows));
        Ok(())
    }

    fn transposed<'b>(&self, at: usize, len: usize, buffers: &'b RowBuffers) -> RawRow<'b> {
        let stride = row_stride(self.width, len);
        let row = &buffers.transposed[at * stride..][..stride];
        let words = with_lane!(self.width, T => {
            Words::of(&bytemuck::cast_slice::<_, <T as Lane>::Word>(row)[..len])
        });
        RawRow { words, far: self.width.far(), reached: None }
    }
}

/// A view, for one thread to hand over.
pub(crate) struct Rows<'a> {
    view: View<'a>,
    /// Which of the query's rows is the job's first.
    first: usize,
    buffers: &'a mut RowBuffers,
}

impl<'a> Rows<'a> {
    pub(crate) fn new(
        view: View<'a>,
        first: usize,
        buffers: &'a mut RowBuffers,
    ) -> Result<Self, OutOfMemory> {
        buffers.begin(view.job)?;
        Ok(Self { view, first, buffers })
    }
}

impl Batch for Rows<'_> {
    fn rows(&self) -> Range<usize> {
        self.first + self.view.rows.start..self.first + self.view.rows.end
    }

    fn column_count(&self) -> usize {
        (0..self.view.rows.len()).map(|at| self.view.columns_of(at).len()).max().unwrap_or(0)
    }

    fn row(&mut self, at: usize) -> RawRow<'_> {
        self.view.row(at, self.buffers)
    }

    fn summary(&mut self, at: usize) -> Summary {
        match self.view.shares_columns() {
            true => self.view.summaries()[at],
            false => self.view.row(at, self.buffers).summary(self.view.job.context.instructions),
        }
    }

    fn interleave(&mut self, at: usize, columns: &mut [[u64; 8]]) -> bool {
        self.view.interleave(at, columns, self.buffers)
    }

    fn for_each_piece(&mut self, visit: &mut dyn FnMut(usize, usize, RawRow<'_>)) {
        self.view.for_each_piece(self.buffers, visit);
    }
}
