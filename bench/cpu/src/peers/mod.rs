//! The other tools, each given its best.

mod crates;
mod gapbs;
mod hierarchy;
mod process;
mod tuning;

use anyhow::Result;
use minplus::VertexId;
use minplus_bench::arrays::Arrays;
use minplus_bench::process::write_graph;

pub use self::hierarchy::Hierarchy;
pub use self::tuning::Tuned;
use crate::Settings;

/// Where [`all`] leaves the graph for other programs, in the scratch folder.
pub const GRAPH_FILE: &str = "graph.words";

pub trait Peer {
    fn name(&self) -> &str;

    /// Whether it has a Δ to choose, and can use several threads in one search.
    fn is_delta_stepping(&self) -> bool {
        false
    }

    /// What it took to prepare, beyond holding the graph.
    fn prepare_seconds(&self) -> f64 {
        0.0
    }

    fn solve(&mut self, setting: Setting, sources: &[VertexId]) -> Result<Timed>;
}

#[derive(Clone, Copy, Debug)]
pub struct Setting {
    /// How many searches run at once.
    pub searches: usize,
    pub threads_per_search: usize,
    pub delta: u64,
}

pub struct Timed {
    pub seconds: f64,
    /// Each row's sum. It is empty if the peer does not tell.
    pub totals: Vec<u64>,
}

/// Every peer that searches without preparing, and that this machine has.
pub fn all(settings: &Settings, graph: &Arrays) -> Result<Vec<Box<dyn Peer>>> {
    let mut peers: Vec<Box<dyn Peer>> =
        vec![Box::new(crates::GraphCrate::new(graph)), Box::new(crates::Petgraph::new(graph)?)];
    if let Some(program) = &settings.gapbs {
        peers.push(Box::new(gapbs::Gapbs::new(program, graph, &settings.scratch)?));
    }
    let file = settings.scratch.join(GRAPH_FILE);
    write_graph(graph, &file)?;
    if let Some(program) = &settings.boost {
        peers.push(Box::new(process::Processes::start("Boost", &[program, &file])?));
    }
    if let Some(script) = &settings.scipy {
        let command = ["python3".as_ref(), script.as_path(), &file];
        peers.push(Box::new(process::Processes::start("SciPy", &command)?));
    }
    Ok(peers)
}

/// An equal part of the sources for each search that runs at once.
fn shares(sources: &[VertexId], setting: Setting) -> impl Iterator<Item = &[VertexId]> {
    sources.chunks(sources.len().div_ceil(setting.searches))
}
