//! Rows of which only the summaries have been kept. If the sink asks for more, it is worked out again.

use std::ops::Range;

use minplus_core::Summary;
use minplus_host::crew::Crew;
use minplus_host::handover::{Batch, RawRow};
use minplus_host::memory::OutOfMemory;

use super::job::Job;
use super::rows::{RowBuffers, View};
use super::sweeper::Sweeper;

pub(crate) struct Summed<'a> {
    sweeper: &'a mut Sweeper,
    job: &'a Job<'a>,
    crew: &'a Crew,
    /// Which of the query's rows is the job's first.
    first: usize,
    /// Which of the job's rows these are.
    rows: Range<usize>,
    buffers: &'a mut RowBuffers,
    /// Those of them that can be read now.
    open: Range<usize>,
}

impl<'a> Summed<'a> {
    pub(crate) fn new(
        (sweeper, job, crew): (&'a mut Sweeper, &'a Job<'a>, &'a Crew),
        first: usize,
        rows: Range<usize>,
        buffers: &'a mut RowBuffers,
    ) -> Result<Self, OutOfMemory> {
        buffers.begin(job)?;
        Ok(Self { sweeper, job, crew, first, rows, buffers, open: 0..0 })
    }

    /// A view that has the row at `at`, and that row's position in it.
    fn open(&mut self, at: usize) -> (View<'_>, usize, &mut RowBuffers) {
        let row = self.rows.start + at;
        if !self.open.contains(&row) {
            self.open = self.sweeper.open(self.job, self.crew, row, &self.rows);
            self.buffers.forget();
        }
        (self.sweeper.view(self.job, self.open.clone()), row - self.open.start, self.buffers)
    }
}

impl Batch for Summed<'_> {
    fn rows(&self) -> Range<usize> {
        self.first + self.rows.start..self.first + self.rows.end
    }

    fn column_count(&self) -> usize {
        self.job.selection.columns.len()
    }

    fn row(&mut self, at: usize) -> RawRow<'_> {
        let (view, at, buffers) = self.open(at);
        view.row(at, buffers)
    }

    fn summary(&mut self, at: usize) -> Summary {
        self.sweeper.summary(self.job, self.rows.start + at)
    }

    fn interleave(&mut self, at: usize, columns: &mut [[u64; 8]]) -> bool {
        let (view, at, buffers) = self.open(at);
        view.interleave(at, columns, buffers)
    }

    fn for_each_piece(&mut self, visit: &mut dyn FnMut(usize, usize, RawRow<'_>)) {
        let mut first = 0;
        while first < self.rows.len() {
            let (view, _, buffers) = self.open(first);
            view.for_each_piece(buffers, &mut |at, column, piece| visit(first + at, column, piece));
            first += view.rows.len();
        }
    }
}
