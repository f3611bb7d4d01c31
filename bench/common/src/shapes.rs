//! Seeded graphs.

use fastrand::Rng;

use crate::arrays::{Arrays, Edge};

/// Graph500's Kronecker graph, with shuffled ids and each edge both ways.
pub fn kronecker(scale: u32, edge_count: usize) -> Arrays {
    let mut random = Rng::with_seed(1);
    let edges = (0..edge_count / 2).map(|_| {
        let (tail, head) = (0..scale).fold((0, 0), |(tail, head), _| {
            let quadrant = [57, 76, 95].partition_point({
                let percent = random.u32(..100);
                move |&bound| bound <= percent
            }) as u32;
            (tail << 1 | quadrant >> 1, head << 1 | quadrant & 1)
        });
        (tail, head, random.u64(1..=255))
    });
    shuffled(1 << scale, both_ways(edges))
}

/// A fixed number of edges from each vertex to uniform heads.
pub fn uniform(vertices: u32, degree: u32, mut weight: impl FnMut(&mut Rng) -> u64) -> Arrays {
    let mut random = Rng::with_seed(2);
    let edge = |at| (at / degree, random.u32(..vertices), weight(&mut random));
    Arrays::new(vertices as usize, &Vec::from_iter((0..vertices * degree).map(edge)))
}

pub fn both_ways(edges: impl IntoIterator<Item = Edge>) -> Vec<Edge> {
    edges.into_iter().flat_map(|(a, b, weight)| [(a, b, weight), (b, a, weight)]).collect()
}

type Make = fn() -> Arrays;

/// Graphs that are each bad for some method, and a way to make each.
pub const AWKWARD: &[(&str, Make)] = &[
    ("chain", || Arrays::new(200_000, &chain(200_000))),
    ("shuffled-chain", || shuffled(200_000, chain(200_000))),
    ("star", || {
        let spokes = (1..200_000).map(|leaf| (0, leaf, 1 + u64::from(leaf % 97)));
        Arrays::new(200_000, &both_ways(spokes))
    }),
    ("dense", || uniform(1_000, 1_000, |random| random.u64(1..=9_999))),
    ("zero-weights", || uniform(100_000, 5, |_| 0)),
    ("weights-to-2^40", || uniform(100_000, 5, |random| random.u64(1..=1 << 40))),
    ("weights-of-any-size", || uniform(100_000, 5, any_size)),
    ("grid", || Arrays::new(160_000, &grid(400, |random| random.u64(1..=99)))),
    ("shuffled-grid", || shuffled(160_000, grid(400, |random| random.u64(1..=99)))),
    ("unit-grid", || Arrays::new(160_000, &grid(400, |_| 1))),
    ("zero-grid", || Arrays::new(160_000, &grid(400, |_| 0))),
    ("grid-of-any-size", || Arrays::new(160_000, &grid(400, any_size))),
];

/// From 1 to 2^40, with every number of digits equally likely.
fn any_size(random: &mut Rng) -> u64 {
    (random.f64() * 40.0).exp2() as u64
}

pub fn chain(vertices: u32) -> Vec<Edge> {
    both_ways((1..vertices).map(|at| (at - 1, at, 1 + u64::from(at % 97))))
}

pub fn grid(side: u32, mut weight: impl FnMut(&mut Rng) -> u64) -> Vec<Edge> {
    let mut random = Rng::with_seed(3);
    let across = (0..side * side).filter(|at| at % side > 0).map(|at| (at - 1, at));
    let down = (side..side * side).map(|at| (at - side, at));
    both_ways(across.chain(down).map(|(a, b)| (a, b, weight(&mut random))))
}

/// A grid of 400 × 400 with travel times. Every sixteenth line is a fast road, and of the other
/// streets three in ten are closed.
pub fn town() -> (usize, Vec<Edge>) {
    const SIDE: u32 = 400;
    let mut random = Rng::with_seed(5);
    let across = (0..SIDE * SIDE).filter(|at| at % SIDE > 0).map(|at| (at - 1, at, at / SIDE));
    let down = (SIDE..SIDE * SIDE).map(|at| (at - SIDE, at, at % SIDE));
    let streets = across.chain(down).filter_map(|(a, b, line)| match random.u64(100..300) {
        time if line % 16 == 0 => Some((a, b, time / 3)),
        time => (random.u32(..10) >= 3).then_some((a, b, time)),
    });
    ((SIDE * SIDE) as usize, both_ways(streets))
}

/// Copies of a network in a row. Seeded two-way roads, each as long as one of the network's own,
/// join each to the next.
pub fn copies(vertex_count: usize, edges: &[Edge], count: u32) -> (usize, Vec<Edge>) {
    /// About as many as cross between two neighbouring regions.
    const JOINING_ROADS: usize = 24;
    let (size, mut random) = (vertex_count as u32, Rng::with_seed(6));
    let mut all = Vec::new();
    for first in (0..count).map(|copy| copy * size) {
        all.extend(edges.iter().map(|&(tail, head, weight)| (first + tail, first + head, weight)));
        if let Some(previous) = first.checked_sub(size) {
            let roads = (0..JOINING_ROADS).map(|_| edges[random.usize(..edges.len())]);
            all.extend(both_ways(roads.map(|(a, b, weight)| (previous + a, first + b, weight))));
        }
    }
    (vertex_count * count as usize, all)
}

fn shuffled(vertex_count: usize, mut edges: Vec<Edge>) -> Arrays {
    let mut names = Vec::from_iter(0..vertex_count as u32);
    Rng::with_seed(4).shuffle(&mut names);
    for (tail, head, _) in &mut edges {
        (*tail, *head) = (names[*tail as usize], names[*head as usize]);
    }
    Arrays::new(vertex_count, &edges)
}
