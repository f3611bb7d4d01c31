//! One thread's part of the costs, and what it does to them in each step.

use std::mem;
use std::sync::MutexGuard;

use fearless_simd::prelude::*;
use minplus_core::Weight;

use super::GROUP;
use crate::Instructions;
use crate::arcs::Arcs;
use crate::machine::memory::{prefetch, with_capacity};
use crate::machine::simd::vectorize;
use crate::search::Word;
use crate::search::queue::Entry;

const VERTICES_AHEAD: usize = 16;
const OFFERS_AHEAD: usize = 32;
/// Offers are sifted without a branch, and posted once so many have passed.
const POST_RUN: usize = 128;

/// One thread's buffers, kept from search to search.
#[derive(Default)]
pub(in crate::search) struct Desk<C> {
    listed: Vec<u32>,
    /// Offers by the part that they are for, and then by the part that they came from.
    mail: Vec<Vec<Entry<C>>>,
    /// The best offer that it has posted to each vertex, or empty if it does not sift them.
    posted: Vec<C>,
}

/// The costs from vertex `first` on, each doubled, and plus one while its vertex is pending.
pub(super) struct Part<'a, C> {
    first: usize,
    words: &'a mut [C],
    desk: &'a mut Desk<C>,
    pub(super) work: usize,
}

/// Says which part has a vertex, by a multiplication.
#[derive(Clone, Copy)]
pub(super) struct Owners(u64);

impl Owners {
    pub(super) fn new(part_count: usize, vertex_count: usize) -> Self {
        Self(((part_count as u64) << 32) / (vertex_count / GROUP) as u64)
    }

    #[inline(always)]
    pub(super) fn of(self, vertex: usize) -> usize {
        (((vertex / GROUP) as u64 * self.0) >> 32) as usize
    }
}

/// The word of a pending vertex. A cost too large for that has the largest that is reached.
#[inline(always)]
pub(super) fn pending<C: Word>(cost: u64) -> C {
    C::truncated(cost.min(C::UNREACHABLE.into() / 2 - 1) * 2 + 1)
}

pub(super) fn divide<'a, C>(
    mut costs: &'a mut [C],
    desks: &'a mut [Desk<C>],
    owners: Owners,
) -> Vec<Part<'a, C>> {
    let (part_count, mut first) = (desks.len(), 0);
    let parts = desks.iter_mut().enumerate().map(|(index, desk)| {
        let groups = (first..first + costs.len()).step_by(GROUP);
        let len = GROUP * groups.take_while(|&vertex| owners.of(vertex) == index).count();
        let words;
        (words, costs) = mem::take(&mut costs).split_at_mut(len);
        desk.mail.resize_with(part_count, Vec::new);
        desk.mail.iter_mut().for_each(Vec::clear);
        first += len;
        Part { first: first - len, words, desk, work: 0 }
    });
    parts.collect()
}

pub(super) fn deliver_mail<C>(mut parts: &mut [MutexGuard<'_, &mut Part<'_, C>>]) {
    let mut index = 0;
    while let Some(part) = parts.split_off_first_mut() {
        for (other, mail) in parts.iter_mut().zip(&mut part.desk.mail[index + 1..]) {
            mem::swap(mail, &mut other.desk.mail[index]);
        }
        index += 1;
    }
}

