//! The peers that are Rust crates.

use std::sync::atomic::Ordering::Relaxed;

use anyhow::{Result, anyhow};
use graph::prelude::{
    CsrLayout, DeltaSteppingConfig, DirectedCsrGraph, GraphBuilder, delta_stepping,
};
use minplus::VertexId;
use minplus_bench::arrays::Arrays;
use minplus_bench::report::timed;
use petgraph::csr::Csr;

use super::{Peer, Setting, Timed, shares};

/// Runs `solve` on each share of the sources, each on a pool of its own.
fn on_threads(
    setting: Setting,
    sources: &[VertexId],
    solve: impl Fn(&[VertexId]) -> Vec<u64> + Sync,
) -> Result<Timed> {
    let pool = |_| rayon::ThreadPoolBuilder::new().num_threads(setting.threads_per_search).build();
    let pools = (0..setting.searches).map(pool).collect::<Result<Vec<_>, _>>()?;
    let parts: Vec<_> = std::thread::scope(|scope| {
        let solve = &solve;
        let threads = shares(sources, setting)
            .zip(&pools)
            .map(|(share, pool)| scope.spawn(move || pool.install(|| timed(|| solve(share)))));
        let threads = Vec::from_iter(threads);
        threads.into_iter().map(|thread| thread.join().expect("a peer panicked")).collect()
    });
    let seconds = parts.iter().map(|&(seconds, _)| seconds).fold(0.0, f64::max);
    Ok(Timed { seconds, totals: parts.into_iter().flat_map(|(_, totals)| totals).collect() })
}

pub struct GraphCrate(DirectedCsrGraph<u32, (), f32>);

impl GraphCrate {
    pub fn new(graph: &Arrays) -> Self {
        let edges = graph.edges().map(|(tail, head, weight)| (tail, head, weight as f32));
        // It counts its vertices up to the last that an edge names.
        let last = graph.vertex_count() as u32 - 1;
        let edges = edges.chain([(last, last, 1.0)]);
        Self(GraphBuilder::new().csr_layout(CsrLayout::Sorted).edges_with_values(edges).build())
    }
}

impl Peer for GraphCrate {
    fn name(&self) -> &str {
        "graph"
    }

    fn is_delta_stepping(&self) -> bool {
        true
    }

    fn solve(&mut self, setting: Setting, sources: &[VertexId]) -> Result<Timed> {
        let search = |source: &VertexId| {
            let config = DeltaSteppingConfig::new(source.index(), setting.delta as f32);
            let costs = delta_stepping(&self.0, config);
            let costs = costs.iter().map(|cost| cost.load(Relaxed));
            costs.filter(|&cost| cost < f32::MAX).map(|cost| cost as u64).sum()
        };
        on_threads(setting, sources, |share| share.iter().map(search).collect())
    }
}

pub struct Petgraph(Csr<(), u32>);

impl Petgraph {
    pub fn new(graph: &Arrays) -> Result<Self> {
        let edges = Vec::from_iter(graph.edges().map(|(a, b, weight)| (a, b, weight as u32)));
        let mut csr = Csr::from_sorted_edges(&edges).map_err(|error| anyhow!("{error:?}"))?;
        while csr.node_count() < graph.vertex_count() {
            csr.add_node(());
        }
        Ok(Self(csr))
    }
}

impl Peer for Petgraph {
    fn name(&self) -> &str {
        "petgraph"
    }

    fn solve(&mut self, setting: Setting, sources: &[VertexId]) -> Result<Timed> {
        let search = |source: &VertexId| {
            let costs = petgraph::algo::dijkstra(&self.0, source.0, None, |edge| *edge.weight());
            costs.values().map(|&cost| u64::from(cost)).sum()
        };
        on_threads(setting, sources, |share| share.iter().map(search).collect())
    }
}
