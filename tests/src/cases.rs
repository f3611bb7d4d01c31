//! Kinds of fault that other shortest-path tools have had, each with an input and its answer.

use crate::{Sample, Scale, WideCost};

/// A graph, and answers that were not computed by any search.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Case {
    /// The fault that it would show.
    pub name: &'static str,
    /// The graph.
    pub sample: Sample,
    /// A source, a target and the true cost.
    pub costs: Vec<(u32, u32, WideCost)>,
    /// A source, a target and the ids of the edges of the path.
    pub paths: Vec<(u32, u32, Vec<u32>)>,
    /// Sources, and each vertex's nearest among them.
    pub nearest: Option<(Vec<u32>, Vec<Option<u32>>)>,
}

impl Case {
    fn new(name: &'static str, vertex_count: u32, edges: &[(u32, u32, u64)]) -> Self {
        let sample = Sample { vertex_count: vertex_count as usize, edges: edges.to_vec() };
        Self { name, sample, costs: Vec::new(), paths: Vec::new(), nearest: None }
    }

    fn cost(mut self, source: u32, target: u32, cost: u128) -> Self {
        self.costs.push((source, target, Some(cost)));
        self
    }

    fn no_path(mut self, source: u32, target: u32) -> Self {
        self.costs.push((source, target, None));
        self
    }

    fn path(mut self, source: u32, target: u32, cost: u128, edges: &[u32]) -> Self {
        self.paths.push((source, target, edges.to_vec()));
        self.cost(source, target, cost)
    }

    fn nearest(self, sources: &[u32], nearest: &[Option<u32>]) -> Self {
        Self { nearest: Some((sources.to_vec(), nearest.to_vec())), ..self }
    }
}

/// Every case, with the large ones cut down to `scale`.
pub fn all(scale: Scale) -> Vec<Case> {
    let mut cases = small();
    match scale {
        Scale::Small => cases.extend([long_chain(14), ties(30)]),
        Scale::Medium => cases.extend([long_chain(140), ties(150)]),
        Scale::Large => cases.extend([long_chain(70_000), ties(1000), wide(46_341), wide(65_537)]),
    }
    cases
}

fn small() -> Vec<Case> {
    const BILLION: u64 = 1_000_000_000;
    let free_cycle = [(0, 1, 3), (1, 2, 0), (2, 1, 0), (2, 3, 2), (1, 0, 0)];
    let wrapping = [
        (0, 1, 3 * BILLION),
        (1, 2, 3 * BILLION),
        (0, 2, 4 * BILLION),
        (1, 3, 1_294_967_295),
        (2, 4, BILLION / 2),
    ];
    let depots = [(0, 2, 2), (1, 2, 5), (2, 0, 8), (2, 1, 1), (3, 0, 3)];
    let reversed = depots.map(|(tail, head, weight)| (head, tail, weight));
    vec![
        Case::new("a zero weight is dropped", 3, &[(0, 1, 0), (1, 2, 4), (0, 2, 6)])
            .cost(0, 1, 0)
            .cost(0, 2, 4),
        Case::new("recovery loops on a free cycle", 4, &free_cycle).path(0, 3, 5, &[0, 1, 3]).path(
            2,
            0,
            0,
            &[2, 4],
        ),
        Case::new("parallel edges are merged", 3, &[(0, 1, 7), (0, 1, 2), (0, 1, 11), (1, 2, 3)])
            .path(0, 2, 5, &[1, 3]),
        Case::new("a cost wraps, or lands on the marker", 5, &wrapping)
            .cost(0, 2, 4_000_000_000)
            .cost(0, 3, 4_294_967_295)
            .cost(0, 4, 4_500_000_000),
        word_edge(u16::MAX.into()),
        word_edge(u32::MAX.into()),
        word_edge(u64::MAX),
        word_edge(u8::MAX.into()),
        Case::new(
            "stopping early changes a path",
            4,
            &[(0, 1, 1), (1, 2, 0), (2, 3, 0), (0, 3, 1)],
        )
        .path(0, 3, 1, &[0, 1, 2]),
        Case::new("the weight is read at W[E[i]]", 3, &[(0, 2, 1), (0, 1, 9), (2, 1, 3)])
            .cost(0, 1, 4)
            .cost(0, 2, 1),
        Case::new("unreachable shows as a number", 5, &[(0, 1, 5), (0, 2, 0), (3, 4, 2)])
            .cost(0, 2, 0)
            .no_path(0, 3)
            .no_path(0, 4),
        Case::new(
            "a self-loop is on the diagonal",
            2,
            &[(0, 0, 9), (0, 1, 2), (1, 1, 0), (1, 0, 4)],
        )
        .cost(0, 0, 0)
        .cost(0, 1, 2)
        .cost(1, 0, 4)
        .cost(1, 1, 0),
        Case::new("the source is a target too", 3, &[(0, 1, 2), (1, 2, 6), (2, 0, 1)])
            .path(0, 0, 0, &[])
            .cost(0, 2, 8),
        Case::new("nearest, in the wrong direction", 4, &depots)
            .cost(0, 2, 2)
            .nearest(&[0, 1], &[Some(0), Some(1), Some(0), None]),
        Case::new("nearest, reversed", 4, &reversed)
            .cost(1, 2, 1)
            .cost(0, 3, 3)
            .nearest(&[0, 1], &[Some(0), Some(1), Some(1), Some(0)]),
        Case::new("a graph of no vertices aborts", 0, &[]),
        Case::new("a graph of no edges aborts", 2, &[]).cost(0, 0, 0).no_path(0, 1).no_path(1, 0),
    ]
}

/// With `max` as the largest word: one exact cost, two saturated and one unreachable.
fn word_edge(max: u64) -> Case {
    let last_exact = u128::from(max) - 2;
    Case::new("a cost at the edge of the word", 5, &[(0, 1, max - 2), (1, 2, 1), (2, 3, 0)])
        .cost(0, 1, last_exact)
        .cost(0, 2, last_exact + 1)
        .cost(0, 3, last_exact + 1)
        .no_path(0, 4)
}

/// 70,000 edges of 65,535, or fewer with the same sum.
fn long_chain(length: u32) -> Case {
    let weight = 65_535 * u64::from(70_000 / length);
    let edges: Vec<_> = (0..length).map(|tail| (tail, tail + 1, weight)).collect();
    Case::new("the paper's wrap-around", length + 1, &edges).cost(0, length, 4_587_450_000)
}

/// Many routes of two edges, of which two are cheapest.
fn ties(routes: u32) -> Case {
    let (source, target) = (routes, routes + 1);
    let cheapest = [routes * 311 / 1000, routes * 777 / 1000];
    let route = |middle| {
        let weight = if cheapest.contains(&middle) { 5 } else { 6 + u64::from(middle) };
        [(source, middle, 1), (middle, target, weight)]
    };
    let edges: Vec<_> = (0..routes).flat_map(route).collect();
    let path = [2 * cheapest[0], 2 * cheapest[0] + 1];
    Case::new("ties differ from run to run", routes + 2, &edges).path(source, target, 6, &path)
}

/// So many vertices that their square, or their number, passes a word.
fn wide(n: u32) -> Case {
    Case::new("a matrix index overflows", n, &[(n - 1, 0, 3), (0, n - 2, 4)])
        .cost(n - 1, 0, 3)
        .cost(n - 1, n - 2, 7)
        .cost(n - 1, n - 1, 0)
}
