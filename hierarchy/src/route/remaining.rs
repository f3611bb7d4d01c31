//! What is left of a route from any vertex, worked out only for those that are asked about, as in
//! lazy RPHAST (Strasser and Zeitz, 2021).

use std::hint::select_unpredictable;

use minplus_host::memory::{Grow, OutOfMemory, prefetch, prefetch_all};
use minplus_host::simd::Instructions;
use minplus_host::vectorize;

use crate::metric::{LANES, Metric, Word, least_sum};
use crate::topology::Node;

/// Up to this many gates, a label is read at just those. More are the mark of a graph full of ties,
/// where the same labels are asked for again and again.
const FEW_GATES: usize = 4;

/// An ancestor of a route's end that some cheapest path passes, and what is left from there.
#[derive(Clone, Copy)]
pub(super) struct Gate<C> {
    pub(super) depth: usize,
    pub(super) cost: C,
}

#[derive(Default)]
pub(super) struct Memo<C> {
    /// By depth.
    costs: Vec<C>,
    /// The path up from the last vertex of a cell that was asked about, from the top. `costs` has
    /// theirs, and those of their arcs' heads.
    chain: Vec<u32>,
    waiting: Vec<u32>,
    /// With many gates, by depth: the last rank with labels that was asked about, and its cost,
    labelled: Vec<(u32, C)>,
    /// and the gates' own costs.
    gates: Vec<C>,
}

/// The cost from a vertex up to a gate, plus the gate's. It is never too low, and on a cheapest path
/// whose gates are all given it is exact.
pub(super) struct Remaining<'a, C> {
    metric: &'a Metric<C>,
    instructions: Instructions,
    direction: usize,
    /// A rank that all gates lie above or at.
    end: u32,
    /// By rising depth. There is at least one.
    gates: &'a [Gate<C>],
    memo: &'a mut Memo<C>,
    /// The depth of the first in the memo's chain.
    top: usize,
}

impl<'a, C: Word> Remaining<'a, C> {
    /// With the direction `DOWN`, it is the costs from the gates instead.
    pub(super) fn new(
        (metric, instructions): (&'a Metric<C>, Instructions),
        direction: usize,
        (end, gates): (u32, &'a [Gate<C>]),
        memo: &'a mut Memo<C>,
    ) -> Result<Self, OutOfMemory> {
        memo.costs.try_resize(metric.topology.height, C::FAR)?;
        memo.costs[..gates[0].depth].fill(C::FAR);
        memo.chain.clear();
        memo.waiting.clear();
        if gates.len() > FEW_GATES {
            memo.labelled.clear();
            memo.labelled.try_resize(metric.topology.height, (u32::MAX, C::FAR))?;
            memo.gates.clear();
            memo.gates.try_resize(metric.topology.height.next_multiple_of(LANES), C::FAR)?;
            gates.iter().for_each(|gate| memo.gates[gate.depth] = gate.cost);
        }
        Ok(Self { metric, instructions, direction, end, gates, memo, top: 0 })
    }

    #[inline]
    pub(super) fn at(&mut self, rank: u32) -> Result<C, OutOfMemory> {
        let topology = &*self.metric.topology;
        let node = topology.nodes[rank as usize];
        if self.is_in_chain(rank, node) {
            return Ok(self.memo.costs[node.depth()]);
        }
        let shared = topology.ancestry.shared(rank, self.end);
        let gates = &self.gates[..self.gates.partition_point(|gate| gate.depth < shared)];
        if gates.is_empty() {
            return Ok(C::FAR);
        }
        if node.label().is_some() {
            Ok(self.by_label(rank, gates))
        } else {
            self.in_cell(rank, gates)
        }
    }

    /// The arcs of a node by which a cheapest path goes on, each with what is left after it. `cost` is
    /// the node's own. It must lie on the path to the root from the last vertex that was asked about,
    /// as all gates must. `room` has a place for each arc.
    #[inline(always)]
    pub(super) fn tight_arcs<'r>(
        &mut self,
        node: Node,
        cost: C,
        room: &'r mut [(usize, C)],
    ) -> &'r [(usize, C)] {
        let (metric, direction, highest) = (self.metric, self.direction, self.gates[0].depth);
        let (topology, labels) = (&*metric.topology, metric.labels[direction].get());
        let (mut arcs, mut count) = (node.arcs(), 0);
        if let Some(label) = node.label() {
            prefetch_all(&labels[label][highest / LANES..]);
            arcs.start +=
                topology.head_depths[arcs.clone()].partition_point(|&at| usize::from(at) < highest);
            prefetch_all(&metric.weights[arcs.clone()]);
            prefetch_all(&topology.heads[arcs.clone()]);
        }
        let depths = topology.head_depths[arcs.clone()].iter().map(|&depth| usize::from(depth));
        let weights = metric.weights[arcs.clone()].iter().map(|weights| weights[direction]);
        let arcs = arcs.zip(depths.zip(weights));
        let Some(label) = node.label() else {
            for (arc, (depth, weight)) in arcs {
                room[count] = (arc, self.memo.costs[depth]);
                count += usize::from(weight.plus(room[count].1) == cost);
            }
            return &room[..count];
        };
        // Each head's label is a cache miss, and the node's own rules most of them out.
        let label = labels[label].as_flattened();
        for (arc, (depth, weight)) in arcs {
            room[count] = (arc, weight);
            count += usize::from((weight == label[depth]) & (weight <= cost));
        }
        for &(arc, _) in &room[..count] {
            let head = topology.nodes[topology.heads[arc] as usize];
            prefetch(labels, head.first_block() + highest / LANES);
        }
        for at in 0..std::mem::take(&mut count) {
            let (arc, weight) = room[at];
            room[count] = (arc, self.by_label(topology.heads[arc], self.gates));
            count += usize::from(weight.plus(room[count].1) == cost);
        }
        &room[..count]
    }

