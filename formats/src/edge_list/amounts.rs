//! A program's amounts of trips as whole numbers of some unit.
//!
//! A trip matrix has far more cells than its graph has edges, and is loaded again and again. So it
//! is read just twice, by all threads and with vector instructions.

use minplus_host::numbers::Unit;
use minplus_host::simd::Instructions;
use minplus_host::threads::{core_count, in_parallel};
use minplus_host::{memory, vectorize};

use super::Number;
use super::floats::{self, ALL_WHOLE, MOST_UNITS, SHORT};
use crate::Scale;
use crate::error::{Result, fault};

/// A thread's share at a time: a huge page of units, so that no two threads wait for the same one.
const CHUNK: usize = 1 << 18;

/// Amounts of 0 or more, such as trips, on a scale on which their total fits 64 bits. Any sum of
/// them is then exact, whatever its order.
///
/// ```
/// let trips = minplus_formats::Amounts::new(&[0.1, 0.2, 7.0])?;
/// assert_eq!(trips.units(), [1, 2, 70]);
/// assert_eq!(trips.scale().to_f64(1 + 2), 0.3);
/// # Ok::<(), minplus_formats::ReadError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Amounts {
    units: Vec<u64>,
    scale: Scale,
}

impl Amounts {
    /// Integers are their own units, and floats that are all short decimals are taken as such.
    /// Others are rounded to the nearest multiple of a power of two that is at most 2⁻⁶² of their
    /// total, but never to 0.
    ///
    /// # Errors
    /// If an amount is negative, infinite or NaN. If the total of integers does not fit 64 bits, or
    /// that of floats is infinite. If memory runs out.
    pub fn new<W: Number>(amounts: &[W]) -> Result<Self> {
        Self::on_threads(amounts, 0, |at| format!("at {at}"))
    }

    /// As [`new`](Self::new) on up to so many threads, or one for each core if that is 0, which changes no
    /// bit. `place` says where the amount at a position stands, for an error: "from Depot to Mill".
    #[doc(hidden)]
    pub fn on_threads<W: Number>(
        amounts: &[W],
        threads: usize,
        place: impl FnOnce(usize) -> String,
    ) -> Result<Self> {
        Self::with(Instructions::best(), amounts, threads, place)
    }

    fn with<W: Number>(
        instructions: Instructions,
        amounts: &[W],
        threads: usize,
        place: impl FnOnce(usize) -> String,
    ) -> Result<Self> {
        let chunks = amounts.chunks(CHUNK);
        let threads = if threads == 0 { core_count() } else { threads };
        let threads = threads.min(chunks.len());

        let mut surveys = memory::filled(chunks.len(), Survey::NONE)?;
        in_parallel(threads, chunks.clone().zip(&mut surveys), |(chunk, survey)| {
            *survey = vectorize!(instructions, _simd => Survey::of(chunk));
        });
        let survey = surveys.into_iter().fold(Survey::NONE, Survey::and);
        survey.check(amounts, place)?;

        let (mut unit, factor) = survey.unit();
        let mut units = memory::zeroed(amounts.len())?;
        let mut are_rounded = memory::filled(chunks.len(), false)?;
        let shares = chunks.zip(units.chunks_mut(CHUNK)).zip(&mut are_rounded);
        in_parallel(threads, shares, |((chunk, units), is_rounded)| {
            *is_rounded = vectorize!(instructions, _simd => fill(chunk, factor, units));
        });
        unit.is_rounded = unit.binary.is_some() && are_rounded.contains(&true);
        Ok(Self { units, scale: Scale(if W::EPSILON.is_some() { unit } else { Unit::default() }) })
    }

    /// Each amount, in units of the scale.
    pub fn units(&self) -> &[u64] {
        &self.units
    }

    /// What one unit is worth.
    pub fn scale(&self) -> Scale {
        self.scale
    }
}

/// What one pass learns of some amounts.
#[derive(Clone, Copy)]
struct Survey {
    /// NaN or infinite if any of them is.
    total: f64,
    least: f64,
    most: f64,
    /// The fewest decimal places that they have, and ten to that power.
    places: Option<(u32, f64)>,
}

