//! Dijkstra's algorithm from both ends, for a graph with no hierarchy. Until the reversed graph has
//! been earned, it runs from the source alone.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use minplus_core::{Cost, Weight};
use minplus_host::arcs::{AnyArcs, Arcs};
use minplus_host::handover::Halt;
use minplus_host::memory::{OutOfMemory, make_room_in, make_room_in_heap, prefetch};
use minplus_host::with_arcs;

use super::Trip;
use super::vertex_map::{self, VertexMap};
use super::walk::Verdict;
use crate::Team;

const FORWARD: usize = 0;
const BACKWARD: usize = 1;
/// It looks for a cancellation after this much work, which takes about a millisecond.
const POLL_WORK: usize = 1 << 15;

#[derive(Default)]
pub(super) struct Search {
    /// By side: the cost from the source, and to the target.
    costs: VertexMap<[u64; 2]>,
    queues: [BinaryHeap<Reverse<(u64, u32)>>; 2],
    /// The cheapest path so far.
    best: u64,
    /// The vertices and edges that the last run looked at.
    pub(super) work: usize,
}

impl Search {
    /// The cost, unless that takes too much work. With `keeps_ties` it goes on until each vertex of
    /// every cheapest path is settled from one side or the other.
    pub(super) fn run(
        &mut self,
        graph: AnyArcs<'_>,
        reversed: Option<AnyArcs<'_>>,
        trip: &Trip,
        keeps_ties: bool,
        team: Team<'_>,
    ) -> Result<Option<u64>, Halt> {
        vertex_map::clear(&mut self.costs);
        make_room_in(&mut self.costs, 2)?;
        for (side, end) in [trip.source, trip.target].into_iter().enumerate() {
            self.costs.entry(end).or_insert([u64::UNREACHABLE; 2])[side] = 0;
            self.queues[side].clear();
            self.queues[side].push(Reverse((0, end)));
        }
        (self.best, self.work) = (u64::UNREACHABLE, 0);
        let mut next_poll = POLL_WORK;
        loop {
            let (radii, best) = (self.radii(), self.best);
            let nearest = radii[FORWARD].extend(radii[BACKWARD]).max(radii[BACKWARD]);
            let is_settled =
                nearest > best || nearest == best && !(keeps_ties && best < u64::SATURATED);
            if is_settled || nearest > trip.cutoff {
                return Ok(Some(best));
            }
            if self.work > trip.most_work {
                return Ok(None);
            }
            if self.work > next_poll {
                next_poll += POLL_WORK;
                team.poll()?;
            }
            // The side with the shorter queue is the cheaper to grow.
            match reversed.filter(|_| self.queues[BACKWARD].len() < self.queues[FORWARD].len()) {
                Some(arcs) => with_arcs!(arcs, arcs => self.settle(arcs, BACKWARD, radii[FORWARD])),
                None => with_arcs!(graph, arcs => self.settle(arcs, FORWARD, radii[BACKWARD])),
            }?;
        }
    }

    /// Guides the walk after a run that kept its ties. Short of the backward search it knows only
    /// which edges are tight, so it may lead into dead ends, but none that the run did not visit.
    pub(super) fn judge(&self, target: u32, vertex: u32, cost: u64) -> Verdict {
        let Some(costs) = self.costs.get(&vertex) else { return Verdict::Avoid };
        let radii = self.radii();
        let leads_on = if costs[BACKWARD] < radii[BACKWARD] {
            cost.extend(costs[BACKWARD]) == self.best
        } else {
            cost == costs[FORWARD] && cost < radii[FORWARD] && cost <= self.best
        };
        match leads_on {
            false => Verdict::Avoid,
            true if vertex == target => Verdict::Arrive,
            true => Verdict::Enter,
        }
    }

    /// By side: every vertex that is nearer than this is settled.
    #[inline(always)]
    fn radii(&self) -> [u64; 2] {
        self.queues.each_ref().map(|queue| queue.peek().map_or(u64::UNREACHABLE, |next| next.0.0))
    }

    #[inline(always)]
    fn settle<W: Weight>(
        &mut self,
        arcs: Arcs<'_, W>,
        side: usize,
        other_radius: u64,
    ) -> Result<(), OutOfMemory> {
        let queue = &mut self.queues[side];
        let Some(Reverse((cost, vertex))) = queue.pop() else { return Ok(()) };
        if let Some(&Reverse((_, next))) = queue.peek() {
            let slot = arcs.starts[next as usize] as usize;
            prefetch(arcs.heads, slot);
            prefetch(arcs.weights, slot);
        }
        if self.costs.get(&vertex).is_some_and(|costs| costs[side] < cost) {
            return Ok(());
        }
        let degree = arcs.slots(vertex as usize).len();
        self.work += 1 + degree;
        make_room_in(&mut self.costs, degree)?;
        make_room_in_heap(queue, degree)?;
        for (head, weight) in arcs.edges_of(vertex as usize) {
            let onward = cost.extend(weight);
            // So dear a way is on a cheapest path only if the other side has already been there.
            let costs = if onward.extend(other_radius) > self.best {
                let Some(costs) = self.costs.get_mut(&(head as u32)) else { continue };
                costs
            } else {
                self.costs.entry(head as u32).or_insert([u64::UNREACHABLE; 2])
            };
            if onward < costs[side] {
                costs[side] = onward;
                prefetch(arcs.starts, head);
                queue.push(Reverse((onward, head as u32)));
                self.best = self.best.min(costs[1 - side].extend(onward));
            }
        }
        Ok(())
    }
}