    #[inline(always)]
    fn is_in_chain(&self, rank: u32, node: Node) -> bool {
        self.memo.chain.get(node.depth().wrapping_sub(self.top)) == Some(&rank)
    }

    /// Climbs to the chain or out of the cell, and works the costs out on the way back down.
    fn in_cell(&mut self, mut rank: u32, gates: &[Gate<C>]) -> Result<C, OutOfMemory> {
        let (topology, weights) = (&*self.metric.topology, &self.metric.weights);
        let mut node = topology.nodes[rank as usize];
        loop {
            self.memo.waiting.try_push(rank)?;
            if node.depth() == gates[0].depth {
                self.top = node.depth();
                break;
            }
            let parent = topology.nodes[node.parent as usize];
            if parent.label().is_some() {
                let depths = &topology.head_depths[node.arcs()];
                for (&head, &depth) in topology.heads[node.arcs()].iter().zip(depths) {
                    self.memo.costs[usize::from(depth)] = self.by_label(head, gates);
                }
                self.top = node.depth();
                break;
            }
            if self.is_in_chain(node.parent, parent) {
                break;
            }
            (rank, node) = (node.parent, parent);
        }
        let Memo { costs, chain, waiting, .. } = &mut *self.memo;
        chain.truncate(node.depth() - self.top);
        chain.make_room(waiting.len())?;
        let mut gates = &gates[gates.partition_point(|gate| gate.depth < node.depth())..];
        let mut cost = C::FAR;
        while let Some(rank) = waiting.pop() {
            let node = topology.nodes[rank as usize];
            cost = C::FAR;
            if let [gate, deeper @ ..] = gates
                && gate.depth == node.depth()
            {
                (cost, gates) = (gate.cost, deeper);
            }
            for (&depth, weights) in
                topology.head_depths[node.arcs()].iter().zip(&weights[node.arcs()])
            {
                cost = cost.min(weights[self.direction].plus(costs[usize::from(depth)]));
            }
            costs[node.depth()] = cost;
            chain.push(rank);
        }
        Ok(cost)
    }

    /// For a rank with labels. `gates` are those that it lies below, and may go on with deeper ones.
    #[inline(always)]
    fn by_label(&mut self, rank: u32, gates: &[Gate<C>]) -> C {
        let node = self.metric.topology.nodes[rank as usize];
        let label = &self.metric.labels[self.direction].get()[node.first_block()..];
        // It takes no branch on the label, so that many misses overlap.
        let by = |gate: &Gate<C>| {
            let word = label.as_flattened()[gate.depth.min(node.depth())];
            gate.cost.plus(select_unpredictable(gate.depth <= node.depth(), word, C::FAR))
        };
        match gates {
            [only] => by(only).min(C::FAR),
            [.., deepest] if gates.len() > FEW_GATES => {
                let (known, gates) =
                    (&mut self.memo.labelled[node.depth()], self.memo.gates.as_chunks().0);
                if known.0 != rank {
                    let count = deepest.depth.min(node.depth()) + 1;
                    *known = (
                        rank,
                        vectorize!(self.instructions, simd => least_sum(simd, label, gates, count)),
                    );
                }
                known.1
            }
            _ => gates.iter().map(by).fold(C::FAR, C::min),
        }
    }
}
