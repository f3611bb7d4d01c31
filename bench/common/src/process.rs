//! Another process, spoken to in lines of text.

use std::ffi::OsStr;
use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};

use anyhow::{Context, Result, ensure};
use minplus::VertexId;

use crate::arrays::Arrays;

/// Writes 32-bit words: the numbers of vertices and edges, the offsets, the heads and the weights.
pub fn write_graph(graph: &Arrays, path: &Path) -> Result<()> {
    let counts = [graph.vertex_count() as u32, graph.heads.len() as u32];
    let weights = Vec::from_iter(graph.weights.iter().map(|&weight| weight as u32));
    let words = [&counts[..], &graph.offsets, &graph.heads, &weights].concat();
    Ok(std::fs::write(path, bytemuck::cast_slice(&words))?)
}

pub struct Process {
    child: Child,
    output: BufReader<ChildStdout>,
}

impl Process {
    /// Starts it, and waits for the line that it prints when it is ready.
    pub fn start(command: &[impl AsRef<OsStr>]) -> Result<Self> {
        let mut program = Command::new(&command[0]);
        program.args(&command[1..]).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child = program.spawn()?;
        let output = BufReader::new(child.stdout.take().context("no pipe")?);
        let mut process = Self { child, output };
        process.read_line().map(|_| process)
    }

    pub fn write_line(&mut self, line: &str) -> Result<()> {
        Ok(writeln!(self.child.stdin.as_mut().context("no pipe")?, "{line}")?)
    }

    pub fn write_vertices(&mut self, vertices: &[VertexId]) -> Result<()> {
        self.write_line(&String::from_iter(vertices.iter().map(|vertex| format!("{vertex} "))))
    }

    pub fn read_numbers(&mut self) -> Result<Vec<u64>> {
        Ok(self.read_line()?.split_whitespace().map(str::parse).collect::<Result<_, _>>()?)
    }

    fn read_line(&mut self) -> Result<String> {
        let mut line = String::new();
        ensure!(self.output.read_line(&mut line)? > 0, "the peer has ended");
        Ok(line)
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // Waiting closes its input, which ends it.
        let _ = self.child.wait();
    }
}
