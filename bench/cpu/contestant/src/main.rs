//! Times one job in a process of its own. The benchmark builds it twice, on today's crates and on a
//! release's, so that both sides do the same work.
//!
//! Its arguments are a file, a job, a number of threads and a set of instructions. The file has three
//! 32-bit counts (of sources, vertices and edges), the bytes in a weight, and then the sources, starts,
//! heads and weights. It prints the nanoseconds taken, its peak bytes, and a digest of the costs.

mod sink;

use std::error::Error;
use std::fs::File;
use std::hint::black_box;
use std::io::Read;
use std::time::{Duration, Instant};

use bytemuck::Pod;
use minplus::cpu::{CpuDispatcher, Instructions, Options};
use minplus::{Backend, Dispatcher, Graph, Query, Solver, VertexId, Weight};

use crate::sink::{Consumer, Layout};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// A short job is repeated for so long, and the median taken.
const LEAST_TIME: Duration = Duration::from_millis(300);
/// Once a block this large has been freed, glibc keeps smaller ones. Until then it is chance whether each
/// repeat pays for its pages again.
const KEPT_BYTES: usize = 16 << 20;
/// So many rows are compared cost by cost. Of the others only the summaries are.
const DIGESTED_ROWS: usize = 8;

struct Job {
    name: String,
    threads: usize,
    instructions: Instructions,
    sources: Vec<VertexId>,
}

fn main() -> Result<()> {
    let arguments = Vec::from_iter(std::env::args().skip(1));
    let [path, name, threads, instructions] = &arguments[..] else {
        return Err("expected FILE JOB THREADS INSTRUCTIONS".into());
    };
    let mut file = File::open(path)?;
    let counts = read::<u32>(&mut file, 4)?;
    let mut available = Instructions::available().into_iter();
    let job = Job {
        name: name.clone(),
        threads: threads.parse()?,
        instructions: available.find(|set| set.name() == instructions).ok_or("no such set")?,
        sources: read(&mut file, counts[0])?.into_iter().map(VertexId).collect(),
    };
    let (starts, heads) = (read(&mut file, counts[1])?, read(&mut file, counts[2])?);
    match counts[3] {
        1 => job.run(Graph::new(&starts, &heads, &read::<u8>(&mut file, counts[2])?)?),
        2 => job.run(Graph::new(&starts, &heads, &read::<u16>(&mut file, counts[2])?)?),
        4 => job.run(Graph::new(&starts, &heads, &read::<u32>(&mut file, counts[2])?)?),
        _ => job.run(Graph::new(&starts, &heads, &read::<u64>(&mut file, counts[2])?)?),
    }
}

fn read<T: Pod>(file: &mut File, len: u32) -> Result<Vec<T>> {
    let mut words = vec![T::zeroed(); len as usize];
    file.read_exact(bytemuck::cast_slice_mut(&mut words))?;
    Ok(words)
}

impl Job {
    fn run<W: Weight>(&self, graph: Graph<'_, W>) -> Result<()> {
        let layout = match self.name.as_str() {
            "sums" => Layout::None,
            "floats" => Layout::floats(graph.vertex_count()),
            "prepared" => Layout::Words,
            _ => return Err("the jobs are sums, floats and prepared".into()),
        };
        let options = Options::default().threads(self.threads).instructions(self.instructions);
        let mut solver =
            matches!(layout, Layout::Words).then(|| self.prepare(graph)).transpose()?;
        let mut answer = |sources: &[VertexId], sink: &Consumer| -> Result<()> {
            let Some(solver) = &mut solver else {
                let mut dispatcher = CpuDispatcher::with_options(graph, options);
                return Ok(dispatcher.dispatch_shared(&Query::new(sources), sink).map(drop)?);
            };
            for source in sources.chunks(1) {
                solver.stream(&Query::new(source), sink)?;
            }
            Ok(())
        };

        let (began, mut times, mut sink) = (Instant::now(), Vec::new(), Consumer::new(layout));
        let mut bytes = None;
        while began.elapsed() < LEAST_TIME {
            sink.take_digest();
            let began = Instant::now();
            answer(&self.sources, &sink)?;
            times.push(began.elapsed());
            // Repeats would add what the allocator has kept from the earlier ones.
            if bytes.is_none() {
                bytes = Some(peak_bytes());
                drop(black_box(Vec::<u8>::with_capacity(KEPT_BYTES)));
            }
        }
        times.sort_unstable();
        let (time, bytes) = (times[times.len() / 2].as_nanos(), bytes.unwrap_or(0));
        if self.name != "sums" {
            sink.digests_rows = true;
            answer(&self.sources[..self.sources.len().min(DIGESTED_ROWS)], &sink)?;
        }
        println!("{time} {bytes} {}", sink.take_digest());
        Ok(())
    }

    fn prepare<W: Weight>(&self, graph: Graph<'_, W>) -> Result<Solver> {
        let edges = graph.edges().map(|edge| (edge.tail.0, edge.head.0, edge.weight.into()));
        let builder = Solver::builder().backend(Backend::Cpu).threads(self.threads);
        let mut solver = builder.build(edges.map(|edge: (u32, u32, u64)| edge))?;
        if cfg!(not(feature = "today")) {
            // It has no call for this, but keeps what a large query has earned.
            let many = Vec::from_iter(self.sources.iter().copied().cycle().take(4096));
            solver.summaries(&Query::new(&many))?;
        }
        #[cfg(feature = "today")]
        solver.prepare()?;
        Ok(solver)
    }
}

/// As Linux counts them, or else 0.
fn peak_bytes() -> u64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.strip_suffix("kB"));
    peak.and_then(|kibibytes| kibibytes.trim().parse().ok()).unwrap_or(0) * 1024
}
