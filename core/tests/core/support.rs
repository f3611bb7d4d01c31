//! What the tests share.

use minplus_conformance::{Arrays, Oracle, Random, Sample};
use minplus_core::{
    Buffer, Cost, EdgeId, EdgeSet, Error, KernelSearch, Progress, QueueSearch, QueueSlot, Search,
    Subgraph, VertexId, edge_set_words,
};

/// A graph with some edges closed, and the oracle for what is left.
pub struct Scene {
    pub sample: Sample,
    pub oracle: Oracle,
    pub closed: Vec<u32>,
    arrays: Arrays<u64>,
    closed_set: EdgeSet<Vec<u32>>,
}

impl Scene {
    pub fn new(sample: Sample, closed: Vec<u32>) -> Self {
        let words = closed.iter().max().map_or(0, |&last| edge_set_words(last as usize + 1));
        let mut closed_set = EdgeSet::new(vec![0; words]);
        closed.iter().for_each(|&id| closed_set.insert(EdgeId(id)).unwrap());
        let (oracle, arrays) = (Oracle::without(&sample, &closed), sample.arrays());
        Self { sample, oracle, closed, arrays, closed_set }
    }

    pub fn open(vertex_count: usize, edges: &[(u32, u32, u64)]) -> Self {
        Self::new(Sample { vertex_count, edges: edges.to_vec() }, Vec::new())
    }

    /// 0 → 1 → 2 and so on, at a weight of 1 each.
    pub fn chain(vertex_count: u32) -> Self {
        let edges: Vec<_> = (1..vertex_count).map(|head| (head - 1, head, 1)).collect();
        Self::open(vertex_count as usize, &edges)
    }

    /// The last vertex has an edge of weight 1 to each of the others.
    pub fn star(leaves: u32) -> Self {
        let edges: Vec<_> = (0..leaves).map(|leaf| (leaves, leaf, 1)).collect();
        Self::open(leaves as usize + 1, &edges)
    }

    pub fn graph(&self) -> Subgraph<'_, u64> {
        self.arrays.graph().without(&self.closed_set)
    }

    pub fn size(&self) -> usize {
        self.sample.vertex_count
    }

    pub fn some_vertices(&self, random: &mut Random, count: usize) -> Vec<u32> {
        (0..count).map(|_| random.below(self.size()) as u32).collect()
    }

    /// The right full row.
    pub fn row<C: Cost>(&self, sources: &[u32], cutoff: Option<C>) -> Vec<C> {
        let words = self.oracle.row(sources, C::UNREACHABLE.into(), cutoff.map(Into::into));
        words.into_iter().map(|word| C::try_from(word).ok().unwrap()).collect()
    }

    /// Half of the time none, and otherwise one of the row's own words.
    pub fn some_cutoff<C: Cost>(&self, random: &mut Random, sources: &[u32]) -> Option<C> {
        random.one_in(2).then(|| random.pick(&self.row(sources, None)))
    }

    /// Lends each kind of search, in memory that is too large and not clean.
    pub fn with_each_search<C: Cost>(&self, mut test: impl FnMut(Kind, &mut dyn Search<C>)) {
        let room = self.size() + 2;
        let (mut costs, mut updating) = (vec![C::one(); room], vec![C::ZERO; room]);
        let (mut mask, mut queue) = (vec![true; room], vec![QueueSlot::<u16>::EMPTY; room]);
        test(Kind::Queue, &mut QueueSearch::new(self.graph(), &mut costs, &mut queue).unwrap());
        let kernels = KernelSearch::new(self.graph(), &mut mask, &mut costs, &mut updating);
        test(Kind::Kernels, &mut kernels.unwrap());
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Queue,
    Kernels,
}

/// Every shape with every spread of weights. A third of the scenes have closed edges.
pub fn for_each_scene(seed: u64, most_vertices: usize, mut test: impl FnMut(&Scene, &mut Random)) {
    let mut random = Random::new(seed);
    for kind in 0..154 {
        let sample = Sample::random(&mut random, kind, most_vertices);
        let closed = (0..sample.edges.len() as u32).filter(|_| kind % 3 == 0 && random.one_in(4));
        let closed = closed.collect();
        test(&Scene::new(sample, closed), &mut random);
    }
}

pub fn ids(numbers: &[u32]) -> Vec<VertexId> {
    numbers.iter().copied().map(VertexId).collect()
}

pub fn too_small(buffer: Buffer, needed: usize, capacity: usize) -> Error {
    Error::TooSmall { buffer, needed, capacity }
}

pub fn wrong_length(buffer: Buffer, expected: usize, found: usize) -> Error {
    Error::WrongLength { buffer, expected, found }
}

pub fn unknown(vertex: u32, vertex_count: usize) -> Error {
    Error::UnknownVertex { vertex: VertexId(vertex), vertex_count }
}

/// How many calls of `advance` finish the job.
pub fn count_calls(mut advance: impl FnMut() -> Progress) -> usize {
    (1..100_000).find(|_| advance() == Progress::Done).expect("it ends")
}

/// The steps that a job takes, given the calls that it takes at each budget. No budget may buy
/// more steps than it names, or fewer.
pub fn count_steps(mut calls_at: impl FnMut(usize) -> usize) -> usize {
    let steps = calls_at(1);
    for budget in [2, 3, 7, steps.max(2) - 1, steps, usize::MAX] {
        assert_eq!(calls_at(budget), steps.div_ceil(budget), "{steps} steps, {budget} a call");
    }
    steps
}
