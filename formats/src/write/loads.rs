//! What lies on each edge or vertex, as a table or on a map.

use std::fmt::Display;
use std::io::Write;

use minplus_core::VertexId;

use super::geometry::Passage;
use super::spelling::write_table;
use super::{MapWriter, Spelling, WriteError};
use crate::Coordinates;

/// For `minplus::Network`, which documents them. `name` is that of the numbers.
#[doc(hidden)]
impl Spelling<'_> {
    /// Each line has one way of an edge, its two ends, and a number.
    pub fn write_by_edge(
        &self,
        name: &str,
        mut lines: impl Iterator<Item = (Passage, impl Display)>,
        places: Option<&Coordinates>,
        out: impl Write,
    ) -> Result<(), WriteError> {
        if let Some(places) = places {
            let mut map = MapWriter::new(*self, places, out);
            lines.try_for_each(|(way, number)| map.edge(way, (name, number)))?;
            return map.finish();
        }
        let header = format!("edge,source,target,{name}\n");
        write_table(&header, lines, out, |((way, source, target), number), line| {
            write!(line, "{},", way.edge.index() + 1)?;
            for end in [source, target] {
                self.push_id(Some(end), line)?;
                line.push(b',');
            }
            Ok(writeln!(line, "{number}")?)
        })
    }

    pub fn write_by_vertex(
        &self,
        name: &str,
        numbers: &[f64],
        places: Option<&Coordinates>,
        out: impl Write,
    ) -> Result<(), WriteError> {
        let mut lines = (0..).map(VertexId).zip(numbers);
        if let Some(places) = places {
            let mut map = MapWriter::new(*self, places, out);
            lines.try_for_each(|(vertex, number)| map.vertex(vertex, (name, number)))?;
            return map.finish();
        }
        write_table(&format!("vertex,{name}\n"), lines, out, |(vertex, number), line| {
            self.push_id(Some(vertex), line)?;
            Ok(writeln!(line, ",{number}")?)
        })
    }
}
