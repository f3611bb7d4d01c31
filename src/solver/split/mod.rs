//! Splits the vertices that a path may not freely pass through, so that no back end need know of them:
//! zones, and junctions with turn rules.
//!
//! Such a vertex's *end* keeps its number, and has no edges out. Its *start* has no edges in. It takes
//! all those out, and then a free edge to the end. A zone has no more than that, so the edges into it
//! lead to its end. Those into a junction lead to its [`approaches`].
//!
//! Starts are numbered after all the caller's vertices, and approaches after those. So the caller's
//! row is the first columns of the split graph's.

mod approaches;

use std::borrow::Cow;

use minplus_host::memory::{Grow, collect};
use minplus_host::turns::Way;

pub(super) use self::approaches::{Approaches, Turning};
use super::error::{NeededBy, SolverError};
use super::shape::FREE;
use crate::{Flaw, VertexId};

const WHAT: &str = "the turn rules";

/// A tail, a head, and a weight unless it is closed.
pub(super) type InputArc = (u32, u32, Option<u64>);

pub(super) struct Split {
    /// Ascending, without repeats.
    zones: Vec<VertexId>,
    /// The caller's vertex for each start, in ascending order, and then for each approach.
    joins: Vec<VertexId>,
    start_count: usize,
    vertex_count: usize,
}

impl Split {
    /// Of a graph with no zones and no turn rules.
    pub fn none(vertex_count: usize) -> Self {
        Self { zones: Vec::new(), joins: Vec::new(), start_count: 0, vertex_count }
    }

    /// `way_of` tells what the arc at each position is.
    pub fn new(
        (arcs, way_of): (impl Iterator<Item = InputArc> + Clone, impl Fn(u32) -> Way),
        vertex_count: usize,
        mut zones: Vec<VertexId>,
        turning: Option<&Turning>,
    ) -> Result<(Self, Approaches), SolverError> {
        zones.sort_unstable();
        zones.dedup();
        zones.iter().try_for_each(|zone| zone.check(vertex_count))?;
        let ways = arcs.zip(0..).map(|(arc, position)| (arc, way_of(position)));
        let junctions = turning.map(|turning| turning.junctions(ways.clone())).transpose();
        let mut joins = junctions.needed_by(WHAT)?.unwrap_or_default();
        joins.try_extend_from_slice(&zones).needed_by("the list of zones")?;
        joins.sort_unstable();
        joins.dedup();

        let mut split = Self { zones, start_count: joins.len(), joins, vertex_count };
        let approaches = turning.map(|turning| Approaches::new(turning, ways, &mut split));
        Ok((split, approaches.transpose().needed_by(WHAT)?.unwrap_or_default()))
    }

    /// The number of vertices before the split.
    pub fn vertex_count(&self) -> usize {
        self.vertex_count
    }

    /// How many vertices the split adds.
    pub fn added(&self) -> usize {
        self.joins.len()
    }

    pub fn zones(&self) -> &[VertexId] {
        &self.zones
    }

    /// The vertices that have a start, in ascending order.
    pub fn started(&self) -> &[VertexId] {
        &self.joins[..self.start_count]
    }

    /// The junction of each approach.
    pub fn approached(&self) -> &[VertexId] {
        &self.joins[self.start_count..]
    }

    /// The number of the first approach.
    pub fn first_approach(&self) -> usize {
        self.vertex_count + self.start_count
    }

    /// Whether some turn has a rule.
    pub fn has_turns(&self) -> bool {
        !self.approached().is_empty()
    }

    /// Where paths from `vertex` start in the split graph.
    #[inline]
    pub fn start_of(&self, vertex: VertexId) -> VertexId {
        let found = self.started().binary_search(&vertex);
        found.map_or(vertex, |at| VertexId((self.vertex_count + at) as u32))
    }

    pub fn starts_of<'a>(
        &self,
        vertices: &'a [VertexId],
    ) -> Result<Cow<'a, [VertexId]>, SolverError> {
        if self.joins.is_empty() {
            return Ok(vertices.into());
        }
        let starts = collect(vertices.iter().map(|&vertex| self.start_of(vertex)));
        Ok(starts.needed_by("the list of sources")?.into())
    }

    /// The caller's vertex for one of the split graph's.
    #[inline]
    pub fn join(&self, vertex: VertexId) -> VertexId {
        vertex.index().checked_sub(self.vertex_count).map_or(vertex, |at| self.joins[at])
    }

    /// A flaw in a row of the split graph, in the caller's terms.
    pub fn join_flaw(&self, flaw: Flaw) -> Flaw {
        match flaw {
            Flaw::Improvable { edge, tail, head } if edge.0 != FREE => {
                Flaw::Improvable { edge, tail: self.join(tail), head: self.join(head) }
            }
            Flaw::Improvable { tail, head, .. } if tail.index() < self.first_approach() => {
                Flaw::SourceNotZero(head)
            }
            Flaw::SourceNotZero(source) => Flaw::SourceNotZero(self.join(source)),
            Flaw::Improvable { head: vertex, .. } | Flaw::Unfounded(vertex) => {
                Flaw::Unfounded(self.join(vertex))
            }
            other => other,
        }
    }

    /// The arcs of the split graph: those given, in their order, then the free ones of the starts,
    /// and then those of the approaches.
    pub fn arcs<'a>(
        &'a self,
        given: impl Iterator<Item = InputArc> + Clone + 'a,
        approaches: &'a Approaches,
    ) -> impl Iterator<Item = InputArc> + Clone {
        let given = given.zip(0..).map(|((tail, head, weight), position)| {
            (tail, approaches.heads.get(position).copied().unwrap_or(head), weight)
        });
        let free = self.started().iter().map(|vertex| (vertex.0, vertex.0, Some(0)));
        let from_starts = given.chain(free);
        from_starts
            .map(|(tail, head, weight)| (self.start_of(VertexId(tail)).0, head, weight))
            .chain(approaches.exits.iter().map(|exit| exit.arc))
    }
}