impl Survey {
    const NONE: Self = Self { total: 0.0, least: 0.0, most: 0.0, places: Some((0, 1.0)) };

    #[inline(always)]
    fn of<W: Number>(amounts: &[W]) -> Self {
        /// So many running sums, however wide a vector is, so that every machine adds alike.
        const LANES: usize = 16;
        let [mut totals, mut leasts, mut mosts] = [[0.0; LANES]; 3];
        let (groups, rest) = amounts.as_chunks::<LANES>();
        for group in groups {
            for lane in 0..LANES {
                let amount = group[lane].to_f64();
                totals[lane] += amount;
                leasts[lane] = if amount < leasts[lane] { amount } else { leasts[lane] };
                mosts[lane] = if amount > mosts[lane] { amount } else { mosts[lane] };
            }
        }
        let lanes = (0..LANES).map(|lane| [totals[lane], leasts[lane], mosts[lane]]);
        let parts = lanes.chain(rest.iter().map(|amount| [amount.to_f64(); 3]));
        let parts = parts.map(|[total, least, most]| Self { total, least, most, ..Self::NONE });
        let all = parts.fold(Self::NONE, Self::and);
        Self {
            places: if W::EPSILON.is_some() { floats::places(amounts, all.most) } else { None },
            ..all
        }
    }

    fn and(self, other: Self) -> Self {
        let places = self.places.zip(other.places).map(|(a, b)| if a.0 < b.0 { b } else { a });
        let (least, most) = (self.least.min(other.least), self.most.max(other.most));
        Self { total: self.total + other.total, least, most, places }
    }

    fn check<W: Number>(self, amounts: &[W], place: impl FnOnce(usize) -> String) -> Result<()> {
        let is_float = W::EPSILON.is_some();
        if self.least >= 0.0 && self.total < if is_float { f64::INFINITY } else { MOST_UNITS } {
            return Ok(());
        }
        let is_wrong = |amount: &W| !(0.0..f64::INFINITY).contains(&amount.to_f64());
        if let Some(at) = amounts.iter().position(is_wrong) {
            let (amount, place) = (amounts[at], place(at));
            let amount =
                if amount.to_f64().is_nan() { "missing or NaN".into() } else { amount.to_string() };
            return Err(fault!(
                Number,
                "the amount {place} is {amount}; it must be finite and 0 or more"
            ));
        }
        let add = |total: u64, amount: &W| total.checked_add(amount.to_i128().try_into().ok()?);
        match amounts.iter().try_fold(0, add) {
            Some(_) => Ok(()),
            None => Err(fault!(Limit, "the total of the amounts does not fit 64 bits")),
        }
    }

    /// The unit for floats, and how many of it make 1.
    fn unit(self) -> (Unit, f64) {
        let fits = |power: f64| self.most * power < SHORT && self.total * power < MOST_UNITS;
        if let Some((decimals, power)) = self.places.filter(|&(_, power)| fits(power)) {
            return (Unit { decimals, ..Unit::default() }, power);
        }
        // The total has 63 bits, which leaves room for its own error and for rounding up.
        let leading_bit = f64::from_bits(self.total.to_bits() & f64::INFINITY.to_bits());
        let unit = (leading_bit / (1u64 << 62) as f64).max(f64::MIN_POSITIVE);
        (Unit { binary: Some(unit), is_approximate: true, ..Unit::default() }, 1.0 / unit)
    }
}

