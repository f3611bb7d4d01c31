//! Seeded graphs full of ties, zeros and parallel edges, under random settings.

use minplus::{Backend, Solver, VertexId};
use minplus_conformance::{Oracle, Random, Sample};

pub struct Scene {
    pub solver: Solver,
    pub random: Random,
    pub is_verified: bool,
    /// The oracle's word for each source and target.
    words: Vec<Vec<u64>>,
}

impl Scene {
    pub fn new(seed: u64) -> Self {
        let mut random = Random::new(seed);
        let Sample { vertex_count, mut edges } = Sample::random(&mut random, seed as usize, 120);
        if random.one_in(2) {
            edges.iter_mut().for_each(|edge| edge.2 = random.below(3) as u64);
        }
        edges.extend_from_within(..edges.len() / 8);
        let zone_count = random.pick(&[0, 1, 6]);
        let zones = Vec::from_iter((0..zone_count).map(|_| random.below(vertex_count) as u32));
        let weights = Vec::from_iter(edges.iter().map(|e| (!random.one_in(12)).then_some(e.2)));
        let (is_reversed, is_verified) = (random.one_in(3), random.one_in(8));

        let open = edges.iter().zip(&weights).filter(|(_, weight)| weight.is_some());
        let open = open.map(|(&(a, b, w), _)| if is_reversed { (b, a, w) } else { (a, b, w) });
        let row_from = |source| {
            let edges = open.clone().filter(|edge| edge.0 == source || !zones.contains(&edge.0));
            let sample = Sample { vertex_count, edges: edges.collect() };
            Oracle::new(&sample).row(&[source], u64::MAX, None)
        };
        let words = (0..vertex_count as u32).map(row_from).collect();

        let builder = Solver::builder()
            .backend(random.pick(&[Backend::Core, Backend::Cpu, Backend::Cpu]))
            .threads(1 + random.below(3))
            .vertex_count(vertex_count)
            .zones(zones)
            .reverse(is_reversed)
            .verify(is_verified);
        let solver = builder.build(edges).unwrap().with_weights(&weights).unwrap();
        Self { solver, random, is_verified, words }
    }

    /// With repeats.
    pub fn vertices(&mut self, count: usize) -> Vec<VertexId> {
        (0..count).map(|_| VertexId(self.random.below(self.words.len()) as u32)).collect()
    }

    /// Mostly none, and otherwise some pair's cost.
    pub fn cutoff(&mut self) -> Option<u64> {
        let ends = self.vertices(2);
        self.random.one_in(3).then(|| self.word(ends[0], ends[1], None))
    }

    pub fn word(&self, source: VertexId, target: VertexId, cutoff: Option<u64>) -> u64 {
        let word = self.words[source.index()][target.index()];
        if cutoff.is_none_or(|cutoff| word <= cutoff) { word } else { u64::MAX }
    }
}
