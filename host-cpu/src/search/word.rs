//! The words that a search keeps its costs in.

use bytemuck::Pod;
use fearless_simd::SimdIntElement;
use minplus_core::{Cost, Weight};

use crate::line::Lane;

pub(crate) trait Word: Cost + Lane<Word = Self> + SimdIntElement + Pod {
    /// The low bits of `number`.
    fn truncated(number: u64) -> Self;

    /// [`Cost::extend`] for a cost that is known to be reached.
    #[inline(always)]
    fn plus<W: Weight>(self, weight: W) -> Self {
        Self::saturating_from(self.into().saturating_add(weight.into()))
    }
}

impl Word for u32 {
    #[inline(always)]
    fn truncated(number: u64) -> Self {
        number as Self
    }
}

impl Word for u64 {
    #[inline(always)]
    fn truncated(number: u64) -> Self {
        number
    }
}
