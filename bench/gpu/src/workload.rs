//! A graph with its sources, and ways to run a dispatcher on them.

use std::hint::black_box;
use std::ops::ControlFlow;
use std::path::Path;
use std::time::Instant;

use minplus::formats::{Direction, ReadOptions, read_path};
use minplus::{
    Block, Dispatcher, Graph, KernelSearch, Query, Search, SharedSink, Stop, VertexId, for_each_row,
};

use crate::{RUNS, Result};

pub struct Workload {
    pub name: String,
    pub sources: Vec<VertexId>,
    offsets: Vec<u32>,
    heads: Vec<u32>,
    weights: Vec<u32>,
}

impl Workload {
    /// Reads `FILE:SOURCES`, and draws that many sources from a seed.
    pub fn load(argument: &str) -> Result<Self> {
        let usage = || format!("'{argument}' is not FILE:SOURCES, with at least {RUNS} sources");
        let (file, count) = argument.rsplit_once(':').ok_or_else(usage)?;
        let count = count.parse().ok().filter(|&count| count >= RUNS).ok_or_else(usage)?;
        let list = read_path(file, &ReadOptions::default())?;
        let vertex_count = list.ids().len() as u32;
        if vertex_count == 0 {
            return Err(format!("{file} has no vertices").into());
        }

        let mut edges = Vec::with_capacity(list.len());
        for (at, (&tail, &head)) in list.tails().iter().zip(list.heads()).enumerate() {
            let weight = u32::try_from(list.weight(at)).unwrap_or(u32::MAX);
            edges.push((tail, head, weight));
            if list.direction() != Direction::Directed && list.goes_both_ways(at) {
                edges.push((head, tail, weight));
            }
        }
        edges.sort_by_key(|&(tail, ..)| tail);
        let start_of = |vertex| edges.partition_point(|&(tail, ..)| tail < vertex) as u32;
        let mut random = fastrand::Rng::with_seed(1);
        Ok(Self {
            name: Path::new(file).file_prefix().unwrap_or_default().display().to_string(),
            sources: (0..count).map(|_| VertexId(random.u32(..vertex_count))).collect(),
            offsets: (0..=vertex_count).map(start_of).collect(),
            heads: edges.iter().map(|&(_, head, _)| head).collect(),
            weights: edges.iter().map(|&(.., weight)| weight).collect(),
        })
    }

    pub fn graph(&self) -> Result<Graph<'_, u32>> {
        Ok(Graph::new(&self.offsets, &self.heads, &self.weights)?)
    }

    /// Counted on the core's kernels, whose masks the device's equal after every round.
    pub fn edges_relaxed_by_kernels(&self, sources: &[VertexId]) -> Result<u64> {
        let graph = self.graph()?;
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
}

/// Consumes every row, as `minplus costs --summary` does.
struct Summaries;

impl SharedSink<u32> for Summaries {
    fn accept(&self, block: &mut dyn Block<u32>) -> ControlFlow<()> {
        (0..block.row_count()).for_each(|at| _ = black_box(block.summary(at)));
        ControlFlow::Continue(())
    }
}

/// Seconds a source, to make a dispatcher and to consume its rows.
pub fn timed<D>(sources: &[VertexId], make: impl FnOnce() -> Result<D>) -> Result<f64>
where
    D: Dispatcher<u32, Error: 'static>,
{
    let started = Instant::now();
    make()?.dispatch_shared(&Query::new(sources), &Summaries)?;
    Ok(started.elapsed().as_secs_f64() / sources.len() as f64)
}

/// The rows, end to end.
pub fn rows<D>(dispatcher: &mut D, sources: &[VertexId]) -> Result<Vec<u32>>
where
    D: Dispatcher<u32, Error: 'static>,
{
    let mut words = Vec::new();
    let keep = |_, row: minplus::Row<'_, u32>| {
        words.extend_from_slice(row.words());
        ControlFlow::Continue(())
    };
    dispatcher.dispatch(&Query::new(sources), &mut for_each_row(keep))?;
    assert_eq!(words.len(), sources.len() * dispatcher.vertex_count());
    Ok(words)
}
