//! A drawn graph, with the right answers about it.

use minplus_conformance::{Oracle, Random, Sample};
use minplus_core::{EdgeId, EdgeSet, edge_set_words};

use crate::Draw;

/// A graph with some edges closed, and the oracle for what is left. It has at least one vertex.
#[derive(Debug)]
pub struct Scene {
    /// The whole graph.
    pub sample: Sample,
    /// The closed edges.
    pub closed: EdgeSet<Vec<u32>>,
    /// The answers, with those edges left out.
    pub oracle: Oracle,
    closed_ids: Vec<u32>,
    cost_max: u64,
}

impl Draw<'_> {
    /// A graph whose weights are at most `weight_max`, and whose sums crowd around `cost_max`.
    ///
    /// The input spells out its edges. Some graphs also start from one of the conformance suite's
    /// shapes, of up to `most_vertices`, which no short input could spell.
    pub fn sample(&mut self, most_vertices: usize, weight_max: u64, cost_max: u64) -> Sample {
        let mut sample = if self.one_in(8) {
            let (seed, kind, most) = (self.number(1), self.below(256), self.below(most_vertices));
            Sample::random(&mut Random::new(seed), kind, most + 1)
        } else {
            Sample { vertex_count: 1 + self.below(16), edges: Vec::new() }
        };
        sample.vertex_count = sample.vertex_count.max(1);
        let count = sample.vertex_count;
        sample.edges.extend(self.list(47, |draw| {
            (draw.below(count) as u32, draw.below(count) as u32, draw.word(cost_max))
        }));
        sample.edges.iter_mut().for_each(|(.., weight)| *weight = weight_max.min(*weight));
        sample
    }
}

impl Scene {
    /// Closes some edges of `sample`, for searches whose largest word is `cost_max`.
    pub fn new(draw: &mut Draw<'_>, sample: Sample, cost_max: u64) -> Self {
        let most_closed = draw.pick(&[0, 0, 0, 4]);
        let closed_ids = draw.list(most_closed, |draw| draw.below(sample.edges.len()) as u32);
        let words = closed_ids.iter().max().map_or(0, |&last| edge_set_words(last as usize + 1));
        let mut closed = EdgeSet::new(vec![0; words]);
        closed_ids.iter().for_each(|&id| closed.insert(EdgeId(id)).expect("there is room"));
        Self { oracle: Oracle::without(&sample, &closed_ids), sample, closed, closed_ids, cost_max }
    }

    /// The number of vertices.
    pub fn size(&self) -> usize {
        self.sample.vertex_count
    }

    /// The number of vertices and edges, which bounds the steps of a pass over the graph.
    pub fn extent(&self) -> usize {
        self.size() + self.sample.edges.len()
    }

    /// The tail, head and weight of an edge, which must be open.
    pub fn open_edge(&self, edge: EdgeId) -> (u32, u32, u64) {
        assert!(!self.closed_ids.contains(&edge.0), "edge {edge} is closed");
        self.sample.edges[edge.index()]
    }

    /// The right full row.
    pub fn row(&self, sources: &[u32], cutoff: Option<u64>) -> Vec<u64> {
        self.oracle.row(sources, self.cost_max, cutoff)
    }

    /// One vertex.
    pub fn vertex(&self, draw: &mut Draw<'_>) -> u32 {
        draw.below(self.size()) as u32
    }

    /// Mostly one source, and otherwise none or several, with repeats.
    pub fn sources(&self, draw: &mut Draw<'_>) -> Vec<u32> {
        (0..draw.pick(&[1, 1, 1, 1, 2, 3, 6, 0])).map(|_| self.vertex(draw)).collect()
    }

    /// A word on or beside one of `row`'s, or else any.
    pub fn word_near(&self, draw: &mut Draw<'_>, row: &[u64]) -> u64 {
        let word = match draw.below(4) {
            0 => draw.pick(row),
            1 => draw.pick(row).saturating_sub(1),
            2 => draw.pick(row).saturating_add(1),
            _ => draw.word(self.cost_max),
        };
        word.min(self.cost_max)
    }

    /// Mostly no cutoff, and otherwise one on or beside a cost from `sources`.
    pub fn cutoff(&self, draw: &mut Draw<'_>, sources: &[u32]) -> Option<u64> {
        draw.one_in(3).then(|| self.word_near(draw, &self.row(sources, None)))
    }

    /// Changes `row` in one of the ways that are hardest to see. It may happen to stay the same.
    pub fn damage(&self, draw: &mut Draw<'_>, row: &mut [u64]) {
        let (vertex, word) = (self.vertex(draw), self.word_near(draw, row));
        let old = row[vertex as usize];
        match draw.below(4) {
            0 => row[vertex as usize] = word,
            1 => row.iter_mut().filter(|cost| **cost == old).for_each(|cost| *cost = word),
            // As if an edge that is not there led to the vertex. No edge can then lower a cost.
            2 => {
                for (cost, onward) in row.iter_mut().zip(self.oracle.costs(&[vertex])) {
                    let sum = onward.map(|onward| onward + u128::from(word));
                    *cost = Oracle::word(sum, self.cost_max, None).min(*cost);
                }
            }
            _ => row.copy_from_slice(&self.row(&[vertex], None)),
        }
    }
}
