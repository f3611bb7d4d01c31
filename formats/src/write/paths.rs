//! The paths of many pairs, written as they come.

use std::io::{BufWriter, Write};

use minplus_core::{Hop, VertexId};
use minplus_host::memory::Grow;

use super::{BUFFER_BYTES, Spelling, WriteError, geojson};
use crate::Coordinates;

/// Writes CSV of `source,target,vertex,edge,cost`, or a GeoJSON feature for each pair.
#[derive(Debug)]
pub struct PathWriter<'a, W: Write> {
    spelling: Spelling<'a>,
    places: Option<&'a Coordinates>,
    out: BufWriter<W>,
    line: Vec<u8>,
    /// The header goes out with the first pair, so that a query that fails at once writes nothing.
    has_begun: bool,
}

impl<'a, W: Write> PathWriter<'a, W> {
    /// With `places` it writes GeoJSON.
    pub fn new(spelling: Spelling<'a>, places: Option<&'a Coordinates>, out: W) -> Self {
        let out = BufWriter::with_capacity(BUFFER_BYTES, out);
        Self { spelling, places, out, line: Vec::new(), has_begun: false }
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
        let spelling = self.spelling;
        if let Some(places) = self.places {
            hops.map_or(Ok(()), |hops| spelling.check_places(source, hops, places))?;
            self.begin_item(b",\n")?;
            return Ok(spelling.write_feature((source, target), hops, places, &mut self.out)?);
        }
        self.begin_item(b"")?;
        let line = &mut self.line;
        line.clear();
        for end in [source, target] {
            spelling.push_id(Some(end), line)?;
            line.try_push(b',')?;
        }
        let Some(hops) = hops else {
            line.try_extend_from_slice(b",,inf\n")?;
            return Ok(self.out.write_all(line)?);
        };
        let prefix = line.len();
        for hop in std::iter::once(None).chain(hops.iter().map(Some)) {
            line.truncate(prefix);
            spelling.push_step(source, hop, line)?;
            self.out.write_all(line)?;
        }
        Ok(())
    }

    /// # Errors
    /// If the output fails.
    pub fn finish(mut self) -> Result<(), WriteError> {
        self.begin_item(b"")?;
        if self.places.is_some() {
            self.out.write_all(geojson::END.as_bytes())?;
        }
        Ok(self.out.flush()?)
    }

    fn begin_item(&mut self, separator: &[u8]) -> Result<(), WriteError> {
        let header = self.places.map_or("source,target,vertex,edge,cost\n", |_| geojson::START);
        let has_begun = std::mem::replace(&mut self.has_begun, true);
        Ok(self.out.write_all(if has_begun { separator } else { header.as_bytes() })?)
    }
}
