//! Records the edges of each vertex as it is eliminated, and lays them out for the sweeps.

use std::cmp::Reverse;

use crate::arcs::{Arcs, ArcsBuf};

/// So many vertices' lines fit the second cache with room to spare.
const REGION: u32 = 1 << 12;

/// Between any two vertices, some cheapest path rises through the positions, crosses the core, and
/// falls again.
pub(crate) struct Hierarchy {
    /// By vertex: the eliminated ones first, and then the core.
    pub(crate) positions: Vec<u32>,
    /// By position: the edges to later positions, and all those within the core.
    pub(crate) upward: ArcsBuf,
    /// From the last eliminated position to the first: the edges into it from later ones.
    pub(crate) downward: ArcsBuf,
    /// Vertices and edges in the core.
    pub(crate) core_size: usize,
    /// Whether more work would have gone further.
    pub(crate) is_cut_short: bool,
}

/// The edges kept so far. Their ends are vertices of the graph as given, called *names*, since each
/// round numbers its vertices anew.
pub(super) struct Record {
    /// By the current graph's vertex.
    names: Vec<u32>,
    /// The names by *step*, which counts the vertices as they are taken out.
    order: Vec<u32>,
    /// Both by step.
    upward: ArcsBuf,
    downward: ArcsBuf,
}

impl Record {
    pub(super) fn new(vertex_count: usize, edge_count: usize) -> Self {
        Self {
            names: (0..vertex_count as u32).collect(),
            order: Vec::with_capacity(vertex_count),
            upward: ArcsBuf::with_capacity(vertex_count, edge_count * 3 / 2),
            downward: ArcsBuf::with_capacity(vertex_count, edge_count * 3 / 2),
        }
    }

    pub(super) fn names(&self) -> &[u32] {
        &self.names
    }

    pub(super) fn edge_count(&self) -> usize {
        self.upward.heads.len() + self.downward.heads.len()
    }

    pub(super) fn add_round(&mut self, graph: Arcs<'_, u64>, chosen: &[bool], in_degrees: &[u32]) {
        let mut vertices: Vec<u32> =
            (0..chosen.len() as u32).filter(|&at| chosen[at as usize]).collect();
        // Runs of one degree let the processor predict the sweep's inner loop.
        vertices.sort_by_key(|&vertex| in_degrees[vertex as usize]);

        let mut cursors = vec![u32::MAX; chosen.len()];
        let mut end = self.downward.heads.len() as u32;
        for &vertex in &vertices {
            self.add_vertex(graph, vertex as usize);
            self.downward.starts.push(end);
            cursors[vertex as usize] = end;
            end += in_degrees[vertex as usize];
        }
        self.downward.heads.resize(end as usize, 0);
        self.downward.weights.resize(end as usize, 0);
        for (tail, &name) in self.names.iter().enumerate() {
            for (head, weight) in graph.edges_of(tail).filter(|&(head, _)| chosen[head]) {
                let slot = cursors[head] as usize;
                (self.downward.heads[slot], self.downward.weights[slot]) = (name, weight);
                cursors[head] += 1;
            }
        }

        let mut chosen = chosen.iter();
        self.names.retain(|_| chosen.next() == Some(&false));
    }

    pub(super) fn finish(mut self, core: Arcs<'_, u64>, is_cut_short: bool) -> Hierarchy {
        (0..self.names.len()).for_each(|vertex| self.add_vertex(core, vertex));
        let sequence = self.sequence();
        let mut positions = vec![0; self.order.len()];
        for (&step, position) in sequence.iter().zip(0..) {
            positions[self.order[step as usize] as usize] = position;
        }

        let eliminated = &sequence[..self.downward.starts.len()];
        let upward = lay_out(&self.upward, sequence.iter(), &positions);
        let downward = lay_out(&self.downward, eliminated.iter().rev(), &positions);
        Hierarchy { positions, upward, downward, core_size: core.size(), is_cut_short }
    }

    /// The steps, in the order of the positions that their vertices are to have.
    ///
    /// A sweep that went round by round would cross the whole graph in each, and find nothing in
    /// the cache. Vertices with near numbers tend to lie near each other, so it goes region by
    /// region instead, and takes a vertex in the first region that needs it.
    fn sequence(&self) -> Vec<u32> {
        let eliminated = self.downward.starts.len();
        let mut regions = Vec::from_iter((0..self.order.len() as u32).map(|name| name / REGION));
        for (step, &name) in self.order[..eliminated].iter().enumerate() {
            let region = regions[name as usize];
            for edges in [&self.upward, &self.downward] {
                for &later in edges.arcs().heads_of(step) {
                    regions[later as usize] = regions[later as usize].min(region);
                }
            }
        }
        let mut keys = Vec::from_iter(
            self.order[..eliminated].iter().map(|&name| regions[name as usize]).zip(0..),
        );
        keys.sort_by_key(|&(region, _)| Reverse(region));
        let core = eliminated as u32..self.order.len() as u32;
        keys.into_iter().map(|(_, step)| step).chain(core).collect()
    }

    fn add_vertex(&mut self, graph: Arcs<'_, u64>, vertex: usize) {
        self.order.push(self.names[vertex]);
        self.upward.start_vertex();
        graph
            .edges_of(vertex)
            .for_each(|(head, weight)| self.upward.push(self.names[head], weight));
    }
}

/// The edges of `steps`, with positions for ends.
fn lay_out<'a>(
    edges: &ArcsBuf,
    steps: impl Iterator<Item = &'a u32>,
    positions: &[u32],
) -> ArcsBuf {
    let mut laid = ArcsBuf::with_capacity(edges.starts.len(), edges.heads.len());
    for &step in steps {
        laid.start_vertex();
        let edges = edges.arcs().edges_of(step as usize);
        edges.for_each(|(end, weight)| laid.push(positions[end], weight));
    }
    laid
}
