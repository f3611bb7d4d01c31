//! What is left of a route from any vertex, worked out only for those that are asked about, as in
//! lazy RPHAST (Strasser and Zeitz, 2021).

use std::hint::select_unpredictable;

use minplus_host::memory::{Grow, OutOfMemory};

use crate::metric::{Metric, Word};
use crate::topology::Node;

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
}

/// The cost from a vertex up to a gate, plus the gate's. It is never too low, and on a cheapest path
/// whose gates are all given it is exact.
pub(super) struct Remaining<'a, C> {
    metric: &'a Metric<C>,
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
        metric: &'a Metric<C>,
        direction: usize,
        (end, gates): (u32, &'a [Gate<C>]),
        memo: &'a mut Memo<C>,
    ) -> Result<Self, OutOfMemory> {
        memo.costs.try_resize(metric.topology.height, C::FAR)?;
        memo.costs[..gates[0].depth].fill(C::FAR);
        memo.chain.clear();
        memo.waiting.clear();
        Ok(Self { metric, direction, end, gates, memo, top: 0 })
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

    /// Lists in `tight` the arcs of a node by which a cheapest path goes on, each with what is left
    /// after it. `cost` is the node's own. It must lie on the path to the root from the last vertex
    /// that was asked about, as all gates must.
    #[inline]
    pub(super) fn list_tight(
        &mut self,
        node: Node,
        cost: C,
        tight: &mut Vec<(usize, C)>,
    ) -> Result<(), OutOfMemory> {
        let (metric, direction) = (self.metric, self.direction);
        let (depths, weights) =
            (&metric.topology.head_depths[node.arcs()], &metric.weights[node.arcs()]);
        let arcs = node.arcs().zip(depths.iter().map(|&depth| usize::from(depth)).zip(weights));
        tight.try_resize(depths.len(), (0, C::FAR))?;
        let mut count = 0;
        if let Some(label) = node.label() {
            // Each head's label is a cache miss, and the node's own rules most of them out.
            let label = metric.labels[direction].get()[label].as_flattened();
            for (arc, (depth, weights)) in arcs {
                let weight = weights[direction];
                tight[count].0 = arc;
                count += usize::from(
                    (weight == label[depth]) & (weight <= cost) & (depth >= self.gates[0].depth),
                );
            }
            tight.truncate(count);
            for (arc, left) in tight.iter_mut() {
                *left = self.by_label(metric.topology.heads[*arc], self.gates);
            }
            tight.retain(|&(arc, left)| metric.weights[arc][direction].plus(left) == cost);
        } else {
            for (arc, (depth, weights)) in arcs {
                let left = self.memo.costs[depth];
                tight[count] = (arc, left);
                count += usize::from(weights[direction].plus(left) == cost);
            }
            tight.truncate(count);
        }
        Ok(())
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
        let Memo { costs, chain, waiting } = &mut *self.memo;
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

    /// For a rank with labels. It takes no branch on them, so that many misses overlap.
    #[inline(always)]
    fn by_label(&self, rank: u32, gates: &[Gate<C>]) -> C {
        let node = self.metric.topology.nodes[rank as usize];
        let label = &self.metric.labels[self.direction].get()[node.first_block()..].as_flattened();
        let by = |gate: &Gate<C>| {
            let word = label[gate.depth.min(node.depth())];
            gate.cost.plus(select_unpredictable(gate.depth <= node.depth(), word, C::FAR))
        };
        gates.iter().map(by).fold(C::FAR, C::min)
    }
}
