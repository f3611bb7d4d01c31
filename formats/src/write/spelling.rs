//! Vertices and costs as text, and the CSV tables that are short enough for one thread.

use std::io::{BufWriter, Write};

use minplus_core::{Hop, Reach, Summary, VertexId};
use minplus_host::memory::Grow;

use super::{BUFFER_BYTES, WriteError, WriteErrorKind};
use crate::edge_list::Labels;
use crate::error::Quoted;
use crate::escape::needs_escape;
use crate::{Attributes, Ids, Scale};

pub(super) const PAIRS_HEADER: &str = "source,target,cost\n";
pub(super) const SUMMARY_HEADER: &str = "source,reached,total,farthest\n";

/// How a graph's vertices and costs are written.
///
/// # Errors
/// Every `write_` method fails if its output does, or if memory runs out. The output needs no
/// buffering.
///
/// # Panics
/// If it is given a vertex that the ids have not.
#[derive(Clone, Copy, Debug)]
pub struct Spelling<'a> {
    pub(super) ids: &'a Ids,
    pub(super) scale: Scale,
    pub(super) labels: Option<&'a Labels>,
    raw_ids: bool,
}

/// `text` as one cell of CSV, spelled as an id is: with an apostrophe before it if a spreadsheet
/// would run it as a formula, and in quotes if a reader might split it, trim it or skip it.
///
/// ```
/// use minplus_formats::write::csv_cell;
///
/// assert_eq!(["km", "-5", "=A1", "a,b"].map(csv_cell), ["km", "-5", "'=A1", "\"a,b\""]);
/// ```
pub fn csv_cell(text: &str) -> String {
    cell_pieces(text, needs_escape(text)).collect()
}

fn cell_pieces(text: &str, has_apostrophe: bool) -> impl Iterator<Item = &str> {
    // Padding, a byte order mark, or DOS's end of file.
    let is_trimmed = |c: char| c.is_whitespace() || matches!(c, '\0' | '\u{feff}' | '\u{1a}');
    let is_plain = !text.is_empty()
        && text.trim_matches(is_trimmed) == text
        && !["#", "%", "//", "```"].iter().any(|comment| text.starts_with(comment))
        && !text.contains([',', ';', '|', '"', '\t', '\n', '\r']);
    let quote = if is_plain { "" } else { "\"" };
    let doubled = text.split('"').flat_map(|piece| ["\"\"", piece]).skip(1);
    [quote, if has_apostrophe { "'" } else { "" }].into_iter().chain(doubled).chain([quote])
}

impl<'a> Spelling<'a> {
    /// Spells vertices by `ids` and costs on `scale`.
    pub fn new(ids: &'a Ids, scale: Scale) -> Self {
        Self { ids, scale, labels: None, raw_ids: false }
    }

    /// Has a map say what the graph's file calls each edge.
    #[doc(hidden)]
    #[must_use]
    pub fn labelled(self, attributes: &'a Attributes) -> Self {
        Self { labels: attributes.labels.as_deref(), ..self }
    }

    /// Whether CSV goes without the apostrophe that keeps a spreadsheet from running an id.
    #[must_use]
    pub fn raw_ids(self, raw_ids: bool) -> Self {
        Self { raw_ids, ..self }
    }

    /// Writes `source,target,cost`. A pair that is not within the cutoff is left out.
    pub fn write_pairs(
        &self,
        pairs: impl IntoIterator<Item = (Option<VertexId>, VertexId, Reach<u64>)>,
        out: impl Write,
    ) -> Result<(), WriteError> {
        write_table(PAIRS_HEADER, pairs, out, |(source, target, cost), line| {
            if cost == Reach::BeyondCutoff {
                return Ok(());
            }
            self.push_id(source, line)?;
            line.push(b',');
            self.push_id(Some(target), line)?;
            line.push(b',');
            match cost {
                Reach::Exact(cost) => self.scale.write(cost, line),
                Reach::Saturated => return Err(self.saturated(source)),
                _ => line.extend_from_slice(b"inf"),
            }
            line.push(b'\n');
            Ok(())
        })
    }

