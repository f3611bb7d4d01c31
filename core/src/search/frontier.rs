//! What a guided search knows of the vertices: one *link* each, and a slot for those that wait.
//!
//! Only a vertex on the frontier needs a cost, so its link is the number of its slot. Once it is
//! settled the slot is free again, and the link names its parent, counted on from the last slot.
//!
//! Each plan counts its links from a `base` just past those of the plan before, and any other link
//! is that of a vertex not yet met. So links are cleared only when the index type runs out.

use core::ops::Range;

use super::radix::{Entry, Popped, RadixQueue};
use crate::adjacency::Offers;
use crate::budget::{Budget, Spent, finished};
use crate::{Buffer, Cost, Error, QueueIndex, QueueSlot, VertexId, Weight};

/// To clear so many links takes about as long as another step.
const LINKS_A_STEP: usize = 128;

/// The memory that a [`GuidedSearch`](crate::GuidedSearch) needs for a vertex that it has met and
/// not yet settled: two costs and four indices.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct FrontierSlot<C, I = u32> {
    slot: QueueSlot<I>,
    vertex: I,
    /// In a free slot, the next free one.
    parent: I,
    cost: C,
    /// The cost and the estimate together.
    key: C,
}

impl<C: Cost, I: QueueIndex> FrontierSlot<C, I> {
    /// A value to fill a new array with.
    pub const EMPTY: Self = Self {
        slot: QueueSlot::EMPTY,
        vertex: I::ZEROED,
        parent: I::ZEROED,
        cost: C::ZERO,
        key: C::ZERO,
    };
}

impl<C, I> Entry<C, I> for FrontierSlot<C, I> {
    #[inline(always)]
    fn slot(&mut self) -> &mut QueueSlot<I> {
        &mut self.slot
    }

    #[inline(always)]
    fn cost<'a>(&'a self, _: usize, _: &'a [C]) -> Option<&'a C> {
        Some(&self.key)
    }
}

/// Why an offer could not be taken. It is not an [`Error`], since its zeros must mean none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
enum Refusal {
    None,
    Full,
    Unknown(VertexId),
}

#[derive(Debug)]
// With its arrays last, the other fields are near enough to be loaded by one instruction.
#[repr(C)]
pub(super) struct Frontier<C: Cost, I: QueueIndex, Links, Slots> {
    /// The cost of the vertex last settled.
    pub(super) cost: C,
    vertex_count: usize,
    base: usize,
    /// How many links this plan can have: one for each slot, and one for each parent.
    span: usize,
    /// How many links have been cleared, or will have been, since the base was last 0.
    cleared: usize,
    /// The runs of links still to clear.
    uncleared: Range<usize>,
    /// The first of the slots that have been freed.
    free: I,
    /// How many slots have been used.
    pub(super) peak: usize,
    refusal: Refusal,
    queue: RadixQueue<C, I, FrontierSlot<C, I>, Slots>,
    links: Links,
}

