//! Δ-stepping (Meyer and Sanders, 2003), with a Δ that tunes itself.
//!
//! Vertices wait in buckets by cost. The cheapest bucket is relaxed all at once, which lets misses
//! overlap, and what got cheaper is queued.

use std::mem;

use minplus_core::{VertexId, Weight};
use minplus_host::arcs::Arcs;
use minplus_host::handover::{Halt, SPARSE_SHARE};
use minplus_host::memory::{Grow, OutOfMemory, filled};

use super::goal::{Ending, Goal, Rho};
use super::queue::{Entry, Queue};
use super::relax::{Phase, Relaxer, Tally};
use super::rho::{self, GROUP, Part, RhoStepping};
use super::word::Word;
use crate::context::{Context, POLL_WORK};

/// The least work between two changes of Δ, so that each rests on a fair sample.
const REVIEW_WORK: usize = 1024;
/// Below this much work a bucket, its overhead shows and there is little to prefetch.
const SMALL_BUCKET_WORK: usize = 128;
/// Δ is halved if more than one part in this many of the work was wasted,
const WASTEFUL_SHARE: usize = 4;
/// and may be doubled if less than one part in this many was.
const THRIFTY_SHARE: usize = 16;
/// If most of it was wasted, Δ is far too large, and is halved this many times at once.
const MOST_HALVINGS: u32 = 3;
/// ρ-stepping scans every cost in each round, so it can pay only once one vertex in this many waits.
const CROWDED_SHARE: usize = 128;
/// The queue must also have grown by an entry for every so much work, as it does in a small world,
const WORK_PER_ENTRY: usize = 8;
/// or else be longer than the frontier of a road network gets.
const LONG_QUEUE: usize = 1 << 13;

pub(super) struct Search<C> {
    /// Padded to a whole [`GROUP`].
    costs: Vec<C>,
    vertex_count: usize,
    queue: Queue<C>,
    relaxer: Box<Relaxer<C>>,
    parts: Vec<Part<C>>,
    /// Every vertex whose cost is set, some more than once, unless they are too many.
    touched: Option<Vec<u32>>,
}

impl<C: Word> Search<C> {
    pub(super) fn new() -> Self {
        Self {
            costs: Vec::new(),
            vertex_count: 0,
            queue: Queue::new(),
            relaxer: Box::new(Relaxer::new()),
            parts: Vec::new(),
            touched: Some(Vec::new()),
        }
    }

    /// The costs, and the vertices that have one if those are known.
    pub(super) fn results(&mut self) -> (&[C], Option<&mut Vec<u32>>) {
        (&self.costs[..self.vertex_count], self.touched.as_mut())
    }

    /// `None` if a cost saturates that a wider word could hold.
    pub(super) fn run<W: Weight>(
        &mut self,
        context: Context<'_>,
        arcs: Arcs<'_, W>,
        goal: &Goal<'_>,
    ) -> Result<Option<Ending>, Halt> {
        self.start(context, goal)?;
        let limit = C::saturating_from(goal.cutoff.unwrap_or(u64::MAX));
        let (mut unsettled, mut rho) = (goal.targets, goal.rho);
        let mut ending = Ending { work: 0, is_broken_off: false, used_rho: false };
        let (mut recent_buckets, mut next_poll) = (0, POLL_WORK);
        // No vertex dearer than this has been relaxed. It is a maximum, as Δ can shrink.
        let mut highest_ceiling = 0;

        while let Some(bucket) = self.queue.take_cheapest()? {
            let ceiling = self.queue.ceiling();
            highest_ceiling = highest_ceiling.max(ceiling);
            let may_widen = size_of::<C>() < size_of::<u64>();
            if may_widen && ceiling >= C::SATURATED.into() && self.has_saturated(&bucket) {
                return Ok(None);
            }
            // Nothing queued is cheaper than this, so every cost up to it is final.
            let floor = || bucket.iter().map(|entry| entry.cost).min().unwrap_or(C::ZERO);
            unsettled = unsettled.map(|targets| self.skip_settled(targets, floor()));
            let is_done = unsettled.is_some_and(<[VertexId]>::is_empty);
            if is_done || ending.work >= goal.most_work {
                self.queue.recycle(bucket);
                return Ok(Some(Ending { is_broken_off: !is_done, ..ending }));
            }

            let queued = self.queue.len() + bucket.len();
            if let Some(Rho { threads, .. }) =
                rho.take_if(|rho| self.is_crowded(queued, ending.work, *rho))
                && rho::dearest_tail::<C>(context) >= Some(highest_ceiling)
            {
                let (floor, limit) = (floor().into(), limit.into());
                self.queue.recycle(bucket);
                self.touched = None;
                let stepping = RhoStepping { context, arcs, floor, limit, threads };
                let (work, pending) = stepping.run(&mut self.costs, &mut self.parts)?;
                self.queue.refill(self.queue.shift(), &pending)?;
                ending = Ending { work: ending.work + work, used_rho: true, ..ending };
                continue;
            }

            ending.work += self.relax(arcs, &bucket, limit, ceiling)?;
            self.queue.recycle(bucket);
            recent_buckets += 1;
            if self.relaxer.tally.work >= REVIEW_WORK.max(self.queue.len()) {
                self.review_width(mem::take(&mut recent_buckets))?;
            }
            if ending.work >= next_poll {
                next_poll = ending.work + POLL_WORK;
                context.schedule.poll()?;
            }
        }
        Ok(Some(ending))
    }

