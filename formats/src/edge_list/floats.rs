//! Float weights as whole numbers of some unit.
//!
//! A store's digest covers these numbers, so they must stay the same from release to release.

use minplus_host::memory::{self, OutOfMemory};
use minplus_host::numbers::{Primitive, Unit};

use super::column::Role;
use crate::precision::{self, Loss};
use crate::{Notice, NoticeKind, Scale};

/// Below this, a whole number has at most 15 digits, so no other such decimal is the same float.
pub(super) const SHORT: f64 = 1e15;
/// So many powers of ten, from 1 up, are floats exactly.
const POWERS_OF_TEN: usize = 23;
/// Up to here a float holds every whole number.
pub(super) const ALL_WHOLE: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;
/// Just under 2⁶⁴, which leaves room for the markers and for the error in a sum of floats.
pub(super) const MOST_UNITS: f64 = u64::MAX as f64 * 0.999;

pub(super) struct Scaled {
    pub units: Vec<u64>,
    pub scale: Scale,
    loss: Loss,
}

impl Scaled {
    pub fn notice(&self, role: Role) -> Option<Notice> {
        self.loss.is_coarse(self.units.len()).then(|| {
            let hint = match role {
                Role::Weight => "to close an edge, give it the weight inf rather than a huge one",
                Role::Value => "give inf rather than a huge one",
            };
            let message = format!(
                "the {role}s span too wide a range for 64 bits, and were rounded down to multiples \
                 of {:.2e}; {hint}",
                self.scale.to_f64(1)
            );
            Notice::new(NoticeKind::Rounded, message)
        })
    }
}

/// Scales finite weights of 0 or more, for a graph of `vertex_count` vertices.
///
/// If all are short decimals they are taken as such, and 0.1 + 0.2 is 0.3. Otherwise the unit is a
/// power of two, and weights are rounded down, so that a cutoff loses nothing that is within it.
pub(super) fn scale<W: Primitive>(
    weights: &[W],
    vertex_count: usize,
) -> Result<Scaled, OutOfMemory> {
    let all = weights.iter().map(|weight| weight.to_f64());
    let scaled = match Base::choose(weights, vertex_count, f64::INFINITY) {
        Base::Ten { places, power } => {
            let units = all.map(|weight| nearest_whole(weight * power) as i64 as u64);
            return Ok(decimal(memory::collect(units)?, places, Loss::default()));
        }
        Base::Two { unit } => binary(all.clone(), unit)?,
    };
    let Some(largest_cost) = precision::largest_cost(all.clone(), scaled.loss.lost)? else {
        return Ok(scaled);
    };
    drop(scaled);
    let ordinary = memory::collect(all.clone().filter(|&weight| weight <= largest_cost))?;
    match Base::choose(&ordinary, vertex_count, largest_cost) {
        Base::Two { unit } => binary(all, unit),
        Base::Ten { places, power } => {
            let mut loss = Loss::default();
            let units = memory::collect(all.map(|weight| {
                if weight <= largest_cost {
                    return nearest_whole(weight * power) as u64;
                }
                // As one float, the product could be off by many units.
                let (whole, fraction) = (weight as u128, weight.fract() * power);
                let units = whole.saturating_mul(power as u128).saturating_add(fraction as u128);
                loss.add(weight, fraction.fract() / power);
                u64::try_from(units).unwrap_or(u64::MAX)
            }))?;
            Ok(decimal(units, places, loss))
        }
    }
}

enum Base {
    /// `power` is ten to the `places`.
    Ten {
        places: u32,
        power: f64,
    },
    Two {
        unit: f64,
    },
}

impl Base {
    /// A unit in which no path overflows, unless it costs more than `largest_cost`.
    fn choose<W: Primitive>(weights: &[W], vertex_count: usize, largest_cost: f64) -> Self {
        let all = weights.iter().map(|weight| weight.to_f64());
        let heaviest =
            all.clone().fold(0.0, |most, weight| if weight > most { weight } else { most });
        // No path takes an edge or a vertex twice.
        let most_hops = vertex_count.saturating_sub(1).min(weights.len()).max(1) as f64;
        // The longest path, in multiples of the heaviest weight, which keeps it finite.
        let longest = || all.clone().map(|weight| weight / heaviest).sum::<f64>().min(most_hops);
        let fits = |power: f64| {
            let most = ALL_WHOLE.min(MOST_UNITS / power);
            heaviest * most_hops < most || heaviest * longest() < most
        };
        if let Some((places, power)) = places(weights, heaviest).filter(|&(_, power)| fits(power)) {
            return Self::Ten { places, power };
        }
        let longest = longest().min(largest_cost / heaviest);
        let mut unit =
            f64::from_bits(heaviest.max(f64::MIN_POSITIVE).to_bits() & f64::INFINITY.to_bits());
        while unit / 2.0 > 0.0 && heaviest / (unit / 2.0) * longest < MOST_UNITS {
            unit /= 2.0;
        }
        Self::Two { unit }
    }
}

/// The fewest decimal places in which every weight can be written, and ten to that power.
#[inline(always)]
pub(super) fn places<W: Primitive>(weights: &[W], heaviest: f64) -> Option<(u32, f64)> {
    /// So many are tried with no branch between them, and so several at a time.
    const BLOCK: usize = 64;
    let powers = std::iter::successors(Some(1.0), |power| Some(power * 10.0)).take(POWERS_OF_TEN);
    let mut rest = weights;
    for (places, power) in (0..).zip(powers.take_while(|power| heaviest * power < SHORT)) {
        let fits = |weight: f64| nearest_whole(weight * power) / power == weight;
        // What fitted in fewer places fits in these.
        loop {
            let (block, others) = rest.split_at(rest.len().min(BLOCK));
            if !block.iter().fold(true, |all, weight| all & fits(weight.to_f64())) {
                break;
            } else if others.is_empty() {
                return Some((places, power));
            }
            rest = others;
        }
    }
    None
}

/// For a value below 2⁵². `f64::round` is a library call on the baseline x86-64.
#[inline]
fn nearest_whole(value: f64) -> f64 {
    (value + ALL_WHOLE / 2.0) - ALL_WHOLE / 2.0
}

fn decimal(units: Vec<u64>, decimals: u32, loss: Loss) -> Scaled {
    let scale = Scale(Unit { decimals, is_rounded: loss.rounded > 0, ..Unit::default() });
    Scaled { units, scale, loss }
}

fn binary(
    weights: impl ExactSizeIterator<Item = f64>,
    mut unit: f64,
) -> Result<Scaled, OutOfMemory> {
    let (mut all_bits, mut loss) = (0, Loss::default());
    let mut units = memory::zeroed::<u64>(weights.len())?;
    for (units, weight) in units.iter_mut().zip(weights) {
        *units = (weight / unit) as u64;
        all_bits |= *units;
        let rest = weight - *units as f64 * unit;
        // A weight that saturates is in no cost, so it takes nothing from any.
        if rest > 0.0 && *units != u64::MAX {
            loss.add(weight, rest);
        }
    }
    // Narrow weights are searched faster.
    let (spare_bits, is_rounded) = (all_bits.trailing_zeros(), loss.rounded > 0);
    if !is_rounded && spare_bits > 0 {
        units.iter_mut().for_each(|units| *units >>= spare_bits);
        unit *= (1u64 << spare_bits) as f64;
    }
    let scale = Scale(Unit { decimals: 0, binary: Some(unit), is_rounded, is_approximate: true });
    Ok(Scaled { units, scale, loss })
}
