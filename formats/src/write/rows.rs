//! A query's rows as one stream of CSV or `.npy`, formatted on all threads.

use std::fmt;
use std::io::Write;
use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::sync::OnceLock;

use minplus_core::{Cost, VertexId};
use minplus_hal::{Block, Query, SharedSink};

use super::ordered::Ordered;
use super::spelling::{PAIRS_HEADER, SUMMARY_HEADER};
use super::{Dtype, Spelling, WriteError, accept_rows, npy, targets, window_for};

/// How rows are laid out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Layout {
    /// CSV of `source,target,cost`. A pair that is not within the cutoff is left out.
    Long,
    /// CSV with a line for each source and a column for each target.
    Matrix,
    /// CSV of `source,reached,total,farthest`.
    Summary,
    /// NumPy's format, sources × targets.
    Npy(Dtype),
}

impl Layout {
    /// A size in bytes that the answer to `query` is sure to reach.
    #[doc(hidden)]
    pub fn least_bytes(self, spelling: Spelling<'_>, query: &Query<'_, u64>) -> u128 {
        let rows = query.row_count() as u128;
        let columns = query.column_count(spelling.ids.len()) as u128;
        let length = |vertex: VertexId| spelling.ids.name(vertex).len() as u128;
        match self {
            Self::Long if query.cutoff.is_some() || query.nearest => 0,
            Self::Long => {
                let sources: u128 = query.sources.iter().copied().map(length).sum();
                let targets: u128 = targets(&spelling, query).map(length).sum();
                sources * columns + targets * rows + ",,0\n".len() as u128 * rows * columns
            }
            Self::Matrix => ",0".len() as u128 * rows * columns,
            Self::Summary => "a,0,0,0\n".len() as u128 * rows,
            Self::Npy(dtype) => dtype.size() as u128 * rows * columns,
        }
    }
}

/// The sink that writes a query's rows in the order asked, in bounded memory.
pub struct RowWriter<'a, W: Write> {
    spelling: Spelling<'a>,
    query: Query<'a, u64>,
    layout: Layout,
    /// For [`Layout::Long`], each target's cell and a comma, one after another.
    cells: Vec<u8>,
    /// Where each target's cell starts, and then where the last ends.
    cell_starts: Vec<usize>,
    /// Goes out with the first row, so that a query that fails at once writes nothing.
    header: Vec<u8>,
    window: NonZeroUsize,
    out: Ordered<W>,
    failure: OnceLock<WriteError>,
}

impl<'a, W: Write> RowWriter<'a, W> {
    /// Starts on the answer to `query`. `out` needs no buffering.
    ///
    /// # Panics
    /// If the query has a vertex that the ids have not.
    pub fn new(spelling: Spelling<'a>, query: &Query<'a, u64>, layout: Layout, out: W) -> Self {
        let (mut cells, mut cell_starts) = (Vec::new(), vec![0]);
        if matches!(layout, Layout::Long | Layout::Matrix) {
            for target in targets(&spelling, query) {
                spelling.push_id(target, &mut cells);
                cells.push(b',');
                cell_starts.push(cells.len());
            }
        }
        let columns = query.column_count(spelling.ids.len());
        let longest_cost = 22 + spelling.scale.decimals().saturating_sub(19) as usize;
        let (header, row_bytes) = match layout {
            Layout::Long => {
                let sources = query.sources.iter().map(|&source| spelling.ids.name(source).len());
                let rest = sources.max().unwrap_or(0) + 1 + longest_cost;
                (PAIRS_HEADER.into(), columns.saturating_mul(rest).saturating_add(cells.len()))
            }
            Layout::Matrix => {
                let mut header = [b"source,".as_slice(), &cells].concat();
                header.pop();
                header.push(b'\n');
                (header, columns.saturating_mul(longest_cost))
            }
            Layout::Summary => (SUMMARY_HEADER.into(), 0),
            Layout::Npy(dtype) => {
                (npy::header(dtype, query.row_count(), columns), columns * dtype.size())
            }
        };
        let (out, window) = (Ordered::new(out), window_for(row_bytes));
        let failure = OnceLock::new();
        Self { spelling, query: *query, layout, cells, cell_starts, header, window, out, failure }
    }

