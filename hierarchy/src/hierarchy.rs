//! The finished hierarchy, and the parts of it that a query needs.

use minplus_host::arcs::{AnyArcs, OwnedArcs};
use minplus_host::bits::Bits;

/// A graph's vertices by *rank*, with shortcuts. The contracted vertices have the low ranks, and
/// the rest are the *core*.
///
/// Between any two vertices, some cheapest path rises through the ranks, crosses the core, and
/// falls again. A weight of 2<sup>64</sup> - 2 stands for that or more.
pub struct Hierarchy {
    pub(crate) ranks: Vec<u32>,
    pub(crate) upward: OwnedArcs,
    pub(crate) downward: OwnedArcs,
}

impl Hierarchy {
    /// Each vertex's rank.
    #[inline]
    pub fn ranks(&self) -> &[u32] {
        &self.ranks
    }

    /// The number of contracted vertices, and so the first rank of the core.
    #[inline]
    pub fn contracted_count(&self) -> usize {
        self.downward().starts.len()
    }

    /// Vertices and arcs in the core.
    pub fn core_size(&self) -> usize {
        let upward = self.upward().shape();
        upward.size() - upward.size_before(self.contracted_count())
    }

    /// By rank: the arcs to higher ranks, and all those within the core.
    #[inline]
    pub fn upward(&self) -> AnyArcs<'_> {
        self.upward.arcs()
    }

    /// Counted [from the top](Self::from_top): the arcs into each contracted vertex from higher ranks.
    /// Their `heads` are the ranks that they come from.
    #[inline]
    pub fn downward(&self) -> AnyArcs<'_> {
        self.downward.arcs()
    }

    /// Counts the contracted ranks from the top, so that a sweep down reads its arcs forward.
    #[inline]
    pub fn from_top(&self, rank: usize) -> usize {
        self.contracted_count() - 1 - rank
    }

    /// Adds to `ranks` their upward search space, as far as the edge of the core.
    pub fn climb(&self, ranks: &mut Bits) {
        self.close(ranks, |rank| self.upward().shape().heads_of(rank));
    }

    /// Target selection, as in RPHAST (Delling, Goldberg and Werneck, 2011): adds to `targets` the
    /// ranks that a sweep down must visit to reach them.
    pub fn select(&self, targets: &mut Bits) {
        self.close(targets, |rank| self.downward().shape().heads_of(self.from_top(rank)));
    }

    /// One pass finds all that join the set, as only higher ranks do.
    #[inline(always)]
    fn close<'a>(&self, ranks: &mut Bits, higher: impl Fn(usize) -> &'a [u32]) {
        let (mut from, contracted) = (0, self.contracted_count());
        while let Some(rank) = ranks.next_from(from).filter(|&rank| rank < contracted) {
            higher(rank).iter().for_each(|&end| ranks.insert(end as usize));
            from = rank + 1;
        }
    }
}
