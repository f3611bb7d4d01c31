//! A bucket queue for any range of costs: a ring of buckets for those near the cheapest, and a
//! heap for the rest. At worst it is that heap, and the search is Dijkstra's.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::mem;

use super::Word;
use crate::bits::Bits;

const RING: usize = 512;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Entry<C> {
    pub(super) cost: C,
    pub(super) vertex: u32,
}

pub(super) struct Queue<C> {
    /// A cost's bucket is `cost >> shift`.
    shift: u32,
    /// The ring has the buckets from this one on.
    current: u64,
    ring: Box<[Vec<Entry<C>>; RING]>,
    occupied: Bits,
    beyond: BinaryHeap<Reverse<Entry<C>>>,
    /// Emptied buckets, so that memory follows the buckets in use and not the whole ring.
    spares: Vec<Vec<Entry<C>>>,
    len: usize,
}

impl<C: Word> Queue<C> {
    pub(super) fn new() -> Self {
        let mut occupied = Bits::default();
        occupied.reset(RING);
        Self {
            shift: 0,
            current: 0,
            ring: Box::new([const { Vec::new() }; RING]),
            occupied,
            beyond: BinaryHeap::new(),
            spares: Vec::new(),
            len: 0,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.len
    }

    pub(super) fn shift(&self) -> u32 {
        self.shift
    }

    /// The largest cost in the bucket last taken.
    pub(super) fn ceiling(&self) -> u64 {
        self.current << self.shift | ((1 << self.shift) - 1)
    }

    /// Adds entries, none of them cheaper than the bucket last taken.
    #[inline]
    pub(super) fn extend(&mut self, entries: &[Entry<C>]) {
        self.len += entries.len();
        for &entry in entries {
            self.file(entry);
        }
    }

    /// Takes out the cheapest bucket. Give its vector back to [`recycle`](Self::recycle).
    #[inline]
    pub(super) fn take_cheapest(&mut self) -> Option<Vec<Entry<C>>> {
        let here = self.current as usize % RING;
        self.current = match self.occupied.next_from(here).or_else(|| self.occupied.next_from(0)) {
            Some(place) => self.current + (place.wrapping_sub(here) % RING) as u64,
            None => self.bucket_of(self.beyond.peek()?.0),
        };
        while let Some(&Reverse(entry)) = self.beyond.peek()
            && self.bucket_of(entry) - self.current < RING as u64
        {
            self.beyond.pop();
            self.file(entry);
        }
        let bucket = self.take(self.current as usize % RING);
        self.len -= bucket.len();
        Some(bucket)
    }

    #[inline]
    pub(super) fn recycle(&mut self, mut bucket: Vec<Entry<C>>) {
        bucket.clear();
        self.spares.push(bucket);
    }

    /// Empties the queue, and sets the width of its buckets.
    pub(super) fn reset(&mut self, shift: u32) {
        while let Some(place) = self.occupied.next_from(0) {
            let bucket = self.take(place);
            self.recycle(bucket);
        }
        self.beyond.clear();
        (self.shift, self.current, self.len) = (shift, 0, 0);
    }

    /// Files every entry again, in buckets of another width.
    pub(super) fn rescale(&mut self, shift: u32) {
        let near = self.occupied.iter().flat_map(|place| &self.ring[place]);
        let entries: Vec<_> = near.chain(self.beyond.iter().map(|far| &far.0)).copied().collect();
        self.reset(shift);
        self.current = entries.iter().map(|&entry| self.bucket_of(entry)).min().unwrap_or(0);
        self.extend(&entries);
    }

    #[inline(always)]
    fn bucket_of(&self, entry: Entry<C>) -> u64 {
        entry.cost.into() >> self.shift
    }

    #[inline(always)]
    fn file(&mut self, entry: Entry<C>) {
        let number = self.bucket_of(entry);
        if number - self.current >= RING as u64 {
            return self.beyond.push(Reverse(entry));
        }
        let place = number as usize % RING;
        let bucket = &mut self.ring[place];
        if bucket.capacity() == 0 {
            *bucket = self.spares.pop().unwrap_or_default();
            self.occupied.insert(place);
        }
        bucket.push(entry);
    }

    #[inline]
    fn take(&mut self, place: usize) -> Vec<Entry<C>> {
        self.occupied.remove(place);
        mem::take(&mut self.ring[place])
    }
}
