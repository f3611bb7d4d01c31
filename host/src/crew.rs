//! Threads that take many short steps together. A step may be over in microseconds, which is less
//! than it takes to start a thread or to wake one, so they wait for the next by spinning.
//!
//! Lending a step's borrows to threads that are already running needs `unsafe`, as in any scoped pool.
#![allow(unsafe_code)]

use std::cell::Cell;
use std::marker::PhantomData;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Arc, Mutex, OnceLock, RwLock};
use std::thread::{self, Thread};
use std::time::Duration;

use crate::threads::{lock, try_spawn};

/// A thread that waits spins so many times,
const SPINS: usize = 128;
/// then yields its core so many times, which takes about a millisecond, and then sleeps.
const YIELDS: usize = 2048;
/// A helper that is awake and yet misses more steps than this has no core to itself, and only slows the
/// others down.
const MOST_MISSED: usize = 1;
/// So it rests for so long, and no step wakes it.
const REST: Duration = Duration::from_millis(4);
/// In place of the number of the current step, once there is none.
const OVER: usize = usize::MAX;

/// What each member does in a step, given its own number.
type Step<'a> = &'a (dyn Fn(usize) + Sync);

/// The calling thread, which leads, and its helpers.
pub struct Crew {
    board: Arc<Board>,
    helpers: Vec<Thread>,
    /// Only the leader may begin a step, and no step can begin another.
    not_sync: PhantomData<Cell<()>>,
}

#[derive(Default)]
struct Board {
    /// A helper holds it for reading as long as it works on it.
    step: RwLock<Option<Step<'static>>>,
    number: AtomicUsize,
    has_panicked: AtomicBool,
    /// By helper.
    resting: Vec<AtomicBool>,
}

/// An item, until a member takes it.
#[repr(align(128))] // So that no two threads write to one cache line.
struct Slot<T> {
    is_taken: AtomicBool,
    item: Mutex<Option<T>>,
}

impl Crew {
    /// A crew with no helpers.
    pub fn alone() -> Self {
        Self { board: Arc::default(), helpers: Vec::new(), not_sync: PhantomData }
    }

    /// Runs `lead` with a crew of `size` threads, or of fewer if the system has no more to give.
    pub fn gather<T>(size: usize, lead: impl FnOnce(&Self) -> T) -> T {
        thread::scope(|scope| {
            let resting = (1..size).map(|_| AtomicBool::new(false)).collect();
            let board = Arc::new(Board { resting, ..Board::default() });
            // It is dropped before the scope waits for the helpers, and that dismisses them.
            let mut crew = Self { board, helpers: Vec::new(), not_sync: PhantomData };
            for member in 1..size {
                let board = crew.board.clone();
                let Some(helper) = try_spawn(scope, move || board.help(member)) else { break };
                crew.helpers.push(helper.thread().clone());
            }
            lead(&crew)
        })
    }

    pub fn size(&self) -> usize {
        1 + self.helpers.len()
    }

    /// Has the members `work` on the items at once. Each begins with its own share, which is the same
    /// from step to step, and goes on to any that is left. So one that is late holds nobody up.
    #[inline]
    pub fn for_each<T: Send>(&self, items: impl IntoIterator<Item = T>, work: impl Fn(T) + Sync) {
        if self.helpers.is_empty() {
            return items.into_iter().for_each(work);
        }
        let slot = |item| Slot { is_taken: AtomicBool::new(false), item: Mutex::new(Some(item)) };
        let (slots, size) = (Vec::from_iter(items.into_iter().map(slot)), self.size());
        let step = |member: usize| {
            let (others, own) = slots.split_at(member * slots.len() / size);
            for slot in own.iter().chain(others) {
                if !slot.is_taken.load(Relaxed) && !slot.is_taken.swap(true, Relaxed) {
                    let item = lock(&slot.item).take();
                    item.into_iter().for_each(&work);
                }
            }
        };
        if slots.len() > 1 { self.take(&step) } else { step(0) }
    }

    /// As [`for_each`](Self::for_each), but no item is begun once one has failed.
    pub fn try_for_each<T: Send, E: Send + Sync>(
        &self,
        items: impl IntoIterator<Item = T>,
        work: impl Fn(T) -> Result<(), E> + Sync,
    ) -> Result<(), E> {
        let failure = OnceLock::new();
        self.for_each(items, |item| {
            if failure.get().is_none()
                && let Err(error) = work(item)
            {
                failure.get_or_init(|| error);
            }
        });
        failure.into_inner().map_or(Ok(()), Err)
    }

