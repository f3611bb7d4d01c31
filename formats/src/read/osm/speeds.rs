//! The values of `maxspeed` and `duration`.

use super::profile::WALKING_SPEED;

/// Each with what it is in km/h.
const UNITS: &[(&str, f64)] =
    &[("", 1.0), ("km/h", 1.0), ("kmh", 1.0), ("kph", 1.0), ("mph", 1.609_344), ("knots", 1.852)];
const MINUTE: f64 = 60.0;
const HOUR: f64 = 60.0 * MINUTE;
const DAY: f64 = 24.0 * HOUR;

pub(super) enum Limit {
    /// In km/h.
    Fixed(f64),
    /// There is none, or it is shown on signs that change.
    Unfixed,
}

pub(super) fn limit(value: &str) -> Option<Limit> {
    let speed = match (value, value.split_once(":zone")) {
        ("none" | "signals" | "variable", _) => return Some(Limit::Unfixed),
        ("walk", _) => WALKING_SPEED,
        // Such as `DE:zone30` or `DE:zone:30`. The two countries that sign in miles are left out.
        (_, Some((country, zone))) if !["GB", "UK", "US"].contains(&country) => {
            number(zone.trim_start_matches(':'))?
        }
        _ => {
            let (amount, unit) = split_number(value)?;
            amount * UNITS.iter().find(|known| known.0 == unit.trim_start())?.1
        }
    };
    (1.0..=300.0).contains(&speed).then_some(Limit::Fixed(speed))
}

/// The seconds in `mm`, `hh:mm`, `hh:mm:ss`, or ISO 8601's `P1DT2H30M`.
pub(super) fn duration(value: &str) -> Option<f64> {
    let seconds = if let Some(period) = value.strip_prefix('P') {
        let (days, time) = period.split_once('T').unwrap_or((period, ""));
        sum(days, &[('D', DAY)])? + sum(time, &[('H', HOUR), ('M', MINUTE), ('S', 1.0)])?
    } else {
        match Vec::from_iter(value.splitn(3, ':').map(number))[..] {
            [minutes] => minutes? * MINUTE,
            [hours, minutes] => hours? * HOUR + minutes? * MINUTE,
            [hours, minutes, seconds] => hours? * HOUR + minutes? * MINUTE + seconds?,
            _ => return None,
        }
    };
    (1.0..=100.0 * DAY).contains(&seconds).then_some(seconds)
}

/// Adds up numbers that are each followed by one of `units`, in that order.
fn sum(mut text: &str, units: &[(char, f64)]) -> Option<f64> {
    let mut total = 0.0;
    for &(letter, unit) in units {
        if let Some((amount, rest)) = text.split_once(letter) {
            (total, text) = (total + number(amount)? * unit, rest);
        }
    }
    text.is_empty().then_some(total)
}

/// The unsigned decimal that `text` starts with, and the rest.
fn split_number(text: &str) -> Option<(f64, &str)> {
    let rest = text.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
    Some((text[..text.len() - rest.len()].parse().ok()?, rest))
}

fn number(text: &str) -> Option<f64> {
    split_number(text).filter(|(_, rest)| rest.is_empty()).map(|(number, _)| number)
}
