//! Offers and their vertices, the best first.
//!
//! With many sources they outgrow the cache, where a heap would miss at every level. So most wait
//! unsorted, and the best of those are sorted a run at a time.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use minplus_host::memory::{Grow, OutOfMemory, make_room_in_heap};

use super::shortlists::Offer;

/// A run is one in this many of the entries. Picking it takes a few passes over them all.
const RUN_SHARE: usize = 8;

/// The cost, the source and the vertex in one number, which compares with no branch.
type Entry = Reverse<u128>;

#[derive(Default)]
pub(super) struct Queue {
    /// Sorted, with the best last.
    run: Vec<Entry>,
    /// Those that came after the run was picked, and are better than its worst.
    late: BinaryHeap<Entry>,
    rest: Vec<Entry>,
    /// The run's worst.
    bound: u128,
}

impl Queue {
    pub fn len(&self) -> usize {
        self.run.len() + self.late.len() + self.rest.len()
    }

    #[inline]
    pub fn push(&mut self, offer: Offer, vertex: usize) -> Result<(), OutOfMemory> {
        let key = u128::from(offer.cost) << 64 | u128::from(offer.source) << 32 | vertex as u128;
        if key >= self.bound {
            return self.rest.try_push(Reverse(key));
        }
        make_room_in_heap(&mut self.late, 1)?;
        self.late.push(Reverse(key));
        Ok(())
    }

    #[inline]
    pub fn pop(&mut self) -> Result<Option<(Offer, usize)>, OutOfMemory> {
        if self.run.is_empty() && !self.rest.is_empty() {
            let first = self.rest.len() - self.rest.len().div_ceil(RUN_SHARE);
            self.bound = self.rest.select_nth_unstable(first).1.0;
            self.run.try_extend(self.rest.drain(first..))?;
            self.run.sort_unstable();
        }
        let best =
            if self.late.peek() > self.run.last() { self.late.pop() } else { self.run.pop() };
        Ok(best.map(|Reverse(key)| {
            (Offer { cost: (key >> 64) as u64, source: (key >> 32) as u32 }, key as u32 as usize)
        }))
    }
}