/// Copies integers, or rounds floats times `factor`, and says whether that changed one.
#[inline(always)]
fn fill<W: Number>(amounts: &[W], factor: f64, units: &mut [u64]) -> bool {
    /// Adding this rounds a float of either sign, and leaves it in the low bits of the sum. Few
    /// vector units have an instruction for that, and none for Rust's saturating `as`.
    const ROUND: f64 = ALL_WHOLE * 0.75;
    const HALF_WORD: f64 = (1u64 << u32::BITS) as f64;
    let whole = |sum: f64| sum.to_bits().wrapping_sub(ROUND.to_bits());
    let mut is_rounded = false;
    for (amount, units) in amounts.iter().zip(units) {
        if W::EPSILON.is_none() {
            *units = amount.to_i128() as u64;
            continue;
        }
        let scaled = amount.to_f64() * factor;
        let high = scaled / HALF_WORD + ROUND;
        let rest = scaled - (high - ROUND) * HALF_WORD;
        let low = rest + ROUND;
        let nearest = (whole(high) << u32::BITS).wrapping_add(whole(low));
        // A trip of 0 would not be counted if it had no path.
        let is_lost = (nearest == 0) & (amount.to_f64() > 0.0);
        is_rounded |= (low - ROUND != rest) | is_lost;
        *units = nearest | u64::from(is_lost);
    }
    is_rounded
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ReadErrorKind;

    fn scaled<W: Number>(amounts: &[W]) -> Result<Amounts> {
        Amounts::new(amounts)
    }

    #[test]
    fn floats_are_rounded_to_the_nearest_unit_alike_on_any_threads_and_instructions() {
        let spread = |at: u64| (at.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 11) as f64 / 3e9;
        let amounts =
            Vec::from_iter((0..2 * CHUNK as u64 + 21).map(|at| spread(at) / (at + 1) as f64));
        let first = scaled(&amounts).unwrap();
        let unit = first.scale.rounding();
        let total = first.units.iter().try_fold(0u64, |total, &units| total.checked_add(units));
        assert!(total > Some(1 << 61));
        let nearest = amounts.iter().map(|amount| (amount / unit).round_ties_even() as u64);
        assert!(nearest.eq(first.units.iter().copied()));
        for (instructions, threads) in Instructions::available().into_iter().zip(1..) {
            let other = Amounts::with(instructions, &amounts, threads, |_| String::new()).unwrap();
            assert!(other.units == first.units && other.scale == first.scale);
        }
    }

    #[test]
    fn decimals_are_exact_while_their_total_fits() {
        let mut amounts = vec![3.0; CHUNK + 1];
        assert_eq!(scaled(&amounts).unwrap().scale, Scale::default());
        amounts[CHUNK] = 0.07;
        let hundredths = scaled(&amounts).unwrap();
        assert_eq!(
            (&hundredths.units[CHUNK - 1..], hundredths.scale.rounding()),
            (&[300, 7][..], 0.0)
        );
        amounts[CHUNK] = 1e-14;
        assert!(scaled(&amounts).unwrap().scale.rounding() > 0.0);
        assert_eq!(scaled(&[u64::MAX - 1, 1]).unwrap().units, [u64::MAX - 1, 1]);
        assert!(scaled::<f32>(&[]).unwrap().units.is_empty());
    }

    #[test]
    fn no_amount_becomes_nothing() {
        assert_eq!(scaled(&[1e300, 1e-300, 0.0, -0.0]).unwrap().units[1..], [1, 0, 0]);
        assert_eq!(scaled(&[5e-324]).unwrap().units, [1]);
    }

    #[test]
    fn a_wrong_amount_is_named_and_a_total_too_large_is_refused() {
        for (wrong, shown) in [(-1.5, "-1.5"), (f64::NAN, "missing"), (f64::INFINITY, "inf")] {
            for at in [3, 39] {
                let mut amounts = [1.0; 40];
                amounts[at] = wrong;
                let message = scaled(&amounts).unwrap_err().to_string();
                assert!(
                    message.starts_with(&format!("the amount at {at} is {shown}")),
                    "{message}"
                );
            }
        }
        assert_eq!(scaled(&[1, -1]).unwrap_err().kind(), ReadErrorKind::Number);
        assert_eq!(scaled(&[u64::MAX, 1]).unwrap_err().kind(), ReadErrorKind::Limit);
        assert_eq!(scaled(&[f64::MAX; 2]).unwrap_err().kind(), ReadErrorKind::Limit);
    }
}
