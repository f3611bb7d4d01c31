//! The rules by which a method is chosen.
//!
//! They weigh *work*, counted in edges and vertices, and never time, so the same query on the same
//! graph takes the same way. A wrong guess is caught by a bound on the work of each attempt.

use crate::Method;
use crate::line::Width;
use crate::profile::{Context, spread};
use crate::schedule::Halt;
use crate::search::{Goal, Searcher};
use crate::worker::Task;

/// Less work than this does not pay for starting a thread.
pub(crate) const WORK_PER_THREAD: usize = 1 << 15;
/// A batch in a small world takes about as long as this many searches, and so does laying the
/// graph out for the first.
const SEARCHES_PER_BATCH: usize = 3;
/// With more vertices than this a batch outgrows the caches, and takes twice as many.
const CACHED_VERTICES: usize = 1 << 19;
/// Eliminating a road network takes about as long as this many searches on one thread, and this
/// many more that threads can share.
const SEARCHES_PER_ELIMINATION: (usize, usize) = (35, 40);
/// A small world takes fewer passes than this.
const MANY_PASSES: usize = 12;
/// Below this size the costs stay in one core's cache, and sharing them out only slows a search.
const SHARED_SIZE: usize = 1 << 21;

/// How well a layout has done. It only ever gets worse.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Sweeps {
    Few,
    /// Quicker than bucket searches, but elimination is worth a try.
    Many,
    /// Slower than bucket searches.
    Futile,
}

impl Sweeps {
    pub(crate) fn taking(context: &Context<'_>, work: usize) -> Self {
        if work / MANY_PASSES < context.size { Self::Few } else { Self::Many }
    }

    /// The work past which bucket searches would have been quicker for a batch of `rows`.
    pub(crate) fn most_work(context: &Context<'_>, rows: usize) -> usize {
        context.size.saturating_mul((2 * rows).max(2 * MANY_PASSES))
    }
}

/// What sweeps over a layout have shown.
#[derive(Clone, Copy)]
pub(crate) struct Experience {
    /// The narrowest lanes that have not overflowed.
    pub(crate) width: Width,
    pub(crate) sweeps: Sweeps,
}

impl Experience {
    /// A first guess: lanes that hold a path of `hops` typical edges.
    pub(crate) fn expecting(context: &Context<'_>, hops: u64) -> Self {
        Self {
            width: Width::holding(context.median_weight.saturating_mul(hops)),
            sweeps: Sweeps::Few,
        }
    }

    /// A cutoff that narrower lanes hold makes them exact.
    pub(crate) fn width_within(&self, cutoff: Option<u64>) -> Width {
        cutoff.map_or(self.width, |cutoff| self.width.min(Width::holding(cutoff)))
    }

    pub(crate) fn widen_to(&mut self, width: Width) {
        self.width = self.width.max(width);
    }
}

/// The best way to make `rows` one at a time.
pub(crate) fn search_for(context: &Context<'_>, rows: usize, threads: usize) -> Method {
    if 2 * rows <= threads && context.size >= SHARED_SIZE {
        Method::SharedScans
    } else if context.size >= WORK_PER_THREAD {
        Method::Scans
    } else {
        Method::Buckets
    }
}

/// Whether `rows` fill each thread's lanes to some purpose. With those of earlier queries they
/// come to `searches`, which must pay for the layout too.
pub(crate) fn lanes_pay(
    context: &Context<'_>,
    rows: usize,
    searches: usize,
    threads: usize,
) -> bool {
    let batch = SEARCHES_PER_BATCH * if context.vertex_count > CACHED_VERTICES { 2 } else { 1 };
    rows / threads > batch && searches / threads > 2 * batch
}

/// The work that elimination may take to save `searches` full searches, if they are enough.
pub(crate) fn elimination_budget(
    context: &Context<'_>,
    searches: usize,
    threads: usize,
) -> Option<usize> {
    let (alone, shared) = SEARCHES_PER_ELIMINATION;
    (searches >= alone * threads + shared).then(|| searches.saturating_mul(context.size))
}

/// Whether the searches reach so little of the graph that a sweep over all of it cannot win,
/// judged by starting a few of them.
pub(crate) fn is_local(task: Task<'_>, searcher: &mut Searcher) -> Result<bool, Halt> {
    let rows = task.schedule.unclaimed();
    let is_bounded = task.query.cutoff.is_some() || task.query.targets.is_some();
    let most_work = task.context.size / if is_bounded { 16 } else { 256 };
    let samples = (rows.len() / 16).clamp(1, 8);
    let mut allowance = most_work * samples;
    for at in spread(rows.len(), samples) {
        let ending =
            searcher.run(task.context, &Goal { most_work, ..task.goal(rows.start + at) })?;
        // One that was broken off would have gone on for who knows how long.
        let work = ending.work * if ending.is_broken_off { 4 } else { 1 };
        match allowance.checked_sub(work) {
            Some(left) => allowance = left,
            None => return Ok(false),
        }
    }
    Ok(true)
}
