//! Relaxes the edges of a bucket's vertices.
//!
//! One search is bound by cache misses and mispredicted branches. So the edges are first listed,
//! and then relaxed in one flat loop. Neither loop decides anything by a branch, which lets the
//! processor run far ahead and overlap the misses.

use std::hint::select_unpredictable;

use minplus_core::Weight;
use minplus_host::arcs::Arcs;
use minplus_host::memory::{OutOfMemory, prefetch};

use super::queue::Entry;
use super::word::Word;

/// How many edges are listed at once, whatever the degree, so that most vertices need no loop.
const STRIDE: usize = 4;
/// How many edges are listed before they are relaxed: enough to overlap their misses, and few
/// enough for the lists to stay in the first-level cache.
const RUN: usize = 256;
/// A vertex's offset and cost are prefetched this many entries early, which covers a miss.
const ENTRIES_AHEAD: usize = 24;

/// What a bucket is relaxed against.
pub(super) struct Phase<'a, W, C> {
    pub(super) arcs: Arcs<'a, W>,
    pub(super) costs: &'a mut [C],
    /// No dearer cost is wanted.
    pub(super) limit: C,
    /// The largest cost in this bucket.
    pub(super) ceiling: C,
}

/// Work done, in edges and vertices.
#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    pub(super) work: usize,
    /// The part that a cheaper cost within the same bucket may have undone.
    pub(super) wasted: usize,
}

#[repr(align(128))] // So that no two threads write to one cache line.
pub(super) struct Relaxer<C> {
    /// The listed edges, each with the cost of its tail.
    slots: [u32; RUN + STRIDE],
    tail_costs: [C; RUN + STRIDE],
    offers: [Entry<C>; RUN + STRIDE],
    pub(super) tally: Tally,
}

impl<C: Word> Relaxer<C> {
    pub(super) fn new() -> Self {
        Self {
            slots: [0; _],
            tail_costs: [C::ZERO; _],
            offers: [Entry { cost: C::ZERO, vertex: 0 }; _],
            tally: Tally::default(),
        }
    }

    /// Gives `enqueue` the costs that it lowers, some at a time.
    #[inline]
    pub(super) fn relax<W: Weight>(
        &mut self,
        mut phase: Phase<'_, W, C>,
        bucket: &[Entry<C>],
        mut enqueue: impl FnMut(&[Entry<C>]) -> Result<(), OutOfMemory>,
    ) -> Result<(), OutOfMemory> {
        let (arcs, mut listed) = (phase.arcs, 0);
        self.tally.work += bucket.len();
        for (at, &Entry { cost, vertex }) in bucket.iter().enumerate() {
            if let Some(later) = bucket.get(at + ENTRIES_AHEAD) {
                prefetch(arcs.starts, later.vertex as usize);
                prefetch(phase.costs, later.vertex as usize);
            }
            let slots = arcs.slots(vertex as usize);
            prefetch(arcs.heads, slots.start);
            prefetch(arcs.heads, slots.end);
            prefetch(arcs.weights, slots.start);
            // An entry whose cost has fallen since has been queued again.
            let is_current = phase.costs[vertex as usize] == cost;
            let mut left = select_unpredictable(is_current, slots.end - slots.start, 0);
            let mut slot = slots.start as u32;
            loop {
                let stride: [u32; STRIDE] = std::array::from_fn(|at| slot.wrapping_add(at as u32));
                self.slots[listed % RUN..][..STRIDE].copy_from_slice(&stride);
                self.tail_costs[listed % RUN..][..STRIDE].fill(cost);
                listed += left.min(STRIDE);
                if listed >= RUN {
                    enqueue(self.relax_listed(&mut phase, listed))?;
                    listed = 0;
                }
                if left <= STRIDE {
                    break;
                }
                (slot, left) = (slot + STRIDE as u32, left - STRIDE);
            }
        }
        enqueue(self.relax_listed(&mut phase, listed))
    }

    #[inline(never)]
    fn relax_listed<W: Weight>(
        &mut self,
        phase: &mut Phase<'_, W, C>,
        listed: usize,
    ) -> &[Entry<C>] {
        let Phase { arcs: Arcs { heads, weights, .. }, limit, ceiling, .. } = *phase;
        let (costs, weights) = (&mut *phase.costs, &weights[..heads.len()]);
        // Nothing is written to the costs in this loop, or each read would wait for the one before.
        let mut offered = 0;
        for (&slot, &tail_cost) in self.slots[..listed].iter().zip(&self.tail_costs) {
            let (vertex, cost) = (heads[slot as usize], tail_cost.plus(weights[slot as usize]));
            self.offers[offered] = Entry { cost, vertex };
            offered += usize::from(cost < costs[vertex as usize]);
        }
        let mut lowered = 0;
        for at in 0..offered {
            let offer = self.offers[at];
            let before = costs[offer.vertex as usize];
            if offer.cost < before && offer.cost <= limit {
                costs[offer.vertex as usize] = offer.cost;
                self.offers[lowered] = offer;
                lowered += 1;
                if before <= ceiling {
                    self.tally.wasted += phase.arcs.slots(offer.vertex as usize).len() + 1;
                }
            }
        }
        self.tally.work += listed;
        &self.offers[..lowered]
    }
}
