//! Presents batches to a sink as blocks of its own cost type.

use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::sync::Mutex;

use minplus_core::{Cost, Row, Summary, Weight};
use minplus_hal::{Block, SharedSink, Sink};

use super::batch::{Batch, RawRow, SPARSE_SHARE};
use super::schedule::{AnySink, Halt, LocalSink};
use crate::memory::{OutOfMemory, set_aside};
use crate::simd::Instructions;
use crate::threads::lock;
use crate::{vectorize, with_words};

/// Lets threads take turns at a sink that cannot be shared. It is `None` once it has broken off.
pub struct OneAtATime<'a, C>(Mutex<Option<&'a mut dyn Sink<C>>>);

impl<'a, C: Cost> OneAtATime<'a, C> {
    pub fn new(sink: &'a mut dyn Sink<C>) -> Self {
        Self(Mutex::new(Some(sink)))
    }
}

impl<C: Cost> SharedSink<C> for OneAtATime<'_, C> {
    fn accept(&self, block: &mut dyn Block<C>) -> ControlFlow<()> {
        let mut place = lock(&self.0);
        let Some(sink) = place.take() else { return ControlFlow::Break(()) };
        sink.accept(block)?;
        *place = Some(sink);
        ControlFlow::Continue(())
    }

    fn window(&self) -> Option<NonZeroUsize> {
        lock(&self.0).as_ref().and_then(|sink| sink.window())
    }

    fn is_cancelled(&self) -> bool {
        // A thread that finds the sink busy goes on working, and asks again soon.
        self.0.try_lock().is_ok_and(|sink| sink.as_ref().is_none_or(|sink| sink.is_cancelled()))
    }

    fn needs_rows(&self) -> bool {
        lock(&self.0).as_ref().is_none_or(|sink| sink.needs_rows())
    }
}

/// A sink of cost type `C`, as an [`AnySink`].
pub struct Handover<'a, C> {
    pub sink: &'a dyn SharedSink<C>,
    pub cutoff: Option<C>,
    pub instructions: Instructions,
}

impl<C: Cost> AnySink for Handover<'_, C> {
    fn window(&self) -> Option<NonZeroUsize> {
        self.sink.window()
    }

    fn is_cancelled(&self) -> bool {
        self.sink.is_cancelled()
    }

    fn local(&self) -> LocalSink<'_> {
        let mut buffer = RowBuffer { words: Vec::new(), written: Vec::new(), is_sparse: false };
        Box::new(move |batch| {
            buffer.reserve(batch.column_count())?;
            match self.sink.accept(&mut Typed { batch, buffer: &mut buffer, of: self }) {
                ControlFlow::Continue(()) => Ok(()),
                ControlFlow::Break(()) => Err(Halt::Cancelled),
            }
        })
    }
}

/// One thread's room for a row in the sink's cost type.
struct RowBuffer<C> {
    words: Vec<C>,
    /// If the row `is_sparse`, the only columns that are not unreachable.
    written: Vec<u32>,
    is_sparse: bool,
}

struct Typed<'a, C> {
    batch: &'a mut dyn Batch,
    buffer: &'a mut RowBuffer<C>,
    of: &'a Handover<'a, C>,
}

impl<C: Cost> Block<C> for Typed<'_, C> {
    fn row_count(&self) -> usize {
        self.batch.rows().len()
    }

    fn index(&self, at: usize) -> usize {
        self.batch.rows().start + at
    }

    fn row(&mut self, at: usize) -> Row<'_, C> {
        let RawRow { words, far, reached } = self.batch.row(at);
        with_words!(words, words => match reached {
            Some(reached) => self.buffer.patch(words, reached),
            None => self.buffer.convert(words, far, self.of.instructions),
        });
        Row::new(&self.buffer.words, self.of.cutoff)
    }

    fn summary(&mut self, at: usize) -> Summary {
        let summary = self.batch.summary(at);
        if summary.farthest < C::SATURATED.into() { summary } else { self.row(at).summary() }
    }

    fn interleave(&mut self, at: usize, columns: &mut [[u64; 8]]) -> bool {
        self.batch.interleave(at, columns)
    }

    fn for_each_piece(&mut self, visit: &mut dyn FnMut(usize, usize, &[C])) {
        /// So many costs stay in the first-level cache until the sink has read them.
        const PIECE: usize = 1024;
        let Self { batch, buffer, of } = self;
        batch.for_each_piece(&mut |at, first, RawRow { words, far, .. }| {
            with_words!(words, words => {
                for (words, first) in words.chunks(PIECE).zip((first..).step_by(PIECE)) {
                    buffer.convert(words, far, of.instructions);
                    visit(at, first, &buffer.words);
                }
            });
        });
    }

    fn for_each_reached(&mut self, at: usize, visit: &mut dyn FnMut(usize, C)) {
        self.batch.row(at).for_each_reached(|column, word| visit(column, C::saturating_from(word)));
    }
}

impl<C: Cost> RowBuffer<C> {
    /// [`Block::row`] cannot fail, so its memory is claimed beforehand.
    fn reserve(&mut self, column_count: usize) -> Result<(), OutOfMemory> {
        set_aside(&mut self.words, column_count)?;
        set_aside(&mut self.written, column_count / SPARSE_SHARE)
    }

    fn convert<T: Weight>(&mut self, words: &[T], far: u64, instructions: Instructions) {
        self.is_sparse = false;
        self.words.clear();
        let (costs, far) = (&mut self.words, T::try_from(far).unwrap_or_default());
        let cost = move |&word: &T| match word == far {
            true => C::UNREACHABLE,
            false => C::saturating_from(word.into()),
        };
        vectorize!(instructions, _simd => costs.extend(words.iter().map(cost)));
    }

    /// Writes a row of few costs over another, without a pass over all the columns.
    fn patch<T: Weight>(&mut self, words: &[T], reached: &[u32]) {
        if self.is_sparse && self.words.len() == words.len() {
            self.written.iter().for_each(|&column| self.words[column as usize] = C::UNREACHABLE);
        } else {
            self.words.clear();
            self.words.resize(words.len(), C::UNREACHABLE);
        }
        self.is_sparse = true;
        self.written.clear();
        self.written.extend_from_slice(reached);
        for &column in reached {
            self.words[column as usize] = C::saturating_from(words[column as usize].into());
        }
    }
}
