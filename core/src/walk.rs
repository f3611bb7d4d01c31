//! The depth-first walk over tight edges, which settles every tie between cheapest paths.

use core::ops::Range;

use crate::budget::{Budget, Spent};
use crate::id::to_index;
use crate::{Buffer, Cost, Error, Hop, Stack, Subgraph, VertexId, Weight};

/// It takes a vertex's edges in input order, and marks a vertex on entering it.
#[derive(Debug)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub(crate) struct Walk<'a, W, C> {
    pub(crate) graph: Subgraph<'a, W>,
    pub(crate) costs: &'a [C],
    /// An exact cost. No dearer vertex is entered.
    pub(crate) limit: C,
    pub(crate) source: VertexId,
    /// The slots of the edges from the source to `here`.
    pub(crate) trail: Stack<'a, u32>,
    marks: &'a mut [bool],
    uncleared: Range<usize>,
    pub(crate) here: VertexId,
    /// The slots of the edges from `here` that are still to be tried.
    pub(crate) untried: Range<usize>,
}

impl<'a, W: Weight, C: Cost> Walk<'a, W, C> {
    #[inline]
    pub(crate) fn new(
        graph: Subgraph<'a, W>,
        costs: &'a [C],
        limit: C,
        source: VertexId,
        stack: &'a mut [u32],
        marks: &'a mut [bool],
    ) -> Result<Self, Error> {
        Ok(Self {
            graph,
            costs,
            limit,
            source,
            trail: Stack::new(stack),
            marks: Buffer::Marks.take(marks, costs.len())?,
            uncleared: 0..costs.len(),
            here: source,
            untried: graph.whole.slots(source),
        })
    }

    #[inline]
    pub(crate) fn clear_marks(&mut self, budget: &mut Budget) -> Result<(), Spent> {
        budget.fill(self.marks, &mut self.uncleared, false)
    }

    /// Makes `source` the source. The trail must be empty.
    #[inline]
    pub(crate) fn stand_at(&mut self, source: VertexId) {
        (self.source, self.here, self.untried) = (source, source, self.graph.whole.slots(source));
    }

    /// Marks a vertex, and tells whether it was unmarked.
    #[inline]
    pub(crate) fn mark(&mut self, vertex: VertexId) -> bool {
        self.marks.get_mut(vertex.index()).is_some_and(|mark| !core::mem::replace(mark, true))
    }

    /// The first edge of the trail.
    #[inline(always)]
    pub(crate) fn first_hop(&self) -> Option<Hop<C>> {
        let slot = to_index(*self.trail.as_slice().first()?);
        let (vertex, weight) = self.graph.whole.arc(slot)?;
        Some(Hop { edge: self.graph.whole.id_in(slot), vertex, cost: C::ZERO.extend(weight) })
    }

    /// The cost of `here`.
    #[inline(always)]
    pub(crate) fn cost(&self) -> Option<C> {
        self.costs.get(self.here.index()).copied()
    }

    /// Whether the walk is to take this edge from a vertex of this cost. Its head is then marked.
    #[inline(always)]
    pub(crate) fn takes(&mut self, cost: C, (slot, head, weight): (usize, VertexId, W)) -> bool {
        // The limit is exact, so no sum that would saturate is wanted.
        if let Some(&head_cost) = self.costs.get(head.index())
            && u64::checked_add(cost.into(), weight.into()) == Some(head_cost.into())
            && let Some(mark @ false) = self.marks.get_mut(head.index())
            && head_cost <= self.limit
            && self.graph.is_open(slot)
        {
            *mark = true;
            return true;
        }
        false
    }

    #[inline(always)]
    pub(crate) fn go_down(&mut self, slot: usize, head: VertexId) -> Result<(), Error> {
        self.trail.push_for_walk(slot as u32, self.costs.len())?;
        (self.here, self.untried) = (head, self.graph.whole.slots(head));
        Ok(())
    }

    /// Goes back along the trail's last edge, and tells whether it had one.
    #[inline(always)]
    pub(crate) fn go_back(&mut self) -> bool {
        let Some(dead_end) = self.trail.pop() else { return false };
        let way_in = self.trail.top().and_then(|slot| self.graph.whole.arc(to_index(slot)));
        self.here = way_in.map_or(self.source, |(head, _)| head);
        self.untried = to_index(dead_end).wrapping_add(1)..self.graph.whole.slots(self.here).end;
        true
    }
}
