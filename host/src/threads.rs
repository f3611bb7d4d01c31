//! Threads that last for one piece of work. With no pool there is nothing to shut down, and a
//! process can fork between queries.

use std::convert::Infallible;
use std::num::NonZeroUsize;
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError, TryLockError};
use std::thread::{self, Scope, ScopedJoinHandle};
use std::time::Duration;

use crate::memory::has_headroom_after;

/// The number of cores. Asking the system reads files, so it is asked once.
pub fn core_count() -> usize {
    static CORES: LazyLock<usize> =
        LazyLock::new(|| thread::available_parallelism().map_or(1, NonZeroUsize::get));
    *CORES
}

/// Starts a thread, unless the system has none to give or too little memory for one.
pub fn try_spawn<'scope, T: Send + 'scope>(
    scope: &'scope Scope<'scope, '_>,
    work: impl FnOnce() -> T + Send + 'scope,
) -> Option<ScopedJoinHandle<'scope, T>> {
    builder()?.spawn_scoped(scope, work).ok()
}

/// `None` if there is too little memory for a thread. With room for the stack alone it would start,
/// and then abort the process for want of its thread-local data.
pub fn builder() -> Option<thread::Builder> {
    /// The standard library's default.
    const STACK_BYTES: usize = 2 << 20;
    /// What glibc maps to find a place for a thread's heap. A thread without one takes a page for
    /// each allocation, however small.
    const HEAP_ADDRESSES: usize = 128 << 20;
    has_headroom_after(STACK_BYTES, HEAP_ADDRESSES).then(thread::Builder::new)
}

/// Runs `work` on each of `states` at once, the first on the calling thread. The others are left
/// out if the system has no thread to give, so `work` must claim its share as it goes.
pub fn run_on_each<S: Send>(states: &mut [S], work: impl Fn(&mut S) + Sync) {
    match states {
        [] => {}
        [only] => work(only),
        [own, others @ ..] => thread::scope(|scope| {
            let work = &work;
            for state in others {
                try_spawn(scope, move || work(state));
            }
            work(own);
        }),
    }
}

/// Runs `there` on a new thread and `here` on this one, or one after the other if the system has
/// no thread to give.
pub fn beside<A: Send, B>(there: impl Fn() -> A + Sync, here: impl FnOnce() -> B) -> (A, B) {
    thread::scope(|scope| {
        let Some(thread) = try_spawn(scope, &there) else {
            return (there(), here());
        };
        let own = here();
        (thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)), own)
    })
}

/// Shares `items` out among a thread for each of `states`.
pub fn share_out<S: Send, I: Iterator + Send>(
    states: &mut [S],
    items: I,
    work: impl Fn(&mut S, I::Item) + Sync,
) {
    let Ok(()) = try_share_out::<_, _, Infallible>(states, items, |state, item| {
        work(state, item);
        Ok(())
    });
}

/// As [`share_out`], but no item is begun once one has failed.
pub fn try_share_out<S: Send, I: Iterator + Send, E: Send>(
    states: &mut [S],
    items: I,
    work: impl Fn(&mut S, I::Item) -> Result<(), E> + Sync,
) -> Result<(), E> {
    let items = Mutex::new(Ok(items));
    let claim = || lock(&items).as_mut().ok()?.next();
    run_on_each(states, |state| {
        while let Some(item) = claim() {
            if let Err(error) = work(state, item) {
                *lock(&items) = Err(error);
            }
        }
    });
    items.into_inner().unwrap_or_else(PoisonError::into_inner).map(drop)
}

/// As [`share_out`], among so many threads that keep no state.
pub fn in_parallel<I: Iterator + Send>(threads: usize, items: I, work: impl Fn(I::Item) + Sync) {
    share_out(&mut vec![(); threads], items, |(), item| work(item));
}

/// As [`in_parallel`], but no item is begun once one has failed.
pub fn try_in_parallel<I: Iterator + Send, E: Send>(
    threads: usize,
    items: I,
    work: impl Fn(I::Item) -> Result<(), E> + Sync,
) -> Result<(), E> {
    try_share_out(&mut vec![(); threads], items, |(), item| work(item))
}

/// As [`lock`], for one that may be held for long. `None` if `is_cancelled` while it waits.
pub fn lock_unless<T>(
    mutex: &Mutex<T>,
    is_cancelled: impl Fn() -> bool,
) -> Option<MutexGuard<'_, T>> {
    /// About as often as a search looks for a cancellation.
    const PAUSE: Duration = Duration::from_millis(1);
    loop {
        match mutex.try_lock() {
            Ok(guard) => return Some(guard),
            Err(TryLockError::Poisoned(poisoned)) => return Some(poisoned.into_inner()),
            Err(TryLockError::WouldBlock) if is_cancelled() => return None,
            Err(TryLockError::WouldBlock) => thread::sleep(PAUSE),
        }
    }
}

/// Locks even after a panic elsewhere, which reaches the caller when the threads are joined.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
