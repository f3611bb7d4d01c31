//! Brings a file's weights to one scale.

use minplus_host::memory::{self, Grow};

use minplus_host::numbers::Unit;

use crate::decimal::{Decimal, Punctuation, Tag};
use crate::edge_list::Weights;
use crate::error::{Result, counted, fault};
use crate::precision::{self, LOST};
use crate::{Notice, NoticeKind, Scale, limits};

/// The two values above this mean "saturated" and "unreachable".
const LARGEST_COST: u128 = u64::MAX as u128 - 2;
/// A float keeps every decimal of up to 15 digits, so one with more was a float first.
const FLOAT_DIGITS: u64 = 10u64.pow(f64::DIGITS);

/// Weights as they were written, each with its own power of ten.
pub(super) struct Unscaled {
    digits: Weights,
    /// Ends at the last weight that is not a plain whole number.
    tags: Vec<Tag>,
}

impl Default for Unscaled {
    fn default() -> Self {
        Self { digits: Weights::U32(Vec::new()), tags: Vec::new() }
    }
}

impl Unscaled {
    pub fn append(&mut self, digits: &[u64], tags: &[Tag]) -> Result<()> {
        if !tags.is_empty() {
            self.tags.make_room(self.digits.len() + tags.len() - self.tags.len())?;
            self.tags.resize(self.digits.len(), Tag::default());
            self.tags.extend_from_slice(tags);
        }
        if digits.iter().fold(0, |all, digits| all | digits) > u64::from(u32::MAX) {
            self.widen()?;
        }
        match &mut self.digits {
            Weights::U32(all) => {
                all.make_room(digits.len())?;
                all.extend(digits.iter().map(|&digits| digits as u32));
            }
            Weights::U64(all) => {
                all.make_room(digits.len())?;
                all.extend_from_slice(digits);
            }
        }
        Ok(())
    }

    fn widen(&mut self) -> Result<()> {
        if let Weights::U32(narrow) = &self.digits {
            self.digits = Weights::U64(memory::collect(narrow.iter().copied().map(u64::from))?);
        }
        Ok(())
    }

    /// Takes `1,234` for 1234 if `mark` is the comma, and `1.234` if it is the point.
    pub fn read_as_thousands(&mut self, mark: Punctuation) {
        self.tags.iter_mut().for_each(|tag| *tag = tag.with_thousands(mark));
    }

    pub fn remove(&mut self, closed: &[u32]) {
        remove(&mut self.tags, closed);
        match &mut self.digits {
            Weights::U32(digits) => remove(digits, closed),
            Weights::U64(digits) => remove(digits, closed),
        }
    }

    /// Scales the weights of a graph with so many vertices, to `wanted` or else as finely as needed
    /// and possible. A weight that then passes 64 bits saturates.
    pub fn scale(
        mut self,
        wanted: Option<Scale>,
        vertices: usize,
        notices: &mut Vec<Notice>,
    ) -> Result<(Weights, Scale)> {
        if self.tags.is_empty() && wanted.is_none_or(|scale| scale.decimals() == 0) {
            return Ok((self.digits, Scale::default()));
        }
        self.tags.try_resize(self.digits.len(), Tag::default())?;
        let survey = match wanted {
            Some(scale) => self.survey(scale.decimals(), f64::INFINITY),
            None => self.faithful_fit(vertices)?,
        };
        if survey.saturated == self.digits.len().max(1) {
            let error = fault!(Number, "each weight is so large that it does not fit 64 bits");
            return Err(error.with_hint("to close an edge, write inf"));
        }
        let (decimals, is_rounded) = (survey.places, survey.rounded > 0);
        let is_long = is_rounded || survey.largest >= FLOAT_DIGITS;
        let is_approximate = wanted.is_none() && decimals > 0 && is_long;
        let scale = Scale(Unit { decimals, binary: None, is_rounded, is_approximate });
        notices.extend(survey.notices(scale, wanted.is_some()));

        let is_narrow = survey.largest <= u64::from(u32::MAX) && !survey.has_outsized;
        if !is_narrow {
            self.widen()?;
        }
        let scaled = |digits, tag| {
            Decimal { digits, tag }.round(scale.decimals()).map_or(u64::MAX, |(units, _)| units)
        };
        match &mut self.digits {
            Weights::U32(all) => {
                all.iter_mut()
                    .zip(self.tags)
                    .for_each(|(w, tag)| *w = scaled((*w).into(), tag) as u32);
            }
            Weights::U64(all) => {
                all.iter_mut().zip(self.tags).for_each(|(w, tag)| *w = scaled(*w, tag));
                if is_narrow {
                    self.digits =
                        Weights::U32(memory::collect(all.iter().map(|&weight| weight as u32))?);
                }
            }
        }
        Ok((self.digits, scale))
    }

    /// Scales the numbers as finely as is needed and lets their total fit 64 bits.
    pub fn scale_to_total(mut self) -> Result<(Weights, Scale)> {
        if self.tags.is_empty() {
            return Ok((self.digits, Scale::default()));
        }
        self.tags.try_resize(self.digits.len(), Tag::default())?;
        // As if one path could take them all.
        let vertices = self.digits.len() + 1;
        let finest = Scale::new(self.finest_fit(vertices, f64::INFINITY).places)?;
        self.scale(Some(finest), vertices, &mut Vec::new())
    }

