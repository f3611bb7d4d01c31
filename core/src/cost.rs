//! Unsigned weights, and costs that saturate where a plain sum would wrap.

use core::fmt::{self, Debug, Display};

use num_traits::{SaturatingAdd, Unsigned};

use crate::search::Digits;
use crate::{AnyGraph, Graph};

mod sealed {
    pub trait Sealed: Sized {
        fn erase(graph: crate::Graph<'_, Self>) -> crate::AnyGraph<'_>;
    }
}

/// The weight of an edge: `u8`, `u16`, `u32` or `u64`.
pub trait Weight:
    sealed::Sealed
    + Unsigned
    + Into<u64>
    + TryFrom<u64>
    + Copy
    + Default
    + Ord
    + Debug
    + Display
    + Send
    + Sync
    + 'static
{
}

macro_rules! weights {
    ($($word:ty => $variant:ident),*) => {$(
        impl Weight for $word {}

        impl sealed::Sealed for $word {
            fn erase(graph: Graph<'_, Self>) -> AnyGraph<'_> {
                AnyGraph::$variant(graph)
            }
        }
    )*};
}
weights!(u8 => U8, u16 => U16, u32 => U32, u64 => U64);

/// The word that holds the cost of a path: `u16`, `u32` or `u64`.
///
/// Its two largest values are markers, and every other value is exact. [`Reach`] tells them apart.
///
/// ```
/// use minplus_core::Cost;
///
/// assert_eq!(65_000u16.extend(533u32), 65_533);
/// assert_eq!(65_000u16.extend(70_000u32), u16::SATURATED);
/// assert_eq!(u16::UNREACHABLE.extend(0u8), u16::UNREACHABLE);
/// ```
pub trait Cost: Weight + SaturatingAdd + Digits {
    /// The cost of the path of no edges.
    const ZERO: Self;
    /// `MAX - 1`: a path exists, and the cheapest costs this or more.
    const SATURATED: Self;
    /// `MAX`: no path exists.
    const UNREACHABLE: Self;

    /// The cost of a path whose weights add up to `sum`: that, or else saturated.
    fn saturating_from(sum: u64) -> Self;

    /// The cost after one more edge. Saturated and unreachable stay as they are.
    #[must_use]
    fn extend<W: Weight>(self, weight: W) -> Self;
}

macro_rules! costs {
    ($($word:ty),*) => {$(
        impl Cost for $word {
            const ZERO: Self = 0;
            const SATURATED: Self = Self::MAX - 1;
            const UNREACHABLE: Self = Self::MAX;

            #[inline]
            fn saturating_from(sum: u64) -> Self {
                sum.min(Self::SATURATED.into()) as Self
            }

            // The room is the same for all of a vertex's edges, so a loop works it out once.
            #[inline]
            fn extend<W: Weight>(self, weight: W) -> Self {
                let room = Self::SATURATED.saturating_sub(self);
                self.wrapping_add(weight.into().min(room.into()) as Self)
            }
        }
    )*};
}
costs!(u16, u32, u64);

/// The largest word that still means "reached" under a cutoff.
#[inline]
pub(crate) fn limit_of<C: Cost>(cutoff: Option<C>) -> C {
    cutoff.map_or(C::SATURATED, |cutoff| cutoff.min(C::SATURATED))
}

/// What a search found out about one vertex.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Reach<C> {
    /// The cheapest path costs exactly this.
    Exact(C),
    /// A path exists, but its cost is too large for the word. A wider one may hold it.
    Saturated,
    /// No path exists.
    Unreachable,
    /// No path lies within the cutoff. A dearer one may exist.
    BeyondCutoff,
}

impl<C: Cost> Reach<C> {
    /// Reads one word of a row that was made with `cutoff`.
    #[inline]
    pub fn of(word: C, cutoff: Option<C>) -> Self {
        if word > limit_of(cutoff) {
            if cutoff.is_some() { Self::BeyondCutoff } else { Self::Unreachable }
        } else if word == C::SATURATED {
            Self::Saturated
        } else {
            Self::Exact(word)
        }
    }

    /// The cost, if it is exact.
    #[inline]
    pub fn exact(self) -> Option<C> {
        if let Self::Exact(cost) = self { Some(cost) } else { None }
    }
}

impl<C: Display> Display for Reach<C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Exact(cost) => cost.fmt(f),
            Self::Saturated => f.pad("saturated"),
            Self::Unreachable => f.pad("unreachable"),
            Self::BeyondCutoff => f.pad("not within the cutoff"),
        }
    }
}
