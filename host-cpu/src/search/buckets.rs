//! Δ-stepping (Meyer and Sanders, 2003), with a Δ that tunes itself.
//!
//! Vertices wait in buckets by cost. The cheapest bucket is relaxed all at once, which lets misses
//! overlap, and what got cheaper is filed.

use std::mem;

use minplus_core::{VertexId, Weight};

use super::queue::{Entry, Queue};
use super::relax::{Phase, Relaxer, Tally};
use super::scans::{self, Desk, GROUP, Scan};
use super::{Ending, Goal, Scanning, Word};
use crate::arcs::Arcs;
use crate::machine::memory::ensure_len;
use crate::profile::Context;
use crate::schedule::Halt;

/// The least work between two changes of the buckets' width.
const REVIEW_WORK: usize = 1024;
/// Below this much work a bucket, its overhead shows and there is little to prefetch.
const SMALL_BUCKET_WORK: usize = 128;
const POLL_WORK: usize = 1 << 18;
/// Up to this share of the vertices, a list of them is quicker than a pass over them all.
const SPARSE_SHARE: usize = 16;
/// Scans may pay once this share of the vertices is queued,
const CROWDED_SHARE: usize = 128;
/// if the queue has grown by an entry for every so much work,
const WORK_PER_ENTRY: usize = 8;
/// or else is this long.
const LONG_QUEUE: usize = 1 << 13;

pub(super) struct Search<C> {
    /// Padded to a whole [`GROUP`].
    costs: Vec<C>,
    vertex_count: usize,
    queue: Queue<C>,
    relaxer: Box<Relaxer<C>>,
    desks: Vec<Desk<C>>,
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
            desks: Vec::new(),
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
        context: &Context<'_>,
        arcs: Arcs<'_, W>,
        goal: &Goal<'_>,
    ) -> Result<Option<Ending>, Halt> {
        self.start(context, goal)?;
        let limit = C::saturating_from(goal.cutoff.unwrap_or(u64::MAX));
        let (mut unsettled, mut scanning) = (goal.targets, goal.scanning);
        let mut ending = Ending { work: 0, is_broken_off: false, has_scanned: false };
        let (mut recent_buckets, mut next_poll) = (0, POLL_WORK);
        // A ceiling can fall, when the buckets narrow.
        let mut highest_ceiling = 0;

        while let Some(bucket) = self.queue.take_cheapest() {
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
            if let Some(Scanning { threads, .. }) =
                scanning.take_if(|scanning| self.is_crowded(queued, ending.work, *scanning))
                && scans::dearest_tail::<C>(context) >= Some(highest_ceiling)
            {
                let (floor, limit, schedule) = (floor().into(), limit.into(), goal.schedule);
                self.queue.recycle(bucket);
                self.touched = None;
                let scan = Scan { context, arcs, schedule, floor, limit, threads };
                let (work, pending) = scan.run(&mut self.costs, &mut self.desks)?;
                self.queue.refill(self.queue.shift(), &pending);
                ending = Ending { work: ending.work + work, has_scanned: true, ..ending };
                continue;
            }

            ending.work += self.relax(arcs, &bucket, limit, ceiling);
            self.queue.recycle(bucket);
            recent_buckets += 1;
            if self.relaxer.tally.work >= REVIEW_WORK.max(self.queue.len()) {
                self.review_width(mem::take(&mut recent_buckets));
            }
            if ending.work >= next_poll {
                next_poll = ending.work + POLL_WORK;
                goal.schedule.poll()?;
            }
        }
        Ok(Some(ending))
    }

    fn start(&mut self, context: &Context<'_>, goal: &Goal<'_>) -> Result<(), Halt> {
        self.vertex_count = context.vertex_count;
        ensure_len(&mut self.costs, self.vertex_count.next_multiple_of(GROUP), C::UNREACHABLE)?;
        let costs = self.costs.as_mut_slice();
        match &mut self.touched {
            Some(touched) => touched.drain(..).for_each(|at| costs[at as usize] = C::UNREACHABLE),
            None => costs.fill(C::UNREACHABLE),
        }
        let touched = self.touched.get_or_insert_default();
        self.queue.refill(context.bucket_shift, &[]);
        self.relaxer.tally = Tally::default();
        for source in goal.sources {
            if mem::replace(&mut costs[source.index()], C::ZERO) != C::ZERO {
                touched.push(source.0);
                self.queue.extend(&[Entry { cost: C::ZERO, vertex: source.0 }]);
            }
        }
        Ok(())
    }

    fn is_crowded(&self, queued: usize, work: usize, scanning: Scanning) -> bool {
        queued > self.vertex_count / CROWDED_SHARE
            && (scanning.is_forced || queued >= LONG_QUEUE.min(work / WORK_PER_ENTRY))
    }

    /// Returns the work done.
    #[inline]
    fn relax<W: Weight>(
        &mut self,
        arcs: Arcs<'_, W>,
        bucket: &[Entry<C>],
        limit: C,
        ceiling: u64,
    ) -> usize {
        let Self { costs, queue, relaxer, touched, .. } = self;
        let most_touched = self.vertex_count / SPARSE_SHARE;
        let (work_before, ceiling) = (relaxer.tally.work, C::saturating_from(ceiling));
        relaxer.relax(Phase { arcs, costs, limit, ceiling }, bucket, |lowered| {
            queue.extend(lowered);
            touched.take_if(|touched| touched.len() + lowered.len() > most_touched);
            if let Some(touched) = touched {
                touched.extend(lowered.iter().map(|entry| entry.vertex));
            }
        });
        relaxer.tally.work - work_before
    }

    /// Narrows the buckets if they make for repeated work, and widens them if they are too small.
    /// A review comes only after as much work as it takes, so it never dominates.
    fn review_width(&mut self, buckets: usize) {
        let (recent, shift) = (mem::take(&mut self.relaxer.tally), self.queue.shift());
        if recent.wasted > recent.work / 4 && shift > 0 {
            // The more was wasted, the wider of the mark they are.
            let halvings = if recent.wasted > recent.work / 2 { 3 } else { 1 };
            self.queue.rescale(shift.saturating_sub(halvings));
        } else if recent.wasted <= recent.work / 16
            && recent.work < buckets * SMALL_BUCKET_WORK
            && shift + 1 < 8 * size_of::<C>() as u32
        {
            self.queue.rescale(shift + 1);
        }
    }

    fn has_saturated(&self, bucket: &[Entry<C>]) -> bool {
        bucket.iter().any(|entry| self.costs[entry.vertex as usize] == C::SATURATED)
    }

    fn skip_settled<'t>(&self, targets: &'t [VertexId], floor: C) -> &'t [VertexId] {
        let is_settled = |target: &&VertexId| self.costs[target.index()] <= floor;
        &targets[targets.iter().take_while(is_settled).count()..]
    }
}
