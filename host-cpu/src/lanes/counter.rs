//! Counts, for each of a line's bits, the lines that have it set, by Harley and Seal's carry-save adders.

use fearless_simd::prelude::*;

use super::breadth::BIT_LANES;
use super::cell::{Cells, Reached};
use crate::line::Line;

/// Lines wait until there are 2 to the power of this.
const BATCH_DIGITS: usize = 6;

pub(super) struct Counter {
    waiting: [Line; 1 << BATCH_DIGITS],
    len: usize,
    /// The counts in binary, with a line for each digit.
    digits: [Line; u32::BITS as usize],
}

impl Counter {
    pub(super) fn new() -> Self {
        Self { waiting: [Line::ZERO; _], len: 0, digits: [Line::ZERO; _] }
    }

    /// Adds a line, unless it `is_empty`, without a branch on that.
    #[inline(always)]
    pub(super) fn add<S: Simd>(&mut self, simd: S, line: Line, is_empty: bool) {
        self.waiting[self.len % self.waiting.len()] = line;
        self.len += usize::from(!is_empty);
        if self.len == self.waiting.len() {
            self.carry(simd);
        }
    }

    #[inline(always)]
    fn carry<S: Simd>(&mut self, simd: S) {
        let bits = Reached(simd);
        for (place, digit) in self.digits[..BATCH_DIGITS].iter_mut().enumerate() {
            let mut sum = bits.load(digit);
            for at in 0..self.waiting.len() >> (place + 1) {
                let (a, b) =
                    (bits.load(&self.waiting[2 * at]), bits.load(&self.waiting[2 * at + 1]));
                self.waiting[at] = bits.cell(a & b | (a ^ b) & sum);
                sum ^= a ^ b;
            }
            *digit = bits.cell(sum);
        }
        let mut carry = bits.load(&self.waiting[0]);
        for digit in &mut self.digits[BATCH_DIGITS..] {
            let before = bits.load(digit);
            (*digit, carry) = (bits.cell(before ^ carry), before & carry);
        }
        self.len = 0;
    }

    /// Adds its counts to `counts`.
    #[inline(always)]
    pub(super) fn finish<S: Simd>(mut self, simd: S, counts: &mut [u32; BIT_LANES]) {
        self.waiting[self.len..].fill(Line::ZERO);
        self.carry(simd);
        for (place, digit) in self.digits.iter().enumerate() {
            for (counts, &word) in counts.chunks_mut(64).zip(digit.lanes::<u64>()) {
                let mut left = word;
                while left != 0 {
                    counts[left.trailing_zeros() as usize] += 1 << place;
                    left &= left - 1;
                }
            }
        }
    }
}
