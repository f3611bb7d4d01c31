//! Relaxes the edges of a bucket's vertices.
//!
//! One search is bound by cache misses and mispredicted branches. So the work goes through short
//! stages, each a loop that decides nothing by a branch and prefetches for the next.

use minplus_core::Weight;

use super::Word;
use super::queue::Entry;
use crate::arcs::Arcs;
use crate::machine::memory::prefetch;

/// How many entries go through the stages together.
pub(super) const CHUNK: usize = 128;
/// How many edges are copied at once, whatever the degree, so that most vertices need no loop.
const STRIDE: usize = 4;
/// How many offers are gathered before they are compared.
const OFFERS: usize = 256;
const ENTRIES_AHEAD: usize = 12;

/// What all the threads on a bucket share.
pub(super) struct Phase<'a, W, C: Word> {
    pub(super) arcs: Arcs<'a, W>,
    pub(super) costs: &'a [C::Cell],
    /// No dearer cost is wanted.
    pub(super) limit: C,
    /// The largest cost in this bucket.
    pub(super) ceiling: u64,
    pub(super) is_shared: bool,
}

/// Work done, in edges and vertices.
#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    pub(super) work: usize,
    /// The part that a cheaper cost within the same bucket may have undone.
    pub(super) wasted: usize,
}

#[derive(Clone, Copy)]
struct Tail<C> {
    cost: C,
    start: u32,
    end: u32,
}

/// One thread's buffers.
pub(super) struct Relaxer<C> {
    tails: [Tail<C>; CHUNK],
    offers: [Entry<C>; OFFERS + STRIDE],
    /// The costs that it has lowered.
    pub(super) lowered: Vec<Entry<C>>,
    pub(super) tally: Tally,
}

impl<C: Word> Relaxer<C> {
    pub(super) fn new() -> Self {
        Self {
            tails: [Tail { cost: C::ZERO, start: 0, end: 0 }; CHUNK],
            offers: [Entry { cost: C::ZERO, vertex: 0 }; OFFERS + STRIDE],
            lowered: Vec::new(),
            tally: Tally::default(),
        }
    }

    pub(super) fn relax<W: Weight>(&mut self, phase: &Phase<'_, W, C>, entries: &[Entry<C>]) {
        for start in (0..entries.len()).step_by(CHUNK) {
            self.relax_chunk(phase, &entries[start..]);
        }
    }

    /// Relaxes the first [`CHUNK`] of `entries`, and prefetches for those after.
    #[inline(always)]
    fn relax_chunk<W: Weight>(&mut self, phase: &Phase<'_, W, C>, entries: &[Entry<C>]) {
        let Arcs { heads, weights, .. } = phase.arcs;
        let tail_count = self.find_tails(phase, entries);
        let mut offer_count = 0;
        for at in 0..tail_count {
            let Tail { cost, start, end } = self.tails[at];
            let (mut slot, end) = (start as usize, end as usize);
            self.tally.work += end - slot + 1;
            loop {
                let offers = &mut self.offers[offer_count..][..STRIDE];
                let mut offer = |heads: &[u32], weights: &[W]| {
                    for (offer, (&vertex, &weight)) in
                        offers.iter_mut().zip(heads.iter().zip(weights))
                    {
                        prefetch(phase.costs, vertex as usize);
                        *offer = Entry { cost: cost.plus(weight), vertex };
                    }
                };
                match (heads.get(slot..slot + STRIDE), weights.get(slot..slot + STRIDE)) {
                    (Some(heads), Some(weights)) => offer(heads, weights),
                    _ => offer(&heads[slot..end], &weights[slot..end]),
                }
                offer_count += (end - slot).min(STRIDE);
                if offer_count >= OFFERS {
                    self.take_offers(phase, std::mem::take(&mut offer_count));
                }
                slot += STRIDE;
                if slot >= end {
                    break;
                }
            }
        }
        self.take_offers(phase, offer_count);
    }

    /// Keeps the entries whose cost has not fallen since, and finds their edges.
    #[inline(always)]
    fn find_tails<W: Weight>(&mut self, phase: &Phase<'_, W, C>, entries: &[Entry<C>]) -> usize {
        let mut count = 0;
        for (at, &Entry { cost, vertex }) in entries.iter().enumerate().take(CHUNK) {
            let ahead = entries[(at + ENTRIES_AHEAD).min(entries.len() - 1)].vertex as usize;
            prefetch(phase.costs, ahead);
            prefetch(phase.arcs.starts, ahead);

            let slots = phase.arcs.slots(vertex as usize);
            let is_current = C::load(&phase.costs[vertex as usize]) == cost;
            let wanted = std::hint::select_unpredictable(is_current, slots.start, 0);
            prefetch(phase.arcs.heads, wanted);
            prefetch(phase.arcs.heads, wanted + 2 * STRIDE);
            prefetch(phase.arcs.weights, wanted);
            self.tails[count % CHUNK] =
                Tail { cost, start: slots.start as u32, end: slots.end as u32 };
            count += usize::from(is_current);
        }
        count
    }

    /// Sifts out the offers that are no better, then lowers costs to the others.
    #[inline]
    fn take_offers<W: Weight>(&mut self, phase: &Phase<'_, W, C>, count: usize) {
        let offers = &mut self.offers[..count];
        let mut better = 0;
        for at in 0..count {
            let offer = offers[at];
            offers[better] = offer;
            better += usize::from(offer.cost < C::load(&phase.costs[offer.vertex as usize]));
        }
        for &offer in offers[..better].iter().filter(|offer| offer.cost <= phase.limit) {
            let cell = &phase.costs[offer.vertex as usize];
            let before = if phase.is_shared { offer.cost.lower(cell) } else { C::load(cell) };
            if offer.cost < before {
                if !phase.is_shared {
                    offer.cost.store(cell);
                }
                self.lowered.push(offer);
                if before.into() <= phase.ceiling && before != C::UNREACHABLE {
                    self.tally.wasted += phase.arcs.slots(offer.vertex as usize).len() + 1;
                }
            }
        }
    }
}
