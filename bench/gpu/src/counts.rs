//! What each method asks of the device. Every row that it gives must be the CPU's.

use std::ops::ControlFlow;
use std::time::Instant;

use minplus::cpu::CpuDispatcher;
use minplus::wgpu::{Gpu, Options, WgpuDispatcher, WgpuKernels, Work};
use minplus::{
    Block, Dispatcher, Graph, KernelSearch, Query, RoundLoop, Search, Sink, Stop, Summary, VertexId,
};

use crate::Result;
use crate::workload::{Workload, name_of};

/// The paper's kernels take one source at a time, so a few show what all would.
const KERNEL_SOURCES: usize = 8;

pub fn print(gpu: &Gpu, workloads: &[&str]) -> Result<()> {
    println!("| Graph | Method | Edges relaxed | Dispatches | Submits | Bytes up | Bytes back |");
    println!("| --- | --- | --- | --- | --- | --- | --- |");
    let mut kernel_times = Vec::new();
    for argument in workloads {
        let (name, workload) = (name_of(argument), Workload::load(argument)?);
        let (graph, query) = (workload.graph()?, Query::new(&workload.sources));
        let mut cpu = CpuDispatcher::new(graph);
        let mut print = |method: &str, query: Query<'_, u32>, found: Answers, work: Work| {
            if found != Answers::of(&mut cpu, query, found.needs_rows)? {
                return Err(format!("{name}: the answers of '{method}' are not the CPU's").into());
            }
            let Work { edges_relaxed, dispatches, submits, bytes_written, bytes_read, .. } = work;
            let [edges, dispatches, submits, up, back] =
                [edges_relaxed, dispatches, submits, bytes_written, bytes_read]
                    .map(|count| count as f64 / query.row_count() as f64);
            println!(
                "| {name} | {method} | {edges:.0} | {dispatches:.2} | {submits:.3} | {up:.0} | {back:.0} |"
            );
            Result::Ok(())
        };

        let few = Query::new(&workload.sources[..workload.sources.len().min(KERNEL_SOURCES)]);
        let mut memory = vec![0; graph.vertex_count()];
        let mut kernels = RoundLoop::new(WgpuKernels::new(gpu, graph)?, &mut memory)?;
        let (uploaded, started) = (kernels.kernels().work(), Instant::now());
        let found = Answers::of(&mut kernels, few, true)?;
        let milliseconds = started.elapsed().as_secs_f64() * 1e3 / few.row_count() as f64;
        kernel_times.push(format!("{name} {milliseconds:.1}"));
        let mut work = since(uploaded, kernels.kernels().work());
        work.edges_relaxed = edges_relaxed_by_kernels(graph, few.sources)?;
        print("kernels", few, found, work)?;

        // A real GPU's batches, so that the counts are those of any adapter.
        let options = Options::default().count_edges(true).batch_bytes(128 << 20);
        let mut searches = WgpuDispatcher::with_options(gpu, graph, options)?;
        let mut sweeps = WgpuDispatcher::with_options(gpu, graph, options.prepare(true))?;
        let has_hierarchy = sweeps.work() != searches.work();
        let mut count = |method, dispatcher: &mut WgpuDispatcher, query, needs_rows| {
            let (before, found) = (dispatcher.work(), Answers::of(dispatcher, query, needs_rows)?);
            print(method, query, found, since(before, dispatcher.work()))
        };
        count("search", &mut searches, query, true)?;
        if has_hierarchy {
            count("sweep", &mut sweeps, query, true)?;
            count("sweep, summaries", &mut sweeps, query, false)?;
            count("sweep, table", &mut sweeps, query.targets(&workload.targets), true)?;
        }
    }
    println!("\nThe paper's kernels, in ms a source: {}", kernel_times.join(", "));
    Ok(())
}

fn since(before: Work, mut now: Work) -> Work {
    now.edges_relaxed -= before.edges_relaxed;
    now.dispatches -= before.dispatches;
    now.submits -= before.submits;
    now.bytes_written -= before.bytes_written;
    now.bytes_read -= before.bytes_read;
    now
}

/// A query's rows end to end, or else their summaries.
#[derive(PartialEq)]
struct Answers {
    needs_rows: bool,
    words: Vec<u32>,
    summaries: Vec<Summary>,
}

impl Answers {
    fn of<D>(dispatcher: &mut D, query: Query<'_, u32>, needs_rows: bool) -> Result<Self>
    where
        D: Dispatcher<u32, Error: 'static>,
    {
        let mut answers = Self { needs_rows, words: Vec::new(), summaries: Vec::new() };
        dispatcher.dispatch(&query, &mut answers)?;
        Ok(answers)
    }
}

impl Sink<u32> for Answers {
    fn accept(&mut self, block: &mut dyn Block<u32>) -> ControlFlow<()> {
        for at in 0..block.row_count() {
            match self.needs_rows {
                true => self.words.extend_from_slice(block.row(at).words()),
                false => self.summaries.push(block.summary(at)),
            }
        }
        ControlFlow::Continue(())
    }

    fn window(&self) -> Option<std::num::NonZeroUsize> {
        Some(std::num::NonZeroUsize::MIN)
    }

    fn needs_rows(&self) -> bool {
        self.needs_rows
    }
}

/// Counted on the core's kernels, whose masks the device's equal after every round.
fn edges_relaxed_by_kernels(graph: Graph<'_, u32>, sources: &[VertexId]) -> Result<u64> {
    let mut mask = vec![false; graph.vertex_count()];
    let (mut costs, mut updating) = (vec![0u32; mask.len()], vec![0; mask.len()]);
    let mut search = KernelSearch::new(graph, &mut mask, &mut costs, &mut updating)?;
    let mut edges = 0;
    for &source in sources {
        search.start(&[source], Stop::NEVER)?;
        edges += graph.slots(source).len();
        while search.commit() {
            let masked = (0..).zip(search.mask()).filter(|&(_, &is_masked)| is_masked);
            edges += masked.map(|(at, _)| graph.slots(VertexId(at)).len()).sum::<usize>();
        }
    }
    Ok(edges as u64)
}
