//! A cache line of costs, one for each source of a batch, and the arithmetic on it.

use bytemuck::{Pod, Zeroable};
use fearless_simd::prelude::*;
use fearless_simd::{
    SimdIntElement, i64x8, u8x16, u8x32, u8x64, u16x8, u16x32, u32x4, u32x16, u64x2, u64x8,
};
use minplus_core::{Cost, Weight};

pub(crate) const LINE_BYTES: usize = 64;

/// One vertex's costs, so that one cache miss serves every source.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
pub(crate) struct Line([u8; LINE_BYTES]);

impl Line {
    pub(crate) const ZERO: Self = Self([0; LINE_BYTES]);

    #[inline(always)]
    pub(crate) fn filled<T: Pod>(word: T) -> Self {
        let mut line = Self::ZERO;
        line.lanes_mut().fill(word);
        line
    }

    #[inline(always)]
    pub(crate) fn lanes<T: Pod>(&self) -> &[T] {
        bytemuck::cast_slice(std::slice::from_ref(self))
    }

    #[inline(always)]
    pub(crate) fn lanes_mut<T: Pod>(&mut self) -> &mut [T] {
        bytemuck::cast_slice_mut(std::slice::from_mut(self))
    }

    #[inline(always)]
    pub(crate) fn load<T: Lane, S: Simd>(&self, simd: S) -> T::Vector<S> {
        Bytes::from_bytes(u8x64::load_array_ref(simd, &self.0))
    }

    #[inline(always)]
    pub(crate) fn store<T: Lane, S: Simd>(&mut self, costs: T::Vector<S>) {
        costs.to_bytes().store_array(&mut self.0);
    }
}

/// How large a cost a lane holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Width {
    U8,
    U16,
    U32,
    U64,
    /// 64 bits with none to spare, as float weights can need. They are a third slower.
    Saturating,
}

/// Evaluates `$body` with `$lane` as the [`Lane`] type of a [`Width`].
macro_rules! with_lane {
    ($width:expr, $lane:ident => $body:expr) => {{
        use $crate::line::Width;
        match $width {
            Width::U8 => $crate::line::with_lane!(@ u8, $lane, $body),
            Width::U16 => $crate::line::with_lane!(@ u16, $lane, $body),
            Width::U32 => $crate::line::with_lane!(@ u32, $lane, $body),
            Width::U64 => $crate::line::with_lane!(@ u64, $lane, $body),
            Width::Saturating => $crate::line::with_lane!(@ $crate::line::Saturating, $lane, $body),
        }
    }};
    (@ $word:ty, $lane:ident, $body:expr) => {{
        type $lane = $word;
        $body
    }};
}
pub(crate) use with_lane;

impl Width {
    const ALL: [Self; 5] = [Self::U8, Self::U16, Self::U32, Self::U64, Self::Saturating];

    /// The narrowest that holds `cost`, or else the widest.
    pub(crate) fn holding(cost: u64) -> Self {
        Self::ALL.into_iter().find(|width| cost < width.far()).unwrap_or(Self::Saturating)
    }

    pub(crate) const fn lane_count(self) -> usize {
        with_lane!(self, T => T::COUNT)
    }

    /// The next, or else the widest.
    pub(crate) fn wider(self) -> Self {
        Self::holding(self.far())
    }

    /// Its [`Lane::FAR`].
    pub(crate) const fn far(self) -> u64 {
        match self {
            Self::U8 => u8::MAX as u64,
            Self::U16 => u16::MAX as u64,
            // x86 has no saturating add past 16 bits. With a bit to spare, a plain one cannot wrap.
            Self::U32 => (u32::MAX >> 1) as u64,
            // With two, sums can be compared as signed numbers, as AVX2 must.
            Self::U64 => u64::MAX >> 2,
            Self::Saturating => u64::UNREACHABLE,
        }
    }
}

/// A kind of lane. Its word holds the lesser of the true cost and [`FAR`](Self::FAR).
pub(crate) trait Lane {
    type Word: Weight + SimdIntElement + Pod;
    const WIDTH: Width;
    /// Unreachable or too large, which are told apart afterwards. In the widest, just unreachable.
    const FAR: Self::Word;
    const COUNT: usize = LINE_BYTES / size_of::<Self::Word>();

    /// A line in registers.
    type Vector<S: Simd>: SimdInt<S, Element = Self::Word, ByteVector = u8x64<S>>;
    /// A quarter of a line.
    type Quarter<S: Simd>: SimdInt<S, Element = Self::Word>;

    fn clamped(cost: u64) -> Self::Word;

    /// The costs after an edge. Those of `FAR` or more need a minimum with a line to be `FAR`.
    #[inline(always)]
    fn extend<S: Simd>(costs: Self::Vector<S>, weight: impl Weight) -> Self::Vector<S> {
        let weight = weight.into();
        match Self::WIDTH {
            Width::U8 | Width::U16 => costs.saturating_add(Self::clamped(weight)),
            Width::U32 | Width::U64 => costs + Self::clamped(weight),
            // There is no wider lane to turn to, so these stop at `SATURATED`, as costs do.
            Width::Saturating => {
                let weight = weight.min(u64::SATURATED);
                let room = Self::clamped(u64::SATURATED - weight);
                (costs.min(room) + Self::clamped(weight)).max(costs)
            }
        }
    }

    /// The lesser of two lines, or of what they were extended to.
    #[inline(always)]
    fn least<S: Simd>(a: Self::Vector<S>, b: Self::Vector<S>) -> Self::Vector<S> {
        if Self::WIDTH != Width::U64 {
            return a.min(b);
        }
        let (a, b) = (i64x8::from_bytes(a.to_bytes()), i64x8::from_bytes(b.to_bytes()));
        Bytes::from_bytes(a.min(b).to_bytes())
    }

    /// Whether two vectors differ, found without a branch.
    #[inline(always)]
    fn differ<S: Simd>(simd: S, a: Self::Vector<S>, b: Self::Vector<S>) -> bool {
        if size_of::<S::u8s>() >= LINE_BYTES {
            return !a.simd_eq(b).all_true();
        }
        let (low, high) = (a ^ b).to_bytes().split();
        !(low | high).simd_eq(u8x32::splat(simd, 0)).all_true()
    }
}

/// The lanes of [`Width::Saturating`]. The others go by the names of their words.
pub(crate) enum Saturating {}

macro_rules! lanes {
    ($($lane:ty: $word:ty, $width:ident, $vector:ident, $quarter:ident;)*) => {$(
        impl Lane for $lane {
            type Word = $word;
            const WIDTH: Width = Width::$width;
            const FAR: $word = Self::WIDTH.far() as $word;
            type Vector<S: Simd> = $vector<S>;
            type Quarter<S: Simd> = $quarter<S>;

            #[inline(always)]
            fn clamped(cost: u64) -> $word {
                cost.min(Self::WIDTH.far()) as $word
            }
        }
    )*};
}
lanes! {
    u8: u8, U8, u8x64, u8x16;
    u16: u16, U16, u16x32, u16x8;
    u32: u32, U32, u32x16, u32x4;
    u64: u64, U64, u64x8, u64x2;
    Saturating: u64, Saturating, u64x8, u64x2;
}
