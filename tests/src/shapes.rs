//! Seeded graphs: every shape meets every spread of weights.

use crate::{Random, Sample};

type Shape = fn(&mut Random, usize) -> Vec<(usize, usize)>;

/// None has more than four edges a vertex.
const SHAPES: [Shape; 11] =
    [sparse, chain, grid, star, islands, ring, tangle, tree, layers, clique, roads];

/// Their number shares no factor with that of the shapes, so that every pair comes up.
const SPREADS: [Spread; 14] = [
    Spread::UpTo(99),
    Spread::Near(16),
    Spread::UpTo(1),
    Spread::Near(32),
    Spread::Near(8),
    Spread::Near(64),
    Spread::UpTo(3),
    Spread::AnyMagnitude(32),
    Spread::UpTo(5_000),
    Spread::OneHeavy,
    Spread::Constant(1),
    Spread::AnyMagnitude(64),
    Spread::AnyMagnitude(16),
    Spread::Constant(0),
];

#[derive(Clone, Copy)]
enum Spread {
    Constant(u64),
    UpTo(usize),
    /// Sums of one to a few weights land on and around the largest word of so many bits.
    Near(u32),
    AnyMagnitude(u32),
    /// Nearly all light, so that few rows outgrow a narrow word.
    OneHeavy,
}

impl Spread {
    fn draw(self, random: &mut Random) -> u64 {
        match self {
            Self::Constant(weight) => weight,
            Self::UpTo(most) => random.below(most + 1) as u64,
            Self::Near(bits) => {
                let (max, slack) = (u64::MAX >> (64 - bits), random.below(4) as u64);
                let near = [max - slack, max / 2 + 1 - slack, max / 3 - slack, max / 8];
                if random.one_in(2) { slack } else { random.pick(&near) }
            }
            Self::AnyMagnitude(bits) => random.word() >> (63 - random.below(bits as usize)),
            Self::OneHeavy if random.one_in(24) => {
                let bits = random.pick(&[8, 16, 32, 64]);
                (u64::MAX >> (64 - bits)) - random.below(12) as u64
            }
            Self::OneHeavy => random.below(5) as u64,
        }
    }
}

impl Sample {
    /// A graph of 1 to `most_vertices` vertices, and at most four times as many edges.
    /// Consecutive values of `kind` go through every shape and every spread of weights.
    #[doc(hidden)]
    pub fn random(random: &mut Random, kind: usize, most_vertices: usize) -> Self {
        let most = if random.one_in(3) { most_vertices.min(9) } else { most_vertices };
        let vertex_count = 1 + random.below(most);
        let mut ends = SHAPES[kind % SHAPES.len()](random, vertex_count);
        let mut names: Vec<u32> = (0..vertex_count as u32).collect();
        if !random.one_in(3) {
            random.shuffle(&mut names);
            random.shuffle(&mut ends);
        }
        let spread = SPREADS[kind % SPREADS.len()];
        let mut edges: Vec<_> = ends
            .iter()
            .map(|&(tail, head)| (names[tail], names[head], spread.draw(random)))
            .collect();
        // Some methods treat a graph that equals its transpose apart.
        if random.one_in(5) {
            edges.truncate(2 * vertex_count);
            edges =
                edges.iter().flat_map(|&(a, b, weight)| [(a, b, weight), (b, a, weight)]).collect();
        }
        Self { vertex_count, edges }
    }
}

fn both_ways(ends: impl Iterator<Item = (usize, usize)>) -> Vec<(usize, usize)> {
    ends.flat_map(|(a, b)| [(a, b), (b, a)]).collect()
}

fn sparse(random: &mut Random, n: usize) -> Vec<(usize, usize)> {
    (0..n * (1 + random.below(4))).map(|_| (random.below(n), random.below(n))).collect()
}

fn chain(_: &mut Random, n: usize) -> Vec<(usize, usize)> {
    (1..n).map(|head| (head - 1, head)).collect()
}

fn ring(_: &mut Random, n: usize) -> Vec<(usize, usize)> {
    (0..n).map(|tail| (tail, (tail + 1) % n)).collect()
}

fn grid(_: &mut Random, n: usize) -> Vec<(usize, usize)> {
    let width = n.isqrt();
    let across = (1..n).filter(|vertex| vertex % width != 0).map(|vertex| (vertex - 1, vertex));
    both_ways(across.chain((width..n).map(|vertex| (vertex - width, vertex))))
}

/// A grid with streets missing, and so with dead ends, one-way streets and long bends.
fn roads(random: &mut Random, n: usize) -> Vec<(usize, usize)> {
    let mut ends = Vec::new();
    for street in grid(random, n).chunks(2) {
        ends.extend(&street[..random.pick(&[0, 0, 1, 2, 2, 2, 2])]);
    }
    ends
}

/// The hub is the last vertex, whose edges end where the arrays do.
fn star(_: &mut Random, n: usize) -> Vec<(usize, usize)> {
    both_ways((0..n - 1).map(|leaf| (n - 1, leaf)))
}

fn tree(random: &mut Random, n: usize) -> Vec<(usize, usize)> {
    both_ways((1..n).map(|child| (random.below(child), child)))
}

/// Parts that no edge joins, and vertices with no edge at all.
fn islands(random: &mut Random, n: usize) -> Vec<(usize, usize)> {
    let parts = 2 + random.below(3);
    let ends = (0..4 * n).map(|_| (random.below(n), random.below(n)));
    ends.filter(|(a, b)| a % parts == b % parts && a % 7 != 6 && b % 7 != 6).collect()
}

/// Self-loops, parallel edges and short cycles.
fn tangle(random: &mut Random, n: usize) -> Vec<(usize, usize)> {
    (0..4 * n).map(|edge| (edge / 4, (edge / 4 + n + random.below(3) - 1) % n)).collect()
}

/// No cycle, and many routes of equal length.
fn layers(random: &mut Random, n: usize) -> Vec<(usize, usize)> {
    let ends = (0..3 * n).map(|edge| (edge / 3, (edge / 12 + 1) * 4 + random.below(4)));
    ends.filter(|&(_, head)| head < n).collect()
}

/// A dense middle, with the other vertices hanging off it.
fn clique(random: &mut Random, n: usize) -> Vec<(usize, usize)> {
    let size = (2 * n).isqrt().min(n);
    let mut ends = both_ways((size..n).map(|vertex| (random.below(size), vertex)));
    ends.extend((0..size * size).map(|pair| (pair / size, pair % size)));
    ends
}
