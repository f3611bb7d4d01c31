//! Numbers of paths, and sums of their shares.

use std::ops::AddAssign;

/// A count is scaled down by this when it reaches it. Its square is still a float.
const STEP: f64 = f64::from_bits((1023 + 256) << 52);

/// A number of paths, with a float's precision and no upper limit. Across a grid of 520 × 520 there
/// are more cheapest paths than a float can count.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Count {
    /// 0, or from 1 up to [`STEP`].
    value: f64,
    /// How often it has been scaled down.
    steps: u32,
}

impl Count {
    pub const ONE: Self = Self { value: 1.0, steps: 0 };

    /// What part it is of a count that is no smaller.
    #[inline]
    pub fn share_of(self, whole: Self) -> f64 {
        self.value_at(whole.steps) / whole.value
    }

    #[inline]
    fn value_at(self, steps: u32) -> f64 {
        match steps - self.steps {
            0 => self.value,
            1 => self.value / STEP,
            // Far below the precision of a count with that many steps.
            _ => 0.0,
        }
    }
}

impl AddAssign for Count {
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

/// A sum in fixed point, so that the order of its terms changes no bit. It counts pairs of a source
/// and a target, of which no query has 2⁶⁴.
pub(super) type Sum = u128;

const FRACTION_BITS: u32 = 63;
const UNIT: f64 = (1u64 << FRACTION_BITS) as f64;

/// For a number from 0 to 2⁶³. A cast straight to 128 bits would be a library call.
#[inline]
pub(super) fn to_fixed(number: f64) -> Sum {
    let whole = number as i64;
    let fraction = ((number - whole as f64) * UNIT) as i64;
    (whole as Sum) << FRACTION_BITS | fraction as Sum
}

pub(super) fn to_float(sum: Sum) -> f64 {
    sum as f64 / UNIT
}