impl<C: Cost, I: QueueIndex, Links, Slots> Frontier<C, I, Links, Slots>
where
    Links: AsRef<[I]> + AsMut<[I]>,
    Slots: AsRef<[FrontierSlot<C, I>]> + AsMut<[FrontierSlot<C, I>]>,
{
    pub(super) const fn zeroed(links: Links, slots: Slots) -> Self {
        let queue = RadixQueue::zeroed(slots);
        Self {
            cost: C::ZERO,
            vertex_count: 0,
            base: 0,
            span: 0,
            cleared: 0,
            uncleared: 0..0,
            free: I::ZEROED,
            peak: 0,
            refusal: Refusal::None,
            queue,
            links,
        }
    }

    #[inline(always)]
    fn capacity(&self) -> usize {
        self.queue.entries.as_ref().len()
    }

    /// Empties it for a graph of this size, but for what `clear` does. On an error nothing has changed.
    pub(super) fn reset(&mut self, vertex_count: usize) -> Result<(), Error> {
        Buffer::Vertices.take(self.links.as_mut(), vertex_count)?;
        let (needed, capacity) = (vertex_count.saturating_add(self.capacity()), I::END.widen());
        if needed > capacity {
            return Err(Error::TooSmall { buffer: Buffer::QueueIndex, needed, capacity });
        }
        (self.base, self.span) = (self.base.wrapping_add(self.span), needed);
        if vertex_count > self.cleared || self.base > capacity.wrapping_sub(needed) {
            (self.base, self.cleared) = (0, vertex_count);
            self.uncleared = 0..vertex_count.div_ceil(LINKS_A_STEP);
        }
        self.queue.clear();
        (self.cost, self.vertex_count) = (C::ZERO, vertex_count);
        (self.free, self.peak, self.refusal) = (I::END, 0, Refusal::None);
        Ok(())
    }

    /// Clears whatever links need it.
    pub(super) fn clear(&mut self, budget: &mut Budget) -> Result<(), Spent> {
        let (links, runs) = (self.links.as_mut(), budget.afford(&mut self.uncleared));
        let end = runs.end.wrapping_mul(LINKS_A_STEP).min(self.cleared);
        if let Some(part) = links.get_mut(runs.start.wrapping_mul(LINKS_A_STEP)..end) {
            part.fill(I::END);
        }
        finished(&self.uncleared)
    }

    /// Whether every offer since the reset was taken.
    #[inline(always)]
    pub(super) fn check(&self) -> Result<(), Error> {
        let (vertex_count, capacity) = (self.vertex_count, self.capacity());
        match self.refusal {
            Refusal::None => Ok(()),
            Refusal::Full => {
                Err(Error::TooSmall { buffer: Buffer::Frontier, needed: vertex_count, capacity })
            }
            Refusal::Unknown(vertex) => Err(Error::UnknownVertex { vertex, vertex_count }),
        }
    }

    /// Settles a vertex of the least key, and returns it and its parent.
    #[inline(always)]
    pub(super) fn settle(
        &mut self,
        budget: &mut Budget,
    ) -> Result<Option<(VertexId, VertexId)>, Spent> {
        let index = loop {
            self.queue.finish_refill(&[], budget)?;
            budget.spend()?;
            match self.queue.pop(&[]) {
                Popped::Cheapest(index) => break index,
                Popped::NotYet => {}
                Popped::Empty => return Ok(None),
            }
        };
        let Some(slot) = self.queue.entries.as_mut().get_mut(index) else { return Ok(None) };
        let vertex = VertexId(slot.vertex.widen() as u32);
        let parent = VertexId(slot.parent.widen() as u32);
        (self.cost, slot.parent, self.free) = (slot.cost, self.free, I::narrow(index));
        self.link(vertex, parent);
        Ok(Some((vertex, parent)))
    }

    /// Whether keys have saturated, so that vertices are no longer settled in order.
    #[inline(always)]
    pub(super) fn is_saturated(&self) -> bool {
        self.queue.floor() == C::SATURATED
    }

    /// The vertex that a settled one is linked to.
    #[inline(always)]
    pub(super) fn linked(&self, vertex: VertexId) -> Option<VertexId> {
        Some(VertexId(self.link_of(vertex)?.wrapping_sub(self.capacity()) as u32))
    }

    #[inline(always)]
    pub(super) fn link(&mut self, vertex: VertexId, to: VertexId) {
        let to = I::narrow(to.index().wrapping_add(self.capacity()).wrapping_add(self.base));
        if let Some(link) = self.links.as_mut().get_mut(vertex.index()) {
            *link = to;
        }
    }

    /// The link of a vertex, counted from the base, if the graph has it.
    #[inline(always)]
    fn link_of(&self, vertex: VertexId) -> Option<usize> {
        let link = self.links.as_ref().get(vertex.index());
        Some(link.filter(|_| vertex.index() < self.vertex_count)?.widen().wrapping_sub(self.base))
    }

    /// Gives a slot to a vertex that was not met before.
    #[inline(always)]
    fn admit(&mut self, vertex: VertexId) -> Option<usize> {
        let (slots, mut index) = (self.queue.entries.as_mut(), self.free.widen());
        if let Some(freed) = slots.get(index) {
            self.free = freed.parent;
        } else if self.peak < slots.len() {
            (index, self.peak) = (self.peak, self.peak.wrapping_add(1));
        } else {
            self.refusal = Refusal::Full;
            return None;
        }
        slots.get_mut(index)?.vertex = I::narrow(vertex.index());
        *self.links.as_mut().get_mut(vertex.index())? = I::narrow(index.wrapping_add(self.base));
        Some(index)
    }
}

impl<C: Cost, I: QueueIndex, Links, Slots> Offers for Frontier<C, I, Links, Slots>
where
    Links: AsRef<[I]> + AsMut<[I]>,
    Slots: AsRef<[FrontierSlot<C, I>]> + AsMut<[FrontierSlot<C, I>]>,
{
    #[inline(always)]
    fn offer<W: Weight>(
        &mut self,
        parent: VertexId,
        head: VertexId,
        weight: W,
        estimate: impl FnOnce() -> W,
    ) {
        let Some(link) = self.link_of(head) else { return self.refusal = Refusal::Unknown(head) };
        let (index, before) = match self.queue.entries.as_ref().get(link) {
            Some(slot) if self.cost.extend(weight) < slot.cost => (link, slot.key),
            _ if link < self.span => return,
            _ => match self.admit(head) {
                Some(index) => (index, C::UNREACHABLE),
                None => return,
            },
        };
        let (cost, floor) = (self.cost.extend(weight), self.queue.floor());
        if let Some(slot) = self.queue.entries.as_mut().get_mut(index) {
            // Only an estimate that is not consistent gives a key below the floor.
            let key = cost.extend(estimate()).max(floor);
            (slot.parent, slot.cost, slot.key) = (I::narrow(parent.index()), cost, key);
            self.queue.lower(index, before, key);
        }
    }

    #[inline(always)]
    fn pass(&mut self, parent: VertexId, vertex: VertexId) -> bool {
        let is_new = self.link_of(vertex).is_some_and(|link| link >= self.span);
        if is_new {
            self.link(vertex, parent);
        }
        is_new
    }

    #[inline(always)]
    fn is_settled(&self, vertex: VertexId) -> bool {
        self.link_of(vertex).is_some_and(|link| (self.capacity()..self.span).contains(&link))
    }
}
