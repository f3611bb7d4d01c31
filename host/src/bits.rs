//! A set of vertices, a bit each, small enough to stay in the cache when their costs do not.

use crate::memory::{Grow, OutOfMemory, filled};

#[derive(Default)]
pub struct Bits(Vec<u64>);

impl Bits {
    /// An empty set, with room for the numbers below `len`.
    pub fn new(len: usize) -> Result<Self, OutOfMemory> {
        filled(len.div_ceil(64), 0).map(Self)
    }

    /// Empties the set, and makes room for the numbers below `len`.
    pub fn reset(&mut self, len: usize) -> Result<(), OutOfMemory> {
        self.0.clear();
        self.0.try_resize(len.div_ceil(64), 0)
    }

    /// A word for each 64 numbers, with the least in its lowest bit.
    pub fn words_mut(&mut self) -> &mut [u64] {
        &mut self.0
    }

    #[inline(always)]
    pub fn contains(&self, number: usize) -> bool {
        self.0[number / 64] >> (number % 64) & 1 != 0
    }

    #[inline(always)]
    pub fn insert(&mut self, number: usize) {
        self.insert_if(number, true);
    }

    /// Inserts without a branch, for a condition that cannot be predicted.
    #[inline(always)]
    pub fn insert_if(&mut self, number: usize, condition: bool) {
        self.0[number / 64] |= u64::from(condition) << (number % 64);
    }

    #[inline(always)]
    pub fn remove(&mut self, number: usize) {
        self.0[number / 64] &= !(1 << (number % 64));
    }

    /// The least member that is `number` or more.
    #[inline(always)]
    pub fn next_from(&self, number: usize) -> Option<usize> {
        let mut index = number / 64;
        let mut word = self.0.get(index)? & u64::MAX << (number % 64);
        while word == 0 {
            index += 1;
            word = *self.0.get(index)?;
        }
        Some(index * 64 + word.trailing_zeros() as usize)
    }

    /// The members, in rising order.
    pub fn iter(&self) -> impl Iterator<Item = usize> {
        std::iter::successors(self.next_from(0), |&number| self.next_from(number + 1))
    }
}

/// A set that numbers its members from 0, in rising order.
#[derive(Default)]
pub struct Numbered {
    bits: Bits,
    /// By word: the members before it.
    before: Vec<u32>,
}

impl Numbered {
    /// Has `fill` choose the members anew, from the numbers below `len`.
    pub fn refill(&mut self, len: usize, fill: impl FnOnce(&mut Bits)) -> Result<(), OutOfMemory> {
        self.bits.reset(len + 1)?;
        fill(&mut self.bits);
        self.before.try_resize(self.bits.0.len(), 0)?;
        let mut count = 0;
        for (before, word) in self.before.iter_mut().zip(&self.bits.0) {
            (*before, count) = (count, count + word.count_ones());
        }
        Ok(())
    }

    #[inline(always)]
    pub fn members(&self) -> &Bits {
        &self.bits
    }

    /// How many members are less than `number`, which may be as large as the set's `len`.
    #[inline(always)]
    pub fn count_below(&self, number: usize) -> usize {
        let lower = self.bits.0[number / 64] & !(u64::MAX << (number % 64));
        (self.before[number / 64] + lower.count_ones()) as usize
    }
}
