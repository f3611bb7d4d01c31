//! Times a peer, and checks its answers.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use minplus_bench::cores;
use minplus_bench::process::write_graph;
use minplus_bench::program::{Launch, Program, Timed};
use minplus_bench::report::median;

use crate::Settings;
use crate::job::{Job, MANY_PATHS, PATHS_ON_NEW_WEIGHTS, TABLE_SIDE, time_each};
use crate::roads::Roads;

/// A preparation or a change of weights that takes longer than this is timed only once.
pub const ONCE_SECONDS: f64 = 3.0;
/// Past this, 32-bit floats round. A path's roundings stay within the share that follows.
const EXACT_FLOATS: u64 = 1 << 24;
const ROUNDING: f64 = 1e-5;

/// A network as the peers get it: sorted, and with no loops or parallel edges.
pub struct Files<'a> {
    roads: &'a Roads,
    graph: PathBuf,
    new_weights: PathBuf,
    zero_weights: u64,
}

impl<'a> Files<'a> {
    pub fn write(settings: &Settings, roads: &'a Roads) -> Result<Self> {
        let [graph, new_weights] = ["graph.words", "new.words"].map(|f| settings.scratch.join(f));
        let simple = roads.arrays().simplified();
        write_graph(&simple, &graph)?;
        write_graph(&roads.arrays_with_new_weights().simplified(), &new_weights)?;
        let zero_weights = simple.weights.iter().filter(|&&weight| weight == 0).count() as u64;
        Ok(Self { roads, graph, new_weights, zero_weights })
    }
}

pub struct Peer<'a> {
    program: Program,
    files: &'a Files<'a>,
    preparations: Vec<f64>,
    slow_change: Option<f64>,
    /// The heap that its prepared graph keeps.
    pub bytes: u64,
}

impl<'a> Peer<'a> {
    /// Starts and prepares it, or says that it is skipped.
    pub fn prepare(launch: &Launch, files: &'a Files<'a>) -> Option<Self> {
        let start = || {
            let (program, preparations) = (launch.start()?, Vec::new());
            let mut peer = Self { program, files, preparations, slow_change: None, bytes: 0 };
            peer.prepare_again().map(|()| peer)
        };
        let skip =
            |error: &_| println!("Skipped {} on {}: {error:#}.", launch.name, files.roads.name);
        start().inspect_err(skip).ok()
    }

    pub fn name(&self) -> &str {
        &self.program.name
    }

    pub fn prepare_seconds(&self) -> f64 {
        median(self.preparations.clone())
    }

    /// The job's time, which is infinite if the peer has no call for it. `ours` are our answers.
    pub fn run(&mut self, job: Job, ours: &[u64]) -> Result<f64> {
        let (once, count, each) = match job {
            Job::Prepare => {
                if self.prepare_seconds() < ONCE_SECONDS {
                    self.prepare_again()?;
                }
                return Ok(self.preparations[self.preparations.len() - 1]);
            }
            Job::Cost => (0.0, 1, self.routes("costs", 1, MANY_PATHS)?),
            Job::Path => (0.0, 1, self.routes("paths", 1, MANY_PATHS)?),
            Job::Paths => {
                (self.prepare_seconds(), MANY_PATHS, self.routes("paths", cores(), MANY_PATHS)?)
            }
            Job::Sums => (0.0, TABLE_SIDE, self.table("sums")?),
            Job::Rows => (0.0, TABLE_SIDE, self.table("rows")?),
            Job::FreshSums => (self.prepare_seconds(), TABLE_SIDE, self.table("sums")?),
            Job::FreshRows => (self.prepare_seconds(), TABLE_SIDE, self.table("rows")?),
            Job::Weights => {
                let Some(seconds) = self.change_weights()? else { return Ok(f64::INFINITY) };
                (
                    seconds,
                    PATHS_ON_NEW_WEIGHTS,
                    self.routes("paths", cores(), PATHS_ON_NEW_WEIGHTS)?,
                )
            }
        };
        let Some(each) = each else { return Ok(f64::INFINITY) };
        for (&theirs, &ours) in each.values.iter().zip(ours) {
            let (name, graph) = (self.name(), self.files.roads.name);
            let is_close = theirs.abs_diff(ours) <= self.slack(job, ours);
            ensure!(is_close, "on {graph}, {name} gives {theirs} and we give {ours}");
        }
        Ok(once + each.seconds * count as f64)
    }

    /// Some peers count a weight of 0 as 1, and one adds floats. Those with tables do neither.
    fn slack(&self, job: Job, cost: u64) -> u64 {
        match cost {
            _ if job.is_table() || cost == u64::MAX => 0,
            ..EXACT_FLOATS => self.files.zero_weights,
            _ => self.files.zero_weights + (cost as f64 * ROUNDING) as u64,
        }
    }

    fn prepare_again(&mut self) -> Result<()> {
        let request = format!("prepare {}", self.files.graph.display());
        let prepared = self.program.ask(&request, &[], &[])?.context("it cannot prepare")?;
        self.preparations.push(prepared.seconds);
        self.bytes = prepared.values.first().copied().unwrap_or(0);
        Ok(())
    }

    fn change_weights(&mut self) -> Result<Option<f64>> {
        if self.slow_change.is_some() {
            return Ok(self.slow_change);
        }
        let request = format!("weights {}", self.files.new_weights.display());
        let seconds = self.program.ask(&request, &[], &[])?.map(|timed| timed.seconds);
        self.slow_change = seconds.filter(|&seconds| seconds >= ONCE_SECONDS);
        Ok(seconds)
    }

    fn routes(&mut self, verb: &str, threads: usize, most: usize) -> Result<Option<Timed>> {
        time_each(most, |count| {
            let pairs = self.files.roads.pairs[..count].iter().copied();
            let (sources, targets): (Vec<_>, Vec<_>) = pairs.unzip();
            self.program.ask(&format!("{verb} {threads}"), &sources, &targets)
        })
    }

    fn table(&mut self, verb: &str) -> Result<Option<Timed>> {
        let (request, Roads { sources, targets, .. }) =
            (format!("{verb} {}", cores()), self.files.roads);
        time_each(TABLE_SIDE, |count| self.program.ask(&request, &sources[..count], targets))
    }
}
