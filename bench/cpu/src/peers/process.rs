//! A peer in another language, as a process for each core.
//!
//! It is given a file of 32-bit words: the numbers of vertices and edges, the offsets, the heads
//! and the weights. It prints a line when it is ready. Then it reads a line of sources and a line
//! of targets, empty for all, and prints a line of the nanoseconds taken and each row's sum.

use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};

use anyhow::{Context, Result, ensure};
use minplus::VertexId;

use super::{Peer, Setting, Targets, Timed, shares};
use crate::arrays::Arrays;

pub fn write_graph(graph: &Arrays, folder: &Path) -> Result<PathBuf> {
    let counts = [graph.vertex_count() as u32, graph.heads.len() as u32];
    let weights = Vec::from_iter(graph.weights.iter().map(|&weight| weight as u32));
    let words = [&counts[..], &graph.offsets, &graph.heads, &weights].concat();
    let path = folder.join("graph.words");
    std::fs::write(&path, bytemuck::cast_slice(&words))?;
    Ok(path)
}

pub struct Processes {
    name: &'static str,
    processes: Vec<Process>,
}

struct Process {
    child: Child,
    output: BufReader<ChildStdout>,
}

impl Processes {
    pub fn start(name: &'static str, command: &[&Path]) -> Result<Self> {
        let start = |_| {
            let mut program = Command::new(command[0]);
            program.args(&command[1..]).stdin(Stdio::piped()).stdout(Stdio::piped());
            let mut child = program.spawn()?;
            let output = BufReader::new(child.stdout.take().context("no pipe")?);
            let mut process = Process { child, output };
            process.read_line().map(|_| process)
        };
        let processes = (0..crate::cores()).map(start).collect::<Result<_>>();
        Ok(Self { name, processes: processes.with_context(|| format!("cannot start {name}"))? })
    }
}

impl Process {
    fn read_line(&mut self) -> Result<String> {
        let mut line = String::new();
        ensure!(self.output.read_line(&mut line)? > 0, "the peer has ended");
        Ok(line)
    }

    fn write_line(&mut self, vertices: &[VertexId]) -> Result<()> {
        let line = String::from_iter(vertices.iter().map(|vertex| format!("{vertex} "))) + "\n";
        Ok(self.child.stdin.as_mut().context("no pipe")?.write_all(line.as_bytes())?)
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // Waiting closes its input, which ends it.
        let _ = self.child.wait();
    }
}

impl Peer for Processes {
    fn name(&self) -> &'static str {
        self.name
    }

    fn solve(&mut self, setting: Setting, sources: &[VertexId], targets: Targets) -> Result<Timed> {
        for (process, share) in self.processes.iter_mut().zip(shares(sources, setting)) {
            process.write_line(share)?;
            process.write_line(targets.unwrap_or_default())?;
        }
        let mut timed = Timed { seconds: 0.0, totals: Vec::new() };
        for (process, _) in self.processes.iter_mut().zip(shares(sources, setting)) {
            let line = process.read_line()?;
            let words = line.split_whitespace().map(str::parse).collect::<Result<Vec<u64>, _>>()?;
            timed.seconds = timed.seconds.max(words[0] as f64 * 1e-9);
            timed.totals.extend(&words[1..]);
        }
        Ok(timed)
    }
}
