//! Sweeps the core until no line changes, which is Bellman and Ford's method for all lanes at once.
//!
//! A sweep that pulls takes the paper's two kernels in turn, on a few pieces at a time. *Relax* only
//! reads the lines, and *commit* writes each where it lies, so a crew can share both with no atomics.

use std::hint::select_unpredictable;

use fearless_simd::prelude::*;
use minplus_core::Weight;
use minplus_host::bits::Bits;
use minplus_host::crew::Crew;
use minplus_host::handover::Halt;
use minplus_host::memory::{Grow, collect, prefetch};
use minplus_host::{vectorize, with_words};

use super::cell::{Cells, Lines};
use super::core::PIECE;
use super::job::Job;
use super::pull::EDGES_AHEAD;
use super::push::Pusher;
use super::stages::STAGES;
use crate::context::POLL_WORK;
use crate::line::{Lane, Line};
use crate::search::{Goal, Searcher};

/// The searches that start a full batch off take one pass in this many, in all.
const HEAD_START_SHARE: usize = 24;
/// A search stops only between buckets, and one bucket may hold most of the graph. Once the head
/// starts have taken this many times their share, the other sources go without.
const HEAD_START_OVERRUN: usize = 4;
/// They are a small part of the work, and each searcher has an array of costs, so only so many run.
const MOST_SEARCHERS: usize = 4;
/// A member relaxes at most so many pieces before it commits them, which stay in its own cache.
const PIECES_PER_MEMBER: usize = 32;
/// And does so in this many parts, so that another can take some over.
const PARTS_PER_MEMBER: usize = 4;
/// A crew of one waits for nobody, so it takes only as many as stay in the first-level cache.
const PIECES_ALONE: usize = 4;

#[derive(Default)]
pub(super) struct Settler {
    /// The places whose lines have changed since their edges were last relaxed.
    pub(super) changed: Bits,
    offers: Vec<Line>,
}

/// How many of so many pieces each member of a crew takes, in a pass that has no steps.
pub(super) fn pieces_per_member(piece_count: usize, crew: &Crew) -> usize {
    piece_count.div_ceil(crew.size()).max(1)
}

/// Likewise of so many lines, in whole pieces.
pub(super) fn lines_per_member(line_count: usize, crew: &Crew) -> usize {
    PIECE * pieces_per_member(line_count.div_ceil(PIECE), crew)
}

pub(super) fn fill(lines: &mut [Line], line: Line, crew: &Crew) {
    let len = lines_per_member(lines.len(), crew);
    crew.for_each(lines.chunks_mut(len), |lines| lines.fill(line));
}

impl Settler {
    /// Settles the vertices nearest each source by a search. In a small world they are few, yet
    /// hold the larger part of every path, so this saves many sweeps.
    pub(super) fn give_head_start<T: Lane>(
        &mut self,
        job: &Job<'_>,
        crew: &Crew,
        searchers: &mut [&mut Searcher],
        lines: &mut [Line],
    ) -> Result<(), Halt> {
        let (core, count) = (&job.layout.core, searchers.len().min(MOST_SEARCHERS));
        let most_work = job.context.profile.size / HEAD_START_SHARE / T::COUNT;
        let mut allowance = HEAD_START_OVERRUN * most_work * T::COUNT;
        let mut starts =
            Vec::from_iter(searchers.iter_mut().map(|searcher| (searcher, 0, Vec::new())));
        for (sources, first_lane) in job.sources.chunks(count).zip((0..).step_by(count)) {
            let starts = &mut starts[..sources.len()];
            crew.try_for_each(starts.iter_mut().zip(sources.chunks(1)), |(start, sources)| {
                let (searcher, work, reached) = start;
                let goal =
                    Goal { sources, targets: None, cutoff: job.cutoff, most_work, rho: None };
                *work = searcher.run(job.context, &goal)?.work;
                searcher.list_reached(reached)?;
                reached.iter_mut().for_each(|(vertex, _)| *vertex = core.places[*vertex as usize]);
                Ok::<_, Halt>(())
            })?;
            let Some(left) = allowance.checked_sub(starts.iter().map(|start| start.1).sum()) else {
                break;
            };
            allowance = left;

            let pieces = pieces_per_member(core.piece_count(), crew);
            let parts =
                lines.chunks_mut(pieces * PIECE).zip(self.changed.words_mut().chunks_mut(pieces));
            let lists = Vec::from_iter(starts.iter().map(|start| start.2.as_slice()));
            crew.for_each(parts.enumerate(), |(part, (lines, changed))| {
                for (lane, reached) in (first_lane..).zip(&lists) {
                    write_lane::<T>(lane, reached, part * pieces * PIECE, lines, changed);
                }
            });
        }
        Ok(())
    }

