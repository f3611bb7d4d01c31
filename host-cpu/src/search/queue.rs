//! A bucket queue for any range of costs, in levels (Denardo and Fox, 1979).
//!
//! A cost's bucket has a number, which is read as digits. An entry waits at the level of the first
//! digit in which its number differs from the current bucket's, and moves down as that nears it.

use std::mem;

use minplus_host::memory::{Grow, OutOfMemory, with_capacity};

use super::word::Word;

/// A level's occupied slots are then the bits of one word.
const DIGIT_BITS: u32 = 6;
const RADIX: usize = 1 << DIGIT_BITS;
const LEVELS: usize = u64::BITS.div_ceil(DIGIT_BITS) as usize;
/// Shorter vectors of two threads would often share a cache line.
const LEAST_CAPACITY: usize = 32;

#[derive(Clone, Copy, Debug)]
pub(super) struct Entry<C> {
    pub(super) cost: C,
    pub(super) vertex: u32,
}

pub(super) struct Queue<C> {
    /// A cost's bucket is `cost >> shift`.
    shift: u32,
    /// No entry's bucket is before this one.
    current: u64,
    slots: Box<[[Vec<Entry<C>>; RADIX]; LEVELS]>,
    /// For each level, a bit for each slot that has entries.
    occupied: [u64; LEVELS],
    /// Emptied slots' vectors, so that memory follows the slots in use and stays in the cache.
    spares: Vec<Vec<Entry<C>>>,
    len: usize,
}

impl<C: Word> Queue<C> {
    pub(super) fn new() -> Self {
        Self {
            shift: 0,
            current: 0,
            slots: Box::new([const { [const { Vec::new() }; RADIX] }; LEVELS]),
            occupied: [0; LEVELS],
            spares: Vec::with_capacity(LEAST_CAPACITY),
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
    pub(super) fn extend(&mut self, entries: &[Entry<C>]) -> Result<(), OutOfMemory> {
        self.len += entries.len();
        for &entry in entries {
            let number = self.bucket_of(entry);
            let (level, digit) = match number ^ self.current {
                difference if difference < RADIX as u64 => (0, number),
                difference => {
                    let level = difference.ilog2() / DIGIT_BITS;
                    (level as usize, number >> (level * DIGIT_BITS))
                }
            };
            let slot = &mut self.slots[level][digit as usize % RADIX];
            if slot.capacity() == 0 {
                *slot = self.spares.pop().map_or_else(|| with_capacity(LEAST_CAPACITY), Ok)?;
                self.occupied[level] |= 1 << (digit as usize % RADIX);
            }
            slot.try_push(entry)?;
        }
        Ok(())
    }

    /// Takes out the cheapest bucket. Give its vector back to [`recycle`](Self::recycle).
    #[inline]
    pub(super) fn take_cheapest(&mut self) -> Result<Option<Vec<Entry<C>>>, OutOfMemory> {
        while let Some((level, entries)) = self.take_first_slot() {
            if level == 0 || entries.len() == 1 {
                self.current = self.bucket_of(entries[0]);
                return Ok(Some(entries));
            }
            self.start_with(&entries)?;
            self.recycle(entries);
        }
        Ok(None)
    }

    #[inline]
    pub(super) fn recycle(&mut self, mut bucket: Vec<Entry<C>>) {
        bucket.clear();
        self.spares.push(bucket);
    }

    /// Puts `entries` in the place of all that it has, and sets the width of its buckets.
    pub(super) fn refill(&mut self, shift: u32, entries: &[Entry<C>]) -> Result<(), OutOfMemory> {
        while let Some((_, old)) = self.take_first_slot() {
            self.recycle(old);
        }
        self.shift = shift;
        self.start_with(entries)
    }

    /// Queues every entry again, in buckets of another width.
    pub(super) fn rescale(&mut self, shift: u32) -> Result<(), OutOfMemory> {
        let mut entries = with_capacity(self.len)?;
        while let Some((_, old)) = self.take_first_slot() {
            entries.extend_from_slice(&old);
            self.recycle(old);
        }
        self.refill(shift, &entries)
    }

    /// Moves on to the cheapest of `entries`, and queues them.
    fn start_with(&mut self, entries: &[Entry<C>]) -> Result<(), OutOfMemory> {
        self.current = entries.iter().map(|&entry| self.bucket_of(entry)).min().unwrap_or(0);
        self.extend(entries)
    }

    #[inline]
    fn take_first_slot(&mut self) -> Option<(usize, Vec<Entry<C>>)> {
        let level = self.occupied.iter().position(|&slots| slots != 0)?;
        let digit = self.occupied[level].trailing_zeros() as usize;
        self.occupied[level] &= !(1 << digit);
        let entries = mem::take(&mut self.slots[level][digit]);
        self.len -= entries.len();
        Some((level, entries))
    }

    #[inline(always)]
    fn bucket_of(&self, entry: Entry<C>) -> u64 {
        entry.cost.into() >> self.shift
    }
}
