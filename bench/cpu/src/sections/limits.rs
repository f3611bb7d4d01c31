//! The distance to what the hardware can do.

use std::hint::black_box;

use anyhow::Result;
use minplus::Query;
use minplus::cpu::Options;
use minplus_bench::arrays::Arrays;
use minplus_bench::report::{heading, millis, row, timed};

use crate::Settings;
use crate::ours::Trial;
use crate::workload::Workload;

/// More than any cache holds.
const MATRIX_WORDS: usize = 1 << 25;

pub fn run(settings: &Settings, workloads: &[Workload]) -> Result<()> {
    heading(
        "The limits, in milliseconds of one core for each source",
        &["Many sources", "Summaries", "Rows", "A bare pass over the edges", "Writing a row"],
    );
    let mut matrix = vec![1u64; MATRIX_WORDS];
    for Workload { name, arrays, sources } in workloads {
        let mut trial = Trial::new(arrays, Query::new(sources))?;
        let seconds = settings.alternate(4, |turn| {
            Ok(match turn {
                0 | 1 => {
                    trial.lays_rows_out = turn == 1;
                    let seconds = trial.run(Options::default())?.seconds;
                    seconds * minplus_bench::cores() as f64 / sources.len() as f64
                }
                2 => bare_pass(arrays),
                _ => {
                    let (seconds, ()) = timed(|| black_box(&mut matrix).fill(black_box(7)));
                    seconds * arrays.vertex_count() as f64 / MATRIX_WORDS as f64
                }
            })
        })?;
        row([name.to_string()].into_iter().chain(seconds.into_iter().map(millis)));
    }
    Ok(())
}

/// Relaxes each edge once, in the order stored: the least that a search from one source must do.
fn bare_pass(arrays: &Arrays) -> f64 {
    let weights = Vec::from_iter(arrays.weights.iter().map(|&weight| weight as u32));
    let mut costs = vec![1 << 30; arrays.vertex_count()];
    let (seconds, ()) = timed(|| {
        for (tail, ends) in arrays.offsets.windows(2).enumerate() {
            let (slots, cost) = (ends[0] as usize..ends[1] as usize, costs[tail]);
            for (&head, weight) in arrays.heads[slots.clone()].iter().zip(&weights[slots]) {
                costs[head as usize] = u32::min(costs[head as usize], cost + weight);
            }
        }
        black_box(&mut costs);
    });
    seconds
}
