//! Numbers of paths.

use std::ops::AddAssign;

/// A number of paths, with a float's precision.
pub(super) trait Count: Copy + Default + AddAssign {
    const ONE: Self;

    /// What part it is of a count that is no smaller.
    fn share_of(self, whole: Self) -> f64;

    fn has_overflowed(self) -> bool;
}

impl Count for f64 {
    const ONE: Self = 1.0;

    #[inline]
    fn share_of(self, whole: Self) -> f64 {
        self / whole
    }

    #[inline]
    fn has_overflowed(self) -> bool {
        self > f64::MAX
    }
}

/// A count is scaled down by this when it reaches it. Its square is still a float.
const STEP: f64 = f64::from_bits((1023 + 256) << 52);

/// A count with no upper limit. Across a grid of 520 × 520 there are more cheapest paths than a float
/// holds.
#[derive(Clone, Copy, Default)]
pub(super) struct Vast {
    /// 0, or from 1 up to [`STEP`].
    value: f64,
    /// How often it has been scaled down.
    steps: u32,
}

impl Vast {
    #[inline]
    fn value_at(self, steps: u32) -> f64 {
        match steps.wrapping_sub(self.steps) {
            0 => self.value,
            1 => self.value / STEP,
            // Far below the precision of a count with that many steps.
            _ => 0.0,
        }
    }
}

impl Count for Vast {
    const ONE: Self = Self { value: 1.0, steps: 0 };

    #[inline]
    fn share_of(self, whole: Self) -> f64 {
        self.value_at(whole.steps) / whole.value
    }

    fn has_overflowed(self) -> bool {
        false
    }
}

impl AddAssign for Vast {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        let steps = self.steps.max(other.steps);
        let value = self.value_at(steps) + other.value_at(steps);
        *self = if value < STEP {
            Self { value, steps }
        } else {
            Self { value: value / STEP, steps: steps + 1 }
        };
    }
}
