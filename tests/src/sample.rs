//! A graph as a plain list of edges, and its arrays at any weight width.

use minplus_core::{Graph, Weight};

/// A graph to test on.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Sample {
    /// How many vertices it has.
    pub vertex_count: usize,
    /// `(tail, head, weight)`, in any order. An edge's id is its position.
    pub edges: Vec<(u32, u32, u64)>,
}

impl Sample {
    /// The largest weight, or 0 if there is no edge.
    pub fn heaviest(&self) -> u64 {
        self.edges.iter().map(|&(_, _, weight)| weight).max().unwrap_or(0)
    }

    /// Groups the edges by tail, without the core's help.
    ///
    /// # Panics
    /// If a weight does not fit `W`.
    pub fn arrays<W: Weight>(&self) -> Arrays<W> {
        let (offsets, ids) = self.group_by_tail();
        let edges = ids.iter().map(|&id| self.edges[id as usize]);
        let narrow = |weight| W::try_from(weight).ok().expect("every weight fits");
        let (heads, weights) = edges.map(|(_, head, weight)| (head, narrow(weight))).unzip();
        Arrays { offsets, heads, weights, ids }
    }

    fn group_by_tail(&self) -> (Vec<u32>, Vec<u32>) {
        let tail_of = |id: &u32| self.edges[*id as usize].0;
        let mut ids: Vec<u32> = (0..self.edges.len() as u32).collect();
        ids.sort_by_key(tail_of);
        let start_of = |tail| ids.partition_point(|id| tail_of(id) < tail) as u32;
        ((0..=self.vertex_count as u32).map(start_of).collect(), ids)
    }
}

/// The arrays of a [`Sample`].
#[derive(Clone, Debug)]
pub struct Arrays<W> {
    offsets: Vec<u32>,
    heads: Vec<u32>,
    weights: Vec<W>,
    ids: Vec<u32>,
}

impl<W: Weight> Arrays<W> {
    /// The graph, in which each edge has the id that it has in the sample.
    ///
    /// # Panics
    /// If the sample names a vertex that it has not.
    pub fn graph(&self) -> Graph<'_, W> {
        Graph::new(&self.offsets, &self.heads, &self.weights)
            .and_then(|graph| graph.with_edge_ids(&self.ids))
            .expect("the sample is a graph")
    }
}
