//! Deals a query's rows out to threads, and lets them into the sink in the order that it needs.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Condvar, Mutex, OnceLock, PoisonError};

use super::batch::Batch;
use crate::memory::OutOfMemory;
use crate::threads::{lock, run_on_each};

/// The caller's sink, with its cost type erased.
pub trait AnySink: Sync {
    fn window(&self) -> Option<NonZeroUsize>;
    fn is_cancelled(&self) -> bool;
    fn local(&self) -> LocalSink<'_>;
}

/// One thread's way into the sink, with that thread's buffer for a row.
pub type LocalSink<'a> = Box<dyn FnMut(&mut dyn Batch) -> Result<(), Halt> + Send + 'a>;

/// For work whose rows nobody wants. It drops them, and asks its function whether to stop.
pub struct Discard<'a>(pub &'a (dyn Fn() -> bool + Sync));

impl AnySink for Discard<'_> {
    fn window(&self) -> Option<NonZeroUsize> {
        None
    }

    fn is_cancelled(&self) -> bool {
        (self.0)()
    }

    fn local(&self) -> LocalSink<'_> {
        Box::new(|_| Ok(()))
    }
}

/// Why a query ends early.
#[derive(Clone, Copy, Debug)]
pub enum Halt {
    Cancelled,
    OutOfMemory(OutOfMemory),
}

impl From<OutOfMemory> for Halt {
    fn from(error: OutOfMemory) -> Self {
        Self::OutOfMemory(error)
    }
}

/// Why work that can also fail for a reason of its own ends early.
#[derive(Clone, Copy, Debug)]
pub enum Failure<E> {
    Own(E),
    Halt(Halt),
}

impl<E> From<Halt> for Failure<E> {
    fn from(halt: Halt) -> Self {
        Self::Halt(halt)
    }
}

impl<E> From<OutOfMemory> for Failure<E> {
    fn from(error: OutOfMemory) -> Self {
        Self::Halt(error.into())
    }
}

pub struct Schedule<'a> {
    sink: &'a dyn AnySink,
    window: Option<NonZeroUsize>,
    row_count: usize,
    /// Rows are claimed in order, so the earliest that is not accepted is always being worked on.
    claimed: AtomicUsize,
    is_paused: AtomicBool,
    halt: OnceLock<Halt>,
    accepted: Mutex<Accepted>,
    turn: Condvar,
}

#[derive(Default)]
struct Accepted {
    /// Every row before this one.
    prefix: usize,
    /// And these ranges, as start and end.
    ahead: BTreeMap<usize, usize>,
}

impl<'a> Schedule<'a> {
    pub fn new(sink: &'a dyn AnySink, row_count: usize) -> Self {
        Self {
            sink,
            window: sink.window(),
            row_count,
            claimed: AtomicUsize::new(0),
            is_paused: AtomicBool::new(false),
            halt: OnceLock::new(),
            accepted: Mutex::default(),
            turn: Condvar::new(),
        }
    }

    pub fn unclaimed(&self) -> Range<usize> {
        self.claimed.load(Relaxed).min(self.row_count)..self.row_count
    }

    /// Runs `work` on each worker at once. If one fails or panics, the others stop too.
    pub fn run<W: Send>(
        &self,
        workers: &mut [W],
        work: impl Fn(&mut W, &mut LocalSink<'a>) -> Result<(), Halt> + Sync,
    ) -> Result<(), Halt> {
        self.is_paused.store(false, Relaxed);
        run_on_each(workers, |worker| self.attempt(|| work(worker, &mut self.local())));
        self.check_halt()
    }

    /// One more way into the sink.
    pub fn local(&self) -> LocalSink<'a> {
        self.sink.local()
    }

    /// Whether the sink needs its rows more or less in order.
    pub fn has_window(&self) -> bool {
        self.window.is_some()
    }

    /// If `work` fails or panics the query halts, so that no thread waits for its rows.
    pub fn attempt(&self, work: impl FnOnce() -> Result<(), Halt>) {
        struct HaltOnPanic<'s, 'a>(&'s Schedule<'a>);
        impl Drop for HaltOnPanic<'_, '_> {
            fn drop(&mut self) {
                if std::thread::panicking() {
                    self.0.stop(Halt::Cancelled);
                }
            }
        }

        let _guard = HaltOnPanic(self);
        work().unwrap_or_else(|halt| self.stop(halt));
    }

    /// The next rows, at most `most` of them.
    pub fn claim(&self, most: usize) -> Option<Range<usize>> {
        if self.is_paused.load(Relaxed) {
            return None;
        }
        let start = self.claimed.fetch_add(most, Relaxed);
        (start < self.row_count).then(|| start..self.row_count.min(start + most))
    }

    /// As [`claim`](Self::claim), for a back end that has only the rows before `end` so far.
    pub fn claim_before(&self, end: usize, most: usize) -> Option<Range<usize>> {
        let advance = |start: usize| (start < end).then(|| end.min(start + most));
        let start = self.claimed.try_update(Relaxed, Relaxed, advance).ok()?;
        Some(start..advance(start)?)
    }

    /// Has [`claim`](Self::claim) give no more rows until the next [`run`](Self::run).
    pub fn pause(&self) {
        self.is_paused.store(true, Relaxed);
    }

    /// Fails if the work should be dropped.
    pub fn poll(&self) -> Result<(), Halt> {
        self.check_halt()?;
        if self.sink.is_cancelled() { Err(Halt::Cancelled) } else { Ok(()) }
    }

    /// Hands a batch over, once the sink's window has room for it.
    pub fn deliver(&self, sink: &mut LocalSink<'_>, batch: &mut dyn Batch) -> Result<(), Halt> {
        let rows = batch.rows();
        if let Some(window) = self.window {
            let must_wait = |accepted: &mut Accepted| {
                let is_next = accepted.prefix == rows.start;
                !is_next && rows.end - accepted.prefix > window.get() && self.halt.get().is_none()
            };
            let turn = self.turn.wait_while(lock(&self.accepted), must_wait);
            drop(turn.unwrap_or_else(PoisonError::into_inner));
        }
        self.check_halt()?;
        sink(batch)?;
        if self.window.is_some() {
            lock(&self.accepted).add(rows);
            self.turn.notify_all();
        }
        Ok(())
    }

    /// Fails if some thread has. Unlike [`poll`](Self::poll), it does not ask the sink.
    pub fn check_halt(&self) -> Result<(), Halt> {
        self.halt.get().map_or(Ok(()), |&halt| Err(halt))
    }

    fn stop(&self, halt: Halt) {
        // Under the lock, so that no thread is between its last look and its wait.
        let _accepted = lock(&self.accepted);
        self.halt.get_or_init(|| halt);
        self.turn.notify_all();
    }
}

impl Accepted {
    fn add(&mut self, rows: Range<usize>) {
        self.ahead.insert(rows.start, rows.end);
        while let Some(end) = self.ahead.remove(&self.prefix) {
            self.prefix = end;
        }
    }
}