    /// Writes `source,reached,total,farthest`.
    pub fn write_summaries(
        &self,
        summaries: impl IntoIterator<Item = (VertexId, Summary)>,
        out: impl Write,
    ) -> Result<(), WriteError> {
        write_table(SUMMARY_HEADER, summaries, out, |(source, summary), line| {
            self.push_summary(Some(source), summary, line)
        })
    }

    /// Writes `vertex,edge,cost`, with edges counted from 1.
    pub fn write_path(
        &self,
        source: VertexId,
        hops: &[Hop<u64>],
        out: impl Write,
    ) -> Result<(), WriteError> {
        let steps = std::iter::once(None).chain(hops.iter().map(Some));
        write_table("vertex,edge,cost\n", steps, out, |hop, line| self.push_step(source, hop, line))
    }

    /// Writes every id, in the order of a full row, under the header `vertex`.
    pub fn write_vertices(&self, out: impl Write) -> Result<(), WriteError> {
        write_table("vertex\n", 0..self.ids.len() as u32, out, |vertex, line| {
            self.push_id(Some(VertexId(vertex)), line)?;
            line.push(b'\n');
            Ok(())
        })
    }

    /// Appends the cell of a vertex, which is empty for `None`.
    pub(super) fn push_id(
        &self,
        vertex: Option<VertexId>,
        text: &mut Vec<u8>,
    ) -> Result<(), WriteError> {
        let Some(vertex) = vertex else { return Ok(()) };
        if let Some(number) = self.ids.number(vertex) {
            return Ok(text.try_extend_from_slice(itoa::Buffer::new().format(number).as_bytes())?);
        }
        let name = self.ids.name(vertex);
        // Quoting at most doubles an id. A third share keeps the few numbers after a very long one
        // from growing the line.
        text.make_room(3 * name.len() + "\"'\",".len())?;
        cell_pieces(&name, !self.raw_ids && needs_escape(&name))
            .for_each(|piece| text.extend_from_slice(piece.as_bytes()));
        Ok(())
    }

    /// Appends a path's line for one of its hops, or for `None` the line of its source.
    #[inline]
    pub(super) fn push_step(
        &self,
        source: VertexId,
        hop: Option<&Hop<u64>>,
        line: &mut Vec<u8>,
    ) -> Result<(), WriteError> {
        self.push_id(Some(hop.map_or(source, |hop| hop.vertex)), line)?;
        line.push(b',');
        if let Some(hop) = hop {
            line.extend_from_slice(itoa::Buffer::new().format(hop.edge.index() + 1).as_bytes());
        }
        line.push(b',');
        self.scale.write(hop.map_or(0, |hop| hop.cost), line);
        line.push(b'\n');
        Ok(())
    }

    pub(super) fn push_summary(
        &self,
        source: Option<VertexId>,
        summary: Summary,
        line: &mut Vec<u8>,
    ) -> Result<(), WriteError> {
        if summary.saturated > 0 {
            return Err(self.saturated(source));
        }
        self.push_id(source, line)?;
        write!(line, ",{},", summary.reached)?;
        self.scale.write_total(summary.total, line);
        line.push(b',');
        self.scale.write(summary.farthest, line);
        line.push(b'\n');
        Ok(())
    }

    /// A vertex as a message calls it.
    pub(super) fn quoted(&self, vertex: Option<VertexId>) -> String {
        let quote = |vertex: VertexId| Quoted(&self.ids.name(vertex)).to_string();
        vertex.map_or("the nearest source".into(), quote)
    }

    pub(super) fn saturated(&self, source: Option<VertexId>) -> WriteError {
        let message = format!("a cost from {} does not fit in 64 bits", self.quoted(source));
        WriteError::new(WriteErrorKind::OutOfRange, message)
    }
}

pub(super) fn write_table<T>(
    header: &str,
    items: impl IntoIterator<Item = T>,
    out: impl Write,
    push: impl Fn(T, &mut Vec<u8>) -> Result<(), WriteError>,
) -> Result<(), WriteError> {
    let (mut out, mut line) = (BufWriter::with_capacity(BUFFER_BYTES, out), Vec::new());
    out.write_all(header.as_bytes())?;
    for item in items {
        line.clear();
        push(item, &mut line)?;
        out.write_all(&line)?;
    }
    Ok(out.flush()?)
}
