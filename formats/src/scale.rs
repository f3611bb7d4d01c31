//! Users' costs as whole numbers, and back.

use minplus_host::numbers::Unit;

use crate::decimal::{self, Decimal};
use crate::error::{ReadError, Result, fault};
use crate::limits;

/// What one unit of a graph's weights and costs is worth: a decimal place, or for floats that are
/// not short decimals a power of two. The default is 1. Scales are equal if their units are.
///
/// ```
/// let scale = minplus_formats::Scale::new(2)?;
/// assert_eq!(scale.format(1250_u64), "12.5");
/// assert_eq!(scale.parse_cutoff("0.3")?, 30);
/// assert_eq!(scale.to_f64(30), 0.3);
/// # Ok::<(), minplus_formats::ReadError>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct Scale(pub(crate) Unit);

impl PartialEq for Scale {
    fn eq(&self, other: &Self) -> bool {
        (self.0.decimals, self.0.binary) == (other.0.decimals, other.0.binary)
    }
}

impl Eq for Scale {}

#[doc(hidden)]
impl From<Scale> for Unit {
    fn from(scale: Scale) -> Self {
        scale.0
    }
}

#[doc(hidden)]
impl TryFrom<Unit> for Scale {
    type Error = ReadError;

    fn try_from(unit: Unit) -> Result<Self> {
        Self::new(unit.decimals)?;
        match unit.binary {
            Some(value) if unit.decimals > 0 || !is_power_of_two(value) => {
                Err(fault!(Number, "weights cannot have the unit {value}"))
            }
            _ => Ok(Self(unit)),
        }
    }
}

fn is_power_of_two(value: f64) -> bool {
    let fraction = value.to_bits() << (u64::BITS - (f64::MANTISSA_DIGITS - 1));
    value > 0.0 && value.is_finite() && fraction.count_ones() == u32::from(value.is_subnormal())
}

/// A cost that a file states, in units of a [`Scale`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ParsedCost {
    /// Exactly this many units.
    Exact(u64),
    /// Within one part in 10^12 of this many, as when another tool's floating-point sum is
    /// `0.30000000000000004`.
    Near(u64),
    /// Between two units, or past 64 bits, so not the cost of any path.
    OffScale,
    /// `inf`: no path.
    Infinite,
}

impl Scale {
    /// The scale on which one unit is 10^-`decimals`.
    ///
    /// # Errors
    /// If `decimals` passes [`limits::DECIMALS`].
    pub fn new(decimals: u32) -> Result<Self> {
        if decimals > limits::DECIMALS {
            return Err(fault!(
                Limit,
                "{decimals} decimals pass the limit of {}",
                limits::DECIMALS
            ));
        }
        Ok(Self(Unit { decimals, ..Unit::default() }))
    }

    /// The unit, if it is a power of two.
    pub(crate) fn binary_unit(self) -> Option<f64> {
        self.0.binary
    }

    /// How much a weight may have changed in being scaled: one unit, or 0 if none did. A cost is
    /// off the exact sum by less than this for each edge of its path.
    pub fn rounding(self) -> f64 {
        if self.0.is_rounded { self.to_f64(1) } else { 0.0 }
    }

    /// The most units that are within an inclusive cutoff of 0 or more. A cost is always within
    /// its own [`to_f64`](Self::to_f64).
    pub fn within(self, cutoff: f64) -> u64 {
        if self == Self::default() {
            return cutoff as u64;
        }
        let bits = (0..u64::BITS).rev().map(|bit| 1 << bit);
        bits.fold(0, |cost, bit| if self.to_f64(cost | bit) <= cutoff { cost | bit } else { cost })
    }

    /// The number of decimal places, or 0 if the unit is a power of two.
    pub const fn decimals(self) -> u32 {
        self.0.decimals
    }

    /// The most units that are within the inclusive cutoff `text`, or `u64::MAX` for `inf` and
    /// for anything past 64 bits.
    ///
    /// # Errors
    /// If `text` is negative or no number.
    pub fn parse_cutoff(self, text: &str) -> Result<u64> {
        let cutoff = decimal::parse(text.trim(), "cutoff")?;
        if self.0.binary.is_some() {
            let cutoff = text.trim().parse().map_err(|_| fault!(Number, "the cutoff is no float"));
            return Ok(self.within(cutoff?));
        }
        Ok(cutoff
            .and_then(|cutoff| cutoff.floor(self.0.decimals))
            .map_or(u64::MAX, |(units, _)| units))
    }

