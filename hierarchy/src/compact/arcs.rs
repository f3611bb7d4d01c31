//! Chooses the arcs that an image keeps, and what each stands for.
//!
//! An arc stands for the first edge of its weight, or else goes by the lowest vertex that gives that
//! weight. So it unpacks to a path whose highest inner vertex is as low as can be, and likewise on
//! each side of that one. As in Floyd and Warshall's algorithm, such a path has no cycle.

use minplus_core::Cost;
use minplus_host::handover::Halt;
use minplus_host::memory::filled;
use minplus_host::with_arcs;

use super::Map;
use crate::Team;
use crate::metric::{Metric, Word};
use crate::topology::{DOWN, UP};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Via {
    /// The edge of this id. One past the last stands for a free edge.
    Edge(u32),
    /// The vertex of this rank.
    Middle(u32),
}

/// One or both ways of an arc, as a record has them.
#[derive(Clone, Copy)]
pub(super) struct Kept {
    pub depth: u16,
    pub weight: u64,
    /// By direction.
    pub vias: [Option<Via>; 2],
}

pub(crate) struct Chosen<'a, C> {
    metric: &'a Metric<C>,
    /// By arc and direction. One that has none is dropped.
    pub vias: Vec<[Option<Via>; 2]>,
}

impl<'a, C: Word> Chosen<'a, C> {
    /// Among those that are `needed`, by arc and direction.
    pub fn new(
        map: Map<'_>,
        metric: &'a Metric<C>,
        needed: &[[bool; 2]],
        team: Team<'_>,
    ) -> Result<Self, Halt> {
        let topology = &*metric.topology;
        let mut this = Self { metric, vias: filled(needed.len(), [None; 2])? };
        let offer = |vias: &mut [[Option<Via>; 2]], [from, to]: [u32; 2], weight: u64, via| {
            let (lower, higher) = (from.min(to) as usize, from.max(to) as usize);
            let (arcs, depth) = (topology.nodes[lower].arcs(), topology.nodes[higher].depth());
            let before = topology.head_depths[arcs.clone()]
                .partition_point(|&above| usize::from(above) < depth);
            let (arc, way) = (arcs.start + before, if from < to { UP } else { DOWN });
            if needed[arc][way] && metric.weights[arc][way].widen() == weight {
                vias[arc][way].get_or_insert(via);
            }
        };
        let first_approach = map.graph.starts.len() - map.approached.len();
        with_arcs!(map.graph, graph => for (tail, &from) in topology.ranks.iter().enumerate() {
            for (slot, (head, weight)) in graph.slots(tail).zip(graph.edges_of(tail)) {
                let (id, is_approach) = (map.ids[slot], tail >= first_approach);
                // A router needs no start's free edge, as it leads only from a vertex to itself.
                if head != tail && (id != u32::MAX || is_approach) {
                    let via = Via::Edge(id.min(map.edge_count as u32));
                    let ends = [from, topology.ranks[head]];
                    offer(&mut this.vias, ends, Cost::extend(0u64, weight), via);
                }
            }
        });
        let (mut ups, mut downs) = (Vec::new(), Vec::new());
        for (node, rank) in topology.nodes.iter().zip(0..) {
            team.poll()?;
            for (way, ends) in [(UP, &mut ups), (DOWN, &mut downs)] {
                let kept = node.arcs().filter(|&arc| this.vias[arc][way].is_some());
                ends.clear();
                ends.extend(kept.map(|arc| (topology.heads[arc], this.weight(arc, way))));
            }
            for &(from, first) in &downs {
                for &(to, second) in ups.iter().filter(|&&(to, _)| to != from) {
                    offer(&mut this.vias, [from, to], first.extend(second), Via::Middle(rank));
                }
            }
        }
        Ok(this)
    }

    fn weight(&self, arc: usize, way: usize) -> u64 {
        self.metric.weights[arc][way].widen()
    }

    /// Those of a rank: the ones that only go up, that go both ways at one weight, and that only come
    /// down. In each group the nearest ancestor's is first, as unpacking most often wants that.
    pub(super) fn of(&self, rank: usize, kept: &mut Vec<Kept>) {
        let topology = &*self.metric.topology;
        kept.clear();
        for arc in topology.nodes[rank].arcs() {
            let ([up, down], depth) = (self.vias[arc], topology.head_depths[arc]);
            let [there, back] = [UP, DOWN].map(|way| self.weight(arc, way));
            let ways = match there == back {
                true => [(there, [up, down]), (back, [None; 2])],
                false => [(there, [up, None]), (back, [None, down])],
            };
            let ways = ways.into_iter().filter(|(_, vias)| *vias != [None; 2]);
            kept.extend(ways.map(|(weight, vias)| Kept { depth, weight, vias }));
        }
        kept.sort_unstable_by_key(|it| (it.vias[UP].is_none(), it.vias[DOWN].is_some(), !it.depth));
    }
}
