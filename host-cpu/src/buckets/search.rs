//! The search itself: take the cheapest bucket, relax it, and file what got cheaper.

use std::mem;

use minplus_core::{VertexId, Weight};

use super::queue::{Entry, Queue};
use super::relax::{CHUNK, Phase, Relaxer, Tally};
use super::{Ending, Goal, Word};
use crate::arcs::Arcs;
use crate::machine::memory::ensure_len;
use crate::machine::threads::share_out;
use crate::profile::spread;
use crate::schedule::Halt;

/// The least work between two changes of the buckets' width.
const REVIEW_WORK: usize = 1024;
/// Below this much work a bucket, its overhead shows and there is little to prefetch.
const SMALL_BUCKET_WORK: usize = 128;
const POLL_WORK: usize = 1 << 18;
/// Up to this share of the vertices, a list of them is quicker than a pass over them all.
const SPARSE_SHARE: usize = 16;

pub(super) struct Search<C: Word> {
    costs: Vec<C::Cell>,
    queue: Queue<C>,
    relaxers: Vec<Relaxer<C>>,
    /// Every vertex whose cost is set, some more than once, unless they are too many.
    touched: Option<Vec<u32>>,
}

impl<C: Word> Search<C> {
    pub(super) fn new() -> Self {
        Self {
            costs: Vec::new(),
            queue: Queue::new(),
            relaxers: Vec::new(),
            touched: Some(Vec::new()),
        }
    }

    /// The costs, and the vertices that have one if those are known.
    pub(super) fn results(&mut self) -> (&[C], Option<&mut Vec<u32>>) {
        (C::plain(&mut self.costs), self.touched.as_mut())
    }

    /// `None` if a cost saturates that a wider word could hold.
    pub(super) fn run<W: Weight>(
        &mut self,
        arcs: Arcs<'_, W>,
        shift: u32,
        goal: &Goal<'_>,
    ) -> Result<Option<Ending>, Halt> {
        self.start(arcs.starts.len(), shift, goal)?;
        let limit = C::saturating_from(goal.cutoff.unwrap_or(u64::MAX));
        let mut unsettled = goal.targets;
        let (mut work, mut next_poll) = (0, POLL_WORK);
        let (mut recent, mut recent_buckets) = (Tally::default(), 0);

        while let Some(bucket) = self.queue.take_cheapest() {
            let ceiling = self.queue.ceiling();
            let may_widen = size_of::<C>() < size_of::<u64>();
            if may_widen && ceiling >= C::SATURATED.into() && self.has_saturated(&bucket) {
                return Ok(None);
            }
            if unsettled.is_some() || work >= goal.most_work {
                // Nothing queued is cheaper than this, so every cost up to it is final.
                let floor = bucket.iter().map(|entry| entry.cost).min().unwrap_or(C::ZERO);
                unsettled = unsettled.map(|targets| self.skip_settled(targets, floor));
                let is_done = unsettled.is_some_and(<[VertexId]>::is_empty);
                if is_done || work >= goal.most_work {
                    self.queue.recycle(bucket);
                    return Ok(Some(Ending {
                        work,
                        settled_to: (!is_done).then_some(floor.into()),
                    }));
                }
            }

            let tally = self.relax(arcs, &bucket, limit, ceiling, goal);
            self.queue.recycle(bucket);
            work += tally.work;
            recent = Tally { work: recent.work + tally.work, wasted: recent.wasted + tally.wasted };
            recent_buckets += 1;
            if recent.work >= REVIEW_WORK.max(self.queue.len()) {
                self.review_width(mem::take(&mut recent), mem::take(&mut recent_buckets));
            }
            if work >= next_poll {
                next_poll = work + POLL_WORK;
                goal.schedule.poll()?;
            }
        }
        Ok(Some(Ending { work, settled_to: None }))
    }

    fn start(&mut self, vertex_count: usize, shift: u32, goal: &Goal<'_>) -> Result<(), Halt> {
        ensure_len(&mut self.costs, vertex_count, || C::UNREACHABLE.cell())?;
        let costs = C::plain(&mut self.costs);
        match &mut self.touched {
            Some(touched) => touched.drain(..).for_each(|at| costs[at as usize] = C::UNREACHABLE),
            None => costs.fill(C::UNREACHABLE),
        }
        let touched = self.touched.get_or_insert_default();
        self.queue.reset(shift);
        for source in goal.sources {
            if mem::replace(&mut costs[source.index()], C::ZERO) != C::ZERO {
                touched.push(source.0);
                self.queue.extend(&[Entry { cost: C::ZERO, vertex: source.0 }]);
            }
        }
        if self.relaxers.is_empty() {
            self.relaxers.push(Relaxer::new());
        }
        Ok(())
    }

    #[inline]
    fn relax<W: Weight>(
        &mut self,
        arcs: Arcs<'_, W>,
        bucket: &[Entry<C>],
        limit: C,
        ceiling: u64,
        goal: &Goal<'_>,
    ) -> Tally {
        let threads = goal.sharing.map_or(1, |sharing| {
            let samples = spread(bucket.len(), 16).map(|at| arcs.slots(bucket[at].vertex as usize));
            let edges =
                samples.map(|slots| slots.len() + 1).sum::<usize>() * bucket.len().div_ceil(16);
            (edges / sharing.work_per_thread).clamp(1, sharing.threads.min(bucket.len()))
        });
        if self.relaxers.len() < threads {
            self.relaxers.resize_with(threads, Relaxer::new);
        }
        let phase = Phase { arcs, costs: &self.costs, limit, ceiling, is_shared: threads > 1 };
        let relaxers = &mut self.relaxers[..threads];
        if phase.is_shared {
            let part = (bucket.len() / (8 * threads)).clamp(1, 16 * CHUNK);
            share_out(relaxers, bucket.chunks(part), |relaxer, part| relaxer.relax(&phase, part));
        } else {
            relaxers[0].relax(&phase, bucket);
        }

        let most_touched = arcs.starts.len() / SPARSE_SHARE;
        let mut sum = Tally::default();
        for relaxer in relaxers {
            let Tally { work, wasted } = mem::take(&mut relaxer.tally);
            sum = Tally { work: sum.work + work, wasted: sum.wasted + wasted };
            self.queue.extend(&relaxer.lowered);
            self.touched.take_if(|touched| touched.len() + relaxer.lowered.len() > most_touched);
            if let Some(touched) = &mut self.touched {
                touched.extend(relaxer.lowered.iter().map(|entry| entry.vertex));
            }
            relaxer.lowered.clear();
        }
        sum
    }

    /// Narrows the buckets if they make for repeated work, and widens them if they are too small.
    /// A review comes only after as much work as it takes, so it never dominates.
    fn review_width(&mut self, recent: Tally, buckets: usize) {
        let shift = self.queue.shift();
        if recent.wasted > recent.work / 4 && shift > 0 {
            self.queue.rescale(shift - 1);
        } else if recent.wasted < recent.work / 16
            && recent.work < buckets * SMALL_BUCKET_WORK
            && shift + 1 < 8 * size_of::<C>() as u32
        {
            self.queue.rescale(shift + 1);
        }
    }

    fn has_saturated(&self, bucket: &[Entry<C>]) -> bool {
        bucket.iter().any(|entry| C::load(&self.costs[entry.vertex as usize]) == C::SATURATED)
    }

    fn skip_settled<'t>(&self, targets: &'t [VertexId], floor: C) -> &'t [VertexId] {
        let is_settled = |target: &&VertexId| C::load(&self.costs[target.index()]) <= floor;
        &targets[targets.iter().take_while(is_settled).count()..]
    }
}
