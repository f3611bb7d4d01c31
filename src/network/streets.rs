//! The streets that can be reached, on a map.

use std::io::Write;

use minplus_formats::write::{MapWriter, Spelling, Street, needed_coordinates};
use minplus_host::memory;

use super::points::ByVertex;
use super::{Network, NetworkError};
use crate::solver::Entry;
use crate::{Query, VertexId};

impl Network {
    /// Writes GeoJSON of the streets within the query's cutoff of each of its sources, or of the
    /// [nearest](Query::nearest_of). Its targets are ignored. `out` needs no buffering.
    ///
    /// A feature is an edge or a part of one, leading away from the source, with the cost at either end.
    /// It stops at the cutoff, or where the edge is reached sooner from its other end.
    ///
    /// # Errors
    /// The solver's, or [`NetworkError::Write`]. Part of the answer may have been written.
    pub fn write_streets(
        &mut self,
        query: &Query<'_, u64>,
        out: impl Write,
    ) -> Result<(), NetworkError> {
        self.check(query)?;
        let Self { solver, ids, attributes, namer, .. } = self;
        let spelling = Spelling::new(ids, self.scale).labelled(attributes);
        let places = needed_coordinates(attributes.coordinates())?;
        let (mut map, rows) = (MapWriter::new(spelling, places, out), query.row_count());
        for row in 0..rows {
            let sources = query.sources_of(row);
            let vertices = memory::collect(sources.iter().map(|&source| ids.vertex_of(source)))?;
            let entries =
                solver.as_part(row, rows - row - 1, |it| it.entries(&vertices, query.cutoff));
            let (entries, listed) =
                (entries.map_err(|it| namer.error(it))?, ByVertex::new(ids, sources)?);
            for ways in entries.chunk_by(|a, b| a.way.edge == b.way.edge) {
                for entry in ways {
                    let source = sources[listed.at(entry.source).next().expect("it is a source")];
                    let rival = ways.iter().find(|other| other.way != entry.way);
                    let street = street(source, entry, rival, query.cutoff.unwrap_or(u64::MAX));
                    street.map_or(Ok(()), |street| map.street(street))?;
                }
            }
        }
        Ok(map.finish()?)
    }
}

/// The part of a way that is within `cutoff`, and that the `rival` way of its edge does not reach sooner.
fn street(source: VertexId, entry: &Entry, rival: Option<&Entry>, cutoff: u64) -> Option<Street> {
    let &Entry { way, from, to, cost, weight, .. } = entry;
    let within = weight.min(cutoff - cost);
    let (mut share, mut end) =
        (if weight == 0 { 1.0 } else { within as f64 / weight as f64 }, cost + within);
    // At its own start, each way is so much cheaper than the other. They meet in the ratio of the two.
    let lead =
        |near: &Entry, far: &Entry| far.cost.saturating_add(far.weight).saturating_sub(near.cost);
    match rival.map(|rival| (lead(entry, rival), lead(rival, entry))) {
        Some((0, 0)) if way.is_back => return None,
        Some((own, other @ 1..)) => {
            let meeting = own as f64 / (own as f64 + other as f64);
            if meeting < share {
                (share, end) = (
                    meeting,
                    end.min(cost.saturating_add((meeting * weight as f64).round() as u64)),
                );
            }
        }
        _ => {}
    }
    (share > 0.0).then_some(Street { source, way: (way, from, to), share, costs: [cost, end] })
}
