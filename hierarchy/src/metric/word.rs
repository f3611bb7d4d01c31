//! The words that a metric's costs are held in, and blocks of them for vector instructions.

use bytemuck::Pod;
use fearless_simd::prelude::*;
use fearless_simd::{SimdIntElement, u32x16, u64x8};
use minplus_core::{Cost, Weight};
use minplus_host::memory::{OutOfMemory, zeroed};

pub(crate) const LANES: usize = 16;

/// The costs for so many consecutive depths.
pub(crate) type Block<C> = [C; LANES];

pub(crate) trait Word: Weight + Pod + SimdIntElement {
    /// A cache line of them in registers.
    type Vector<S: Simd>: SimdInt<S, Element = Self>;

    /// No path.
    const FAR: Self;
    /// Arcs, labels and the climbs to labels must all cost less than this, so that no route's sum
    /// of them is taken for `FAR`.
    const LIMIT: Self;

    /// An edge's weight. One that is too heavy stays so.
    fn of(weight: u64) -> Self;

    /// The sum. With `FAR` in it, it is `FAR` or more, and so lowers nothing.
    fn plus(self, other: Self) -> Self;

    /// [`plus`](Self::plus) in each lane.
    fn plus_each<S: Simd>(simd: S, a: Self::Vector<S>, b: Self::Vector<S>) -> Self::Vector<S>;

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
    type Vector<S: Simd> = u32x16<S>;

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

    #[inline(always)]
    fn plus_each<S: Simd>(_: S, a: u32x16<S>, b: u32x16<S>) -> u32x16<S> {
        a + b
    }
}

/// These saturate as costs do, so nothing is too heavy for them.
impl Word for u64 {
    type Vector<S: Simd> = u64x8<S>;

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

    #[inline(always)]
    fn plus_each<S: Simd>(simd: S, a: u64x8<S>, b: u64x8<S>) -> u64x8<S> {
        let saturated = u64x8::splat(simd, Self::SATURATED);
        (a + b.min(saturated - a.min(saturated))).max(b)
    }
}

/// The lanes of a vector: a block, or half of one.
const fn width<C>() -> usize {
    64 / size_of::<C>()
}

#[inline(always)]
fn vectors<C: Word, S: Simd>(simd: S, blocks: &[Block<C>]) -> impl Iterator<Item = C::Vector<S>> {
    blocks.as_flattened().chunks_exact(width::<C>()).map(
        #[inline(always)]
        move |words| SimdBase::from_slice(simd, words),
    )
}

/// Lowers `costs` to `offset` more than `others`, as far as both go.
#[inline(always)]
pub(crate) fn lower<C: Word, S: Simd>(
    simd: S,
    costs: &mut [Block<C>],
    offset: C,
    others: &[Block<C>],
) {
    let offset = C::Vector::<S>::splat(simd, offset);
    let others = others.as_flattened().chunks_exact(width::<C>());
    for (costs, others) in costs.as_flattened_mut().chunks_exact_mut(width::<C>()).zip(others) {
        let offered = C::plus_each(simd, offset, SimdBase::from_slice(simd, others));
        offered.min(C::Vector::<S>::from_slice(simd, costs)).store_slice(costs);
    }
}

/// The least sum of the two costs at any of the first `count` depths, or `FAR`.
#[inline(always)]
pub(crate) fn least_sum<C: Word, S: Simd>(
    simd: S,
    a: &[Block<C>],
    b: &[Block<C>],
    count: usize,
) -> C {
    let far = C::Vector::<S>::splat(simd, C::FAR);
    let (mut depths, mut least) = (C::Vector::<S>::from_fn(simd, |lane| C::of(lane as u64)), far);
    for (a, b) in vectors(simd, &a[..count.div_ceil(LANES)]).zip(vectors(simd, b)) {
        let is_counted = depths.simd_lt(C::of(count as u64));
        least = least.min(is_counted.select(C::plus_each(simd, a, b), far));
        depths += C::of(width::<C>() as u64);
    }
    least.reduce_min()
}

/// For each lane, the least sum of a cost and that lane of the line at the same depth, over the lane's
/// count of depths. Sums above `limit` are `FAR`.
#[inline(always)]
pub(crate) fn least_sums<C: Word, S: Simd>(
    simd: S,
    costs: &[C],
    lines: &[Block<C>],
    counts: &Block<C>,
    limit: C,
) -> Block<C> {
    let (far, mut sums) = (C::Vector::<S>::splat(simd, C::FAR), [C::FAR; LANES]);
    for lanes in (0..LANES).step_by(width::<C>()).map(|first| first..first + width::<C>()) {
        let counts = C::Vector::<S>::from_slice(simd, &counts[lanes.clone()]);
        let [fewest, most] = [counts.reduce_min(), counts.reduce_max()]
            .map(|count| Into::<u64>::into(count) as usize);
        // Two minima, as each must wait for the last.
        let mut leasts = [far; 2];
        let twos = costs[..fewest].as_chunks::<2>().0.iter().zip(lines.as_chunks::<2>().0);
        for (costs, lines) in twos {
            for at in 0..2 {
                let line = SimdBase::from_slice(simd, &lines[at][lanes.clone()]);
                leasts[at] =
                    leasts[at].min(C::plus_each(simd, SimdBase::splat(simd, costs[at]), line));
            }
        }
        let mut least = leasts[0].min(leasts[1]);
        for depth in fewest / 2 * 2..most {
            let line = SimdBase::from_slice(simd, &lines[depth][lanes.clone()]);
            let sum = C::plus_each(simd, SimdBase::splat(simd, costs[depth]), line);
            least = least.min(counts.simd_gt(C::of(depth as u64)).select(sum, far));
        }
        least.simd_le(limit).select(least, far).store_slice(&mut sums[lanes]);
    }
    sums
}

#[inline(always)]
pub(crate) fn any_too_heavy<C: Word, S: Simd>(simd: S, blocks: &[Block<C>]) -> bool {
    let zero = C::Vector::<S>::splat(simd, C::zero());
    let mut heaviest = zero;
    for costs in vectors(simd, blocks) {
        heaviest = heaviest.max(costs.simd_eq(C::FAR).select(zero, costs));
    }
    heaviest.simd_ge(C::LIMIT).any_true()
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
