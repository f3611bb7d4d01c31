//! The workloads that come from files.

use std::path::Path;
use std::time::Instant;

use anyhow::{Context, Result};
use minplus::formats::{ReadOptions, read_path};

use crate::arrays::Edge;
use crate::shapes::both_ways;

/// The number of vertices, and each edge once.
pub fn read(path: &Path) -> Result<(usize, Vec<Edge>)> {
    let began = Instant::now();
    let list = read_path(path, &ReadOptions::default()).context("cannot read a workload")?;
    let name = path.file_name().unwrap_or_default().display();
    println!("Read {name} in {:.2} s, which no figure counts.", began.elapsed().as_secs_f64());
    let ends = list.tails().iter().zip(list.heads());
    let edges = ends.zip(list.weights()).map(|((&tail, &head), weight)| (tail, head, weight));
    Ok((list.ids().len(), edges.collect()))
}

/// The roads of New York, whose file has no weights, each way with the same seeded one.
pub fn read_ny(data: &Path) -> Result<(usize, Vec<Edge>)> {
    let (vertex_count, roads) = read(&data.join("dimacs/NY.gr.gz"))?;
    let mut random = fastrand::Rng::with_seed(1);
    let roads = roads.into_iter().map(|(a, b, _)| (a, b, random.u64(100..=2_999)));
    Ok((vertex_count, both_ways(roads)))
}
