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
        self.0.done.store(0, Relaxed);
        self.0.total.store(total, Relaxed);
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