    fn start(&mut self, context: Context<'_>, goal: &Goal<'_>) -> Result<(), OutOfMemory> {
        self.vertex_count = context.profile.vertex_count;
        if self.costs.len() < self.vertex_count {
            self.costs = filled(self.vertex_count.next_multiple_of(GROUP), C::UNREACHABLE)?;
        }
        let costs = self.costs.as_mut_slice();
        match &mut self.touched {
            Some(touched) => touched.drain(..).for_each(|at| costs[at as usize] = C::UNREACHABLE),
            None => costs.fill(C::UNREACHABLE),
        }
        let touched = self.touched.get_or_insert_default();
        self.queue.refill(context.profile.bucket_shift, &[])?;
        self.relaxer.tally = Tally::default();
        for source in goal.sources {
            if mem::replace(&mut costs[source.index()], C::ZERO) != C::ZERO {
                touched.try_push(source.0)?;
                self.queue.extend(&[Entry { cost: C::ZERO, vertex: source.0 }])?;
            }
        }
        Ok(())
    }

    fn is_crowded(&self, queued: usize, work: usize, rho: Rho) -> bool {
        queued > self.vertex_count / CROWDED_SHARE
            && (rho.is_forced || queued >= LONG_QUEUE.min(work / WORK_PER_ENTRY))
    }

    /// Returns the work done.
    #[inline]
    fn relax<W: Weight>(
        &mut self,
        arcs: Arcs<'_, W>,
        bucket: &[Entry<C>],
        limit: C,
        ceiling: u64,
    ) -> Result<usize, OutOfMemory> {
        let Self { costs, queue, relaxer, touched, .. } = self;
        let most_touched = self.vertex_count / SPARSE_SHARE;
        let (work_before, ceiling) = (relaxer.tally.work, C::saturating_from(ceiling));
        relaxer.relax(Phase { arcs, costs, limit, ceiling }, bucket, |lowered| {
            queue.extend(lowered)?;
            touched.take_if(|touched| touched.len() + lowered.len() > most_touched);
            let vertices = lowered.iter().map(|entry| entry.vertex);
            touched.as_mut().map_or(Ok(()), |touched| touched.try_extend(vertices))
        })?;
        Ok(relaxer.tally.work - work_before)
    }

    /// Narrows the buckets if they make for repeated work, and widens them if they are too small.
    /// A review comes only after as much work as it takes, so it never dominates.
    fn review_width(&mut self, buckets: usize) -> Result<(), OutOfMemory> {
        let (recent, shift) = (mem::take(&mut self.relaxer.tally), self.queue.shift());
        if recent.wasted > recent.work / WASTEFUL_SHARE && shift > 0 {
            let halvings = if recent.wasted > recent.work / 2 { MOST_HALVINGS } else { 1 };
            self.queue.rescale(shift.saturating_sub(halvings))?;
        } else if recent.wasted <= recent.work / THRIFTY_SHARE
            && recent.work < buckets * SMALL_BUCKET_WORK
            && shift + 1 < 8 * size_of::<C>() as u32
        {
            self.queue.rescale(shift + 1)?;
        }
        Ok(())
    }

    fn has_saturated(&self, bucket: &[Entry<C>]) -> bool {
        bucket.iter().any(|entry| self.costs[entry.vertex as usize] == C::SATURATED)
    }

    fn skip_settled<'t>(&self, targets: &'t [VertexId], floor: C) -> &'t [VertexId] {
        let is_settled = |target: &&VertexId| self.costs[target.index()] <= floor;
        &targets[targets.iter().take_while(is_settled).count()..]
    }
}
