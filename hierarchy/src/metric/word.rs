//! The words that a metric's costs are held in, and blocks of them for vector instructions.

use bytemuck::Pod;
use minplus_core::{Cost, Weight};
use minplus_host::memory::{OutOfMemory, zeroed};

pub(crate) const LANES: usize = 16;

/// The costs for so many consecutive depths.
pub(crate) type Block<C> = [C; LANES];

pub(crate) trait Word: Weight + Pod {
    /// No path.
    const FAR: Self;
    /// Arcs, labels and the climbs to labels must all cost less than this, so that no route's sum
    /// of them is taken for `FAR`.
    const LIMIT: Self;

    /// An edge's weight. One that is too heavy stays so.
    fn of(weight: u64) -> Self;

    /// The sum. With `FAR` in it, it is `FAR` or more, and so lowers nothing.
    fn plus(self, other: Self) -> Self;

    /// The cost, with the markers of `u64`.
    #[inline(always)]
    fn widen(self) -> u64 {
        if self >= Self::FAR { u64::UNREACHABLE } else { self.into() }
    }

    #[inline(always)]
    fn is_too_heavy(self) -> bool {
        (Self::LIMIT <= self) & (self < Self::FAR)
    }
}

/// A bit to spare makes a plain add safe.
impl Word for u32 {
    const FAR: Self = Self::MAX / 2;
    const LIMIT: Self = Self::FAR / 4;

    #[inline(always)]
    fn of(weight: u64) -> Self {
        weight.min(Self::LIMIT.into()) as Self
    }

    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        self + other
    }
}

/// These saturate as costs do, so nothing is too heavy for them.
impl Word for u64 {
    const FAR: Self = Self::UNREACHABLE;
    const LIMIT: Self = Self::FAR;

    #[inline(always)]
    fn of(weight: u64) -> Self {
        weight.min(Self::SATURATED)
    }

    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        self.extend(other).max(other)
    }
}

/// Lowers `costs` to `offset` more than `others`.
#[inline(always)]
pub(crate) fn lower<C: Word>(costs: &mut [Block<C>], offset: C, others: &[Block<C>]) {
    for (costs, others) in costs.iter_mut().zip(others) {
        lower_block(costs, offset, others);
    }
}

#[inline(always)]
pub(crate) fn lower_block<C: Word>(costs: &mut Block<C>, offset: C, others: &Block<C>) {
    let (mut lowered, others) = (*costs, *others);
    for lane in 0..LANES {
        lowered[lane] = lowered[lane].min(offset.plus(others[lane]));
    }
    *costs = lowered;
}

/// Blocks that begin on a cache line. A vector of an aligned type would be zeroed by one thread, and
/// on small pages.
#[derive(Default)]
pub(crate) struct Blocks<C> {
    words: Vec<C>,
    skipped: usize,
}

impl<C: Word> Blocks<C> {
    pub(crate) fn zeroed(count: usize) -> Result<Self, OutOfMemory> {
        let mut words = zeroed::<C>((count + 1) * LANES)?;
        let skipped = words.as_ptr().addr().wrapping_neg() % 64 / size_of::<C>();
        words.truncate(skipped + count * LANES);
        Ok(Self { words, skipped })
    }

    #[inline(always)]
    pub(crate) fn get(&self) -> &[Block<C>] {
        self.words[self.skipped..].as_chunks().0
    }

    #[inline(always)]
    pub(crate) fn get_mut(&mut self) -> &mut [Block<C>] {
        self.words[self.skipped..].as_chunks_mut().0
    }
}
