//! The other tools, each given its best.

mod crates;
mod gapbs;
mod process;
mod tuning;

use anyhow::Result;
use minplus::VertexId;

pub use self::crates::FastPaths;
pub use self::tuning::Tuned;
use crate::Settings;
use crate::arrays::Arrays;

pub const NAMES: [&str; 6] = ["GAPBS", "graph", "Boost", "petgraph", "SciPy", "fast_paths"];

pub trait Peer {
    /// One of [`NAMES`].
    fn name(&self) -> &'static str;

    /// Whether it has a Δ to choose, and can use several threads in one search.
    fn is_delta_stepping(&self) -> bool {
        false
    }

    /// What it took to prepare, beyond holding the graph.
    fn prepare_seconds(&self) -> f64 {
        0.0
    }

    fn solve(&mut self, setting: Setting, sources: &[VertexId], targets: Targets) -> Result<Timed>;
}

pub type Targets<'a> = Option<&'a [VertexId]>;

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
    let file = process::write_graph(graph, &settings.scratch)?;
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
