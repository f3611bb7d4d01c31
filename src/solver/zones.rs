//! Zones: vertices that may start or end a path but not be passed through.
//!
//! Each is split in two. Its *end* keeps the zone's number and the edges into it. Its *start*,
//! numbered after all the graph's own vertices, takes the edges out of it and a free edge to the
//! end. So the caller's row is the first columns of the split graph's, and no back end need know.

use std::borrow::Cow;

use minplus_host::memory::collect;

use super::error::{NeededBy, SolverError};
use crate::{Error, Flaw, VertexId};

pub(super) struct Zones {
    /// Ascending, without repeats.
    zones: Vec<VertexId>,
    vertex_count: usize,
}

impl Zones {
    pub fn new(mut zones: Vec<VertexId>, vertex_count: usize) -> Result<Self, Error> {
        zones.sort_unstable();
        zones.dedup();
        zones.iter().try_for_each(|zone| zone.check(vertex_count))?;
        if vertex_count.saturating_add(zones.len()) >= u32::MAX as usize {
            return Err(Error::TooManyIds);
        }
        Ok(Self { zones, vertex_count })
    }

    pub fn count(&self) -> usize {
        self.zones.len()
    }

    #[cfg(feature = "formats")]
    pub fn all(&self) -> &[VertexId] {
        &self.zones
    }

    /// The number of vertices before the split.
    pub fn vertex_count(&self) -> usize {
        self.vertex_count
    }

    /// Where paths from `vertex` start in the split graph.
    #[inline]
    pub fn start_of(&self, vertex: VertexId) -> VertexId {
        self.zones
            .binary_search(&vertex)
            .map_or(vertex, |at| VertexId((self.vertex_count + at) as u32))
    }

    pub fn starts_of<'a>(
        &self,
        vertices: &'a [VertexId],
    ) -> Result<Cow<'a, [VertexId]>, SolverError> {
        if self.zones.is_empty() {
            return Ok(vertices.into());
        }
        let starts = collect(vertices.iter().map(|&vertex| self.start_of(vertex)));
        Ok(starts.needed_by("the list of sources")?.into())
    }

    /// The caller's vertex for one of the split graph's.
    pub fn join(&self, vertex: VertexId) -> VertexId {
        vertex.index().checked_sub(self.vertex_count).map_or(vertex, |at| self.zones[at])
    }

    /// A flaw in a row of the split graph, in the caller's terms.
    pub fn join_flaw(&self, flaw: Flaw) -> Flaw {
        match flaw {
            Flaw::Improvable { tail, head, .. } if tail != head && self.join(tail) == head => {
                Flaw::SourceNotZero(head)
            }
            Flaw::Improvable { edge, tail, head } => {
                Flaw::Improvable { edge, tail: self.join(tail), head }
            }
            Flaw::SourceNotZero(source) => Flaw::SourceNotZero(self.join(source)),
            Flaw::Unfounded(vertex) => Flaw::Unfounded(self.join(vertex)),
            other => other,
        }
    }

    /// The edges of the split graph: those given, in their order, and then the free ones.
    pub fn split(
        &self,
        edges: impl Iterator<Item = (u32, u32, u64)> + Clone,
    ) -> impl Iterator<Item = (u32, u32, u64)> + Clone {
        let free = self.zones.iter().map(|zone| (zone.0, zone.0, 0));
        edges
            .chain(free)
            .map(|(tail, head, weight)| (self.start_of(VertexId(tail)).0, head, weight))
    }
}
