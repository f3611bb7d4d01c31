//! Finds a peer's best setting for a query, and times it on a sample of the sources.

use anyhow::{Result, ensure};
use minplus::Query;

use super::{Peer, Setting};

/// About how long a sample takes while a setting is chosen, and when it is measured.
const TUNING_SECONDS: f64 = 0.05;
const MEASURING_SECONDS: f64 = 0.3;
/// The sweep of Δ turns back after this many doublings that gain nothing.
const PATIENCE: usize = 2;

pub struct Tuned {
    pub setting: Setting,
    sample: usize,
}

impl Tuned {
    /// `delta` is where the sweep of Δ starts.
    pub fn new(peer: &mut dyn Peer, query: &Query<'_, u64>, delta: u64) -> Result<Self> {
        let cores = minplus_bench::cores();
        let searches = cores.min(query.sources.len());
        let split = Setting { searches, threads_per_search: 1, delta };
        let sample_for = |seconds: f64, each: f64| {
            ((seconds / each) as usize).max(1).next_multiple_of(searches).min(query.sources.len())
        };
        let mut best = (seconds_each(peer, split, query, searches)?, split);
        if peer.is_delta_stepping() {
            let sample = sample_for(TUNING_SECONDS, best.0);
            let mut measure = |setting| seconds_each(peer, setting, query, sample);
            best = sweep_delta(split, &mut measure)?;
            let shared = Setting { searches: 1, threads_per_search: cores, ..best.1 };
            let shared = sweep_delta(shared, &mut measure)?;
            if shared.0 < best.0 {
                best = shared;
            }
        }
        Ok(Self { setting: best.1, sample: sample_for(MEASURING_SECONDS, best.0) })
    }

    /// The time for the whole query. The peer's rows must have the sums that ours had.
    pub fn seconds(
        &self,
        peer: &mut dyn Peer,
        query: &Query<'_, u64>,
        ours: &[u64],
    ) -> Result<f64> {
        let timed = peer.solve(self.setting, &query.sources[..self.sample])?;
        ensure!(ours.starts_with(&timed.totals), "{} and minplus disagree", peer.name());
        Ok(peer.prepare_seconds() + timed.seconds * query.sources.len() as f64 / self.sample as f64)
    }
}

fn seconds_each(
    peer: &mut dyn Peer,
    setting: Setting,
    query: &Query<'_, u64>,
    sample: usize,
) -> Result<f64> {
    Ok(peer.solve(setting, &query.sources[..sample])?.seconds / sample as f64)
}

fn sweep_delta(
    start: Setting,
    measure: &mut dyn FnMut(Setting) -> Result<f64>,
) -> Result<(f64, Setting)> {
    let mut best = (measure(start)?, start);
    let steps: [fn(u64) -> u64; 2] = [|delta| delta / 2, |delta| delta * 2];
    for step in steps {
        let (mut setting, mut misses) = (start, 0);
        while misses < PATIENCE && (1..1 << 24).contains(&step(setting.delta)) {
            setting.delta = step(setting.delta);
            let seconds = measure(setting)?;
            if seconds < best.0 {
                (best, misses) = ((seconds, setting), 0);
            } else {
                misses += 1;
            }
        }
    }
    Ok(best)
}
