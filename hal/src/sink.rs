//! Where rows go.

use core::num::NonZeroUsize;
use core::ops::ControlFlow;

use minplus_core::{Cost, Row};

use crate::Block;

/// Takes the rows of a query, one block at a time, on whichever thread made them.
pub trait Sink<C: Cost>: Send {
    /// Takes a block. After `Break` no other is offered.
    fn accept(&mut self, block: &mut dyn Block<C>) -> ControlFlow<()>;

    /// Bounds how far out of order rows may come, as ordered output in bounded memory must.
    ///
    /// With a window of `w`, row `i` comes only once every row up to `i - w` has been accepted or
    /// stands before it in the same block. So 1 means in order. `None` means in any order.
    fn window(&self) -> Option<NonZeroUsize> {
        None
    }

    /// Asked now and then while rows are being computed. `true` ends the query early.
    fn is_cancelled(&self) -> bool {
        false
    }

    /// `false` promises to ask a block for no more than indices and [summaries](Block::summary). A
    /// device can then keep the rows, and the block's are empty.
    fn needs_rows(&self) -> bool {
        true
    }
}

/// A [`Sink`] that can take blocks on many threads at once, and so is never the bottleneck.
pub trait SharedSink<C: Cost>: Sync {
    /// Takes a block. After `Break`, other threads may still offer the blocks that they had.
    fn accept(&self, block: &mut dyn Block<C>) -> ControlFlow<()>;

    /// As [`Sink::window`]. A block counts as accepted once `accept` has returned.
    fn window(&self) -> Option<NonZeroUsize> {
        None
    }

    /// As [`Sink::is_cancelled`].
    fn is_cancelled(&self) -> bool {
        false
    }

    /// As [`Sink::needs_rows`].
    fn needs_rows(&self) -> bool {
        true
    }
}

impl<C: Cost, S: SharedSink<C> + ?Sized> Sink<C> for &S {
    fn accept(&mut self, block: &mut dyn Block<C>) -> ControlFlow<()> {
        S::accept(self, block)
    }

    fn window(&self) -> Option<NonZeroUsize> {
        S::window(self)
    }

    fn is_cancelled(&self) -> bool {
        S::is_cancelled(self)
    }

    fn needs_rows(&self) -> bool {
        S::needs_rows(self)
    }
}

/// A sink that calls `visit` with each row's index and the row, in order, until it breaks.
pub fn for_each_row<C: Cost>(
    visit: impl FnMut(usize, Row<'_, C>) -> ControlFlow<()> + Send,
) -> impl Sink<C> {
    EachRow(visit)
}

struct EachRow<F>(F);

impl<C: Cost, F: FnMut(usize, Row<'_, C>) -> ControlFlow<()> + Send> Sink<C> for EachRow<F> {
    fn accept(&mut self, block: &mut dyn Block<C>) -> ControlFlow<()> {
        (0..block.row_count()).try_for_each(|at| (self.0)(block.index(at), block.row(at)))
    }

    fn window(&self) -> Option<NonZeroUsize> {
        Some(NonZeroUsize::MIN)
    }
}
