//! The columns that say where something lies.

use super::layout::Layout;
use super::names::{Axis, Name};
use super::record::Record;
use crate::decimal;
use crate::error::{Quoted, Result, fault};
use crate::read::text::trim;

/// A column for each of two coordinates.
pub(in crate::read) struct PlaceColumns {
    pub axes: [usize; 2],
    /// Whether they are named as longitude and latitude.
    pub in_degrees: bool,
    /// What else both names say, such as `from`.
    pub owner: Name,
}

impl PlaceColumns {
    /// Those named as longitudes and latitudes, or else those named as x and y.
    pub fn all(names: &[Name]) -> Vec<Self> {
        let axes = Vec::from_iter(names.iter().map(Name::axis));
        let along = |wanted: Axis| {
            let named = axes.iter().zip(0..).filter_map(|(axis, at)| Some((axis.as_ref()?, at)));
            Vec::from_iter(
                named.filter(|(axis, _)| axis.0 == wanted).map(|(axis, at)| (&axis.1, at)),
            )
        };
        let pairs = |wanted: [Axis; 2]| {
            let [xs, ys] = wanted.map(along);
            let in_degrees = wanted[0] == Axis::Longitude;
            let are_alone = in_degrees && xs.len() == 1 && ys.len() == 1;
            let with_partner = |&(owner, x): &(&Name, usize)| {
                let &(_, y) = ys.iter().find(|(of, _)| are_alone || of.joined == owner.joined)?;
                Some(Self { axes: [x, y], in_degrees, owner: Name::new(&owner.joined) })
            };
            Vec::from_iter(xs.iter().filter_map(with_partner))
        };
        let in_degrees = pairs([Axis::Longitude, Axis::Latitude]);
        if in_degrees.is_empty() { pairs([Axis::X, Axis::Y]) } else { in_degrees }
    }

    /// Those of a table's one place. `centre_x` and the like count only if there are no plainer ones.
    pub fn of_vertex(names: &[Name]) -> Option<Self> {
        Self::all(names).into_iter().min_by_key(|it| !it.owner.joined.is_empty())
    }

    /// `None` if both cells are empty.
    pub fn read(&self, layout: &Layout, record: &Record<'_>) -> Result<Option<[f64; 2]>> {
        // TNTP ends each row with a semicolon.
        let cell = |column| trim(record.cell(column)).trim_end_matches(';');
        if self.axes.iter().all(|&column| cell(column).is_empty()) {
            return Ok(None);
        }
        let value =
            |column| coordinate(cell(column)).map_err(|error| layout.blame(error, record, column));
        let [x, y] = [value(self.axes[0])?, value(self.axes[1])?];
        // Longitudes may be written from 0 to 360.
        if self.in_degrees && (x.abs() > 360.0 || y.abs() > 90.0) {
            let error = fault!(Number, "longitude {x} and latitude {y} are not on Earth");
            let error = error.with_hint("they may be swapped, or not in degrees");
            return Err(error.at_line(record.line));
        }
        Ok(Some([if self.in_degrees && x > 180.0 { x - 360.0 } else { x }, y]))
    }
}

pub(in crate::read) fn coordinate(text: &str) -> Result<f64> {
    let value = text.parse().ok().or_else(|| decimal::standardise(text)?.0.parse().ok());
    value.filter(|value: &f64| value.is_finite()).ok_or_else(|| match text {
        "" => fault!(Number, "the coordinate is empty"),
        _ => fault!(Number, "the coordinate {} is not a number", Quoted(text)),
    })
}
