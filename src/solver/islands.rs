//! Tells the small islands of a road network from the rest.

use minplus_hierarchy::strong_components;
use minplus_host::memory::{OutOfMemory, collect, filled, zeroed};

use super::Solver;
use crate::VertexId;

/// A component of so many vertices is no small island, however large another is.
const LARGE: u32 = 1000;

impl Solver {
    /// By vertex: whether it can both reach and be reached from a large strongly connected component. That
    /// has [`LARGE`] vertices, or over half as many as the largest. Closed edges count, so that closing a bridge
    /// cuts points off, and does not move them across the river.
    pub(crate) fn mainland(&self) -> Result<Vec<bool>, OutOfMemory> {
        let (arcs, split) = (self.graph.shape.arcs(), self.graph.split());
        let components = strong_components(arcs, |_, _| true)?;
        let mut sizes = zeroed::<u32>(components.len())?;
        components.iter().for_each(|&component| sizes[!component as usize] += 1);
        let least = sizes.iter().max().map_or(0, |largest| (largest / 2 + 1).min(LARGE));
        let is_large = |vertex: usize| sizes[!components[vertex] as usize] >= least;

        // A split vertex's start and end are in no cycle, so their edges tell.
        let mut is_entered = filled(components.len(), false)?;
        for tail in (0..components.len()).filter(|&tail| is_large(tail)) {
            arcs.heads_of(tail).iter().for_each(|&head| is_entered[head as usize] = true);
        }
        collect((0..split.vertex_count()).map(|vertex| {
            let start = split.start_of(VertexId(vertex as u32)).index();
            let is_left = || arcs.heads_of(start).iter().any(|&head| is_large(head as usize));
            is_large(vertex) || start != vertex && is_entered[vertex] && is_left()
        }))
    }
}
