//! The rules by which a method is chosen.
//!
//! They weigh *work*, counted in edges and vertices, and never time, so the same query on the same
//! graph takes the same way. A wrong guess is caught by a bound on the work of each attempt.

use crate::buckets::{Goal, Searcher};
use crate::lanes::Width;
use crate::profile::{Context, spread};
use crate::schedule::Halt;
use crate::worker::Task;

/// Less work than this does not pay for starting a thread.
pub(crate) const WORK_PER_THREAD: usize = 1 << 15;
/// A batch in a small world takes about as long as this many bucket searches.
const SEARCHES_PER_BATCH: usize = 4;
/// Eliminating a road network takes about as long as this many.
const SEARCHES_PER_ELIMINATION: usize = 40;
/// In the time that a bucket search takes for an edge, a sweep takes about this many.
const SWEPT_PER_SEARCHED: usize = 3;
/// And elimination looks at about this many.
const ELIMINATED_PER_SEARCHED: usize = 2;
/// A small world takes fewer passes than this.
const MANY_PASSES: usize = 24;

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
        context.size.saturating_mul((rows * SWEPT_PER_SEARCHED).max(MANY_PASSES))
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

    pub(crate) fn widen_to(&mut self, width: Width) {
        self.width = self.width.max(width);
    }
}

/// Whether `rows` are enough to fill the lanes of each thread to some purpose.
pub(crate) fn lanes_pay(rows: usize, threads: usize) -> bool {
    rows > SEARCHES_PER_BATCH * threads
}

/// The work that elimination may take to save `searches` full searches, if they are enough.
pub(crate) fn elimination_budget(context: &Context<'_>, searches: usize) -> Option<usize> {
    let saved = searches.saturating_mul(context.size).saturating_mul(ELIMINATED_PER_SEARCHED);
    (searches >= SEARCHES_PER_ELIMINATION).then_some(saved)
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
        let work = ending.work * if ending.settled_to.is_some() { 4 } else { 1 };
        match allowance.checked_sub(work) {
            Some(left) => allowance = left,
            None => return Ok(false),
        }
    }
    Ok(true)
}