    /// Returns the work done, unless that is too much. No line may have a cost above the cutoff, and none
    /// gets one. After the core's lines comes one that is `FAR`.
    pub(super) fn settle<T: Lane>(
        &mut self,
        job: &Job<'_>,
        crew: &Crew,
        lines: &mut [Line],
    ) -> Result<Option<usize>, Halt> {
        let (core, mut work, mut has_pulled) = (&job.layout.core, 0, false);
        while self.changed.next_from(0).is_some() {
            if work > job.most_work {
                return Ok(None);
            }
            let pulls = core.pulling_pays(&self.changed, crew.size());
            if pulls {
                let skips = has_pulled && core.skipping_pays(&self.changed);
                self.pull::<T>(job, crew, lines, skips)?;
                work += core.pull_work();
            } else {
                work += self.push::<T>(job, crew, lines)?;
            }
            has_pulled = pulls;
        }
        Ok(Some(work))
    }

    /// If it `skips`, a tail that is not in `changed` gives way to the line that is `FAR`, which is in the
    /// cache. That is safe only after another pull, when each head has seen all of its tails' older changes.
    fn pull<T: Lane>(
        &mut self,
        job: &Job<'_>,
        crew: &Crew,
        lines: &mut [Line],
        skips: bool,
    ) -> Result<(), Halt> {
        let (&Job { context, layout, .. }, mut work) = (job, 0);
        let (core, cutoff) = (&layout.core, job.limit::<T>());
        // A round's pieces do not see each other's new costs, so it is no longer than a stage.
        let share = (core.piece_count() / STAGES / crew.size()).clamp(1, PIECES_PER_MEMBER);
        let part = share.div_ceil(PARTS_PER_MEMBER);
        let (part, round) = match crew.size() {
            1 => (part.min(PIECES_ALONE), part.min(PIECES_ALONE)),
            size => (part, share * size),
        };
        self.offers.try_resize(round * PIECE, Line::ZERO)?;
        // The others have no edge to pull along.
        self.changed.words_mut()[core.entered_pieces()..].fill(0);
        for first in (0..core.entered_pieces()).step_by(round) {
            let places = first * PIECE..core.len().min((first + round) * PIECE);
            let (offers, from) = (&mut self.offers[..places.len()], &*lines);
            let parts = offers.chunks_mut(part * PIECE).zip((first..).step_by(part));
            let (changed, far) = (&self.changed, core.len() as u32);
            crew.for_each(parts, |(offers, first)| {
                let tails = core.tails(first..first + offers.len().div_ceil(PIECE));
                let skip =
                    |&tail: &u32| select_unpredictable(changed.contains(tail as usize), tail, far);
                let fewer = skips.then(|| collect(tails.iter().map(skip)).ok()).flatten();
                let tails = fewer.as_deref().unwrap_or(tails);
                with_words!(core.weights(), weights => vectorize!(context.instructions, simd => {
                    core.pull(Lines::<T, _>::new(simd), (first, tails, weights), from, offers);
                }));
            });
            let own = lines[places.clone()].chunks_mut(part * PIECE);
            let changed = self.changed.words_mut()[first..].chunks_mut(part);
            crew.for_each(own.zip(changed).zip(offers.chunks(part * PIECE)), |(own, offers)| {
                vectorize!(context.instructions, simd => commit::<T, _>(simd, own, offers, cutoff));
            });
            work += core.edge_count(first..places.end.div_ceil(PIECE));
            if work >= POLL_WORK {
                work = 0;
                context.schedule.poll()?;
            }
        }
        Ok(())
    }