    fn iter(&self) -> impl Iterator<Item = Decimal> {
        self.digits.iter().zip(&self.tags).map(|(digits, &tag)| Decimal { digits, tag })
    }

    /// The finest fit, unless a few huge weights make that too coarse for the rest.
    fn faithful_fit(&self, vertices: usize) -> Result<Survey> {
        let survey = self.finest_fit(vertices, f64::INFINITY);
        let largest_cost = precision::largest_cost(self.iter().map(Decimal::to_f64), survey.lost)?;
        Ok(largest_cost.map_or(survey, |largest_cost| self.finest_fit(vertices, largest_cost)))
    }

    /// The scale that makes every weight exact, or the finest on which no path can pass 64 bits
    /// unless it costs more than `largest_cost`.
    fn finest_fit(&self, vertices: usize, largest_cost: f64) -> Survey {
        let ordinary = self.iter().filter(|&weight| !is_outsized(weight, largest_cost));
        let (needed, magnitude) = ordinary.fold((0, None), |(places, magnitude), weight| {
            (weight.places().max(places), weight.magnitude().max(magnitude))
        });
        let room = magnitude.map_or(0, |magnitude| (u64::MAX.ilog10() as i32 - magnitude).max(0));
        let mut places = needed.min(room as u32).min(limits::DECIMALS);
        loop {
            let survey = self.survey(places, largest_cost);
            // A cheapest path repeats no edge and no vertex.
            let longest = (u128::from(survey.largest) * (vertices.max(2) - 1) as u128)
                .min(survey.total)
                .min((largest_cost * 10f64.powi(places as i32)) as u128);
            let longest = if survey.overflows { LARGEST_COST + 1 } else { longest };
            if longest <= LARGEST_COST || places == 0 {
                return survey;
            }
            places = places.saturating_sub((longest / LARGEST_COST).ilog10().max(1));
        }
    }

    /// What rounding to so many places would give.
    fn survey(&self, places: u32, largest_cost: f64) -> Survey {
        let mut survey = Survey { places, ..Survey::default() };
        let unit = 10f64.powi(-(places as i32));
        for weight in self.iter() {
            let is_outsized = is_outsized(weight, largest_cost);
            survey.has_outsized |= is_outsized;
            let Some((units, is_exact)) = weight.round(places) else {
                survey.saturated += 1;
                survey.overflows |= !is_outsized;
                continue;
            };
            if !is_outsized {
                survey.total += u128::from(units);
                survey.largest = survey.largest.max(units);
            }
            if !is_exact {
                survey.rounded += 1;
                survey.zeroed += u64::from(units == 0);
                // Any other weight is large beside the half unit that it can lose.
                if units as f64 * LOST < 1.0 {
                    let (weight, rounded) = (weight.to_f64(), units as f64 * unit);
                    survey.lost =
                        survey.lost.max(precision::lost(weight, (weight - rounded).abs()));
                }
            }
        }
        survey
    }
}

/// Whether a weight is too large to have a say in the scale.
#[inline]
fn is_outsized(weight: Decimal, largest_cost: f64) -> bool {
    !weight.fits(0) || (largest_cost.is_finite() && weight.to_f64() > largest_cost)
}

/// Removes the entries at the ascending indices `closed`, and gives back unused memory.
pub(super) fn remove<T>(values: &mut Vec<T>, closed: &[u32]) {
    if !closed.is_empty() {
        let (mut closed, mut indices) = (closed.iter().peekable(), 0..);
        values.retain(|_| {
            let index = indices.next();
            closed.next_if(|&&next| Some(next) == index).is_none()
        });
    }
    values.shrink_to_fit();
}

#[derive(Default)]
struct Survey {
    places: u32,
    /// Of the weights that are not outsized, as is `largest`.
    total: u128,
    largest: u64,
    has_outsized: bool,
    /// How many weights pass 64 bits.
    saturated: usize,
    /// Whether one of those is not outsized.
    overflows: bool,
    rounded: u64,
    /// The most that a weight has [lost](precision::lost).
    lost: f64,
    zeroed: u64,
}

impl Survey {
    fn notices(&self, scale: Scale, asked: bool) -> impl Iterator<Item = Notice> {
        let places = counted(scale.decimals().into(), "decimal");
        let rounded = (self.rounded > 0).then(|| {
            let why = if asked { "as asked" } else { "so that every cost fits 64 bits" };
            let message = format!(
                "{} rounded to {places}, {why}; a cost is off by at most 5e-{} for each edge of its path",
                counted(self.rounded, "weight"),
                scale.decimals() + 1
            );
            Notice::new(NoticeKind::Rounded, message)
        });
        let zeroed = (self.zeroed > 0).then(|| {
            let message =
                format!("{} became 0 at {places}", counted(self.zeroed, "positive weight"));
            Notice::new(NoticeKind::RoundedToZero, message)
        });
        rounded.into_iter().chain(zeroed)
    }
}
