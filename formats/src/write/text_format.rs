//! The choice between a table and a map.

use super::{WriteError, WriteErrorKind};
use crate::Coordinates;

/// How paths, flows or betweenness are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum TextFormat {
    /// A table.
    #[default]
    Csv,
    /// A collection of features, which needs the graph to have coordinates.
    GeoJson,
}

impl TextFormat {
    /// A graph's coordinates, if this format draws with them.
    #[doc(hidden)]
    pub fn places(self, of: Option<&Coordinates>) -> Result<Option<&Coordinates>, WriteError> {
        (self == Self::GeoJson).then(|| needed_coordinates(of)).transpose()
    }
}

/// A graph's coordinates, for whatever cannot do without them.
pub fn needed_coordinates(coordinates: Option<&Coordinates>) -> Result<&Coordinates, WriteError> {
    let message = "the graph has no coordinates, so nothing can be drawn";
    coordinates.ok_or_else(|| WriteError::new(WriteErrorKind::Missing, message.into()))
}
