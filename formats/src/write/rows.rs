//! A query's rows as one stream of CSV or `.npy`, formatted on all threads.

use std::io::Write;
use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::sync::OnceLock;

use minplus_core::{Cost, VertexId};
use minplus_hal::{Block, Query, SharedSink};
use minplus_host::memory::{self, Grow};

use super::cells::Cells;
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

impl Spelling<'_> {
    /// Writes the answer to `query` as it is made: in the order asked, and in bounded memory.
    ///
    /// `solve` is called once, to hand the rows of the query that it is given to the sink, as
    /// [`dispatch_shared`](minplus_hal::Dispatcher::dispatch_shared) does.
    ///
    /// ```
    /// use minplus_core::VertexId;
    /// use minplus_formats::write::{Layout, Spelling, WriteError};
    /// use minplus_formats::{Ids, Scale};
    /// use minplus_hal::{DenseBlock, Query};
    ///
    /// let (ids, query, mut csv) = (Ids::range(1, 2), Query::new(&[VertexId(0)]), Vec::new());
    /// Spelling::new(&ids, Scale::default()).write_rows(&query, Layout::Matrix, &mut csv, |_, sink| {
    ///     let _ = sink.accept(&mut DenseBlock::new(0, 1, &[0, 7], None));
    ///     Ok::<_, WriteError>(())
    /// })?;
    /// assert_eq!(csv, b"source,1,2\n1,0,7\n");
    /// # Ok::<(), WriteError>(())
    /// ```
    ///
    /// # Errors
    /// That of `solve`; whatever made the sink break off; or
    /// [`Missing`](super::WriteErrorKind::Missing) if a row never came. Part of the answer may have
    /// been written.
    #[doc(hidden)]
    pub fn write_rows<E: From<WriteError>>(
        &self,
        query: &Query<'_, u64>,
        layout: Layout,
        out: impl Write + Send,
        solve: impl FnOnce(&Query<'_, u64>, &dyn SharedSink<u64>) -> Result<(), E>,
    ) -> Result<(), E> {
        let writer = RowWriter::new(*self, query, layout, out)?;
        solve(query, &writer)?;
        Ok(writer.finish()?)
    }
}

/// The sink that writes a query's rows in the order asked, in bounded memory.
struct RowWriter<'a, W: Write> {
    spelling: Spelling<'a>,
    query: Query<'a, u64>,
    layout: Layout,
    /// Empty unless the layout names the targets.
    cells: Cells,
    /// The most bytes in a cost and the separator after it.
    longest_cost: usize,
    /// Goes out with the first row, so that a query that fails at once writes nothing.
    header: Vec<u8>,
    window: NonZeroUsize,
    out: Ordered<W>,
    failure: OnceLock<WriteError>,
}

impl<'a, W: Write> RowWriter<'a, W> {
    fn new(
        spelling: Spelling<'a>,
        query: &Query<'a, u64>,
        layout: Layout,
        out: W,
    ) -> Result<Self, WriteError> {
        let columns = query.column_count(spelling.ids.len());
        let named = if matches!(layout, Layout::Long | Layout::Matrix) { columns } else { 0 };
        let cells = Cells::new(&spelling, targets(&spelling, query).take(named))?;
        let longest_cost = spelling.scale.longest_cell();
        let (header, row_bytes) = match layout {
            Layout::Long => {
                let sources = query.sources.iter().map(|&source| spelling.ids.name(source).len());
                let rest = sources.max().unwrap_or(0) + 1 + longest_cost;
                (PAIRS_HEADER.into(), columns.saturating_mul(rest).saturating_add(cells.text.len()))
            }
            Layout::Matrix => {
                let mut header = memory::collect(b"source,".iter().chain(&cells.text).copied())?;
                header.pop();
                header.push(b'\n');
                (header, columns.saturating_mul(longest_cost))
            }
            Layout::Summary => (SUMMARY_HEADER.into(), 0),
            Layout::Npy(dtype) => {
                (npy::header(dtype, query.row_count(), columns), columns * dtype.size())
            }
        };
        Ok(Self {
            spelling,
            query: *query,
            layout,
            cells,
            longest_cost,
            header,
            window: window_for(row_bytes),
            out: Ordered::new(out),
            failure: OnceLock::new(),
        })
    }

    fn finish(mut self) -> Result<(), WriteError> {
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
            self.out.put(0, memory::collect(self.header.iter().copied())?)?;
        }
        self.out.put(index + 1, text)
    }

    fn push_long(
        &self,
        source: Option<VertexId>,
        block: &mut dyn Block<u64>,
        at: usize,
        text: &mut Vec<u8>,
    ) -> Result<(), WriteError> {
        let (mut prefix, mut is_exact, mut room) = (Vec::new(), true, Ok(()));
        self.spelling.push_id(source, &mut prefix)?;
        prefix.push(b',');
        let mut push_pair = |column: usize, word: u64| {
            let cell = self.cells.get(column);
            if room.is_err() {
                return;
            }
            if let Err(error) = text.make_room(prefix.len() + cell.len() + self.longest_cost) {
                room = Err(error);
                return;
            }
            text.extend_from_slice(&prefix);
            text.extend_from_slice(cell);
            is_exact &= self.push_cost(word, text);
            text.push(b'\n');
        };
        if self.query.cutoff.is_some() {
            block.for_each_reached(at, &mut push_pair);
        } else {
            let words = block.row(at).words().iter().enumerate();
            words.for_each(|(column, &word)| push_pair(column, word));
        }
        room?;
        if is_exact { Ok(()) } else { Err(self.spelling.saturated(source)) }
    }

    fn push_line(
        &self,
        source: Option<VertexId>,
        words: &[u64],
        text: &mut Vec<u8>,
    ) -> Result<(), WriteError> {
        self.spelling.push_id(source, text)?;
        for &word in words {
            text.make_room(self.longest_cost)?;
            text.push(b',');
            if !self.push_cost(word, text) {
                return Err(self.spelling.saturated(source));
            }
        }
        Ok(text.try_push(b'\n')?)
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

    fn needs_rows(&self) -> bool {
        !matches!(self.layout, Layout::Summary)
    }
}
