//! The middle of a search in a small world, where a large share of the vertices wait at once.
//!
//! Filing them in a queue would cost more than relaxing their edges. So there is none: a cost's
//! lowest bit says that its vertex is *pending*, an edge is relaxed by a minimum with no branch,
//! and each round scans the costs for the cheapest pending few. This is ρ-stepping (Dong, Gu, Sun
//! and Zhang, 2021), with the threshold read off a sample.
//!
//! Each thread owns a range of the costs, and posts its offers to their owners, so none needs
//! atomics.

mod part;

use std::mem;
use std::sync::MutexGuard;

use minplus_core::Weight;

pub(super) use self::part::Desk;
use self::part::{Owners, Part, deliver_mail, divide, pending};
use super::Word;
use super::queue::Entry;
use crate::arcs::Arcs;
use crate::machine::team::in_steps;
use crate::profile::Context;
use crate::schedule::{Halt, Schedule};

/// The costs are scanned so many at a time, and their array is padded to a multiple of it.
pub(super) const GROUP: usize = 64;
/// A round aims at this share of the graph. More repeats work, and less spends it on scanning.
const ROUND_SHARE: usize = 32;
/// And stops at this share, as it must when many costs tie.
const FULL_ROUND_SHARE: usize = 8;
/// With less work than this share of the vertices, a round is not worth its scan.
const THIN_ROUND_SHARE: usize = 256;
/// After this many passes' worth of work, the order of a queue is needed.
const MOST_PASSES: usize = 3;

/// The largest cost whose edges can be relaxed with a bit to spare, if any is.
pub(super) fn dearest_tail<C: Word>(context: &Context<'_>) -> Option<u64> {
    (C::UNREACHABLE.into() / 2 - 1).checked_sub(context.weight_bound())
}

pub(super) struct Scan<'a, W> {
    pub(super) context: &'a Context<'a>,
    pub(super) arcs: Arcs<'a, W>,
    pub(super) schedule: &'a Schedule<'a>,
    /// Vertices that are cheaper than this have had their edges relaxed.
    pub(super) floor: u64,
    /// No dearer cost is wanted.
    pub(super) limit: u64,
    pub(super) threads: usize,
}

#[derive(Clone, Copy)]
enum Step<C> {
    Encode,
    /// The edges of the pending vertices whose words are at most this.
    Relax(C),
    ReadMail,
    Decode,
}

impl<W: Weight> Scan<'_, W> {
    /// Lowers `costs` for as long as scans pay. Returns the work done, and the vertices whose edges
    /// are still to be relaxed. No vertex dearer than [`dearest_tail`] may have been relaxed.
    pub(super) fn run<C: Word>(
        &self,
        costs: &mut [C],
        desks: &mut Vec<Desk<C>>,
    ) -> Result<(usize, Vec<Entry<C>>), Halt> {
        let owners = Owners::new(self.threads, costs.len());
        desks.resize_with(self.threads, Desk::default);
        let mut parts = divide(costs, desks, owners);
        let (instructions, size) = (self.context.instructions, self.context.size);
        let dearest = dearest_tail::<C>(self.context).unwrap_or(0).min(self.limit);
        let (mut work, mut is_thin, mut halt) = (0, false, Ok(()));

        let take_step = |part: &mut Part<'_, C>, step| match step {
            Step::Encode => {
                part.encode(instructions, self.floor);
                if self.threads > 1 && self.context.has_hubs() {
                    part.start_sifting(self.context.vertex_count);
                }
            }
            Step::Relax(threshold) => {
                let most_work = size / FULL_ROUND_SHARE / self.threads + 1;
                part.list(instructions, threshold, most_work);
                part.relax(self.arcs, most_work, (self.threads > 1).then_some(owners));
            }
            Step::ReadMail => part.read_mail(),
            Step::Decode => part.decode(instructions, self.limit),
        };
        in_steps(&mut parts, Step::Encode, take_step, |parts, step| match step {
            Step::Encode | Step::ReadMail => {
                halt = self.schedule.poll();
                let goes_on = halt.is_ok() && !is_thin && work / MOST_PASSES < size;
                let threshold = self.threshold(parts, owners).min(pending(dearest));
                Some(if goes_on { Step::Relax(threshold) } else { Step::Decode })
            }
            Step::Relax(_) => {
                let round: usize = parts.iter_mut().map(|part| mem::take(&mut part.work)).sum();
                work += round;
                is_thin = round <= self.context.vertex_count / THIN_ROUND_SHARE;
                deliver_mail(parts);
                Some(Step::ReadMail)
            }
            Step::Decode => None,
        });
        halt.map(|()| (work, parts.iter().flat_map(Part::listed_entries).collect()))
    }

    /// The word up to which pending vertices make about a round's work.
    fn threshold<C: Word>(&self, parts: &[MutexGuard<'_, &mut Part<'_, C>>], owners: Owners) -> C {
        let sample = self.context.work_sample();
        let word_of = |&vertex: &u32| parts[owners.of(vertex as usize)].word_of(vertex as usize);
        let is_pending = |&word: &C| word.into() % 2 == 1 && word != C::UNREACHABLE;
        let mut words: Vec<C> = sample.iter().map(word_of).filter(is_pending).collect();
        let rank = sample.len() / ROUND_SHARE;
        if rank < words.len() { *words.select_nth_unstable(rank).1 } else { C::UNREACHABLE }
    }
}
