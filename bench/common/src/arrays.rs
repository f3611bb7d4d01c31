//! The plain graph that both sides start from.

use minplus::{AnyGraph, Graph, Query, Solver, VertexId, Weight};

pub type Edge = (u32, u32, u64);

pub struct Arrays {
    pub offsets: Vec<u32>,
    pub heads: Vec<u32>,
    pub weights: Vec<u64>,
    narrow: Narrow,
}

/// The weights in the narrowest type that holds them, as a `Solver` keeps them.
enum Narrow {
    U8(Vec<u8>),
    U16(Vec<u16>),
    U32(Vec<u32>),
    None,
}

impl Arrays {
    pub fn new(vertex_count: usize, edges: &[Edge]) -> Self {
        fn narrowed<W: TryFrom<u64>>(weights: &[u64]) -> Option<Vec<W>> {
            weights.iter().map(|&weight| weight.try_into().ok()).collect()
        }
        let mut offsets = vec![edges.len() as u32; vertex_count + 1];
        let (mut heads, mut weights) = (vec![0; edges.len()], vec![0; edges.len()]);
        let (starts, ids) = (&mut offsets[..vertex_count], &mut vec![0; edges.len()]);
        Graph::arrange(edges.iter().copied(), starts, &mut heads, &mut weights, ids)
            .expect("the edges name known vertices");
        let narrow = (narrowed(&weights).map(Narrow::U8))
            .or_else(|| narrowed(&weights).map(Narrow::U16))
            .or_else(|| narrowed(&weights).map(Narrow::U32));
        Self { offsets, heads, weights, narrow: narrow.unwrap_or(Narrow::None) }
    }

    pub fn vertex_count(&self) -> usize {
        self.offsets.len() - 1
    }

    pub fn graph(&self) -> AnyGraph<'_> {
        match &self.narrow {
            Narrow::U8(weights) => self.with(weights).into(),
            Narrow::U16(weights) => self.with(weights).into(),
            Narrow::U32(weights) => self.with(weights).into(),
            Narrow::None => self.wide_graph().into(),
        }
    }

    pub fn wide_graph(&self) -> Graph<'_, u64> {
        self.with(&self.weights)
    }

    pub fn edges(&self) -> impl Iterator<Item = Edge> {
        self.wide_graph().edges().map(|edge| (edge.tail.0, edge.head.0, edge.weight))
    }

    /// With sorted heads, no self-loops and only the lightest of parallel edges: what suits a peer.
    pub fn simplified(&self) -> Self {
        let mut edges = Vec::from_iter(self.edges().filter(|(tail, head, _)| tail != head));
        edges.sort_unstable();
        edges.dedup_by_key(|&mut (tail, head, _)| (tail, head));
        Self::new(self.vertex_count(), &edges)
    }

    /// Seeded vertices that have an edge to leave by. None repeats until all have been taken.
    pub fn pick(&self, count: usize, seed: u64) -> Vec<VertexId> {
        let has_edges = |&at: &u32| self.offsets[at as usize] < self.offsets[at as usize + 1];
        let mut all = Vec::from_iter((0..self.vertex_count() as u32).filter(has_edges));
        fastrand::Rng::with_seed(seed).shuffle(&mut all);
        all.into_iter().cycle().take(count).map(VertexId).collect()
    }

    /// The first of some seeded vertices that reaches as much as any, so that a lone source does
    /// not lie in some small part of the graph.
    pub fn pick_connected(&self) -> [VertexId; 1] {
        let candidates = self.pick(8, 2);
        let mut solver = Solver::from_edges(self.edges()).expect("the graph is valid");
        let summaries = solver.summaries(&Query::new(&candidates)).expect("the costs fit");
        let most = summaries.iter().map(|summary| summary.reached).max().unwrap_or(0);
        [candidates[summaries.iter().take_while(|summary| summary.reached < most * 9 / 10).count()]]
    }

    fn with<'a, W: Weight>(&'a self, weights: &'a [W]) -> Graph<'a, W> {
        Graph::new(&self.offsets, &self.heads, weights).expect("the arrays were arranged")
    }
}
