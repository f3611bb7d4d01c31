//! Progress and cancellation, for another thread.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};

/// Follows and cancels the queries of the [`Solver`](super::Solver) that made it.
///
/// ```
/// use minplus::{Solver, SolverError};
///
/// let mut solver = Solver::from_edges([(0, 1, 4)])?;
/// let monitor = solver.monitor();
/// monitor.cancel();
/// assert!(matches!(solver.costs_from(0), Err(SolverError::Cancelled)));
/// solver.costs_from(0)?;
/// assert_eq!((monitor.done(), monitor.total()), (1, 1));
/// # Ok::<(), SolverError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Monitor(Arc<Counters>);

#[derive(Debug, Default)]
struct Counters {
    done: AtomicUsize,
    total: AtomicUsize,
    /// The searches before and after the query, if it is one part of a longer one.
    around: [AtomicUsize; 2],
    is_cancelled: AtomicBool,
}

impl Monitor {
    /// How many searches the latest query has finished.
    pub fn done(&self) -> usize {
        self.0.done.load(Relaxed)
    }

    /// How many searches the latest query takes in all.
    pub fn total(&self) -> usize {
        self.0.total.load(Relaxed)
    }

    /// Ends the query under way, or else the next, with `SolverError::Cancelled`.
    pub fn cancel(&self) {
        self.0.is_cancelled.store(true, Relaxed);
    }

    pub(super) fn new() -> Self {
        Self(Arc::default())
    }

    pub(super) fn begin(&self, total: usize) {
        let [before, after] = self.0.around.each_ref().map(|count| count.load(Relaxed));
        self.0.done.store(before, Relaxed);
        self.0.total.store(before + total + after, Relaxed);
    }

    pub(super) fn advance(&self, searches: usize) {
        self.0.done.fetch_add(searches, Relaxed);
    }

    pub(super) fn is_cancelled(&self) -> bool {
        self.0.is_cancelled.load(Relaxed)
    }

    pub(super) fn take_cancellation(&self) -> bool {
        self.0.is_cancelled.swap(false, Relaxed)
    }
}

#[cfg(feature = "formats")]
impl super::Solver {
    /// Has the monitor count `ask` as one part of a query, with so many searches before and after it.
    pub(crate) fn as_part<T>(
        &mut self,
        before: usize,
        after: usize,
        ask: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let monitor = self.monitor.clone();
        let set = |counts: [usize; 2]| {
            monitor.0.around.iter().zip(counts).for_each(|(it, count)| it.store(count, Relaxed));
        };
        set([before, after]);
        let answer = ask(self);
        set([0, 0]);
        answer
    }
}
