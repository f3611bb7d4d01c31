//! What it costs to set out along each way. With turn rules that is more than the cost of its first vertex.

use minplus_host::memory::Grow;
use minplus_host::turns::Way;

use super::error::NeededBy;
use super::{Solver, SolverError};
use crate::{Cost, VertexId};

/// The least that it costs to set out along a way, and from which source.
#[derive(Clone, Copy)]
pub(crate) struct Entry {
    pub way: Way,
    pub from: VertexId,
    pub to: VertexId,
    pub source: VertexId,
    pub cost: u64,
    pub weight: u64,
}

impl Solver {
    /// The open ways that can be begun within `cutoff` of the nearest of `sources`, in the order of
    /// their edges. The sources have been checked.
    pub(crate) fn entries(
        &mut self,
        sources: &[VertexId],
        cutoff: Option<u64>,
    ) -> Result<Vec<Entry>, SolverError> {
        let (costs, owners) = self.owned_row(sources, cutoff)?;
        let (graph, cutoff, mut entries) = (&*self.graph, cutoff.unwrap_or(u64::MAX), Vec::new());
        let (arcs, join) = (graph.shape.arcs(), |vertex| graph.split().join(VertexId(vertex)));
        for (tail, source) in owners.into_iter().enumerate().filter_map(|(at, it)| Some((at, it?)))
        {
            for slot in arcs.slots(tail) {
                let Some((way, weight)) = graph.shape.way_in(slot).zip(graph.weight_in(slot))
                else {
                    continue;
                };
                let (from, to) = (join(tail as u32), join(arcs.heads[slot]));
                let cost = costs[tail].extend(graph.penalty_in(slot));
                let entry = Entry { way, from, to, source: join(source.0), cost, weight };
                entries.try_extend((cost <= cutoff).then_some(entry)).needed_by("the streets")?;
            }
        }
        entries.sort_unstable_by_key(|entry| (entry.way, entry.cost, entry.weight, entry.source));
        entries.dedup_by_key(|entry| entry.way);
        let overflows =
            |entry: &&Entry| entry.cost.extend(entry.weight).min(cutoff) == u64::SATURATED;
        match entries.iter().find(overflows) {
            Some(entry) => {
                Err(SolverError::Overflow { source: Some(entry.source), target: entry.to })
            }
            None => Ok(entries),
        }
    }
}
