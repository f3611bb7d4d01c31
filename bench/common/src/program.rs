//! A peer that prepares a hierarchy, as a program in any language.
//!
//! It prints a line when it is ready. A request is three lines: a verb with its argument, then
//! sources, then targets. The answer is one line: the nanoseconds taken and then the values below,
//! or nothing if the peer has no call for that. A file is as [`write_graph`] writes it.
//!
//! | Request | Work | Values |
//! | --- | --- | --- |
//! | `prepare FILE` | All from the graph to the first query | The bytes of heap that it keeps |
//! | `weights FILE` | Other weights on the same edges, for the queries that follow | |
//! | `costs THREADS` | The cost from each source to the target beside it | Each cost, or 2^64 - 1 |
//! | `paths THREADS` | Their paths, unpacked and read | Likewise |
//! | `sums THREADS` | A table, with each row summed | Each row's sum, over what it reaches |
//! | `rows THREADS` | A table, laid out in memory | Likewise |
//!
//! [`write_graph`]: crate::process::write_graph

use std::str::FromStr;

use anyhow::{Context, Result};
use minplus::VertexId;

use crate::process::Process;

/// A peer's name, and what starts it. On the command line it is `NAME=PROGRAM[,ARGUMENT...]`.
#[derive(Clone)]
pub struct Launch {
    pub name: String,
    command: Vec<String>,
}

impl FromStr for Launch {
    type Err = anyhow::Error;

    fn from_str(text: &str) -> Result<Self> {
        let (name, command) = text.split_once('=').context("expected NAME=PROGRAM")?;
        Ok(Self { name: name.into(), command: command.split(',').map(Into::into).collect() })
    }
}

pub struct Program {
    pub name: String,
    process: Process,
}

pub struct Timed {
    pub seconds: f64,
    pub values: Vec<u64>,
}

impl Launch {
    pub fn start(&self) -> Result<Program> {
        let name = self.name.clone();
        let process = Process::start(&self.command).context(format!("cannot start {name}"))?;
        Ok(Program { name, process })
    }
}

impl Program {
    pub fn ask(
        &mut self,
        request: &str,
        sources: &[VertexId],
        targets: &[VertexId],
    ) -> Result<Option<Timed>> {
        self.process.write_line(request)?;
        self.process.write_vertices(sources)?;
        self.process.write_vertices(targets)?;
        let words = self.process.read_numbers();
        let words = words.with_context(|| format!("{} failed at '{request}'", self.name))?;
        let timed = |(&nanoseconds, values): (&u64, &[u64])| Timed {
            seconds: nanoseconds as f64 * 1e-9,
            values: values.into(),
        };
        Ok(words.split_first().map(timed))
    }
}
