//! The graph that a peer is given, and its order by METIS.

use anyhow::Result;
use cch_rs::CchGraph;

pub struct Graph {
    pub offsets: Vec<u32>,
    pub tails: Vec<u32>,
    pub heads: Vec<u32>,
    pub weights: Vec<u32>,
}

impl Graph {
    pub fn read(path: &str) -> Result<Self> {
        let bytes = std::fs::read(path)?;
        let mut words = bytes.as_chunks().0.iter().map(|&word| u32::from_ne_bytes(word));
        let mut take = |count: u32| Vec::from_iter(words.by_ref().take(count as usize));
        let counts = take(2);
        let (offsets, heads, weights) = (take(counts[0] + 1), take(counts[1]), take(counts[1]));
        let ranges = offsets.windows(2).zip(0..);
        let tails = ranges.flat_map(|(ends, tail)| (ends[0]..ends[1]).map(move |_| tail)).collect();
        Ok(Self { offsets, tails, heads, weights })
    }

    /// The vertices from the first contracted to the last, by the nested dissection of `cch-rs`.
    /// The other customizable hierarchies need coordinates for theirs.
    pub fn order(&self) -> Vec<u32> {
        let mut order = vec![0; self.num_nodes()];
        for (vertex, rank) in (0..).zip(cch_rs::Cch::get_metis_order(self)) {
            order[rank as usize] = vertex;
        }
        order
    }
}

impl CchGraph for Graph {
    fn num_nodes(&self) -> usize {
        self.offsets.len() - 1
    }

    fn num_edges(&self) -> usize {
        self.heads.len()
    }

    fn first_out(&self) -> &[u32] {
        &self.offsets
    }

    fn head(&self) -> &[u32] {
        &self.heads
    }

    // Only a change of topology reads coordinates.
    fn x(&self, _: u32) -> f32 {
        0.0
    }

    fn y(&self, _: u32) -> f32 {
        0.0
    }
}

/// The targets by rank, in which order a sweep reads memory best. A row's sum is the same.
pub fn by_rank(targets: &[u32], order: &[u32]) -> Vec<u32> {
    let mut counts = vec![0; order.len()];
    targets.iter().for_each(|&target| counts[target as usize] += 1);
    order.iter().flat_map(|&vertex| std::iter::repeat_n(vertex, counts[vertex as usize])).collect()
}
