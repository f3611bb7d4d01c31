//! A peer in another language, as a process for each core.
//!
//! It is given the graph's file, and prints a line when it is ready. Then it reads a line of
//! sources, and prints a line of the nanoseconds taken and each row's sum.

use std::path::Path;

use anyhow::{Context, Result};
use minplus::VertexId;
use minplus_bench::cores;
use minplus_bench::process::Process;

use super::{Peer, Setting, Timed, shares};

pub struct Processes {
    name: &'static str,
    processes: Vec<Process>,
}

impl Processes {
    pub fn start(name: &'static str, command: &[&Path]) -> Result<Self> {
        let processes = (0..cores()).map(|_| Process::start(command)).collect::<Result<_>>();
        Ok(Self { name, processes: processes.with_context(|| format!("cannot start {name}"))? })
    }
}

impl Peer for Processes {
    fn name(&self) -> &str {
        self.name
    }

    fn solve(&mut self, setting: Setting, sources: &[VertexId]) -> Result<Timed> {
        for (process, share) in self.processes.iter_mut().zip(shares(sources, setting)) {
            process.write_vertices(share)?;
        }
        let mut timed = Timed { seconds: 0.0, totals: Vec::new() };
        for (process, _) in self.processes.iter_mut().zip(shares(sources, setting)) {
            let words = process.read_numbers()?;
            timed.seconds = timed.seconds.max(words[0] as f64 * 1e-9);
            timed.totals.extend(&words[1..]);
        }
        Ok(timed)
    }
}
