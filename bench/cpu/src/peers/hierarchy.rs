//! A hierarchy's one-to-many, with every vertex as a target.

use std::path::Path;

use anyhow::{Context, Result};
use minplus::VertexId;
use minplus_bench::program::{Launch, Program};

use super::{Peer, Setting, Timed};

pub struct Hierarchy {
    program: Program,
    prepare_seconds: f64,
    targets: Vec<VertexId>,
}

impl Hierarchy {
    pub fn prepare(launch: &Launch, file: &Path, vertex_count: usize) -> Result<Self> {
        let mut program = launch.start()?;
        let prepared = program.ask(&format!("prepare {}", file.display()), &[], &[])?;
        let prepare_seconds = prepared.context("a hierarchy must prepare")?.seconds;
        let targets = (0..vertex_count as u32).map(VertexId).collect();
        Ok(Self { program, prepare_seconds, targets })
    }
}

impl Peer for Hierarchy {
    fn name(&self) -> &str {
        &self.program.name
    }

    fn prepare_seconds(&self) -> f64 {
        self.prepare_seconds
    }

    fn solve(&mut self, setting: Setting, sources: &[VertexId]) -> Result<Timed> {
        let sums =
            self.program.ask(&format!("sums {}", setting.searches), sources, &self.targets)?;
        let sums = sums.with_context(|| format!("{} has no one-to-many", self.name()))?;
        Ok(Timed { seconds: sums.seconds, totals: sums.values })
    }
}
