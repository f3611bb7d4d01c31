//! One thread's part of the costs, and what it does to them in each round.
//!
//! A *word* is a cost doubled, and plus one while its vertex is pending.

use std::convert::Infallible;
use std::mem;
use std::ops::Range;

use fearless_simd::prelude::*;
use minplus_core::Weight;
use minplus_host::arcs::Arcs;
use minplus_host::memory::{Grow, OutOfMemory, prefetch};
use minplus_host::simd::Instructions;
use minplus_host::vectorize;

use super::offers::{Outbox, Owners};
use crate::search::queue::Entry;
use crate::search::word::Word;

/// The costs are scanned so many at a time, a bit of a word for each, and their array is padded to
/// a multiple of it.
pub(in crate::search) const GROUP: usize = 64;
/// So many places are listed whether or not they are there, to spare a branch.
const BURST: usize = 4;
/// A vertex's edges are prefetched this many vertices early, and its offset twice as early.
const VERTICES_AHEAD: usize = 16;
/// An offer's cost is prefetched this many offers early, which covers a miss to memory.
const OFFERS_AHEAD: usize = 32;

/// Its buffers are kept from search to search.
#[derive(Default)]
#[repr(align(128))] // So that no two threads write to one cache line.
pub(in crate::search) struct Part<C> {
    pub(super) own: Range<usize>,
    /// Places among its own vertices.
    listed: Vec<u32>,
    /// By the part that the offers are for.
    outboxes: Vec<Outbox<C>>,
    /// By vertex, in place of the outboxes: the best offer that it has made.
    best: Vec<C>,
    /// That of its last round.
    pub(super) work: usize,
}

/// The word of a pending vertex. A cost too large for that has the largest that is reached.
#[inline(always)]
pub(super) fn pending<C: Word>(cost: u64) -> C {
    C::truncated(cost.min(C::UNREACHABLE.into() / 2 - 1) * 2 + 1)
}

pub(super) fn encode<C: Word>(instructions: Instructions, words: &mut [C], floor: u64) {
    let floor = C::truncated(floor);
    vectorize!(instructions, _simd => for word in words {
        let doubled = C::truncated((*word).into() << 1 | u64::from(*word >= floor));
        *word = if *word == C::UNREACHABLE { *word } else { doubled };
    });
}

pub(super) fn decode<C: Word>(instructions: Instructions, words: &mut [C], limit: u64) {
    let limit = pending(limit);
    vectorize!(instructions, _simd => for word in words {
        *word = if *word > limit { C::UNREACHABLE } else { C::truncated((*word).into() >> 1) };
    });
}

impl<C: Word> Part<C> {
    /// Makes room for all but the offers.
    pub(super) fn begin(
        &mut self,
        own: Range<usize>,
        part_count: usize,
    ) -> Result<(), OutOfMemory> {
        self.own = own;
        self.outboxes.resize_with(part_count, Outbox::default);
        self.best.clear();
        self.listed.clear();
        self.listed.make_room(self.own.len() + BURST)
    }

    pub(super) fn listed(&self) -> impl Iterator<Item = usize> {
        self.listed.iter().map(|&place| self.own.start + place as usize)
    }

    /// Lists the places of its pending `words` up to `threshold`, until there are `most`.
    pub(super) fn list(
        &mut self,
        instructions: Instructions,
        words: &[C],
        threshold: C,
        most: usize,
    ) {
        let mut listed = mem::take(&mut self.listed);
        listed.clear();
        vectorize!(instructions, simd => {
            for (group, first) in words.as_chunks().0.iter().zip((0u32..).step_by(GROUP)) {
                let mut found = find_pending(simd, group, threshold);
                let len = listed.len() + found.count_ones() as usize;
                loop {
                    listed.extend_from_slice(&[(); BURST].map(|()| {
                        let place = first.wrapping_add(found.trailing_zeros());
                        found &= found.wrapping_sub(1);
                        place
                    }));
                    if found == 0 {
                        break;
                    }
                }
                listed.truncate(len);
                if len >= most {
                    break;
                }
            }
        });
        self.listed = listed;
    }

    /// Relaxes the edges of the listed vertices in place, when it is the only part.
    pub(super) fn relax<W: Weight>(
        &mut self,
        arcs: Arcs<'_, W>,
        words: &mut [C],
        most_work: usize,
    ) {
        let relax = |words: &mut [C], tail: usize| {
            let word = words[tail];
            words[tail] = C::truncated(word.into() - 1);
            word
        };
        let Ok(()) = self.for_each_offer::<_, _, Infallible>(
            arcs,
            most_work,
            words,
            relax,
            |words, head, offer| {
                lower(words, head as usize, offer);
                Ok(())
            },
        );
    }

