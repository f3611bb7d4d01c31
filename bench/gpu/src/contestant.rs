//! Times each job on one back end, through a `Solver`. For each it prints a line: the job, the seconds
//! and a digest of the answer.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};
use std::hint::black_box;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use minplus::wgpu::Gpu;
use minplus::{Backend, Block, Query, SharedSink, Solver, Summary};

use crate::Result;
use crate::workload::Workload;

/// A short job is repeated for so long, and the median taken.
const LEAST_TIME: Duration = Duration::from_millis(300);

pub fn run(backend: &str, workload: &str) -> Result<()> {
    let workload = Workload::load(workload)?;
    let builder = match backend {
        "cpu" => Solver::builder().backend(Backend::Cpu),
        _ => Solver::builder().backend(Backend::Wgpu).gpu(Gpu::open()?),
    };
    let edges = workload.edges()?;
    let build =
        || builder.clone().vertex_count(workload.vertex_count()).build(edges.iter().copied());
    let query = Query::new(&workload.sources);

    // Shaders are compiled once for a device, which is not timed.
    let (mut solver, one) = (build()?, Query::new(&workload.sources[..1]));
    solver.summaries(&one)?;
    // The release has no call for this. On a GPU it had nothing to prepare but the upload.
    #[cfg(feature = "today")]
    let prepared = solver.prepare()?;
    solver.summaries(&one)?;
    solver.matrix(&one)?;

    time("from the edges", || Ok(build()?.summaries(&query)?), |it| digest_summaries(it))?;
    time("summaries", || Ok(solver.summaries(&query)?), |it| digest_summaries(it))?;
    let rows = || {
        let sink = EachRow::default();
        solver.stream(&query, &sink)?;
        Ok(sink.0.into_inner())
    };
    time("rows", rows, |&sum| sum)?;
    let table = query.targets(&workload.targets);
    time("table", || Ok(solver.matrix(&table)?.into_words()), |it| digest(it))?;

    let weights = Vec::from_iter(edges.iter().zip(0..).map(|(edge, at)| edge.2 + at % 3));
    let reweighted = || -> Result<Solver> {
        cfg_select! {
            feature = "today" => Ok(prepared.with_weights(&weights)?.into()),
            _ => {
                let edges = edges.iter().zip(&weights).map(|(edge, &new)| (edge.0, edge.1, new));
                Ok(builder.clone().vertex_count(workload.vertex_count()).build(edges)?)
            }
        }
    };
    time("new weights", || Ok(reweighted()?.summaries(&query)?), |it| digest_summaries(it))
}

fn time<T>(job: &str, mut run: impl FnMut() -> Result<T>, digest: fn(&T) -> u64) -> Result<()> {
    let (began, mut times) = (Instant::now(), Vec::new());
    loop {
        let started = Instant::now();
        let answer = run()?;
        times.push(started.elapsed());
        if began.elapsed() >= LEAST_TIME {
            times.sort_unstable();
            println!("{job},{},{}", times[times.len() / 2].as_secs_f64(), digest(&answer));
            return Ok(());
        }
    }
}

fn digest(value: impl Hash) -> u64 {
    BuildHasherDefault::<DefaultHasher>::new().hash_one(value)
}

fn digest_summaries(summaries: &[Summary]) -> u64 {
    digest(Vec::from_iter(summaries.iter().map(|it| (it.reached, it.total, it.farthest))))
}

/// Has every row laid out in 64-bit words, and adds up a cost from each.
#[derive(Default)]
struct EachRow(AtomicU64);

impl SharedSink<u64> for EachRow {
    fn accept(&self, block: &mut dyn Block<u64>) -> ControlFlow<()> {
        for at in 0..block.row_count() {
            let index = block.index(at);
            let words = black_box(block.row(at).words());
            self.0.fetch_add(words[index % words.len()], Relaxed);
        }
        ControlFlow::Continue(())
    }
}
