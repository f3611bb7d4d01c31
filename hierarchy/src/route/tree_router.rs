//! Routes on a metric.
//!
//! Every cheapest simple path has one form in the hierarchy: arcs up, then arcs down, each split at
//! its highest inner vertex. So where there is only one cheapest form, it is the path. A vertex that
//! all cheapest paths pass splits the tie rule's choice in two, even among cycles of zero weights.
//! That leaves the stretches with a tie, mostly short, to the walk.

use minplus_core::Cost;
use minplus_host::arcs::AnyArcs;
use minplus_host::memory::{Grow, OutOfMemory};
use minplus_host::simd::Instructions;
use minplus_host::vectorize;

use super::climb::meet;
use super::legs::{Leg, Legs, Tie};
use super::remaining::{Gate, Memo, Remaining};
use super::walk::{Verdict, Walk};
use crate::metric::{Blocks, LANES, Metric, Word};
use crate::topology::{DOWN, UP};

#[derive(Default)]
pub(super) struct TreeRouter<C> {
    /// By direction: the climbs from the source and from the target.
    sides: [Blocks<C>; 2],
    /// The ranks of the last route's ends, the number of ancestors that they share, and its cost.
    last: ([u32; 2], usize, C),
    memo: Memo<C>,
    /// By direction: where the two climbs meet at that cost, with the other's cost.
    meetings: [Vec<Gate<C>>; 2],
    /// By depth: the rank that a trace has still to visit there, with what is left from it.
    pending: Vec<Option<(u32, C)>>,
    /// Room for the arcs of a vertex.
    tight: Vec<(usize, C)>,
    /// Where the trace from the target has been, with the costs from the source.
    traced: Vec<Gate<C>>,
    gates: Vec<Gate<C>>,
    references: Vec<u32>,
    legs: Legs<C>,
}

/// A vertex that all cheapest paths pass.
#[derive(Clone, Copy)]
struct Waypoint<C> {
    rank: u32,
    /// Between it and the end that the trace did not start from.
    cost: C,
    /// How many gates the trace had left before it.
    traced: usize,
}

impl<C: Word> TreeRouter<C> {
    #[inline]
    pub(super) fn cost(
        &mut self,
        metric: &Metric<C>,
        ends: [u32; 2],
        instructions: Instructions,
    ) -> Result<u64, OutOfMemory> {
        let blocks = metric.topology.height.div_ceil(LANES);
        if self.sides[DOWN].get().len() < blocks {
            self.sides = [Blocks::zeroed(blocks)?, Blocks::zeroed(blocks)?];
        }
        let ends = ends.map(|end| metric.topology.ranks[end as usize]);
        let sides = self.sides.each_mut().map(Blocks::get_mut);
        let (cost, shared) = vectorize!(instructions, simd => meet(simd, metric, ends, sides));
        self.last = (ends, shared, cost);
        Ok(cost.widen())
    }