    fn take(&self, step: Step<'_>) {
        struct Withdraw<'a>(&'a Board);
        impl Drop for Withdraw<'_> {
            fn drop(&mut self) {
                self.0.post(None);
            }
        }

        let withdraw = Withdraw(&self.board);
        // SAFETY: only the lifetime changes. Helpers use the step only while they hold the board's
        // lock, and `withdraw` takes it off under that lock before this call returns or unwinds.
        self.board.post(Some(unsafe { std::mem::transmute::<Step<'_>, Step<'static>>(step) }));
        self.announce(self.board.number.load(Relaxed) + 1);
        step(0);
        drop(withdraw);
        assert!(!self.board.has_panicked.load(Relaxed), "a thread of the crew has panicked");
    }

    fn announce(&self, number: usize) {
        self.board.number.store(number, Release);
        for (helper, is_resting) in self.helpers.iter().zip(&self.board.resting) {
            if number == OVER || !is_resting.load(Relaxed) {
                helper.unpark();
            }
        }
    }
}

impl Drop for Crew {
    fn drop(&mut self) {
        self.announce(OVER);
    }
}

impl Board {
    /// Waits until no helper is at work.
    fn post(&self, step: Option<Step<'static>>) {
        let place = soon(|| self.step.try_write().ok()).or_else(|| self.step.write().ok());
        *place.expect("only a writer could poison it") = step;
    }

    fn help(&self, member: usize) {
        /// Keeps the leader from going on with work that is half done.
        struct Confess<'a>(&'a AtomicBool);
        impl Drop for Confess<'_> {
            fn drop(&mut self) {
                if thread::panicking() {
                    self.0.store(true, Relaxed);
                }
            }
        }

        let (mut seen, mut has_slept) = (0, true);
        while seen != OVER {
            let next = soon(|| Some(self.number.load(Acquire)).filter(|&number| number != seen));
            let is_late = next.is_some_and(|next| next != OVER && next - seen > MOST_MISSED + 1);
            seen = next.unwrap_or(seen);
            let was_awake = !std::mem::replace(&mut has_slept, next.is_none());
            if next.is_none() {
                thread::park();
            } else if is_late && was_awake {
                let is_resting = &self.resting[member - 1];
                is_resting.store(true, Relaxed);
                // The first may only use up a wake-up from before.
                thread::park_timeout(Duration::ZERO);
                if self.number.load(Acquire) != OVER {
                    thread::park_timeout(REST);
                }
                is_resting.store(false, Relaxed);
                has_slept = true;
            }
            if let Ok(step) = self.step.try_read()
                && let Some(step) = *step
            {
                let _confess = Confess(&self.has_panicked);
                step(member);
            }
        }
    }
}

/// What `look` finds, unless that takes so long that the thread had better sleep.
fn soon<T>(mut look: impl FnMut() -> Option<T>) -> Option<T> {
    (0..SPINS + YIELDS).find_map(|tries| {
        look().or_else(|| {
            if tries < SPINS {
                std::hint::spin_loop()
            } else {
                thread::yield_now()
            }
            None
        })
    })
}

#[cfg(test)]
mod tests {
    use std::panic::{AssertUnwindSafe, catch_unwind};
    use std::sync::Barrier;

    use super::*;

    #[test]
    fn each_item_of_each_step_is_taken_once() {
        for size in [1, 2, 5] {
            let mut counts = [0; 13];
            Crew::gather(size, |crew| {
                for step in 0..1_300 {
                    crew.for_each(&mut counts[..step % 13], |count| *count += 1);
                }
            });
            assert_eq!(counts, std::array::from_fn(|at| 100 * (12 - at)));
        }
    }

    #[test]
    fn a_helper_that_has_gone_to_sleep_is_woken() {
        let both = Barrier::new(2);
        Crew::gather(2, |crew| {
            thread::sleep(Duration::from_millis(100));
            crew.for_each(0..2, |_| _ = both.wait());
        });
    }

    #[test]
    fn the_leader_goes_no_further_than_a_step_in_which_any_member_panics() {
        let leader = thread::current().id();
        for is_leader in [true, false] {
            let (both, mut went_on) = (Barrier::new(2), false);
            let lead = |crew: &Crew| {
                crew.for_each(0..2, |_| {
                    both.wait();
                    assert_ne!(thread::current().id() == leader, is_leader);
                });
                went_on = true;
            };
            assert!(catch_unwind(AssertUnwindSafe(|| Crew::gather(2, lead))).is_err());
            assert!(!went_on);
        }
    }
}