    /// Reads a cost written with a decimal point.
    ///
    /// # Errors
    /// If `text` is negative or no number.
    #[doc(hidden)]
    pub fn parse_cost(self, text: &str) -> Result<ParsedCost> {
        Ok(self.cost_of(decimal::parse(text.trim(), "cost")?))
    }

    pub(crate) fn cost_of(self, number: Option<Decimal>) -> ParsedCost {
        const NEAR_DIGITS: u32 = 12;
        let Some(number) = number else { return ParsedCost::Infinite };
        match number.round(self.0.decimals).filter(|_| self.0.binary.is_none()) {
            Some((units, true)) => ParsedCost::Exact(units),
            None | Some((0, false)) => ParsedCost::OffScale,
            Some((units, false)) => {
                // Compare at 18 digits, which always fit.
                let finer = 17_u32.saturating_sub(units.ilog10());
                let stated = number.round(self.0.decimals + finer).map_or(0, |(stated, _)| stated);
                let nearest = units * 10_u64.pow(finer);
                let near = stated.abs_diff(nearest) <= nearest / 10_u64.pow(NEAR_DIGITS);
                if near { ParsedCost::Near(units) } else { ParsedCost::OffScale }
            }
        }
    }

    /// Appends a cost in decimal, without trailing zeros. Markers such as "unreachable" are the
    /// caller's to handle: every value is taken as a number.
    #[inline]
    pub(crate) fn write(self, cost: u64, out: &mut Vec<u8>) {
        if self.0.binary.is_some() {
            return self.write_total(cost.into(), out);
        }
        self.place_point(itoa::Buffer::new().format(cost).as_bytes(), out);
    }

    /// The most bytes in a cost and the separator after it.
    pub(crate) fn longest_cell(self) -> usize {
        // The digits of 64 bits, a point and a separator, and the zeros of a very small or large unit.
        22 + self.format(1_u64).len()
    }

    /// Like [`write`](Self::write), for a sum of costs.
    pub(crate) fn write_total(self, total: u128, out: &mut Vec<u8>) {
        match self.binary_unit() {
            Some(unit) => out.extend_from_slice((total as f64 * unit).to_string().as_bytes()),
            None => self.place_point(itoa::Buffer::new().format(total).as_bytes(), out),
        }
    }

    /// A cost, or a sum of costs, in decimal without trailing zeros.
    pub fn format(self, cost: impl Into<u128>) -> String {
        let mut text = Vec::new();
        self.write_total(cost.into(), &mut text);
        text.into_iter().map(char::from).collect()
    }

    /// The `f64` nearest to a cost: the one that parsing its text would give.
    #[inline]
    pub fn to_f64(self, cost: u64) -> f64 {
        match decimal::POWERS_OF_TEN.get(self.0.decimals as usize) {
            Some(1) => cost as f64 * self.binary_unit().unwrap_or(1.0),
            // Both operands are exact, so the division rounds once.
            Some(&power) if cost < 1 << f64::MANTISSA_DIGITS => cost as f64 / power as f64,
            Some(&power) => {
                // The quotient has over 53 bits, and its last one records any remainder.
                let (scaled, power) = (u128::from(cost) << 64, u128::from(power));
                let quotient = scaled / power;
                (quotient << 1 | u128::from(quotient * power != scaled)) as f64
                    / (1_u128 << 65) as f64
            }
            None => self.format(cost).parse().unwrap_or(f64::NAN),
        }
    }

    #[inline]
    fn place_point(self, digits: &[u8], out: &mut Vec<u8>) {
        let decimals = self.0.decimals as usize;
        let (whole, fraction) = digits.split_at(digits.len().saturating_sub(decimals));
        out.extend_from_slice(if whole.is_empty() { b"0" } else { whole });
        if let Some(last) = fraction.iter().rposition(|&digit| digit != b'0') {
            out.push(b'.');
            out.resize(out.len() + decimals - fraction.len(), b'0');
            out.extend_from_slice(&fraction[..=last]);
        }
    }
}
