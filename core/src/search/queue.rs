//! Dijkstra's search, on a queue that cannot overflow.

use core::ops::Range;

use super::radix::{Popped, RadixQueue};
use super::sealed::Resume;
use crate::budget::{Budget, Spent};
use crate::cost::limit_of;
use crate::{
    Buffer, Cost, Error, QueueIndex, QueueSlot, Row, Search, Stop, Subgraph, VertexId, Weight,
};

/// No graph has this vertex.
const NO_TARGET: VertexId = VertexId(u32::MAX);

/// A priority-queue search: the one to use unless you want the paper's kernels.
///
/// It needs a cost and a [`QueueSlot`] for each vertex, and nothing for an edge: 6 bytes a vertex
/// with `u16` costs and a `u16` index. A step deals with one edge or one vertex, in a time that
/// does not grow with the graph. With *V* vertices and *E* edges a search takes at most
/// 2*E* + *kV* + 1 steps, where *k* is 9, 15 or 27 for costs of 16, 32 or 64 bits.
///
/// ```
/// use minplus_core::{Graph, QueueSearch, QueueSlot, Reach, Search, Stop, VertexId};
///
/// let graph = Graph::new(&[0, 1, 2, 2], &[1, 2], &[4u8, 3])?;
/// let (mut costs, mut queue) = ([0u16; 3], [QueueSlot::<u16>::EMPTY; 3]);
/// let mut search = QueueSearch::new(graph, &mut costs, &mut queue)?;
///
/// search.start(&[VertexId(0)], Stop::at_cutoff(5))?;
/// while search.advance(2).is_pending() { /* run the rest of the control loop */ }
/// let found = [Reach::Exact(0), Reach::Exact(4), Reach::BeyondCutoff];
/// assert!(search.finish().iter().eq(found));
/// # Ok::<(), minplus_core::Error>(())
/// ```
#[derive(Debug)]
pub struct QueueSearch<'a, W, C: Cost, I: QueueIndex = u32> {
    graph: Subgraph<'a, W>,
    costs: &'a mut [C],
    target: VertexId,
    cutoff: Option<C>,
    /// The largest cost that is looked for.
    limit: C,
    phase: Phase,
    /// The costs still to clear, or the slots still to scan of the vertex last settled.
    pending: Range<usize>,
    /// The first in the queue of the sources whose cost is still to be set.
    unset_source: usize,
    queue: RadixQueue<C, I, QueueSlot<I>, &'a mut [QueueSlot<I>]>,
}

