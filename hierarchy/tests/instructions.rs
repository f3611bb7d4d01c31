//! Routes, flows and shares have the same bits with every set of vector instructions.

use minplus_conformance::{Oracle, Random, Sample};
use minplus_core::AnyGraph;
use minplus_hierarchy::{Index, Loading, Router, Sharing, Shortcuts, Team, Trip};
use minplus_host::arcs::AnyArcs;
use minplus_host::simd::Instructions;

/// A grid this wide has a tree that is taller than any vector is long.
const SIDE: u32 = 16;
const COUNT: u32 = SIDE * SIDE;
/// A vertex for each lane.
const ENDS: [u32; Loading::LANES] = [0, 15, 37, 100, 101, 170, 240, 255];

/// With few weights, so that many paths tie.
fn grid(unit: u64) -> Sample {
    let mut random = Random::new(1);
    let across = (0..COUNT).filter(|at| at % SIDE > 0).map(|at| (at - 1, at));
    let streets = across.chain((SIDE..COUNT).map(|at| (at - SIDE, at)));
    let edges = streets.flat_map(|(a, b)| [(a, b), (b, a)]);
    let edges = edges.map(|(a, b)| (a, b, unit * (1 + random.below(3) as u64)));
    Sample { vertex_count: COUNT as usize, edges: edges.collect() }
}

/// The slots of the paths from the ends, one after another. Their costs must be those in `rows`.
fn paths(graph: AnyArcs<'_>, index: &Index, rows: &[Vec<u64>], team: Team<'_>) -> Vec<u32> {
    let (mut router, mut slots) = (Router::default(), Vec::new());
    for (source, row) in ENDS.into_iter().zip(rows) {
        for (target, &cost) in (0..).zip(row) {
            let trip = Trip { source, target, cutoff: u64::MAX, most_work: usize::MAX };
            let routed = router.route((graph, index), &trip, Some(&mut slots), team).unwrap();
            assert_eq!(routed.cost, Some(cost), "{}", team.instructions.name());
        }
    }
    slots
}

fn flows(shortcuts: &Shortcuts, team: Team<'_>) -> Vec<u64> {
    let loading = Loading::new(shortcuts, 0..COUNT, ENDS.into_iter(), team).unwrap();
    let mut loader = loading.loader().unwrap();
    loader.aim(ENDS.into_iter());
    for source in 0..COUNT {
        assert_eq!(loader.send(source, &ENDS.map(|target| u64::from(source + target))), 0);
    }
    loader.pass_on();
    loading.total([&loader].into_iter()).unwrap()
}

fn shares(shortcuts: &Shortcuts, rows: &[Vec<u64>], team: Team<'_>) -> [Vec<f64>; 2] {
    let as_target = [1.0; COUNT as usize];
    let sharing = Sharing::new(shortcuts, ENDS.into_iter(), &as_target, team).unwrap().unwrap();
    let mut sharer = sharing.sharer().unwrap();
    let costs = (0..COUNT as usize).map(|vertex| std::array::from_fn(|lane| rows[lane][vertex]));
    assert!(sharer.share(&Vec::from_iter(costs), ENDS.into_iter().map(|source| [source; 2])));
    let shares = sharing.total([&sharer].into_iter(), team).unwrap();
    [shares.through, shares.along]
}

#[test]
fn every_set_of_instructions_gives_the_same_answers() {
    // The heavier weights take wide words.
    for sample in [grid(1), grid(1 << 40)] {
        let (arrays, oracle) = (sample.arrays::<u64>(), Oracle::without(&sample, &[]));
        let graph = AnyArcs::from(AnyGraph::from(arrays.graph()));
        let rows = ENDS.map(|source| oracle.row(&[source], u64::MAX, None));
        let mut first = None;
        for instructions in Instructions::available() {
            let team = Team { threads: 1, instructions, is_cancelled: &|| false };
            let index = Index::default();
            index.prepare(graph, team).unwrap();
            let shortcuts = Shortcuts::new(&index, graph, &[], team).unwrap().unwrap();
            let answers = (
                paths(graph, &index, &rows, team),
                flows(&shortcuts, team),
                shares(&shortcuts, &rows, team),
            );
            assert!(answers == *first.get_or_insert(answers.clone()), "{}", instructions.name());
        }
    }
}
