//! The paths of many pairs, written as they come.

use std::io::{BufWriter, Write};

use minplus_core::{Hop, VertexId};
use minplus_host::memory::Grow;

use super::{BUFFER_BYTES, MapWriter, Spelling, WriteError};
use crate::Coordinates;

/// Writes CSV of `source,target,vertex,edge,cost`, or a GeoJSON feature for each pair.
#[derive(Debug)]
pub struct PathWriter<'a, W: Write>(Form<'a, W>);

#[derive(Debug)]
enum Form<'a, W: Write> {
    Table(Table<'a, W>),
    Map(MapWriter<'a, W>),
}

#[derive(Debug)]
struct Table<'a, W: Write> {
    spelling: Spelling<'a>,
    out: BufWriter<W>,
    line: Vec<u8>,
    /// It goes out with the first pair, so that a query that fails at once writes nothing.
    header: &'static [u8],
}

impl<'a, W: Write> PathWriter<'a, W> {
    /// With `places` it writes GeoJSON.
    pub fn new(spelling: Spelling<'a>, places: Option<&'a Coordinates>, out: W) -> Self {
        Self(match places {
            Some(places) => Form::Map(MapWriter::new(spelling, places, out)),
            None => Form::Table(Table {
                spelling,
                out: BufWriter::with_capacity(BUFFER_BYTES, out),
                line: Vec::new(),
                header: b"source,target,vertex,edge,cost\n",
            }),
        })
    }

    /// Writes a pair's path, or that it has none.
    ///
    /// # Errors
    /// If the output fails, memory runs out, or a vertex lacks the place that GeoJSON needs.
    pub fn push(
        &mut self,
        (source, target): (VertexId, VertexId),
        hops: Option<&[Hop<u64>]>,
    ) -> Result<(), WriteError> {
        let Table { spelling, out, line, header } = match &mut self.0 {
            Form::Table(table) => table,
            Form::Map(map) => return map.path((source, target), hops),
        };
        out.write_all(std::mem::take(header))?;
        line.clear();
        for end in [source, target] {
            spelling.push_id(Some(end), line)?;
            line.try_push(b',')?;
        }
        let Some(hops) = hops else {
            line.try_extend_from_slice(b",,inf\n")?;
            return Ok(out.write_all(line)?);
        };
        let (prefix, start) = (line.len(), spelling.ids.vertex_of(source));
        for hop in std::iter::once(None).chain(hops.iter().map(Some)) {
            line.truncate(prefix);
            spelling.push_step(start, hop, line)?;
            out.write_all(line)?;
        }
        Ok(())
    }

    /// # Errors
    /// If the output fails.
    pub fn finish(self) -> Result<(), WriteError> {
        match self.0 {
            Form::Table(Table { mut out, header, .. }) => {
                Ok(out.write_all(header).and(out.flush())?)
            }
            Form::Map(map) => map.finish(),
        }
    }
}
