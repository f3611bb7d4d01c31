//! The GAP Benchmark Suite's `sssp`, by the times that it prints itself. Those leave out consuming
//! the rows. It can be told only one source, and draws more at random as we do.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use minplus::VertexId;
use minplus_bench::arrays::Arrays;

use super::{Peer, Setting, Timed, shares};

/// A search is repeated this often in a process and the best kept, as the first meets cold memory.
const REPEATS: usize = 2;

pub struct Gapbs {
    program: PathBuf,
    file: PathBuf,
}

impl Gapbs {
    /// Writes the graph in its serialised form. Calling it undirected spares the in-edges, which
    /// `sssp` does not use.
    pub fn new(program: &Path, graph: &Arrays, folder: &Path) -> Result<Self> {
        let mut bytes = vec![0];
        let counts = [graph.heads.len() as u32, graph.vertex_count() as u32];
        bytes.extend(counts.iter().chain(&graph.offsets).flat_map(|&n| i64::from(n).to_ne_bytes()));
        let words = graph.edges().flat_map(|(_, head, weight)| [head, weight as u32]);
        bytes.extend(words.flat_map(u32::to_ne_bytes));
        let file = folder.join("graph.wsg");
        std::fs::write(&file, bytes)?;
        Ok(Self { program: program.into(), file })
    }
}

impl Peer for Gapbs {
    fn name(&self) -> &str {
        "GAPBS"
    }

    fn is_delta_stepping(&self) -> bool {
        true
    }

    fn solve(&mut self, setting: Setting, sources: &[VertexId]) -> Result<Timed> {
        let start = |share: &[VertexId]| {
            let mut command = Command::new(&self.program);
            command.env("OMP_NUM_THREADS", setting.threads_per_search.to_string());
            command.arg("-f").arg(&self.file).arg(format!("-d{}", setting.delta));
            match sources {
                [source] => command.args([format!("-r{source}"), format!("-n{REPEATS}")]),
                _ => command.arg(format!("-n{}", share.len())),
            };
            command.stdout(Stdio::piped()).spawn().context("cannot start GAPBS")
        };
        let mut seconds = 0f64;
        for child in shares(sources, setting).map(start).collect::<Result<Vec<_>>>()? {
            let text = String::from_utf8(child.wait_with_output()?.stdout)?;
            let trials = text.lines().filter_map(|line| line.strip_prefix("Trial Time:"));
            let trials = trials.map(|time| time.trim().parse()).collect::<Result<Vec<f64>, _>>()?;
            ensure!(!trials.is_empty(), "GAPBS printed no time: {text}");
            let join = if sources.len() == 1 { f64::min } else { |sum, trial| sum + trial };
            seconds = seconds.max(trials.into_iter().reduce(join).unwrap_or_default());
        }
        Ok(Timed { seconds, totals: Vec::new() })
    }
}
