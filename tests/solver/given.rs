//! Seeded graphs, and the paths that the core's `Recovery` finds in the oracle's rows of them.

use minplus::{EdgeId, Hop, Recovery, Row, Solver, SolverBuilder, VertexId};
use minplus_conformance::{Oracle, Random, Sample};

use crate::support::Edges;

/// Full of ties and zeros, and on each side of what 32-bit and 64-bit words hold.
const WEIGHTS: &[&[u64]] = &[
    &[0],
    &[1],
    &[0, 1],
    &[0, 0, 1, 2],
    &[1, 2, 3],
    &[0, 1, 2, 3, 5, 8, 13, 21, 34],
    &[0, 1 << 24, 1 << 25],
    &[1, 1 << 27, (1 << 29) - 2, 1 << 29],
    &[0, 1, 1 << 31, u32::MAX as u64],
    &[0, 1 << 40, 1 << 41],
    &[0, 1, u64::MAX / 3, u64::MAX - 2, u64::MAX],
];

/// A graph as a user gives it.
#[derive(Debug)]
pub struct Given {
    pub vertex_count: usize,
    pub ends: Vec<(u32, u32)>,
    pub weights: Vec<Option<u64>>,
    pub zones: Vec<u32>,
    pub is_undirected: bool,
}

/// A cost, and the path if that is exact.
pub type Answer = (u64, Vec<Hop<u64>>);

impl Given {
    pub fn new(random: &mut Random, vertex_count: usize, ends: Vec<(u32, u32)>) -> Self {
        let zone_count = random.pick(&[0, 0, 3]);
        let zones = (0..zone_count).map(|_| random.below(vertex_count) as u32).collect();
        let is_undirected = random.below(3) == 0;
        let mut given = Self { vertex_count, ends, weights: Vec::new(), zones, is_undirected };
        given.weigh(random, 0);
        given
    }

    pub fn of_any_shape(random: &mut Random, most_vertices: usize) -> Self {
        let vertex_count = 1 + random.below(most_vertices);
        let edge_count = random.below(4 * vertex_count);
        let mut end = || random.below(vertex_count) as u32;
        let ends = (0..edge_count).map(|_| (end(), end())).collect();
        Self::new(random, vertex_count, ends)
    }

    /// Closes so many edges in a hundred.
    pub fn weigh(&mut self, random: &mut Random, closed: usize) {
        let weights = random.pick(WEIGHTS);
        let weigh = |_| (random.below(100) >= closed).then(|| random.pick(weights));
        self.weights = self.ends.iter().map(weigh).collect();
    }

    pub fn solver(&self, builder: SolverBuilder) -> Solver {
        let edges = self.ends.iter().zip(&self.weights).map(|(&(a, b), w)| (a, b, w.unwrap()));
        let builder = builder.vertex_count(self.vertex_count).undirected(self.is_undirected);
        builder.zones(self.zones.clone()).build(edges).unwrap()
    }

    /// The edges that paths from `source` may take, and their ids.
    pub fn open_to(&self, source: u32) -> (Edges, Vec<EdgeId>) {
        let (mut edges, mut ids) = (Edges::new(), Vec::new());
        for (id, (&(a, b), weight)) in (0..).zip(self.ends.iter().zip(&self.weights)) {
            for &(tail, head) in &[(a, b), (b, a)][..1 + usize::from(self.is_undirected)] {
                if let Some(weight) =
                    weight.filter(|_| tail == source || !self.zones.contains(&tail))
                {
                    edges.push((tail, head, weight));
                    ids.push(EdgeId(id));
                }
            }
        }
        (edges, ids)
    }

    /// For each of `targets`.
    pub fn answers(&self, source: u32, targets: &[VertexId]) -> Vec<Answer> {
        let (edges, ids) = self.open_to(source);
        let sample = Sample { vertex_count: self.vertex_count, edges };
        let (row, arrays) =
            (Oracle::new(&sample).row(&[source], u64::MAX, None), sample.arrays::<u64>());
        let (mut stack, mut marks) = (vec![0; row.len()], vec![false; row.len()]);
        let answer = |&target: &VertexId| {
            let (graph, costs) = (arrays.graph(), Row::new(&row, None));
            let recovery =
                Recovery::new(graph, costs, source.into(), target, &mut stack, &mut marks);
            let hops = recovery.map(|recovery| Vec::from_iter(recovery.finish().unwrap().hops()));
            let mut hops = hops.unwrap_or_default();
            hops.iter_mut().for_each(|hop| hop.edge = ids[hop.edge.index()]);
            (row[target.index()], hops)
        };
        targets.iter().map(answer).collect()
    }
}

pub fn ends_of(edges: Edges) -> Vec<(u32, u32)> {
    edges.into_iter().map(|(tail, head, _)| (tail, head)).collect()
}
