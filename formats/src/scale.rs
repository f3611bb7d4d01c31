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
        Ok(Self { decimals })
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
        match number.round(self.decimals) {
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
        self.place_point(itoa::Buffer::new().format(cost).as_bytes(), out);
    }

    /// Like [`write`](Self::write), for a sum of costs.
    pub(crate) fn write_total(self, total: u128, out: &mut Vec<u8>) {
        self.place_point(itoa::Buffer::new().format(total).as_bytes(), out);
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
            Some(1) => cost as f64,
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
