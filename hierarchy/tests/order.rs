//! The order by itself. A naive elimination, which shares no code with it, judges its quality.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicUsize, Ordering};

use minplus_conformance::{Random, Sample};
use minplus_core::AnyGraph;
use minplus_hierarchy::{Team, order};
use minplus_host::arcs::AnyArcs;
use minplus_host::handover::Halt;
use minplus_host::simd::Instructions;

type Edges = Vec<(usize, usize)>;

fn sample(vertex_count: usize, edges: impl IntoIterator<Item = (usize, usize)>) -> Sample {
    let edges = edges.into_iter().map(|(tail, head)| (tail as u32, head as u32, 1)).collect();
    Sample { vertex_count, edges }
}

fn random_edges(random: &mut Random, vertex_count: usize, count: usize) -> Edges {
    (0..count).map(|_| (random.below(vertex_count), random.below(vertex_count))).collect()
}

/// A grid with as many dimensions as `sides`.
fn grid(sides: &[usize]) -> Edges {
    let (len, mut step, mut edges) = (sides.iter().product(), 1, Vec::new());
    for side in sides {
        let tails = (0..len).filter(|tail| tail / step % side + 1 < *side);
        edges.extend(tails.map(|tail| (tail, tail + step)));
        step *= side;
    }
    edges
}

/// So many copies of a graph of `len` vertices.
fn copies(count: usize, len: usize, edges: &Edges) -> Edges {
    let copy = |number| edges.iter().map(move |(a, b)| (number * len + a, number * len + b));
    (0..count).flat_map(copy).collect()
}

fn try_order(
    sample: &Sample,
    threads: usize,
    is_cancelled: &(dyn Fn() -> bool + Sync),
) -> Result<Option<Vec<u32>>, Halt> {
    let team = Team { threads, instructions: Instructions::best(), is_cancelled };
    let arrays = sample.arrays::<u8>();
    order(AnyArcs::from(AnyGraph::from(arrays.graph())).shape(), team)
}

fn ordered(sample: &Sample, threads: usize) -> Option<Vec<u32>> {
    try_order(sample, threads, &|| false).unwrap()
}

/// The height of the elimination tree, and the arcs of the chordal supergraph for each vertex.
fn eliminate(sample: &Sample, order: &[u32]) -> (usize, f64) {
    let mut ranks = vec![0; sample.vertex_count];
    order.iter().enumerate().for_each(|(rank, &vertex)| ranks[vertex as usize] = rank);
    let mut above = vec![BTreeSet::new(); ranks.len()];
    for &(tail, head, _) in sample.edges.iter().filter(|(tail, head, _)| tail != head) {
        let (tail, head) = (ranks[tail as usize], ranks[head as usize]);
        above[tail.min(head)].insert(tail.max(head));
    }
    let (mut heights, mut arcs) = (vec![1; ranks.len()], 0);
    for rank in 0..ranks.len() {
        let mut neighbours = std::mem::take(&mut above[rank]);
        arcs += neighbours.len();
        if let Some(parent) = neighbours.pop_first() {
            heights[parent] = heights[parent].max(heights[rank] + 1);
            above[parent].extend(neighbours);
        }
    }
    (heights.into_iter().max().unwrap(), arcs as f64 / ranks.len() as f64)
}

#[test]
fn every_small_graph_gets_each_of_its_vertices_once() {
    assert_eq!(ordered(&Sample::default(), 1), Some(Vec::new()));
    let mut random = Random::new(1);
    for _ in 0..150 {
        let len = 1 + random.below(200);
        let most_edges = len * random.pick(&[1, 3, 6, 30]);
        let count = random.below(most_edges);
        let sample = sample(len, random_edges(&mut random, len, count));
        let mut order = ordered(&sample, 1).unwrap();
        order.sort_unstable();
        assert!(order.into_iter().eq(0..len as u32), "{sample:?}");
    }
}

#[test]
fn threads_change_nothing() {
    let mut random = Random::new(2);
    // A whole grid has many separators that tie.
    let mut edges = grid(&[90, 90]);
    for _ in 0..3 {
        let sample = sample(90 * 90, edges.clone());
        let alone = ordered(&sample, 1).unwrap();
        assert!([3, 16].iter().all(|&threads| ordered(&sample, threads).unwrap() == alone));
        edges.retain(|_| !random.one_in(8));
    }
}

#[test]
fn trees_are_low_and_few_arcs_are_added() {
    const LEN: usize = 4096;
    let mut random = Random::new(3);
    let star = |hubs| (0..hubs).flat_map(move |hub| (hubs..LEN).map(move |leaf| (hub, leaf)));
    let spokes = |step| (1..LEN).step_by(step).map(|vertex| (0, vertex));
    let (square, islands) = (grid(&[64, 64]), copies(64, 64, &grid(&[8, 8])));
    let shapes: [(&str, Edges, usize, f64); 13] = [
        ("chain", grid(&[LEN]), 16, 2.0),
        ("tree", (1..LEN).map(|vertex| (random.below(vertex), vertex)).collect(), 14, 1.3),
        ("caterpillar", (1..LEN).map(|vertex| ((vertex - 1) / 4 * 4, vertex)).collect(), 15, 1.3),
        ("star", star(1).collect(), 2, 1.0),
        ("three hubs", star(3).collect(), 4, 3.0),
        ("nine hubs", star(9).collect(), 10, 9.0),
        ("wheel", star(1).chain(grid(&[LEN])).collect(), 18, 3.0),
        ("ladder", grid(&[2, LEN / 2]), 32, 3.8),
        ("grid", square.clone(), 185, 15.0),
        ("grid with a hub", spokes(17).chain(square.clone()).collect(), 185, 15.5),
        ("grid with long links", [random_edges(&mut random, LEN, 5), square].concat(), 190, 15.5),
        ("islands", islands.clone(), 24, 5.0),
        ("islands around a hub", spokes(13).chain(islands).collect(), 25, 5.5),
    ];
    for (name, edges, most_height, most_arcs) in shapes {
        let mut ids: Vec<usize> = (0..LEN).collect();
        for _ in 0..2 {
            let sample = sample(LEN, edges.iter().map(|&(tail, head)| (ids[tail], ids[head])));
            let (height, arcs) = eliminate(&sample, &ordered(&sample, 1).expect(name));
            assert!(height <= most_height && arcs <= most_arcs, "{name}: {height}, {arcs}");
            random.shuffle(&mut ids);
        }
    }
}

#[test]
fn a_graph_without_small_separators_gets_no_order() {
    let mut random = Random::new(4);
    // The first is found out by a sample of its edges, and the others by a flow.
    for (len, edges) in [(20_000, 200_000), (5000, 15_000), (500, 20_000)] {
        let sample = sample(len, random_edges(&mut random, len, edges));
        assert_eq!([ordered(&sample, 1), ordered(&sample, 3)], [None, None], "{len} vertices");
    }
    assert_eq!(ordered(&sample(6usize.pow(5), grid(&[6; 5])), 3), None);
}

#[test]
fn a_cancellation_at_any_poll_comes_back() {
    let sample = sample(50 * 50, grid(&[50, 50]));
    for threads in [1, 3] {
        for failing in [0, 1, 10, 50, 200] {
            let polls = AtomicUsize::new(0);
            let is_cancelled = || polls.fetch_add(1, Ordering::Relaxed) == failing;
            let order = try_order(&sample, threads, &is_cancelled);
            assert!(matches!(order, Err(Halt::Cancelled)), "poll {failing}");
        }
    }
}
