//! Costs as numbers in base 32, which is how the radix queue sorts them into buckets.

use core::fmt::Debug;

/// So that a place's buckets have a bit each in one word.
pub(super) const BASE: usize = u32::BITS as usize;
const DIGIT_BITS: u32 = BASE.ilog2();

/// A value of all zeros that a `const fn` can name. A `static` of such values takes no flash.
pub trait Zeroed: Copy + Debug {
    const ZEROED: Self;
}

impl<T: Zeroed, const N: usize> Zeroed for [T; N] {
    const ZEROED: Self = [T::ZEROED; N];
}

/// What the queue needs of a cost type. Places are numbered from the lowest up.
pub trait Digits: Sized {
    /// An item for each place.
    type Places<T: Zeroed>: AsMut<[T]> + Zeroed;

    fn places_of<T: Zeroed>(item: T) -> Self::Places<T>;

    /// The highest place at which it differs from `other`, or else 0, and its digit there.
    fn first_difference(self, other: Self) -> (usize, usize);

    /// With zeros below `place`.
    fn rounded_down_to(self, place: usize) -> Self;
}

macro_rules! digits {
    ($($word:ty as $register:ty),*) => {$(
        impl Zeroed for $word {
            const ZEROED: Self = 0;
        }

        impl Digits for $word {
            type Places<T: Zeroed> = [T; Self::BITS.div_ceil(DIGIT_BITS) as usize];

            #[inline]
            fn places_of<T: Zeroed>(item: T) -> Self::Places<T> {
                [item; _]
            }

            #[inline(always)]
            fn first_difference(self, other: Self) -> (usize, usize) {
                let (cost, other) = (<$register>::from(self), <$register>::from(other));
                if (cost ^ other) < BASE as $register {
                    return (0, cost as usize % BASE);
                }
                let place = (cost ^ other).checked_ilog2().unwrap_or(0) / DIGIT_BITS;
                (place as usize, cost.wrapping_shr(place.wrapping_mul(DIGIT_BITS)) as usize % BASE)
            }

            #[inline]
            fn rounded_down_to(self, place: usize) -> Self {
                self & Self::MAX.wrapping_shl((place as u32).wrapping_mul(DIGIT_BITS))
            }
        }
    )*};
}
digits!(u16 as u32, u32 as u32, u64 as u64);
