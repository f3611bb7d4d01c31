//! The columns that say where something lies.

use super::layout::Layout;
use super::names::Name;
use super::record::Record;
use crate::decimal;
use crate::error::{Quoted, Result, fault};
use crate::read::text::{starts_like, trim};

/// A column for each of two coordinates, or one that has both as WKT: `POINT (8.8 53.1)`.
#[derive(Clone, Copy)]
pub(in crate::read) struct PlaceColumns {
    pub axes: [usize; 2],
    /// Whether they hold longitudes and latitudes.
    pub in_degrees: bool,
}

impl PlaceColumns {
    /// Those of a table of vertices.
    pub fn of_vertex(names: &[Name]) -> Option<Self> {
        let pair = |x: fn(&Name) -> bool, y: fn(&Name) -> bool, in_degrees| {
            Some(Self { axes: [names.iter().position(x)?, names.iter().position(y)?], in_degrees })
        };
        pair(Name::is_longitude, Name::is_latitude, true).or(pair(Name::is_x, Name::is_y, false))
    }

    /// `None` if both cells are empty.
    pub fn read(&self, layout: &Layout, record: &Record<'_>) -> Result<Option<[f64; 2]>> {
        // TNTP ends each row with a semicolon.
        let mut cells = self.axes.map(|column| trim(record.cell(column)).trim_end_matches(';'));
        let blame = |error, axis: usize| layout.blame(error, record, self.axes[axis]);
        if cells == ["", ""] {
            return Ok(None);
        } else if self.axes[0] == self.axes[1] {
            let error = || blame(fault!(Number, "{} is no POINT (x y)", Quoted(cells[0])), 0);
            cells = well_known_point(cells[0]).ok_or_else(error)?;
        }
        let value = |axis| coordinate(cells[axis]).map_err(|error| blame(error, axis));
        let [x, y] = [value(0)?, value(1)?];
        // Longitudes may be written from 0 to 360.
        if self.in_degrees && (x.abs() > 360.0 || y.abs() > 90.0) {
            let error = fault!(Number, "longitude {x} and latitude {y} are not on Earth");
            let error = error.with_hint("they may be swapped, or not in degrees");
            return Err(error.at_line(record.line));
        }
        Ok(Some([if self.in_degrees && x > 180.0 { x - 360.0 } else { x }, y]))
    }
}

/// The first two coordinates. PostGIS may put `SRID=4326;` before the point.
fn well_known_point(text: &str) -> Option<[&str; 2]> {
    let (kind, rest) = text.rsplit(';').next()?.split_once('(')?;
    let mut numbers = rest.strip_suffix(')')?.split_whitespace();
    starts_like(kind, "point").then_some([numbers.next()?, numbers.next()?])
}

pub(in crate::read) fn coordinate(text: &str) -> Result<f64> {
    let value = text.parse().ok().or_else(|| decimal::standardise(text)?.0.parse().ok());
    value.filter(|value: &f64| value.is_finite()).ok_or_else(|| match text {
        "" => fault!(Number, "the coordinate is empty"),
        _ => fault!(Number, "the coordinate {} is not a number", Quoted(text)),
    })
}