    /// Flushes the output.
    ///
    /// # Errors
    /// Whatever made the sink break off, or [`Missing`](super::WriteErrorKind::Missing) if a row never came.
    pub fn finish(mut self) -> Result<(), WriteError> {
        self.failure.take().map_or(Ok(()), Err)?;
        if self.query.row_count() == 0 {
            self.out.put(0, self.header)?;
        }
        WriteError::unless_all(self.out.finish()?.saturating_sub(1), self.query.row_count(), "rows")
    }

    fn write_row(&self, block: &mut dyn Block<u64>, at: usize) -> Result<(), WriteError> {
        let index = block.index(at);
        let source = (!self.query.nearest).then(|| self.query.sources[index]);
        let mut text = self.out.buffer();
        if !matches!(self.layout, Layout::Npy(_)) {
            text.clear();
        }
        match self.layout {
            Layout::Long => self.push_long(source, block, at, &mut text)?,
            Layout::Matrix => self.push_line(source, block.row(at).words(), &mut text)?,
            Layout::Summary => self.spelling.push_summary(source, block.summary(at), &mut text)?,
            Layout::Npy(dtype) => {
                let words = block.row(at).words();
                dtype.encode_row(&self.spelling, &self.query, index, words, &mut text)?;
            }
        }
        if index == 0 {
            self.out.put(0, self.header.clone())?;
        }
        Ok(self.out.put(index + 1, text)?)
    }

    fn push_long(
        &self,
        source: Option<VertexId>,
        block: &mut dyn Block<u64>,
        at: usize,
        text: &mut Vec<u8>,
    ) -> Result<(), WriteError> {
        let (mut prefix, mut is_exact) = (Vec::new(), true);
        source.inspect(|&source| self.spelling.push_id(source, &mut prefix));
        prefix.push(b',');
        let mut push_pair = |column: usize, word: u64| {
            text.extend_from_slice(&prefix);
            text.extend_from_slice(
                &self.cells[self.cell_starts[column]..self.cell_starts[column + 1]],
            );
            is_exact &= self.push_cost(word, text);
            text.push(b'\n');
        };
        if self.query.cutoff.is_some() {
            block.for_each_reached(at, &mut push_pair);
        } else {
            let words = block.row(at).words().iter().enumerate();
            words.for_each(|(column, &word)| push_pair(column, word));
        }
        if is_exact { Ok(()) } else { Err(self.spelling.saturated(source)) }
    }

    fn push_line(
        &self,
        source: Option<VertexId>,
        words: &[u64],
        text: &mut Vec<u8>,
    ) -> Result<(), WriteError> {
        source.inspect(|&source| self.spelling.push_id(source, text));
        for &word in words {
            text.push(b',');
            if !self.push_cost(word, text) {
                return Err(self.spelling.saturated(source));
            }
        }
        text.push(b'\n');
        Ok(())
    }

    /// Tells whether the word could be written, as a saturated one cannot.
    #[inline]
    fn push_cost(&self, word: u64, text: &mut Vec<u8>) -> bool {
        match word {
            u64::UNREACHABLE => text.extend_from_slice(b"inf"),
            cost => self.spelling.scale.write(cost, text),
        }
        word != u64::SATURATED
    }
}

impl<W: Write + Send> SharedSink<u64> for RowWriter<'_, W> {
    fn accept(&self, block: &mut dyn Block<u64>) -> ControlFlow<()> {
        accept_rows(block, &self.failure, |block, at| self.write_row(block, at))
    }

    fn window(&self) -> Option<NonZeroUsize> {
        Some(self.window).filter(|window| window.get() < self.query.row_count())
    }

    fn is_cancelled(&self) -> bool {
        self.failure.get().is_some()
    }
}

impl<W: Write> fmt::Debug for RowWriter<'_, W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RowWriter").field("layout", &self.layout).finish_non_exhaustive()
    }
}
