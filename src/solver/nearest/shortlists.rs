//! The k best offers made to each of many places, from any thread and in any order.

use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use minplus_host::memory::{OutOfMemory, collect, filled};
use minplus_host::threads::lock;

/// The lesser of two is the better, so the first listed wins among equally near sources.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Offer {
    pub cost: u64,
    /// The source's position in a list with no repeats.
    pub source: u32,
}

impl Offer {
    pub const NONE: Self = Self { cost: u64::MAX, source: u32::MAX };
}

pub(super) struct Shortlists<'a> {
    /// The cost of each list's worst offer. It turns most others away without a lock.
    bounds: Vec<AtomicU64>,
    /// Binary heaps, with the worst offer first.
    lists: Vec<Mutex<&'a mut [Offer]>>,
}

impl Shortlists<'_> {
    /// The `k` offers that each of so many lists has after `fill`, in no order, and what that gave.
    pub fn gather<T>(
        count: usize,
        k: usize,
        fill: impl FnOnce(&Shortlists<'_>) -> T,
    ) -> Result<(Vec<Offer>, T), OutOfMemory> {
        let mut offers = filled(count.saturating_mul(k), Offer::NONE)?;
        let bounds = collect((0..count).map(|_| AtomicU64::new(u64::MAX)))?;
        let lists = collect(offers.chunks_mut(k).map(Mutex::new))?;
        let result = fill(&Shortlists { bounds, lists });
        Ok((offers, result))
    }

    /// Whether an offer at `cost` could be on a list.
    #[inline]
    pub fn may_hold(&self, list: usize, cost: u64) -> bool {
        cost <= self.bounds[list].load(Relaxed)
    }

    /// For a source that makes only one offer to this list.
    #[inline]
    pub fn add(&self, list: usize, offer: Offer) {
        self.replace(list, offer, |_| 0);
    }

    /// For a source that may be on the list already. Tells whether the offer was taken.
    #[inline]
    pub fn improve(&self, list: usize, offer: Offer) -> bool {
        self.replace(list, offer, |heap| {
            heap.iter().position(|old| old.source == offer.source).unwrap_or(0)
        })
    }

    /// Puts `offer` in the place of the one that `rival` finds, if it is better.
    #[inline]
    fn replace(&self, list: usize, offer: Offer, rival: impl Fn(&[Offer]) -> usize) -> bool {
        if !self.may_hold(list, offer.cost) {
            return false;
        }
        let heap = &mut **lock(&self.lists[list]);
        let mut at = rival(heap);
        if offer >= heap[at] {
            return false;
        }
        loop {
            let left = 2 * at + 1;
            let worse = left + usize::from(heap.get(left + 1) > heap.get(left));
            let Some(&child) = heap.get(worse).filter(|&&child| child > offer) else { break };
            (heap[at], at) = (child, worse);
        }
        heap[at] = offer;
        self.bounds[list].store(heap[0].cost, Relaxed);
        true
    }
}
