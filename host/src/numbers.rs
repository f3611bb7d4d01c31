//! Users' numbers, and the unit in which they become whole.

use std::fmt::Display;

/// What one unit of a graph's weights and costs is worth. Users know it as a `Scale`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Unit {
    /// The unit is ten to the minus this, unless it is `binary`.
    pub decimals: u32,
    /// The unit, if it is a power of two.
    pub binary: Option<f64>,
    /// Whether some weight is no whole number of units, and was rounded.
    pub is_rounded: bool,
    /// Whether the weights have as many digits as only floats do. Nobody means the last of those,
    /// so a cost may lose them to a narrower type.
    pub is_approximate: bool,
}

/// A primitive integer or float.
pub trait Primitive: Copy + PartialEq + Display + Send + Sync {
    /// The step from 1 to the next value, if this is a float.
    const EPSILON: Option<f64>;
    /// What stands in a matrix where no path leads.
    const NO_PATH: Self;

    /// The nearest.
    fn to_f64(self) -> f64;

    /// The whole part, or the nearest that there is.
    fn to_i128(self) -> i128;
}

macro_rules! integers {
    ($($integer:ty),*) => {$(
        impl Primitive for $integer {
            const EPSILON: Option<f64> = None;
            const NO_PATH: Self = Self::MAX;

            #[inline]
            fn to_f64(self) -> f64 {
                self as f64
            }

            #[inline]
            fn to_i128(self) -> i128 {
                i128::try_from(self).unwrap_or(i128::MAX)
            }
        }
    )*};
}

macro_rules! floats {
    ($($float:ty),*) => {$(
        impl Primitive for $float {
            const EPSILON: Option<f64> = Some(<$float>::EPSILON as f64);
            const NO_PATH: Self = Self::INFINITY;

            #[inline]
            fn to_f64(self) -> f64 {
                self.into()
            }

            #[inline]
            fn to_i128(self) -> i128 {
                self as i128
            }
        }
    )*};
}

integers!(u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize);
floats!(f32, f64);

/// The Earth's mean radius in metres, as OSMnx has it.
pub const EARTH_RADIUS: f64 = 6_371_009.0;
