//! Records the edges of each vertex as it is eliminated, and lays them out for the sweeps.

use crate::arcs::{Arcs, ArcsBuf};

/// Between any two vertices, some cheapest path rises through the positions, crosses the core, and
/// falls again.
pub(crate) struct Hierarchy {
    /// By vertex: the eliminated ones first, round by round, and then the core.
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
    /// The names by position.
    order: Vec<u32>,
    /// Both by position.
    upward: ArcsBuf,
    downward: ArcsBuf,
}

impl Record {
    pub(super) fn new(vertex_count: usize) -> Self {
        Self {
            names: (0..vertex_count as u32).collect(),
            order: Vec::with_capacity(vertex_count),
            upward: ArcsBuf::default(),
            downward: ArcsBuf::default(),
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
        let mut positions = vec![0; self.order.len()];
        self.order
            .iter()
            .zip(0..)
            .for_each(|(&name, position)| positions[name as usize] = position);

        let mut upward = self.upward;
        upward.heads.iter_mut().for_each(|head| *head = positions[*head as usize]);
        let mut downward = ArcsBuf::default();
        for position in (0..self.downward.starts.len()).rev() {
            downward.start_vertex();
            for (tail, weight) in self.downward.arcs().edges_of(position) {
                downward.push(positions[tail], weight);
            }
        }
        Hierarchy { positions, upward, downward, core_size: core.size(), is_cut_short }
    }

    fn add_vertex(&mut self, graph: Arcs<'_, u64>, vertex: usize) {
        self.order.push(self.names[vertex]);
        self.upward.start_vertex();
        graph
            .edges_of(vertex)
            .for_each(|(head, weight)| self.upward.push(self.names[head], weight));
    }
}
