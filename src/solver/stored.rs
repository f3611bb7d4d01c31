//! What an image keeps of a solver: its edges as they were given, and the order of its hierarchy.

use minplus_hierarchy::{Order, Tree};
use minplus_host::memory::{Grow, OutOfMemory, collect};
use minplus_host::turns::Way;

use super::error::NeededBy;
use super::graph::SplitGraph;
use super::{Solver, SolverError};
use crate::VertexId;

pub(super) const HIERARCHY: &str = "the hierarchy";

impl Solver {
    /// Visits every way, closed ones too, with the tail and the head of its edge and its weight. They
    /// come in no useful order, and as the builder was given them, so not reversed.
    pub(crate) fn for_each_way(&self, mut visit: impl FnMut(Way, VertexId, VertexId, Option<u64>)) {
        let graph = &*self.graph;
        let first_turn = graph.shape.first_turn();
        graph.shape.for_each_way(|way, slot, tail, head| {
            if slot < first_turn {
                visit(way, tail, head, graph.weight_in(slot));
            }
        });
    }

    /// One more than the largest edge id.
    pub(crate) fn edge_id_count(&self) -> usize {
        self.graph.shape.id_count
    }

    /// Ascending.
    pub(crate) fn zones(&self) -> &[VertexId] {
        self.graph.split().zones()
    }

    /// The user's vertex for each start, and for each approach.
    pub(crate) fn added(&self) -> (&[VertexId], &[VertexId]) {
        (self.graph.split().started(), self.graph.split().approached())
    }

    pub(crate) fn is_reversed(&self) -> bool {
        self.graph.shape.is_reversed
    }

    /// The order, for the edges as they are searched, so reversed if the solver is. It is the rank
    /// of each vertex of the split graph, and then the depth of each rank. It is empty if the
    /// graph has no hierarchy, and `None` if it has not been ordered.
    pub(crate) fn order(&self) -> Result<Option<Vec<u32>>, SolverError> {
        let words = |Tree { mut ranks, depths }| ranks.try_extend(depths).map(|()| ranks);
        if self.graph.index.order() == Order::GivenUp {
            return Ok(Some(Vec::new()));
        }
        self.graph.index.tree().and_then(|tree| tree.map(words).transpose()).needed_by(HIERARCHY)
    }
}

impl SplitGraph {
    /// Takes a stored [order](Solver::order). It is dropped if it does not fit, as after a change of zones.
    /// Reversed, a junction has other approaches, so no order with those fits.
    pub(super) fn adopt(&self, order: &[u32]) -> Result<(), OutOfMemory> {
        if order.is_empty() {
            self.index.adopt(None);
        } else if order.len() == 2 * self.vertex_count()
            && !(self.shape.is_reversed && self.split().has_turns())
        {
            let (ranks, depths) = order.split_at(self.vertex_count());
            let (mut ranks, depths) =
                (collect(ranks.iter().copied())?, collect(depths.iter().copied())?);
            if self.shape.is_reversed {
                // Each zone's start has the edges that its end had.
                for &zone in self.split().zones() {
                    ranks.swap(zone.index(), self.split().start_of(zone).index());
                }
            }
            self.index.adopt(Some(Tree { ranks, depths }));
        }
        Ok(())
    }
}
