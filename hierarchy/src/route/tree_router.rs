//! Routes on a metric.
//!
//! Every cheapest simple path has one form in the hierarchy: arcs up, then arcs down, each split at
//! its highest inner vertex. So where there is only one cheapest form, it is the path. A vertex that
//! all cheapest paths pass splits the tie rule's choice in two, even among cycles of zero weights.
//! That leaves the stretches with a tie, mostly short, to the walk.

use std::ops::Range;

use minplus_core::Cost;
use minplus_host::arcs::AnyArcs;
use minplus_host::memory::{Grow, OutOfMemory, prefetch};
use minplus_host::simd::Instructions;
use minplus_host::vectorize;

use super::climb::{climb, meet};
use super::legs::{Leg, Legs, Tie};
use super::remaining::{Memo, Remaining};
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
    /// The depths and ranks that a trace has still to visit, sorted.
    pending: Vec<(u16, u32)>,
    references: Vec<u32>,
    legs: Legs,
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
        let (cost, shared) = vectorize!(instructions, _simd => meet(metric, ends, sides));
        self.last = (ends, shared, cost);
        Ok(cost.widen())
    }

    /// Adds to `slots` the path whose exact [`cost`](Self::cost) was last asked for.
    pub(super) fn path(
        &mut self,
        metric: &Metric<C>,
        (graph, source): (AnyArcs<'_>, u32),
        instructions: Instructions,
        walk: &mut Walk,
        slots: &mut Vec<u32>,
    ) -> Result<(), OutOfMemory> {
        let (_, shared, cost) = self.last;
        let [forward, backward] = self.sides.each_ref().map(|side| side.get().as_flattened());
        let meets = |depth: &usize| forward[*depth].plus(backward[*depth]) == cost;
        let highest = (0..shared).find(meets).unwrap_or_default();
        let meetings = highest..(highest..shared).rfind(meets).unwrap_or_default() + 1;

        self.legs.clear();
        self.references.clear();
        let (top_of_rise, to_target) = self.trace(metric, UP, meetings.clone(), instructions)?;
        let rise = self.references.len();
        let (top_of_fall, from_source) = self.trace(metric, DOWN, meetings, instructions)?;
        if top_of_rise != top_of_fall {
            let cost = (to_target - (cost - from_source)).into();
            let tie = self.legs.tie(Tie { end: top_of_fall, ceiling: highest, cost })?;
            self.references.try_push(tie)?;
        }
        self.references[rise..].reverse();
        self.legs.unpack(metric, &self.references)?;

        let (topology, first) = (&*metric.topology, slots.len());
        let mut legs = self.legs.iter();
        slots.make_room(legs.len())?;
        while let Some(leg) = legs.next() {
            let Tie { end, ceiling, cost: whole } = match leg {
                Leg::Edge(slot) => {
                    slots.push(slot);
                    continue;
                }
                Leg::Tie(tie) => tie,
            };
            let depths = ceiling..topology.nodes[end as usize].depth() + 1;
            let climbed = self.sides[DOWN].get_mut();
            vectorize!(instructions, _simd => climb(metric, DOWN, end, depths.clone(), climbed));
            let memo = self.memo.reset(topology.height)?;
            let mut remaining =
                Remaining { metric, instructions, direction: UP, end, climbed, depths, memo };
            let mut remaining_from =
                |rank: u32| remaining.at(rank, topology.nodes[rank as usize].depth()).map(C::widen);
            let here = slots[first..].last().map_or(source, |&slot| graph.heads[slot as usize]);
            let mut judge = |vertex: u32, cost: u64| {
                let rank = topology.ranks[vertex as usize];
                Ok(if cost > whole || remaining_from(rank)?.extend(cost) != whole {
                    Verdict::Avoid
                } else if rank == end {
                    Verdict::Arrive
                } else {
                    Verdict::Enter
                })
            };
            walk.run(graph, here, &mut judge, slots)?;
            slots.make_room(legs.len())?;
        }
        Ok(())
    }

    /// Follows the cheapest arcs up from one end of the route, until the two ends may meet. Adds a
    /// reference for each stretch between vertices that all cheapest paths pass, and returns the
    /// last of those with the cost between it and the other end.
    fn trace(
        &mut self,
        metric: &Metric<C>,
        direction: usize,
        meetings: Range<usize>,
        instructions: Instructions,
    ) -> Result<(u32, C), OutOfMemory> {
        let (topology, (ends, _, mut left)) = (&*metric.topology, self.last);
        let (climbed, labels) = (self.sides[1 - direction].get(), metric.labels[direction].get());
        let mut remaining = Remaining {
            metric,
            instructions,
            direction,
            end: ends[1 - direction],
            climbed,
            depths: meetings.clone(),
            memo: self.memo.reset(topology.height)?,
        };
        let (mut rank, mut passed) = (ends[direction], ends[direction]);
        self.pending.clear();
        loop {
            let node = topology.nodes[rank as usize];
            let cost = remaining.at(rank, node.depth())?;
            if meetings.contains(&node.depth()) && climbed.as_flattened()[node.depth()] == cost {
                return Ok((passed, left));
            }
            let may_lead_on = |arc: &usize| {
                (metric.weights[*arc][direction] <= cost)
                    & (usize::from(topology.head_depths[*arc]) >= meetings.start)
            };
            for arc in node.arcs().filter(may_lead_on) {
                let label = topology.nodes[topology.heads[arc] as usize].label();
                prefetch(labels, label.map_or(0, |label| label.start + meetings.start / LANES));
            }
            let (mut tight_count, mut last_tight) = (0, 0);
            for arc in node.arcs().filter(may_lead_on) {
                let head = (topology.head_depths[arc], topology.heads[arc]);
                if metric.weights[arc][direction].plus(remaining.at(head.1, head.0.into())?) == cost
                {
                    (tight_count, last_tight) = (tight_count + 1, arc);
                    if let Err(place) = self.pending.binary_search(&head) {
                        self.pending.make_room(1)?;
                        self.pending.insert(place, head);
                    }
                }
            }
            let is_plain = rank == passed && tight_count == 1;
            let depth;
            (depth, rank) = self.pending.pop().expect("the route's cost is that of some arc");
            if self.pending.is_empty() {
                let end = if direction == UP { rank } else { passed };
                let before = std::mem::replace(&mut left, remaining.at(rank, depth.into())?);
                let tie = Tie { end, ceiling: depth.into(), cost: (before - left).into() };
                let reference = match is_plain {
                    true => metric.reference(last_tight, direction),
                    false => self.legs.tie(tie)?,
                };
                self.references.try_push(reference)?;
                passed = rank;
            }
        }
    }
}
