//! Summarises every lane in one pass over the lines, with no need to lay the rows out.

use fearless_simd::prelude::*;
use minplus_core::Summary;
use minplus_host::simd::Instructions;
use minplus_host::vectorize;

use crate::line::{LINE_BYTES, Lane, Line};

/// What some lines add up to, lane by lane.
pub(super) struct Totals {
    line_count: u64,
    /// The sums of the words' low and high halves, and the number of words that are `FAR`.
    sums: [[u64; LINE_BYTES]; 3],
    largest: [u64; LINE_BYTES],
}

impl Default for Totals {
    fn default() -> Self {
        Self { line_count: 0, sums: [[0; _]; _], largest: [0; _] }
    }
}

impl Totals {
    /// Adds the lines at `columns`, or else all.
    pub(super) fn add<T: Lane>(
        &mut self,
        set: Instructions,
        lines: &[Line],
        columns: Option<&[u32]>,
    ) {
        let count = columns.map_or(lines.len(), <[u32]>::len);
        // The high and low halves of the words are added apart, so this many fit without widening.
        let run = 1usize << half_bits::<T>().min(16);
        vectorize!(set, simd => {
            let zero = T::Vector::splat(simd, T::clamped(0));
            let mut sums = Sums::<T, _> { whole: zero, high: zero, far_count: zero, largest: zero };
            for start in (0..count).step_by(run) {
                let run = start..count.min(start + run);
                match columns {
                    Some(columns) => for &at in &columns[run] {
                        sums.add(simd, &lines[at as usize]);
                    },
                    None => for line in &lines[run] {
                        sums.add(simd, line);
                    },
                }
                let low = sums.whole - (sums.high << half_bits::<T>());
                for (totals, words) in self.sums.iter_mut().zip([low, sums.high, sums.far_count]) {
                    for (total, &word) in totals.iter_mut().zip(words.as_slice()) {
                        *total += word.into();
                    }
                }
                sums = Sums { whole: zero, high: zero, far_count: zero, ..sums };
            }
            for (largest, &word) in self.largest.iter_mut().zip(sums.largest.as_slice()) {
                *largest = word.into().max(*largest);
            }
        });
        self.line_count += count as u64;
    }

    pub(super) fn merge(&mut self, other: &Self) {
        self.line_count += other.line_count;
        let sums = self.sums.as_flattened_mut().iter_mut().zip(other.sums.as_flattened());
        sums.for_each(|(own, other)| *own += other);
        self.largest.iter_mut().zip(other.largest).for_each(|(own, other)| *own = other.max(*own));
    }

    /// In any lane.
    pub(super) fn largest(&self) -> u64 {
        self.largest.into_iter().max().unwrap_or(0)
    }

    pub(super) fn summaries<T: Lane>(&self) -> Vec<Summary> {
        let [low, high, far_count] = &self.sums;
        let summary = |lane: usize| {
            let mut summary = Summary::default();
            summary.reached = (self.line_count - far_count[lane]) as usize;
            summary.total = (u128::from(high[lane]) << half_bits::<T>()) + u128::from(low[lane]);
            summary.farthest = self.largest[lane];
            summary
        };
        (0..T::COUNT).map(summary).collect()
    }
}

const fn half_bits<T: Lane>() -> u32 {
    4 * size_of::<T::Word>() as u32
}

struct Sums<T: Lane, S: Simd> {
    /// The sum of the words, which wraps, and that of their high halves, which does not.
    whole: T::Vector<S>,
    high: T::Vector<S>,
    far_count: T::Vector<S>,
    largest: T::Vector<S>,
}

impl<T: Lane, S: Simd> Sums<T, S> {
    #[inline(always)]
    fn add(&mut self, simd: S, line: &Line) {
        let splat = T::Vector::<S>::splat;
        let (costs, zero) = (line.load::<T, S>(simd), splat(simd, T::clamped(0)));
        let is_far = costs.simd_eq(T::FAR).select(!zero, zero);
        let costs = costs & !is_far;
        self.far_count -= is_far;
        self.whole += costs;
        self.high += costs >> half_bits::<T>();
        self.largest = self.largest.max(costs);
    }
}
