//! Rows as a dispatcher hands them over.

use minplus_core::{Cost, Row, Summary};

/// Some finished rows, in whatever layout their back end computed them.
///
/// Laying a row out can cost as much as computing it, so a block does so only when asked, and may
/// answer [`summary`](Self::summary) and [`for_each_reached`](Self::for_each_reached) without.
/// `at` is a position in the block, below [`row_count`](Self::row_count). Going through the
/// positions in order is quickest.
pub trait Block<C: Cost> {
    /// How many rows there are.
    fn row_count(&self) -> usize;

    /// Which of the query's rows is at `at`. Indices rise with `at`, though not always by one.
    fn index(&self, at: usize) -> usize;

    /// The row at `at`.
    fn row(&mut self, at: usize) -> Row<'_, C>;

    /// The summary of the row at `at`.
    fn summary(&mut self, at: usize) -> Summary {
        self.row(at).summary()
    }

    /// Calls `visit` with the column and word of every exact or saturated cost in the row at
    /// `at`, by rising column. Under a small cutoff this need not take a pass over the row.
    fn for_each_reached(&mut self, at: usize, visit: &mut dyn FnMut(usize, C)) {
        for (column, &word) in self.row(at).words().iter().enumerate() {
            if word != C::UNREACHABLE {
                visit(column, word);
            }
        }
    }

    /// Calls `visit` with a row's position, a column, and some words of that row from there on, until
    /// it has had every word once. The order is whichever is quickest, and no row need be laid out.
    #[doc(hidden)]
    fn for_each_piece(&mut self, visit: &mut dyn FnMut(usize, usize, &[C])) {
        (0..self.row_count()).for_each(|at| visit(at, 0, self.row(at).words()));
    }

    /// If it holds its rows column by column, writes the eight from `at` on so, and says that it has.
    /// `at` is a multiple of eight, and the words of rows that it lacks mean nothing.
    #[doc(hidden)]
    fn interleave(&mut self, _at: usize, _columns: &mut [[u64; 8]]) -> bool {
        false
    }
}

/// A [`Block`] of consecutive rows that lie one after another in a slice.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct DenseBlock<'a, C> {
    first: usize,
    row_count: usize,
    words: &'a [C],
    cutoff: Option<C>,
}

impl<'a, C: Cost> DenseBlock<'a, C> {
    /// The `row_count` rows from index `first` on, which share `words` equally, of a query with
    /// `cutoff`.
    pub const fn new(first: usize, row_count: usize, words: &'a [C], cutoff: Option<C>) -> Self {
        Self { first, row_count, words, cutoff }
    }
}

impl<C: Cost> Block<C> for DenseBlock<'_, C> {
    fn row_count(&self) -> usize {
        self.row_count
    }

    fn index(&self, at: usize) -> usize {
        self.first.saturating_add(at)
    }

    fn row(&mut self, at: usize) -> Row<'_, C> {
        let columns = self.words.len().checked_div(self.row_count).unwrap_or(0);
        let rest = self.words.get(at.saturating_mul(columns)..).unwrap_or_default();
        Row::new(rest.get(..columns).unwrap_or_default(), self.cutoff)
    }
}
