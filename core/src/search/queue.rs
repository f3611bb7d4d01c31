//! Dijkstra's search, on a queue that cannot overflow.

use core::ops::Range;

use super::heap::Heap;
use super::sealed::Resume;
use crate::budget::{Budget, Spent};
use crate::cost::limit_of;
use crate::{
    Buffer, Cost, Error, QueueIndex, QueueSlot, Row, Search, Stop, Subgraph, VertexId, Weight,
};

/// A priority-queue search: the one to use unless you want the paper's kernels.
///
/// It needs a cost and a [`QueueSlot`] for each vertex, and nothing for an edge: 8 bytes a vertex
/// with `u16` costs and a `u16` index. A step is one edge, one cleared cost or one vertex taken
/// from the queue, and makes at most one pass up or down the heap.
///
/// ```
/// use minplus_core::{Graph, QueueSearch, QueueSlot, Reach, Search, Stop, VertexId};
///
/// let graph = Graph::new(&[0, 1, 2, 2], &[1, 2], &[4u8, 3])?;
/// let (mut costs, mut queue) = ([0u16; 3], [QueueSlot::<u16, u16>::EMPTY; 3]);
/// let mut search = QueueSearch::new(graph, &mut costs, &mut queue)?;
///
/// search.start(&[VertexId(0)], Stop::at_cutoff(5))?;
/// while search.advance(2).is_pending() { /* run the rest of the control loop */ }
/// let found = [Reach::Exact(0), Reach::Exact(4), Reach::BeyondCutoff];
/// assert!(search.finish().iter().eq(found));
/// # Ok::<(), minplus_core::Error>(())
/// ```
#[derive(Debug)]
pub struct QueueSearch<'a, W, C, I = u32> {
    graph: Subgraph<'a, W>,
    costs: &'a mut [C],
    queue: Heap<'a, C, I>,
    stop: Stop<C>,
    phase: Phase,
    /// The costs still to clear, or the slots still to scan of the vertex last settled.
    pending: Range<usize>,
    settled_cost: C,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
        queue: &'a mut [QueueSlot<C, I>],
    ) -> Result<Self, Error> {
        let graph = graph.into();
        let needed = graph.whole.vertex_count();
        let most = Heap::<C, I>::MOST_VERTICES;
        if needed as u64 > most {
            let capacity = most as usize;
            return Err(Error::TooSmall { buffer: Buffer::QueueIndex, needed, capacity });
        }
        Ok(Self {
            graph,
            costs: Buffer::Costs.take(costs, needed)?,
            queue: Heap::new(Buffer::Queue.take(queue, needed)?),
            stop: Stop::NEVER,
            phase: Phase::Clearing,
            pending: 0..needed,
            settled_cost: C::ZERO,
        })
    }

    /// Clears the costs, all but those of the sources, which already wait in the queue.
    fn clear(&mut self, budget: &mut Budget) -> Result<(), Spent> {
        budget.fill(self.costs, &mut self.pending, C::UNREACHABLE)?;
        for source in self.queue.vertices() {
            if let Some(cost) = self.costs.get_mut(source) {
                *cost = C::ZERO;
            }
        }
        Ok(())
    }

    fn settle(&mut self, budget: &mut Budget) -> Result<(), Spent> {
        let mut limit = limit_of(self.stop.cutoff);
        loop {
            for (slot, head, weight) in self.graph.whole.arcs(budget.afford(&mut self.pending)) {
                let Some(known) = self.costs.get_mut(head.index()) else { continue };
                let offer = self.settled_cost.extend(weight);
                if offer < *known && offer <= limit && self.graph.is_open(slot) {
                    // A settled cost cannot fall, so a vertex reached before is still queued.
                    if core::mem::replace(known, offer) == C::UNREACHABLE {
                        self.queue.push(head, offer);
                    } else {
                        self.queue.lower(head, offer);
                    }
                }
            }

            budget.spend()?;
            let Some((vertex, cost)) = self.queue.pop() else { return Ok(()) };
            if cost > limit {
                // It was queued before the target set the cutoff, and its cost is only a guess.
                if let Some(guess) = self.costs.get_mut(vertex.index()) {
                    *guess = C::UNREACHABLE;
                }
                continue;
            }
            if self.stop.target == Some(vertex) {
                (self.stop.cutoff, limit) = (Some(cost), cost);
            }
            (self.pending, self.settled_cost) = (self.graph.whole.slots(vertex), cost);
        }
    }
}

impl<W: Weight, C: Cost, I: QueueIndex> Search<C> for QueueSearch<'_, W, C, I> {
    fn start(&mut self, sources: &[VertexId], stop: Stop<C>) -> Result<(), Error> {
        stop.check(sources, self.costs.len())?;
        self.queue.clear();
        for &source in sources {
            if !self.queue.contains(source) {
                self.queue.push(source, C::ZERO);
            }
        }
        (self.stop, self.phase, self.pending) = (stop, Phase::Clearing, 0..self.costs.len());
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
        Row::new(self.costs, self.stop.cutoff)
    }

    fn is_done(&self) -> bool {
        self.phase == Phase::Done
    }
}