impl<C: Word> Part<'_, C> {
    pub(super) fn word_of(&self, vertex: usize) -> C {
        self.words[vertex - self.first]
    }

    pub(super) fn encode(&mut self, instructions: Instructions, floor: u64) {
        let (words, floor) = (&mut *self.words, C::truncated(floor));
        vectorize!(instructions, _simd => for word in words {
            let doubled = C::truncated((*word).into() << 1 | u64::from(*word >= floor));
            *word = if *word == C::UNREACHABLE { *word } else { doubled };
        });
    }

    /// Turns the words back into costs, and lists the vertices that were pending.
    pub(super) fn decode(&mut self, instructions: Instructions, limit: u64) {
        let limit = pending(limit);
        self.list(instructions, limit, usize::MAX);
        let words = &mut *self.words;
        vectorize!(instructions, _simd => for word in words {
            *word = if *word > limit { C::UNREACHABLE } else { C::truncated((*word).into() >> 1) };
        });
    }

    pub(super) fn listed_entries(&self) -> impl Iterator<Item = Entry<C>> {
        let entry =
            |&at: &u32| Entry { cost: self.words[at as usize], vertex: self.first as u32 + at };
        self.desk.listed.iter().map(entry)
    }

    /// Lists the places of the pending words up to `threshold`, until there are `most`.
    pub(super) fn list(&mut self, instructions: Instructions, threshold: C, most: usize) {
        /// So many places are written whether or not they are there, to spare a branch.
        const BURST: usize = 4;
        let (words, mut listed) = (&*self.words, mem::take(&mut self.desk.listed));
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
        self.desk.listed = listed;
    }

    pub(super) fn relax<W: Weight>(
        &mut self,
        arcs: Arcs<'_, W>,
        most_work: usize,
        owners: Option<Owners>,
    ) {
        let Desk { listed, mail, posted } = &mut *self.desk;
        let (words, first, posted) = (&mut *self.words, self.first, posted.as_mut_slice());
        let Some(owners) = owners else {
            self.work = for_each_offer(arcs, first, words, listed, most_work, lower);
            return;
        };
        if posted.is_empty() {
            self.work = for_each_offer(arcs, first, words, listed, most_work, |_, head, cost| {
                mail[owners.of(head)].push(Entry { cost, vertex: head as u32 });
            });
            return;
        }
        let (mut offers, mut len) = ([Entry { cost: C::ZERO, vertex: 0 }; POST_RUN], 0);
        self.work = for_each_offer(arcs, first, words, listed, most_work, |_, head, cost| {
            offers[len % POST_RUN] = Entry { cost, vertex: head as u32 };
            len += usize::from(cost < posted[head]);
            if len == POST_RUN {
                post(&offers, owners, posted, mail);
                len = 0;
            }
        });
        post(&offers[..len], owners, posted, mail);
    }

    /// From now on it posts only the offers that beat its earlier ones. That pays where vertices
    /// get many each.
    pub(super) fn start_sifting(&mut self, vertex_count: usize) {
        let posted = &mut self.desk.posted;
        if posted.capacity() < vertex_count {
            *posted = with_capacity(vertex_count);
        }
        posted.clear();
        posted.resize(vertex_count, C::UNREACHABLE);
    }

    pub(super) fn read_mail(&mut self) {
        let (words, first) = (&mut *self.words, self.first);
        for mail in &mut self.desk.mail {
            for (at, offer) in mail.iter().enumerate() {
                if let Some(later) = mail.get(at + OFFERS_AHEAD) {
                    prefetch(words, later.vertex as usize - first);
                }
                lower(words, offer.vertex as usize - first, offer.cost);
            }
            mail.clear();
        }
    }
}

#[inline(never)]
fn post<C: Word>(
    offers: &[Entry<C>],
    owners: Owners,
    posted: &mut [C],
    mail: &mut [Vec<Entry<C>>],
) {
    for &offer in offers {
        lower(posted, offer.vertex as usize, offer.cost);
        mail[owners.of(offer.vertex as usize)].push(offer);
    }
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

/// Makes an offer along each edge of the listed vertices, which are then no longer pending.
/// Returns the work done, which stops soon after `most_work`.
#[inline(never)]
fn for_each_offer<C: Word, W: Weight>(
    arcs: Arcs<'_, W>,
    first: usize,
    words: &mut [C],
    listed: &[u32],
    most_work: usize,
    mut offer: impl FnMut(&mut [C], usize, C),
) -> usize {
    let mut work = 0;
    for (at, &place) in listed.iter().enumerate() {
        if let Some(&later) = listed.get(at + 2 * VERTICES_AHEAD) {
            prefetch(arcs.starts, first + later as usize);
            prefetch(words, later as usize);
        }
        if let Some(&later) = listed.get(at + VERTICES_AHEAD) {
            let slots = arcs.slots(first + later as usize);
            prefetch(arcs.heads, slots.start);
            prefetch(arcs.heads, slots.end.wrapping_sub(1));
            prefetch(arcs.weights, slots.start);
        }
        let (tail, word) = (first + place as usize, words[place as usize].into());
        words[place as usize] = C::truncated(word - 1);
        for (head, weight) in arcs.edges_of(tail) {
            offer(words, head, C::truncated(word + 2 * weight.into()));
        }
        work += arcs.slots(tail).len() + 1;
        if work >= most_work {
            break;
        }
    }
    work
}
