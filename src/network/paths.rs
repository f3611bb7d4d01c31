//! Paths: the line of one, and those of any number of pairs, written in bounded memory.

use std::io::Write;

use minplus_formats::write::{PathWriter, Spelling, TextFormat, needed_coordinates};

use super::error::Namer;
use super::points::pairs_at_vertices;
use super::{Network, NetworkError};
use crate::{OwnedPath, Paths, Solver, VertexId};

/// The most pairs that are routed at a time. They keep many threads busy.
const MOST_PAIRS: usize = 1 << 15;
/// Fewer are routed at a time if their paths would have more edges than this in all: 64 MiB of them.
const MOST_EDGES: usize = 1 << 24;
/// But never so few that threads would have nothing to do.
const LEAST_PAIRS: usize = 64;

impl Network {
    /// The points of one of this network's paths, each a longitude and a latitude or an x and a y. On a
    /// map they follow the roads' shapes.
    ///
    /// # Errors
    /// [`NetworkError::Write`] if one of its vertices has no [coordinates](Self::coordinates).
    pub fn line(&self, path: &OwnedPath) -> Result<Vec<[f64; 2]>, NetworkError> {
        let (places, mut line) = (needed_coordinates(self.coordinates())?, Vec::new());
        self.spelling().trace(places, path.vertices(), path.edges(), &mut line)?;
        Ok(line)
    }

    /// Writes the path of each `(source, target)` pair, in their order and in bounded memory: as CSV
    /// of `source,target,vertex,edge,cost`, or as GeoJSON. `out` needs no buffering.
    ///
    /// ```
    /// use minplus::formats::write::TextFormat;
    ///
    /// let (mut town, mut csv) = (minplus::Network::open("examples/town.csv")?, Vec::new());
    /// let (depot, mill) = (town.vertex("Depot")?, town.vertex("Mill")?);
    /// town.write_paths(&[(depot, mill)], TextFormat::Csv, &mut csv)?;
    /// assert!(csv.ends_with(b"cost\nDepot,Mill,Depot,,0\nDepot,Mill,Mill,3,2.5\n"));
    /// # Ok::<(), minplus::NetworkError>(())
    /// ```
    ///
    /// # Errors
    /// The solver's, or [`NetworkError::Write`]. Part of the answer may have been written.
    pub fn write_paths(
        &mut self,
        pairs: &[(VertexId, VertexId)],
        format: TextFormat,
        out: impl Write,
    ) -> Result<(), NetworkError> {
        let spelling = Spelling::new(&self.ids, self.scale).labelled(&self.attributes);
        let places = format.places(self.attributes.coordinates())?;
        let mut writer = PathWriter::new(spelling.raw_ids(self.raw_ids), places, out);
        in_parts(
            &mut self.solver,
            &self.namer,
            &pairs_at_vertices(&self.ids, pairs)?,
            |index, paths, at| {
                let path = paths.path(at).map_err(|error| self.namer.error(error))?;
                Ok(writer.push(pairs[index], path.as_ref().map(OwnedPath::hops))?)
            },
        )?;
        Ok(writer.finish()?)
    }
}

/// Routes the pairs a part at a time. `visit` is given the position of each, the paths of its part,
/// and its position among those.
pub(super) fn in_parts(
    solver: &mut Solver,
    namer: &Namer,
    pairs: &[(VertexId, VertexId)],
    mut visit: impl FnMut(usize, &Paths, usize) -> Result<(), NetworkError>,
) -> Result<(), NetworkError> {
    // Until some paths are known, each is taken to be as long as one can be.
    let (mut rest, mut length) = (pairs, solver.vertex_count());
    while !rest.is_empty() {
        let count = (MOST_EDGES / length.max(1)).clamp(LEAST_PAIRS, MOST_PAIRS).min(rest.len());
        let (before, part) = (pairs.len() - rest.len(), &rest[..count]);
        rest = &rest[count..];
        let paths = solver.as_part(before, rest.len(), |solver| solver.paths(part));
        let paths = paths.map_err(|error| namer.error(error))?;
        (0..count).try_for_each(|at| visit(before + at, &paths, at))?;
        length = (0..count).map(|at| paths.edges(at).len()).max().unwrap_or(0);
    }
    Ok(())
}