    /// Returns the work done. It breaks off if so many lines have changed that pulling pays.
    fn push<T: Lane>(
        &mut self,
        job: &Job<'_>,
        crew: &Crew,
        lines: &mut [Line],
    ) -> Result<usize, Halt> {
        let (&Job { context, layout, .. }, changed) = (job, &mut self.changed);
        let (upward, cutoff) = (layout.upward(context.graph), job.limit::<T>());
        let mut pusher = Pusher::new(&layout.core, upward.shape());
        while pusher.gather(changed, lines) {
            with_words!(upward.weights, weights => vectorize!(context.instructions, simd => {
                push::<T, _, _>(simd, &pusher, weights, lines, changed, cutoff);
            }));
            if pusher.is_due_to_poll() {
                context.schedule.poll()?;
            }
            if pusher.is_between_tails() && layout.core.pulling_pays(changed, crew.size()) {
                break;
            }
        }
        Ok(pusher.work)
    }
}

/// Writes those of a search's costs that belong in `lines`, which begin at the place `first`.
fn write_lane<T: Lane>(
    lane: usize,
    reached: &[(u32, u64)],
    first: usize,
    lines: &mut [Line],
    changed: &mut [u64],
) {
    for (at, &(place, cost)) in reached.iter().enumerate() {
        if let Some(&(later, _)) = reached.get(at + EDGES_AHEAD) {
            prefetch(lines, (later as usize).wrapping_sub(first).min(lines.len()));
        }
        let place = (place as usize).wrapping_sub(first);
        if let Some(line) = lines.get_mut(place) {
            line.lanes_mut()[lane] = T::clamped(cost);
            changed[place / PIECE] |= 1 << (place % PIECE);
        }
    }
}

#[inline(always)]
fn commit<T: Lane, S: Simd>(
    simd: S,
    (lines, changed): (&mut [Line], &mut [u64]),
    offers: &[Line],
    cutoff: T::Word,
) {
    for ((lines, offers), changed) in lines.chunks_mut(PIECE).zip(offers.chunks(PIECE)).zip(changed)
    {
        let mut bits = 0;
        for (at, (line, offer)) in lines.iter_mut().zip(offers).enumerate() {
            let (before, after) =
                (line.load::<T, S>(simd), within::<T, S>(simd, offer.load::<T, S>(simd), cutoff));
            line.store::<T, S>(after);
            bits |= u64::from(T::differ(simd, before, after)) << at;
        }
        *changed = bits;
    }
}

#[inline(always)]
fn push<T: Lane, W: Weight, S: Simd>(
    simd: S,
    pusher: &Pusher<'_>,
    weights: &[W],
    lines: &mut [Line],
    changed: &mut Bits,
    cutoff: T::Word,
) {
    let (cells, mut unchanged) = (Lines::<T, S>::new(simd), Line::ZERO);
    pusher.prefetch(lines, weights);
    for edges in pusher.run() {
        let costs = cells.load(&lines[edges.tail]);
        for (at, &weight) in weights[edges.slot..][..edges.heads.len()].iter().enumerate() {
            let head = edges.head(at, lines);
            let before = cells.load(&lines[head]);
            let after =
                T::least::<S>(before, within::<T, S>(simd, T::extend::<S>(costs, weight), cutoff));
            let is_changed = T::differ(simd, before, after);
            // A line that is not written need not be written back to memory.
            select_unpredictable(is_changed, &mut lines[head], &mut unchanged).store::<T, S>(after);
            changed.insert_if(head, is_changed);
        }
    }
}

/// With `FAR` in the place of every cost above `cutoff`.
#[inline(always)]
pub(super) fn within<T: Lane, S: Simd>(
    simd: S,
    costs: T::Vector<S>,
    cutoff: T::Word,
) -> T::Vector<S> {
    let far = T::Vector::<S>::splat(simd, T::FAR);
    if cutoff < T::FAR { costs.simd_le(cutoff).select(costs, far) } else { costs }
}