    /// Adds to `slots` the path whose exact [`cost`](Self::cost) was last asked for.
    pub(super) fn path(
        &mut self,
        (metric, instructions): (&Metric<C>, Instructions),
        (graph, source): (AnyArcs<'_>, u32),
        walk: &mut Walk,
        slots: &mut Vec<u32>,
    ) -> Result<(), OutOfMemory> {
        self.find_legs(metric, instructions)?;
        let (topology, first) = (&*metric.topology, slots.len());
        let mut legs = self.legs.iter();
        slots.make_room(legs.len())?;
        while let Some(leg) = legs.next() {
            let tie = match leg {
                Leg::Edge(slot) => {
                    slots.push(slot);
                    continue;
                }
                Leg::Tie(tie) => tie,
            };
            let traced = &self.traced[tie.gates.clone()];
            let last = Gate { depth: topology.nodes[tie.end as usize].depth(), cost: C::zero() };
            let to_end = |gate: &Gate<C>| Gate { cost: traced[0].cost - gate.cost, ..*gate };
            self.gates.clear();
            self.gates.try_extend(traced.iter().skip(1).rev().map(to_end).chain([last]))?;
            let mut remaining =
                Remaining::new((metric, instructions), UP, (tie.end, &self.gates), &mut self.memo)?;
            let whole: u64 = tie.cost.into();
            let mut judge = |vertex: u32, cost: u64| {
                let rank = topology.ranks[vertex as usize];
                Ok(if cost > whole || remaining.at(rank)?.widen().extend(cost) != whole {
                    Verdict::Avoid
                } else if rank == tie.end {
                    Verdict::Arrive
                } else {
                    Verdict::Enter
                })
            };
            let here = slots[first..].last().map_or(source, |&slot| graph.heads[slot as usize]);
            walk.run(graph, here, &mut judge, slots)?;
            slots.make_room(legs.len())?;
        }
        Ok(())
    }

    fn find_legs(
        &mut self,
        metric: &Metric<C>,
        instructions: Instructions,
    ) -> Result<(), OutOfMemory> {
        let (_, shared, cost) = self.last;
        let [forward, backward] = self.sides.each_ref().map(|side| side.get().as_flattened());
        self.meetings.iter_mut().for_each(Vec::clear);
        for (depth, (&there, &back)) in forward[..shared].iter().zip(backward).enumerate() {
            if there.plus(back) == cost {
                self.meetings[UP].try_push(Gate { depth, cost: back })?;
                self.meetings[DOWN].try_push(Gate { depth, cost: there })?;
            }
        }
        self.legs.forget_ties();
        self.tight.try_resize(metric.topology.height, (0, C::FAR))?;
        self.references.clear();
        let rise = self.trace(metric, instructions, UP)?;
        let rising = self.references.len();
        let fall = self.trace(metric, instructions, DOWN)?;
        if rise.rank != fall.rank {
            let (cost, gates) = (rise.cost - (cost - fall.cost), fall.traced..self.traced.len());
            self.references.try_push(self.legs.tie(Tie { end: fall.rank, cost, gates })?)?;
        }
        self.references[rising..].reverse();
        self.legs.unpack(metric, &self.references)
    }

    /// Follows the cheapest arcs up from one end of the route. Adds a reference for each stretch
    /// between waypoints, until the two ends may meet, and returns the last waypoint.
    fn trace(
        &mut self,
        metric: &Metric<C>,
        instructions: Instructions,
        direction: usize,
    ) -> Result<Waypoint<C>, OutOfMemory> {
        let (topology, (ends, _, mut cost)) = (&*metric.topology, self.last);
        let (mut rank, meetings) = (ends[direction], self.meetings[direction].as_slice());
        let mut remaining =
            Remaining::new((metric, instructions), direction, (rank, meetings), &mut self.memo)?;
        remaining.at(rank)?;
        let (mut waypoint, mut has_met) = (Waypoint { rank, cost, traced: 0 }, false);
        let mut pending_count = 0;
        self.pending.clear();
        self.traced.clear();
        loop {
            let node = topology.nodes[rank as usize];
            self.traced.try_push(Gate { depth: node.depth(), cost })?;
            has_met |= meetings.iter().any(|meeting| meeting.depth == node.depth());
            // A walk needs the gates of the way down alone.
            if node.depth() == meetings[0].depth || has_met && direction == UP {
                return Ok(waypoint);
            }
            let tight = remaining.tight_arcs(node, cost, &mut self.tight);
            if let &[(arc, left)] = tight
                && rank == waypoint.rank
                && !has_met
            {
                self.references.try_push(metric.reference(arc, direction))?;
                (rank, cost) = (topology.heads[arc], left);
                waypoint = Waypoint { rank, cost, traced: self.traced.len() };
                continue;
            }
            if self.pending.is_empty() {
                self.pending.try_resize(node.depth(), None)?;
            }
            for &(arc, left) in tight {
                let next = &mut self.pending[usize::from(topology.head_depths[arc])];
                pending_count += usize::from(next.replace((topology.heads[arc], left)).is_none());
            }
            let deepest = std::iter::from_fn(|| self.pending.pop()).flatten().next();
            (rank, cost) = deepest.expect("the highest meeting is still to come");
            pending_count -= 1;
            if pending_count == 0 && !has_met {
                let (end, gates) = match direction {
                    UP => (rank, 0..0),
                    _ => (waypoint.rank, waypoint.traced..self.traced.len()),
                };
                let tie = Tie { end, cost: waypoint.cost - cost, gates };
                self.references.try_push(self.legs.tie(tie)?)?;
                waypoint = Waypoint { rank, cost, traced: self.traced.len() };
            }
        }
    }
}
