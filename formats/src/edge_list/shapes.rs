//! The lines that edges follow on a map.

use minplus_core::EdgeId;
#[cfg(feature = "osm")]
use minplus_host::memory::{Grow, OutOfMemory};

/// A longitude and a latitude in ten-millionths of a degree, as OpenStreetMap has them.
pub(crate) type Position = [i32; 2];

pub(crate) fn in_degrees(position: Position) -> [f64; 2] {
    position.map(|units| f64::from(units) / 1e7)
}

/// Each edge's line from one end to the other, both included. So its first position tells which way
/// round it is, even after the edge has been turned.
#[derive(Debug, Default)]
pub(crate) struct Shapes {
    pub positions: Vec<Position>,
    /// Where each edge's line ends in `positions`.
    pub ends: Vec<u64>,
}

impl Shapes {
    /// Adds the next edge's line, of two positions or more.
    #[cfg(feature = "osm")]
    pub fn push(&mut self, line: impl IntoIterator<Item = Position>) -> Result<(), OutOfMemory> {
        self.positions.try_extend(line)?;
        self.ends.try_push(self.positions.len() as u64)
    }

    pub fn get(&self, edge: EdgeId) -> Option<&[Position]> {
        let end = *self.ends.get(edge.index())?;
        let start = edge.index().checked_sub(1).map_or(0, |before| self.ends[before]);
        Some(&self.positions[start as usize..end as usize])
    }

    /// Whether each line has two positions or more, all on Earth.
    pub fn is_sound(&self) -> bool {
        let starts = [&0].into_iter().chain(&self.ends);
        let is_on_earth = |[x, y]: [f64; 2]| x.abs() <= 180.0 && y.abs() <= 90.0;
        starts.zip(&self.ends).all(|(start, end)| end.saturating_sub(*start) >= 2)
            && self.ends.last().copied().unwrap_or(0) == self.positions.len() as u64
            && self.positions.iter().copied().map(in_degrees).all(is_on_earth)
    }
}