#[cfg(feature = "defmt")]
impl<W, C: Cost + defmt::Format, I: QueueIndex> defmt::Format for QueueSearch<'_, W, C, I> {
    fn format(&self, f: defmt::Formatter<'_>) {
        let (phase, floor) = (self.phase, self.queue.floor());
        defmt::write!(f, "QueueSearch {{ phase: {}, floor: {}, .. }}", phase, floor);
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
enum Phase {
    Clearing,
    Settling,
    Done,
}

impl<'a, W: Weight, C: Cost, I: QueueIndex> QueueSearch<'a, W, C, I> {
    /// A search of `graph` in lent memory, whose contents do not matter.
    ///
    /// # Errors
    /// [`Error::TooSmall`] if either array has less than an entry a vertex, or if `I` cannot
    /// number the vertices.
    pub fn new(
        graph: impl Into<Subgraph<'a, W>>,
        costs: &'a mut [C],
        queue: &'a mut [QueueSlot<I>],
    ) -> Result<Self, Error> {
        let graph = graph.into();
        let needed = graph.whole.vertex_count();
        let capacity = I::END.widen();
        if needed > capacity {
            return Err(Error::TooSmall { buffer: Buffer::QueueIndex, needed, capacity });
        }
        Ok(Self {
            graph,
            costs: Buffer::Costs.take(costs, needed)?,
            target: NO_TARGET,
            cutoff: None,
            limit: C::SATURATED,
            phase: Phase::Clearing,
            pending: 0..needed,
            unset_source: needed,
            queue: RadixQueue::new(Buffer::Queue.take(queue, needed)?),
        })
    }

    /// As [`finish`](Search::finish), for a row that lasts as long as the lent memory.
    #[inline]
    pub fn into_row(mut self) -> Row<'a, C> {
        let cutoff = self.finish().cutoff();
        Row::new(self.costs, cutoff)
    }

    /// Clears the costs, all but those of the sources, which already wait in the queue.
    fn clear(&mut self, budget: &mut Budget) -> Result<(), Spent> {
        budget.fill(self.costs, &mut self.pending, C::UNREACHABLE)?;
        while let Some(cost) = self.costs.get_mut(self.unset_source) {
            budget.spend()?;
            (*cost, self.unset_source) = (C::ZERO, self.queue.after(self.unset_source));
        }
        Ok(())
    }

    fn settle(&mut self, budget: &mut Budget) -> Result<(), Spent> {
        loop {
            self.queue.finish_refill(self.costs, budget)?;
            loop {
                self.scan(budget);
                budget.spend()?;
                match self.queue.pop(self.costs) {
                    Popped::Cheapest(vertex) => self.take_up(vertex),
                    Popped::NotYet => break,
                    Popped::Empty => return Ok(()),
                }
            }
        }
    }

    /// Makes the edges of the vertex just popped the pending ones.
    #[inline(always)]
    fn take_up(&mut self, vertex: usize) {
        let cost = self.queue.floor();
        if cost <= self.limit {
            let vertex = VertexId(vertex as u32);
            if vertex == self.target {
                (self.cutoff, self.limit) = (Some(cost), cost);
            }
            self.pending = self.graph.whole.slots(vertex);
        } else if let Some(guess) = self.costs.get_mut(vertex) {
            // It lies past the cutoff, and was queued at a cost that may not be its least.
            *guess = C::UNREACHABLE;
        }
    }

    /// Relaxes as many of the pending edges as can be paid for.
    #[inline(always)]
    fn scan(&mut self, budget: &mut Budget) {
        let (costs, settled) = (&mut *self.costs, self.queue.floor());
        for (slot, head, weight) in self.graph.whole.arcs(budget.afford(&mut self.pending)) {
            let Some(known) = costs.get_mut(head.index()) else { break };
            // It is the cheaper test, and about half of all edges lead to a settled vertex.
            if *known <= settled {
                continue;
            }
            let offer = settled.extend(weight);
            if offer < *known && self.graph.is_open(slot) {
                // A settled cost cannot fall, so a vertex reached before is still queued.
                self.queue.lower(head.index(), core::mem::replace(known, offer), offer);
            }
        }
    }
}

impl<W: Weight, C: Cost, I: QueueIndex> Search<C> for QueueSearch<'_, W, C, I> {
    fn start(&mut self, sources: &[VertexId], stop: Stop<C>) -> Result<(), Error> {
        stop.check(sources, self.costs.len())?;
        self.queue.clear();
        self.unset_source = self.costs.len();
        // Until they are cleared, the sources' costs tell which of them have been queued.
        for source in sources {
            if let Some(cost) = self.costs.get_mut(source.index()) {
                *cost = C::UNREACHABLE;
            }
        }
        for source in sources {
            if let Some(cost) = self.costs.get_mut(source.index())
                && core::mem::replace(cost, C::ZERO) != C::ZERO
            {
                self.queue.lower(source.index(), C::UNREACHABLE, C::ZERO);
                self.unset_source = source.index();
            }
        }
        self.target = stop.target.unwrap_or(NO_TARGET);
        (self.cutoff, self.limit) = (stop.cutoff, limit_of(stop.cutoff));
        (self.phase, self.pending) = (Phase::Clearing, 0..self.costs.len());
        Ok(())
    }
}

impl<W: Weight, C: Cost, I: QueueIndex> Resume<C> for QueueSearch<'_, W, C, I> {
    fn resume(&mut self, budget: &mut Budget) -> Result<(), Spent> {
        if self.phase == Phase::Clearing {
            self.clear(budget)?;
            self.phase = Phase::Settling;
        }
        if self.phase == Phase::Settling {
            self.settle(budget)?;
            self.phase = Phase::Done;
        }
        Ok(())
    }

    fn costs(&self) -> Row<'_, C> {
        Row::new(self.costs, self.cutoff)
    }

    fn is_done(&self) -> bool {
        self.phase == Phase::Done
    }
}
