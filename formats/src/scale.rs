//! Decimal costs as whole numbers, and back.

use crate::decimal::{self, Decimal};
use crate::error::{Result, fault};
use crate::limits;

/// How many decimal places a graph's weights and costs have. The default is none.
///
/// ```
/// let scale = minplus_formats::Scale::new(2)?;
/// assert_eq!(scale.format(1250_u64), "12.5");
/// assert_eq!(scale.parse_cutoff("0.3")?, 30);
/// assert_eq!(scale.to_f64(30), 0.3);
/// # Ok::<(), minplus_formats::ReadError>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Scale {
    decimals: u32,
    /// The unit's bits as an `f64`, if it is a power of two instead.
    binary: Option<u64>,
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
        Ok(Self { decimals, binary: None })
    }

    /// The scale for weights that were floats, on which one unit is this power of two. `None` for
    /// any other number. Its costs are written as the nearest `f64`, and so cannot be read back.
    ///
    /// ```
    /// let scale = minplus_formats::Scale::binary(0.25).expect("it is a power of two");
    /// assert_eq!((scale.to_f64(5), scale.format(5_u64)), (1.25, "1.25".into()));
    /// assert_eq!(scale.parse_cutoff("1.3")?, 5);
    /// assert_eq!(minplus_formats::Scale::binary(0.3), None);
    /// # Ok::<(), minplus_formats::ReadError>(())
    /// ```
    #[doc(hidden)]
    pub fn binary(unit: f64) -> Option<Self> {
        let fraction = unit.to_bits() << (u64::BITS - (f64::MANTISSA_DIGITS - 1));
        let is_power = unit > 0.0
            && unit.is_finite()
            && fraction.count_ones() == u32::from(unit.is_subnormal());
        is_power.then_some(Self { decimals: 0, binary: Some(unit.to_bits()) })
    }

    /// The unit, if this is a [`binary`](Self::binary) scale.
    #[doc(hidden)]
    pub fn binary_unit(self) -> Option<f64> {
        self.binary.map(f64::from_bits)
    }

    /// The most units that are within an inclusive cutoff of 0 or more. A cost is always within
    /// its own [`to_f64`](Self::to_f64).
    #[doc(hidden)]
    pub fn within(self, cutoff: f64) -> u64 {
        if self == Self::default() {
            return cutoff as u64;
        }
        let bits = (0..u64::BITS).rev().map(|bit| 1 << bit);
        bits.fold(0, |cost, bit| if self.to_f64(cost | bit) <= cutoff { cost | bit } else { cost })
    }

    /// The number of decimal places.
    pub const fn decimals(self) -> u32 {
        self.decimals
    }

    /// The most units that are within the inclusive cutoff `text`, or `u64::MAX` for `inf` and
    /// for anything past 64 bits.
    ///
    /// # Errors
    /// If `text` is negative or no number.
    pub fn parse_cutoff(self, text: &str) -> Result<u64> {
        let cutoff = decimal::parse(text.trim(), "cutoff")?;
        if self.binary.is_some() {
            let cutoff = text.trim().parse().map_err(|_| fault!(Number, "the cutoff is no float"));
            return Ok(self.within(cutoff?));
        }
        Ok(cutoff
            .and_then(|cutoff| cutoff.floor(self.decimals))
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
        match number.round(self.decimals).filter(|_| self.binary.is_none()) {
            Some((units, true)) => ParsedCost::Exact(units),
            None | Some((0, false)) => ParsedCost::OffScale,
            Some((units, false)) => {
                // Compare at 18 digits, which always fit.
                let finer = 17_u32.saturating_sub(units.ilog10());
                let stated = number.round(self.decimals + finer).map_or(0, |(stated, _)| stated);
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
        if self.binary.is_some() {
            return self.write_total(cost.into(), out);
        }
        self.place_point(itoa::Buffer::new().format(cost).as_bytes(), out);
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
        match decimal::POWERS_OF_TEN.get(self.decimals as usize) {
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
        let decimals = self.decimals as usize;
        let (whole, fraction) = digits.split_at(digits.len().saturating_sub(decimals));
        out.extend_from_slice(if whole.is_empty() { b"0" } else { whole });
        if let Some(last) = fraction.iter().rposition(|&digit| digit != b'0') {
            out.push(b'.');
            out.resize(out.len() + decimals - fraction.len(), b'0');
            out.extend_from_slice(&fraction[..=last]);
        }
    }
}
