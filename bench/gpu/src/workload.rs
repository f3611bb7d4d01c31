//! A graph with its sources and targets.

use minplus::formats::{Direction, ReadOptions, read_path};
use minplus::{Graph, VertexId};

use crate::Result;

/// Those of a table.
const TARGETS: usize = 256;

pub struct Workload {
    pub sources: Vec<VertexId>,
    pub targets: Vec<VertexId>,
    offsets: Vec<u32>,
    heads: Vec<u32>,
    weights: Vec<u32>,
}

impl Workload {
    /// Reads `FILE:SOURCES`, and draws that many sources, and the targets, from a seed.
    pub fn load(argument: &str) -> Result<Self> {
        let usage = || format!("'{argument}' is not FILE:SOURCES");
        let (file, count) = argument.rsplit_once(':').ok_or_else(usage)?;
        let count = count.parse().ok().filter(|&count| count > 0).ok_or_else(usage)?;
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
        let mut draw = |count| (0..count).map(|_| VertexId(random.u32(..vertex_count))).collect();
        Ok(Self {
            sources: draw(count),
            targets: draw(TARGETS),
            offsets: (0..=vertex_count).map(start_of).collect(),
            heads: edges.iter().map(|&(_, head, _)| head).collect(),
            weights: edges.iter().map(|&(.., weight)| weight).collect(),
        })
    }

    pub fn graph(&self) -> Result<Graph<'_, u32>> {
        Ok(Graph::new(&self.offsets, &self.heads, &self.weights)?)
    }

    pub fn vertex_count(&self) -> usize {
        self.offsets.len() - 1
    }

    pub fn edges(&self) -> Result<Vec<(u32, u32, u64)>> {
        Ok(self.graph()?.edges().map(|it| (it.tail.0, it.head.0, it.weight.into())).collect())
    }
}

/// The file's name and the number of sources.
#[cfg(feature = "today")]
pub fn name_of(argument: &str) -> String {
    let (file, count) = argument.rsplit_once(':').unwrap_or((argument, ""));
    format!("{}, {count}", std::path::Path::new(file).file_prefix().unwrap_or_default().display())
}
