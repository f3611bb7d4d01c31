//! A graph's banned turns, and those that have a penalty.

use std::sync::Arc;

use minplus_host::memory;
use minplus_host::numbers::Unit;
use minplus_host::turns::TurnRules;

use super::Column;
use crate::decimal::Decimal;
use crate::error::{Result, counted};
use crate::{Notice, NoticeKind, Scale};

/// A finer scale keeps all weights and penalties together within this, which leaves room in 64 bits for a
/// path that takes edges several times.
const MOST_UNITS: f64 = 1e18;

/// Rules, each with a penalty in the weights' own unit. An infinite one is a ban.
#[derive(Clone, Debug)]
pub struct Turns {
    pub(crate) rules: Arc<TurnRules>,
    /// They keep a scale of their own, so that they outlast any change of the weights.
    pub(crate) penalties: Column,
}

/// Penalties on one scale with the weights.
#[derive(Debug)]
pub struct Penalties {
    /// By rule. `None` is a ban.
    pub units: Vec<Option<u64>>,
    /// That scale, which is finer than the weights' if the penalties have more decimals.
    pub scale: Scale,
    /// What brings a weight to it.
    pub factor: u64,
    /// What the user should be told.
    pub notice: Option<Notice>,
}

impl Turns {
    /// `None` if there are no rules.
    pub(crate) fn new(rules: TurnRules, penalties: Column) -> Option<Self> {
        (!rules.is_empty()).then(|| Self { rules: rules.into(), penalties })
    }

    /// The rules.
    pub fn rules(&self) -> &Arc<TurnRules> {
        &self.rules
    }

    /// The penalties, for `weights` on this `scale`.
    ///
    /// # Errors
    /// If memory runs out.
    pub fn beside(&self, weights: impl Iterator<Item = u64>, scale: Scale) -> Result<Penalties> {
        let own = self.penalties.scale;
        let is_exact = scale.rounding() == 0.0 && scale.binary_unit().is_none();
        let wanted = if is_exact { own.decimals().saturating_sub(scale.decimals()) } else { 0 };
        let mut more = 0;
        if wanted > 0 {
            let paid: f64 = self.penalties.iter().flatten().map(|units| own.to_f64(units)).sum();
            let total = weights.map(|units| units as f64).sum::<f64>() + paid / scale.to_f64(1);
            more = wanted.min((MOST_UNITS / total.max(1.0)).log10() as u32);
        }
        let (factor, scale) =
            (10_u64.pow(more), Scale(Unit { decimals: scale.decimals() + more, ..scale.0 }));
        let mut is_rounded = false;
        let mut rescale = |units: u64| {
            if own.binary_unit().or(scale.binary_unit()).is_some() {
                return (own.to_f64(units) / scale.to_f64(1)).round() as u64;
            }
            let penalty = Decimal::exact(units, -i64::from(own.decimals()));
            let (units, is_exact) = penalty.round(scale.decimals()).unwrap_or((u64::MAX, true));
            is_rounded |= !is_exact;
            units
        };
        let units = memory::collect(self.penalties.iter().map(|units| units.map(&mut rescale)))?;
        let notice = is_rounded.then(|| {
            let places = counted(scale.decimals().into(), "decimal");
            Notice::new(NoticeKind::Rounded, format!("turn penalties are rounded to {places}"))
        });
        Ok(Penalties { units, scale, factor, notice })
    }
}
