//! ρ-stepping (Dong, Gu, Sun and Zhang, 2021), for the middle of a search in a small world, where a
//! large share of the vertices wait at once.
//!
//! Queueing them would cost more than relaxing their edges. So there is no queue: a cost's lowest
//! bit says that its vertex is *pending*, an edge is relaxed by a minimum with no branch, and each
//! round scans the costs for the cheapest pending few, with the threshold read off a sample.
//!
//! Each thread owns a range of the costs, so none needs atomics. A few threads each keep their best
//! offers in an array, which the owners merge after each round. For more that is too slow, and they
//! leave every offer in an outbox for its owner.

mod offers;
mod part;

use minplus_core::Weight;
use minplus_host::arcs::Arcs;
use minplus_host::crew::Crew;
use minplus_host::handover::Halt;
use minplus_host::memory::collect;

use self::offers::Owners;
pub(super) use self::part::{GROUP, Part};
use self::part::{decode, encode, pending};
use super::queue::Entry;
use super::word::Word;
use crate::context::Context;

/// A round aims at one part in this many of the graph. More repeats work, and less spends it on
/// scanning. A shared round is twice that, as each ends with a merge.
const ROUND_SHARE: usize = 32;
/// And stops at one part in this many, as it must when many costs tie.
const FULL_ROUND_SHARE: usize = 8;
/// With less work than one vertex in this many, a round is not worth its scan.
const THIN_ROUND_SHARE: usize = 256;
/// After this many passes' worth of work, the order of a queue is needed.
const MOST_PASSES: usize = 3;
/// Arrays of offers are the quicker while the graph has this much work a vertex for each thread.
const WORK_PER_MERGE: usize = 2;

/// The largest cost whose edges can be relaxed with a bit to spare, if any is.
pub(super) fn dearest_tail<C: Word>(context: Context<'_>) -> Option<u64> {
    (C::UNREACHABLE.into() / 2 - 1).checked_sub(context.weight_bound())
}

pub(super) struct RhoStepping<'a, W> {
    pub(super) context: Context<'a>,
    pub(super) arcs: Arcs<'a, W>,
    /// Vertices that are cheaper than this have had their edges relaxed.
    pub(super) floor: u64,
    /// No dearer cost is wanted.
    pub(super) limit: u64,
    pub(super) threads: usize,
}

impl<W: Weight> RhoStepping<'_, W> {
    /// Lowers `costs` for as long as rounds pay. Returns the work done, and the vertices whose edges
    /// are still to be relaxed. No vertex dearer than [`dearest_tail`] may have been relaxed.
    pub(super) fn run<C: Word>(
        &self,
        costs: &mut [C],
        parts: &mut Vec<Part<C>>,
    ) -> Result<(usize, Vec<Entry<C>>), Halt> {
        let (owners, instructions) =
            (Owners::new(self.threads, costs.len()), self.context.instructions);
        parts.resize_with(self.threads, Part::default);
        parts
            .iter_mut()
            .zip(owners.ranges())
            .try_for_each(|(part, own)| part.begin(own, self.threads))?;
        let work = Crew::gather(self.threads, |crew| {
            crew.for_each(owners.divide(costs), |words| encode(instructions, words, self.floor));
            let work = self.take_rounds(crew, owners, costs, parts);
            crew.for_each(parts.iter_mut().zip(owners.divide(costs)), |(part, words)| {
                part.list(instructions, words, pending(self.limit), usize::MAX);
                decode(instructions, words, self.limit);
            });
            work
        })?;
        let entry = |vertex: usize| Entry { cost: costs[vertex], vertex: vertex as u32 };
        Ok((work, collect(parts.iter().flat_map(Part::listed).map(entry))?))
    }

    /// Returns the work done.
    fn take_rounds<C: Word>(
        &self,
        crew: &Crew,
        owners: Owners,
        words: &mut [C],
        parts: &mut [Part<C>],
    ) -> Result<usize, Halt> {
        let Context { profile, instructions, schedule, .. } = self.context;
        let dearest = pending(dearest_tail::<C>(self.context).unwrap_or(0).min(self.limit));
        let (most_work, mut work) = (profile.size / FULL_ROUND_SHARE / self.threads + 1, 0);
        let has_outboxes = self.threads * WORK_PER_MERGE > profile.size / profile.vertex_count;
        while work / MOST_PASSES < profile.size {
            schedule.poll()?;
            let threshold = self.threshold(words).min(dearest);
            if let [part] = parts {
                part.list(instructions, words, threshold, most_work);
                part.relax(self.arcs, words, most_work);
            } else {
                let all = &*words;
                crew.try_for_each(&mut *parts, |part| {
                    part.list(instructions, &all[part.own.clone()], threshold, most_work);
                    part.send(self.arcs, all, most_work, has_outboxes.then_some(owners))
                })?;
                crew.for_each(owners.divide(words).enumerate(), |(at, words)| {
                    Part::receive(instructions, parts, at, words);
                });
            }
            let round: usize = parts.iter().map(|part| part.work).sum();
            work += round;
            if round <= profile.vertex_count / THIN_ROUND_SHARE {
                break;
            }
        }
        Ok(work)
    }

    /// The word up to which pending vertices make about a round's work.
    fn threshold<C: Word>(&self, words: &[C]) -> C {
        let sample = self.context.work_sample();
        let is_pending = |&word: &C| word.into() % 2 == 1 && word != C::UNREACHABLE;
        let words = sample.iter().map(|&vertex| words[vertex as usize]);
        let (mut words, rank) = (
            Vec::from_iter(words.filter(is_pending)),
            sample.len() * self.threads.min(2) / ROUND_SHARE,
        );
        if rank < words.len() { *words.select_nth_unstable(rank).1 } else { C::UNREACHABLE }
    }
}
