//! A job for bench/cpu/contestant, which times it in a process of its own.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use minplus::cpu::Instructions;
use minplus::{AnyGraph, VertexId};
use minplus_bench::arrays::Arrays;

use crate::Settings;

pub struct Job {
    file: PathBuf,
    name: &'static str,
}

pub struct Measured {
    pub seconds: f64,
    pub peak_bytes: f64,
    pub digest: u64,
}

impl Job {
    /// It takes the place of any other job.
    pub fn write(
        settings: &Settings,
        name: &'static str,
        arrays: &Arrays,
        sources: &[VertexId],
    ) -> Result<Self> {
        let (weights, width): (&[u8], _) = match arrays.graph() {
            AnyGraph::U8(graph) => (graph.weights(), 1),
            AnyGraph::U16(graph) => (bytemuck::cast_slice(graph.weights()), 2),
            AnyGraph::U32(graph) => (bytemuck::cast_slice(graph.weights()), 4),
            AnyGraph::U64(graph) => (bytemuck::cast_slice(graph.weights()), 8),
        };
        let counts = [sources.len(), arrays.offsets.len(), arrays.heads.len(), width];
        let sources = Vec::from_iter(sources.iter().map(|source| source.0));
        let words =
            [&counts.map(|count| count as u32)[..], &sources, &arrays.offsets, &arrays.heads];
        let file = settings.scratch.join("job");
        std::fs::write(&file, [bytemuck::cast_slice(&words.concat()), weights].concat())?;
        Ok(Self { file, name })
    }

    pub fn run(&self, program: &Path, threads: usize, set: Instructions) -> Result<Measured> {
        let mut command = Command::new(program);
        command.arg(&self.file).args([self.name, &threads.to_string(), set.name()]);
        let output = command.stderr(Stdio::inherit()).output();
        let output = output.with_context(|| format!("cannot start {}", program.display()))?;
        ensure!(output.status.success(), "{} failed", program.display());
        let words = str::from_utf8(&output.stdout)?.split_whitespace().map(str::parse::<u64>);
        let words = words.collect::<Result<Vec<_>, _>>()?;
        let &[nanoseconds, bytes, digest] = words.as_array().context("expected three numbers")?;
        Ok(Measured { seconds: nanoseconds as f64 * 1e-9, peak_bytes: bytes as f64, digest })
    }
}
