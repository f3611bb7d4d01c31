//! The number types of dense output, and which costs each can hold.

use std::fmt;

use minplus_core::{Cost, VertexId};
use minplus_hal::Query;
use minplus_host::memory::Grow;
use minplus_host::simd::Instructions;
use minplus_host::vectorize;

use super::{Spelling, WriteError, WriteErrorKind};
use crate::Scale;
use crate::decimal::POWERS_OF_TEN;

/// The type of the numbers in a `.npy` file or a store.
///
/// Where no path leads, or none within the cutoff, a float is infinite and an integer has its
/// largest value. The integer below that one is never a cost either. If the weights were floats of
/// more than 15 digits, in a file or in memory, a float is simply the nearest.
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
    #[doc(hidden)]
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
        out.try_resize(words.len() * self.size(), 0)?;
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
    #[doc(hidden)]
    pub fn encode(self, words: &[u64], scale: Scale, out: &mut [u8]) -> Result<(), usize> {
        assert_eq!(out.len(), words.len() * self.size(), "the output has the wrong length");
        let largest = self.largest().unwrap_or_default();
        let integer = |word| match word {
            u64::UNREACHABLE => Some(largest),
            _ => whole(word, scale).filter(|&cost| cost < largest - 1 && word != u64::SATURATED),
        };
        match (self, self.size()) {
            (Self::Float64, _) if fill_with_short_doubles(words, scale, out) => Ok(()),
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
        let target = super::target_of(query, column);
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

/// The usual case, in steps that any vector unit has. `false` if it needs more care, as when a
/// cost has over 52 bits.
fn fill_with_short_doubles(words: &[u64], scale: Scale, out: &mut [u8]) -> bool {
    #[inline(always)]
    fn convert(words: &[u64], out: &mut [u8], scaled: impl Fn(f64) -> f64) -> bool {
        const FRACTION: u64 = (1 << (f64::MANTISSA_DIGITS - 1)) - 1;
        // From here to its double, a float's fraction counts in ones.
        const BASE: f64 = (FRACTION + 1) as f64;
        let mut all_bits = 0;
        for (&word, bytes) in words.iter().zip(out.as_chunks_mut().0) {
            all_bits |= word.wrapping_add(1);
            let no_path = (word >> 63).wrapping_neg();
            let cost = scaled(f64::from_bits(word & FRACTION | BASE.to_bits()) - BASE);
            *bytes = (cost.to_bits() & !no_path | f64::INFINITY.to_bits() & no_path).to_ne_bytes();
        }
        all_bits <= FRACTION
    }

    let set = Instructions::best();
    match (scale.decimals(), POWERS_OF_TEN.get(scale.decimals() as usize)) {
        (0, _) => {
            let unit = scale.to_f64(1);
            (u64::MAX as f64 * unit).is_finite()
                && vectorize!(set, _simd => convert(words, out, |cost| cost * unit))
        }
        (_, Some(&power)) => {
            vectorize!(set, _simd => convert(words, out, |cost| cost / power as f64))
        }
        (_, None) => false,
    }
}

/// The cost as a whole number, if it is one on a decimal scale.
#[inline]
fn whole(word: u64, scale: Scale) -> Option<u64> {
    if scale == Scale::default() || word == 0 {
        return Some(word);
    }
    let unit = 10u64.checked_pow(scale.decimals()).filter(|_| scale.binary_unit().is_none())?;
    word.is_multiple_of(unit).then(|| word / unit)
}

#[inline]
fn double(word: u64, scale: Scale) -> Option<f64> {
    const ALL_WHOLE_BELOW: u64 = 1 << f64::MANTISSA_DIGITS;
    match word {
        u64::UNREACHABLE => Some(f64::INFINITY),
        u64::SATURATED => None,
        _ if scale.0.is_approximate => Some(scale.to_f64(word)).filter(|x| x.is_finite()),
        _ => Some(scale.to_f64(word)).filter(|&nearest| {
            nearest < ALL_WHOLE_BELOW as f64
                || whole(word, scale).is_some_and(|cost| u128::from(cost) == nearest as u128)
        }),
    }
}

#[inline]
fn single(word: u64, scale: Scale) -> Option<f32> {
    let nearest = double(word, scale)? as f32;
    if scale.0.is_approximate && nearest.is_finite() {
        return Some(nearest);
    }
    let units = || (f64::from(nearest) * 10f64.powi(scale.decimals() as i32)).round();
    (word == u64::UNREACHABLE || units() as u128 == word.into()).then_some(nearest)
}

#[cfg(test)]
mod tests {
    use minplus_host::numbers::Unit;

    use super::*;

    fn binary(unit: f64) -> Scale {
        Scale(Unit { binary: Some(unit), is_approximate: true, ..Unit::default() })
    }

    fn doubles(words: &[u64], scale: Scale) -> Result<Vec<f64>, usize> {
        let mut bytes = vec![0; words.len() * 8];
        Dtype::Float64.encode(words, scale, &mut bytes)?;
        Ok(bytes.as_chunks().0.iter().copied().map(f64::from_ne_bytes).collect())
    }

    #[test]
    fn the_quick_way_to_float64_gives_the_careful_ways_bits() {
        let decimal = [0, 1, 7, 19, 25].map(|decimals| Scale::new(decimals).unwrap());
        let binary = [5e-324, 0.125, 2f64.powi(1000)].map(binary);
        let powers = (1..u64::BITS).flat_map(|bit| (1 << bit) - 2..=(1 << bit) + 1);
        for word in powers.chain([u64::SATURATED, u64::UNREACHABLE]) {
            for scale in decimal.into_iter().chain(binary) {
                let expected = double(word, scale).map(|cost| vec![0.0, cost, f64::INFINITY]);
                let found = doubles(&[0, word, u64::UNREACHABLE], scale);
                assert_eq!(found, expected.ok_or(1), "{word} on {scale:?}");
            }
        }
    }

    #[test]
    fn a_binary_scale_gives_the_nearest_float_and_no_integer() {
        let scale = binary(0.5);
        assert_eq!(doubles(&[3, (1 << 60) + 1], scale), Ok(vec![1.5, 2f64.powi(59)]));
        assert_eq!(Dtype::Uint16.encode(&[0, 3], scale, &mut [0; 4]), Err(1));
    }
}
