//! What is timed.

use anyhow::Result;
use clap::ValueEnum;
use minplus_bench::program::Timed;

pub const PATHS_ON_NEW_WEIGHTS: usize = 1_000;
pub const MANY_PATHS: usize = 100_000;
pub const TABLE_SIDE: usize = 2_000;

/// About how long a sample takes.
const SAMPLE_SECONDS: f64 = 0.25;
/// The pairs or rows that are timed first, to find how many make a sample.
const PILOT: usize = 64;

/// In the order of running. New weights come last, as a peer keeps them.
#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Job {
    Prepare,
    Cost,
    Path,
    Paths,
    Sums,
    Rows,
    FreshSums,
    FreshRows,
    Weights,
}

impl Job {
    pub fn title(self) -> &'static str {
        match self {
            Self::Prepare => "Preparing, in milliseconds",
            Self::Cost => "The cost of a random pair, prepared, on one thread, in microseconds",
            Self::Path => "The path of a random pair, prepared, on one thread, in microseconds",
            Self::Paths => "From the edge list to 100,000 paths, in milliseconds",
            Self::Sums => "A table of 2,000 × 2,000, prepared and summed, in milliseconds",
            Self::Rows => "A table of 2,000 × 2,000, prepared and laid out, in milliseconds",
            Self::FreshSums => "From the edge list to that table, summed, in milliseconds",
            Self::FreshRows => "From the edge list to that table, laid out, in milliseconds",
            Self::Weights => "New weights on all edges, then 1,000 paths, in milliseconds",
        }
    }

    /// How many of its title's units make a second.
    pub fn units(self) -> f64 {
        if matches!(self, Self::Cost | Self::Path) { 1e6 } else { 1e3 }
    }

    pub fn is_table(self) -> bool {
        matches!(self, Self::Sums | Self::Rows | Self::FreshSums | Self::FreshRows)
    }
}

/// Times `work` on as many of `most` pairs or rows as make a sample, and gives the time of one.
pub fn time_each(
    most: usize,
    mut work: impl FnMut(usize) -> Result<Option<Timed>>,
) -> Result<Option<Timed>> {
    let Some(pilot) = work(PILOT)? else { return Ok(None) };
    let count = (SAMPLE_SECONDS / pilot.seconds * PILOT as f64) as usize;
    let count = count.clamp(PILOT, most).next_multiple_of(minplus_bench::cores()).min(most);
    Ok(work(count)?.map(|timed| Timed { seconds: timed.seconds / count as f64, ..timed }))
}
