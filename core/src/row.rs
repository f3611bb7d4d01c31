//! A row of costs, and its summary.

use crate::cost::limit_of;
use crate::{Cost, Reach};

/// The costs from a source: to every vertex (a *full* row), or to a list of targets.
///
/// A row knows the cutoff that it was made with, so it never passes off "not within the cutoff"
/// as "unreachable".
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Row<'a, C> {
    words: &'a [C],
    cutoff: Option<C>,
}

impl<'a, C: Cost> Row<'a, C> {
    /// Views `words` as a row that was made with `cutoff`.
    pub const fn new(words: &'a [C], cutoff: Option<C>) -> Self {
        Self { words, cutoff }
    }

    /// What the row says at `column`: a vertex's index, or a position among the targets.
    #[inline]
    pub fn get(&self, column: usize) -> Option<Reach<C>> {
        self.words.get(column).map(|&word| Reach::of(word, self.cutoff))
    }

    /// What the row says, column by column.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Reach<C>> + Clone + use<'a, C> {
        let cutoff = self.cutoff;
        self.words.iter().map(move |&word| Reach::of(word, cutoff))
    }

    /// The raw words. A search writes [`Cost::UNREACHABLE`] for what lies past the cutoff.
    pub const fn words(&self) -> &'a [C] {
        self.words
    }

    /// The largest cost that was looked for, if the search stopped at one.
    pub const fn cutoff(&self) -> Option<C> {
        self.cutoff
    }

    /// Counts and adds up the costs.
    pub fn summary(&self) -> Summary {
        let mut summary = Summary::default();
        self.iter().for_each(|reach| summary.add(reach));
        summary
    }

    /// The largest word that means "reached".
    #[inline]
    pub(crate) fn limit(&self) -> C {
        limit_of(self.cutoff)
    }
}

/// The count, sum and maximum of a row's exact costs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Summary {
    /// How many costs are exact.
    pub reached: usize,
    /// Their sum, which cannot overflow.
    pub total: u128,
    /// The largest of them, or 0 if there is none.
    pub farthest: u64,
    /// How many costs are saturated. The other fields leave them out.
    pub saturated: usize,
}

impl Summary {
    /// Takes one more column into account.
    #[inline]
    pub fn add<C: Cost>(&mut self, reach: Reach<C>) {
        match reach {
            Reach::Exact(cost) => {
                let cost: u64 = cost.into();
                self.reached = self.reached.saturating_add(1);
                self.total = self.total.saturating_add(cost.into());
                self.farthest = self.farthest.max(cost);
            }
            Reach::Saturated => self.saturated = self.saturated.saturating_add(1),
            Reach::Unreachable | Reach::BeyondCutoff => {}
        }
    }
}
