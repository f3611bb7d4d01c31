//! Clocks and threads.

use std::time::{Duration, Instant};

/// A time, and a value for each pair or row.
pub type Timed = (Duration, Vec<u64>);

pub fn timed<T>(work: impl FnOnce() -> T) -> (Duration, T) {
    let began = Instant::now();
    let result = work();
    (began.elapsed(), result)
}

/// Gives each thread an equal share of `items`. The time is the longest that one reports.
pub fn split<T: Sync>(items: &[T], threads: usize, work: impl Fn(&[T]) -> Timed + Sync) -> Timed {
    let parts: Vec<Timed> = std::thread::scope(|scope| {
        let shares = items.chunks(items.len().div_ceil(threads));
        let threads = Vec::from_iter(shares.map(|share| scope.spawn(|| work(share))));
        threads.into_iter().map(|thread| thread.join().expect("the peer panicked")).collect()
    });
    let time = parts.iter().map(|(time, _)| *time).max().unwrap_or_default();
    (time, parts.into_iter().flat_map(|(_, values)| values).collect())
}

/// The time of `work` on one of rayon's threads or on all, whichever is less.
pub fn on_best_pool(mut work: impl FnMut() + Send) -> Duration {
    let on_pool = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        pool.expect("threads can be started").install(|| timed(&mut work).0)
    };
    [1, cores()].into_iter().map(on_pool).min().unwrap_or_default()
}

pub fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

/// Reads every step of a path, as our side does.
pub fn consume(steps: impl IntoIterator<Item = u32>) {
    std::hint::black_box(steps.into_iter().fold(0, u32::wrapping_add));
}
