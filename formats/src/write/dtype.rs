//! The number types of dense output, and which costs each can hold.

use std::fmt;

use minplus_core::{Cost, VertexId};
use minplus_hal::Query;

use super::{Spelling, WriteError, WriteErrorKind};
use crate::Scale;

/// The type of the numbers in a `.npy` file or a store.
///
/// Where no path leads, or none within the cutoff, a float is infinite and an integer has its
/// largest value. The integer below that one is never a cost either.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dtype {
    /// The nearest 64-bit float, so long as it has the cost's whole part.
    #[default]
    Float64,
    /// The nearest 32-bit float, so long as rounding that to the scale gives the cost back.
    Float32,
    /// Up to 65,533.
    Uint16,
    /// Up to 2³² − 3.
    Uint32,
    /// Up to 2⁶⁴ − 3.
    Uint64,
    /// Up to 2³¹ − 3.
    Int32,
    /// Up to 2⁶³ − 3.
    Int64,
}

impl Dtype {
    /// Every type.
    pub const ALL: &[Self] = &[
        Self::Float64,
        Self::Float32,
        Self::Uint16,
        Self::Uint32,
        Self::Uint64,
        Self::Int32,
        Self::Int64,
    ];

    /// Its name in NumPy and Zarr.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Float64 => "float64",
            Self::Float32 => "float32",
            Self::Uint16 => "uint16",
            Self::Uint32 => "uint32",
            Self::Uint64 => "uint64",
            Self::Int32 => "int32",
            Self::Int64 => "int64",
        }
    }

    /// The bytes in one number.
    pub const fn size(self) -> usize {
        match self {
            Self::Uint16 => 2,
            Self::Float32 | Self::Uint32 | Self::Int32 => 4,
            Self::Float64 | Self::Uint64 | Self::Int64 => 8,
        }
    }

    /// The largest value, if this is an integer type.
    const fn largest(self) -> Option<u64> {
        match self {
            Self::Float64 | Self::Float32 => None,
            Self::Uint16 => Some(u16::MAX as u64),
            Self::Uint32 => Some(u32::MAX as u64),
            Self::Uint64 => Some(u64::MAX),
            Self::Int32 => Some(i32::MAX as u64),
            Self::Int64 => Some(i64::MAX as u64),
        }
    }

    /// Makes `out` the numbers of row `index` of `query`, which has these `words`.
    pub(super) fn encode_row(
        self,
        spelling: &Spelling<'_>,
        query: &Query<'_, u64>,
        index: usize,
        words: &[u64],
        out: &mut Vec<u8>,
    ) -> Result<(), WriteError> {
        out.resize(words.len() * self.size(), 0);
        self.encode(words, spelling.scale, out).map_err(|column| {
            let source = (!query.nearest).then(|| query.sources[index]);
            self.misfit(spelling, query, source, (column, words[column]))
        })
    }

    /// Fills `out` with a row's `words` on `scale`, in the machine's byte order.
    ///
    /// # Errors
    /// The column of the first cost that this type cannot hold.
    ///
    /// # Panics
    /// Unless `out` has [`size`](Self::size) bytes for each word.
    pub fn encode(self, words: &[u64], scale: Scale, out: &mut [u8]) -> Result<(), usize> {
        assert_eq!(out.len(), words.len() * self.size(), "the output has the wrong length");
        let largest = self.largest().unwrap_or_default();
        let integer = |word| match word {
            u64::UNREACHABLE => Some(largest),
            _ => whole(word, scale).filter(|&cost| cost < largest - 1 && word != u64::SATURATED),
        };
        match (self, self.size()) {
            (Self::Float64, _) => {
                fill(words, out, |word| double(word, scale).map(f64::to_ne_bytes))
            }
            (Self::Float32, _) => {
                fill(words, out, |word| single(word, scale).map(f32::to_ne_bytes))
            }
            (_, 2) => fill(words, out, |word| integer(word).map(|n| (n as u16).to_ne_bytes())),
            (_, 4) => fill(words, out, |word| integer(word).map(|n| (n as u32).to_ne_bytes())),
            _ => fill(words, out, |word| integer(word).map(u64::to_ne_bytes)),
        }
    }

    /// The error for the cost at `column` of the row from `source`, which `encode` refused.
    fn misfit(
        self,
        spelling: &Spelling<'_>,
        query: &Query<'_, u64>,
        source: Option<VertexId>,
        (column, word): (usize, u64),
    ) -> WriteError {
        if word == u64::SATURATED {
            return spelling.saturated(source);
        }
        let target = super::target_at(query, column);
        let (source, target) = (spelling.quoted(source), spelling.quoted(Some(target)));
        let cost = spelling.scale.format(word);
        let message =
            format!("the cost from {source} to {target} is {cost}, which {self} cannot hold");
        WriteError::new(WriteErrorKind::OutOfRange, message)
    }
}

impl fmt::Display for Dtype {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

#[inline]
fn fill<const N: usize>(
    words: &[u64],
    out: &mut [u8],
    convert: impl Fn(u64) -> Option<[u8; N]>,
) -> Result<(), usize> {
    for (column, (&word, bytes)) in words.iter().zip(out.as_chunks_mut().0).enumerate() {
        *bytes = convert(word).ok_or(column)?;
    }
    Ok(())
}

/// The cost as a whole number, if it is one.
#[inline]
fn whole(word: u64, scale: Scale) -> Option<u64> {
    if scale.decimals() == 0 || word == 0 {
        return Some(word);
    }
    let unit = 10u64.checked_pow(scale.decimals())?;
    word.is_multiple_of(unit).then(|| word / unit)
}

#[inline]
fn double(word: u64, scale: Scale) -> Option<f64> {
    const ALL_WHOLE_BELOW: u64 = 1 << f64::MANTISSA_DIGITS;
    match word {
        ..ALL_WHOLE_BELOW if scale.decimals() == 0 => Some(word as i64 as f64),
        u64::UNREACHABLE => Some(f64::INFINITY),
        u64::SATURATED => None,
        _ => Some(scale.to_f64(word)).filter(|&nearest| {
            nearest < ALL_WHOLE_BELOW as f64
                || whole(word, scale).is_some_and(|cost| u128::from(cost) == nearest as u128)
        }),
    }
}

#[inline]
fn single(word: u64, scale: Scale) -> Option<f32> {
    let nearest = double(word, scale)? as f32;
    let units = || (f64::from(nearest) * 10f64.powi(scale.decimals() as i32)).round();
    (word == u64::UNREACHABLE || units() as u128 == word.into()).then_some(nearest)
}
