//! Tables of what lies on each edge or vertex.

use std::io::Write;

use minplus_core::{EdgeId, VertexId};

use super::spelling::write_table;
use super::{Spelling, WriteError};

/// An edge, the two ends of one of its ways, and a number.
type Line<T> = (EdgeId, VertexId, VertexId, T);

/// For `minplus::Network`, which documents them.
#[doc(hidden)]
impl Spelling<'_> {
    pub fn write_flows(
        &self,
        lines: impl Iterator<Item = Line<u64>>,
        out: impl Write,
    ) -> Result<(), WriteError> {
        write_table("edge,source,target,flow\n", lines, out, |way, line| {
            let flow = self.push_way(way, line)?;
            self.scale.write(flow, line);
            Ok(writeln!(line)?)
        })
    }

    pub fn write_betweenness(&self, shares: &[f64], out: impl Write) -> Result<(), WriteError> {
        write_table("vertex,betweenness\n", (0..).zip(shares), out, |(vertex, share), line| {
            self.push_id(Some(VertexId(vertex)), line)?;
            Ok(writeln!(line, ",{share}")?)
        })
    }

    pub fn write_edge_betweenness(
        &self,
        lines: impl Iterator<Item = Line<f64>>,
        out: impl Write,
    ) -> Result<(), WriteError> {
        write_table("edge,source,target,betweenness\n", lines, out, |way, line| {
            let share = self.push_way(way, line)?;
            Ok(writeln!(line, "{share}")?)
        })
    }

    /// Appends the cells before the number, and gives that.
    fn push_way<T>(&self, way: Line<T>, line: &mut Vec<u8>) -> Result<T, WriteError> {
        let (edge, source, target, number) = way;
        write!(line, "{},", edge.index() + 1)?;
        for end in [source, target] {
            self.push_id(Some(end), line)?;
            line.push(b',');
        }
        Ok(number)
    }
}