    /// Makes the offers of the listed vertices, for their owners to [`receive`](Self::receive). Without
    /// `owners` it keeps only the best for each vertex.
    pub(super) fn send<W: Weight>(
        &mut self,
        arcs: Arcs<'_, W>,
        words: &[C],
        most_work: usize,
        owners: Option<Owners>,
    ) -> Result<(), OutOfMemory> {
        let (mut outboxes, mut best) = (mem::take(&mut self.outboxes), mem::take(&mut self.best));
        outboxes.iter_mut().for_each(|outbox| outbox.0.clear());
        if let Some(owners) = owners {
            let outboxes = outboxes.as_mut_slice();
            self.for_each_offer(
                arcs,
                most_work,
                outboxes,
                |_, tail| words[tail],
                |outboxes, vertex, cost| {
                    outboxes[owners.of(vertex)].0.try_push(Entry { cost, vertex })
                },
            )?;
        } else {
            // Their owners have read these lines. Taking them back in order is quicker than at random.
            if !best.is_empty() {
                best[..self.own.start].fill(C::UNREACHABLE);
                best[self.own.end..].fill(C::UNREACHABLE);
            }
            best.try_resize(words.len(), C::UNREACHABLE)?;
            self.for_each_offer(
                arcs,
                most_work,
                best.as_mut_slice(),
                |_, tail| words[tail],
                |best, head, offer| {
                    lower(best, head as usize, offer);
                    Ok::<_, OutOfMemory>(())
                },
            )?;
        }
        (self.outboxes, self.best) = (outboxes, best);
        Ok(())
    }

    /// Lowers the `words` of the part at `at` by what all the parts have sent. The vertices that it has
    /// sent from itself are no longer pending, unless an offer lowers them.
    pub(super) fn receive(instructions: Instructions, parts: &[Self], at: usize, words: &mut [C]) {
        let Self { own, listed, .. } = &parts[at];
        for &place in listed {
            words[place as usize] = C::truncated(words[place as usize].into() - 1);
        }
        for part in parts {
            let (best, offers) =
                (part.best.get(own.clone()).unwrap_or_default(), &part.outboxes[at].0);
            vectorize!(instructions, _simd => for (word, &offer) in words.iter_mut().zip(best) {
                *word = offer.min(*word);
            });
            for (at, offer) in offers.iter().enumerate() {
                if let Some(later) = offers.get(at + OFFERS_AHEAD) {
                    prefetch(words, later.vertex as usize - own.start);
                }
                lower(words, offer.vertex as usize - own.start, offer.cost);
            }
        }
    }

    /// Makes an offer along each edge of the listed vertices, whose words `take` gives. It stops soon
    /// after `most_work`, and takes the vertices that it had no time for off the list.
    #[inline(never)]
    fn for_each_offer<W: Weight, T, E>(
        &mut self,
        arcs: Arcs<'_, W>,
        most_work: usize,
        target: &mut [T],
        take: impl Fn(&mut [T], usize) -> C,
        offer: impl Fn(&mut [T], u32, C) -> Result<(), E>,
    ) -> Result<(), E> {
        let (first, listed, mut work) = (self.own.start, &self.listed[..], 0);
        let mut done = listed.len();
        for (at, &place) in listed.iter().enumerate() {
            if let Some(later) = listed.get(at + VERTICES_AHEAD..=at + 2 * VERTICES_AHEAD) {
                prefetch(arcs.starts, first + later[VERTICES_AHEAD] as usize);
                prefetch_edges(arcs, first + later[0] as usize);
            }
            let tail = first + place as usize;
            let (word, slots) = (take(target, tail).into(), arcs.slots(tail));
            work += slots.len() + 1;
            for (&head, &weight) in arcs.heads[slots.clone()].iter().zip(&arcs.weights[slots]) {
                offer(target, head, C::truncated(word + 2 * weight.into()))?;
            }
            if work >= most_work {
                done = at + 1;
                break;
            }
        }
        self.listed.truncate(done);
        self.work = work;
        Ok(())
    }
}

/// The processor finds the rest of a long list by itself.
#[inline(always)]
fn prefetch_edges<W: Weight>(arcs: Arcs<'_, W>, vertex: usize) {
    let slots = arcs.slots(vertex);
    prefetch(arcs.heads, slots.start);
    prefetch(arcs.weights, slots.start);
    if slots.len() <= 16 {
        return prefetch(arcs.heads, slots.end.wrapping_sub(1));
    }
    for offset in [16, 32, 48, 64] {
        prefetch(arcs.heads, slots.end.min(slots.start + offset));
    }
    prefetch(arcs.weights, slots.end.min(slots.start + 64));
}

/// An offer is odd, so one that only ties with a relaxed vertex's even word leaves it alone.
#[inline(always)]
fn lower<C: Word>(words: &mut [C], at: usize, offer: C) {
    words[at] = words[at].min(offer);
}

/// A bit for each word that is pending and at most `threshold`.
#[inline(always)]
fn find_pending<C: Word, S: Simd>(simd: S, group: &[C; GROUP], threshold: C) -> u64 {
    let (one, mut found) = (C::truncated(1), 0);
    for (at, words) in group.chunks_exact(C::COUNT).enumerate() {
        let words = C::Vector::<S>::from_slice(simd, words);
        found |=
            ((words & one).simd_eq(one) & words.simd_le(threshold)).to_bitmask() << (at * C::COUNT);
    }
    found
}
