//! The k best offers made to each of many places, from any thread and in any order.

use std::sync::Mutex;
use std::sync::atomic::{AtomicU32, AtomicU64, Ordering::Relaxed};

use minplus_host::memory::{OutOfMemory, collect, prefetch};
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

pub(super) struct Shortlists {
    k: usize,
    /// A binary heap for each list, with its worst offer first. That one's cost is read with no lock,
    /// and turns most offers away. All else is under the list's lock.
    entries: Vec<Entry>,
    locks: Vec<Mutex<()>>,
}

struct Entry(AtomicU64, AtomicU32);

impl Entry {
    #[inline]
    fn get(&self) -> Offer {
        Offer { cost: self.0.load(Relaxed), source: self.1.load(Relaxed) }
    }

    #[inline]
    fn set(&self, offer: Offer) {
        self.0.store(offer.cost, Relaxed);
        self.1.store(offer.source, Relaxed);
    }
}

impl Shortlists {
    /// So many lists, each with `k` of [`Offer::NONE`].
    pub fn new(count: usize, k: usize) -> Result<Self, OutOfMemory> {
        let none = |_| Entry(Offer::NONE.cost.into(), Offer::NONE.source.into());
        let entries = collect((0..count.saturating_mul(k)).map(none))?;
        Ok(Self { k, entries, locks: collect((0..count).map(|_| Mutex::new(())))? })
    }

    /// In no order.
    pub fn offers(&self, list: usize) -> impl Iterator<Item = Offer> {
        self.heap(list).iter().map(Entry::get)
    }

    #[inline]
    pub fn prefetch(&self, list: usize) {
        prefetch(&self.entries, list * self.k);
        prefetch(&self.entries, list * self.k + self.k - 1);
        prefetch(&self.locks, list);
    }

    /// Whether an offer at `cost` could be on a list.
    #[inline]
    pub fn may_hold(&self, list: usize, cost: u64) -> bool {
        cost <= self.entries[list * self.k].0.load(Relaxed)
    }

    /// For a source that makes only one offer to this list.
    #[inline]
    pub fn add(&self, list: usize, offer: Offer) {
        self.replace(list, offer, || 0);
    }

    /// For a source that may be on the list already. Tells whether the offer was taken.
    #[inline]
    pub fn improve(&self, list: usize, offer: Offer) -> bool {
        let earlier = || self.offers(list).position(|old| old.source == offer.source);
        self.replace(list, offer, || earlier().unwrap_or(0))
    }

    #[inline]
    fn heap(&self, list: usize) -> &[Entry] {
        &self.entries[list * self.k..][..self.k]
    }

    /// Puts `offer` in the place of the one that `rival` finds, if it is better.
    #[inline]
    fn replace(&self, list: usize, offer: Offer, rival: impl Fn() -> usize) -> bool {
        if !self.may_hold(list, offer.cost) {
            return false;
        }
        let _held = lock(&self.locks[list]);
        let (heap, mut at) = (self.heap(list), rival());
        if offer >= heap[at].get() {
            return false;
        }
        loop {
            let [left, right] = [1, 2].map(|side| heap.get(2 * at + side).map(Entry::get));
            let Some(worse) = left.max(right).filter(|&child| child > offer) else { break };
            heap[at].set(worse);
            at = 2 * at + 1 + usize::from(right > left);
        }
        heap[at].set(offer);
        true
    }
}
