//! Graphs large enough for many blocks, regions, rounds and parts, which the suite's are not.

use minplus_conformance::Sample;
use minplus_core::VertexId;
use minplus_cpu::{CpuDispatcher, Instructions, Method};
use minplus_hal::Query;

use crate::support::{
    Answers, LIGHT, Weigh, ask, ask_shared, on, power_law, some_vertices, streets, uniform,
};

const WEIGHTS: [Weigh; 5] = [
    LIGHT,
    |random| random.below(2) as u64,
    |random| random.word() >> 35,
    |random| random.word() >> (24 + random.below(40)),
    |random| random.word() >> 3,
];
/// The first so many weights get lanes of 8 or 16 bits.
const NARROW_ROUNDS: usize = 2;
/// Every lane of a batch at any width, and a batch that is not full. Every row is compared.
const SOURCES: usize = 67;

fn agrees_with_the_oracle(make: impl Fn(Weigh) -> Sample, methods: &[Method]) {
    let sets = Instructions::available();
    for (round, weigh) in WEIGHTS.into_iter().enumerate() {
        let sample = make(weigh);
        let (arrays, mut answers) = (sample.arrays::<u64>(), Answers::new(&sample));
        let (sources, targets) = (some_vertices(&sample, SOURCES), some_vertices(&sample, 5));
        let mut costs = answers.row(&sources[..1], None).to_vec();
        costs.sort_unstable();
        let (all, cutoff) = (Query::new(&sources), costs[costs.len() / 3]);
        for (at, &method) in methods.iter().enumerate() {
            // Threads share the rows out, so it takes a single one to fill the narrowest lanes.
            let threads =
                if round < NARROW_ROUNDS && matches!(method, Method::Lanes | Method::Hierarchy) {
                    1
                } else {
                    3
                };
            let options = on(threads).method(method).instructions(sets[(round + at) % sets.len()]);
            let mut dispatcher = CpuDispatcher::with_options(arrays.graph(), options);
            for query in
                [all, all.cutoff(cutoff), all.targets(&targets), Query::nearest_of(&sources)]
            {
                ask(&mut dispatcher, &mut answers, query, 1);
            }
            for query in [all, all.cutoff(cutoff), Query::new(&sources[..2])] {
                ask_shared(&mut dispatcher, &mut answers, query, 1);
            }
        }
    }
}

const WITHOUT_A_HIERARCHY: [Method; 4] =
    [Method::DeltaStepping, Method::RhoStepping, Method::SharedRhoStepping, Method::Lanes];

#[test]
fn on_a_random_graph() {
    agrees_with_the_oracle(|weigh| uniform(9_000, 4, weigh), &WITHOUT_A_HIERARCHY);
}

#[test]
fn on_a_power_law_graph() {
    agrees_with_the_oracle(|weigh| power_law(5_000, 12, weigh), &WITHOUT_A_HIERARCHY);
}

#[test]
fn on_streets() {
    agrees_with_the_oracle(
        |weigh| streets(95, weigh),
        &[Method::RhoStepping, Method::Hierarchy, Method::Labels],
    );
}

#[test]
fn crews_of_any_size_share_batches() {
    let sample = uniform(30_000, 4, LIGHT);
    let (arrays, mut answers) = (sample.arrays::<u8>(), Answers::new(&sample));
    let sources = some_vertices(&sample, 30);
    for threads in [2, 5, 16] {
        let options = on(threads).method(Method::Lanes);
        let mut dispatcher = CpuDispatcher::with_options(arrays.graph(), options);
        ask(&mut dispatcher, &mut answers, Query::new(&sources), 1);
        ask_shared(&mut dispatcher, &mut answers, Query::new(&sources), 1);
    }
}

/// Only in so large a graph do the sweeps pass over the tails that have not changed.
#[test]
fn lanes_settle_a_graph_that_outgrows_the_cache() {
    let sample = uniform(270_000, 3, LIGHT);
    let (arrays, mut answers) = (sample.arrays::<u8>(), Answers::new(&sample));
    let sources = some_vertices(&sample, 8);
    for threads in [1, 3] {
        let options = on(threads).method(Method::Lanes);
        let mut dispatcher = CpuDispatcher::with_options(arrays.graph(), options);
        ask(&mut dispatcher, &mut answers, Query::new(&sources), 3);
    }
}

/// The weights call for each width of lane, and the sources for three batches.
#[test]
fn breadth_first_search_serves_any_one_weight() {
    let sets = Instructions::available();
    let weights: [Weigh; 5] = [|_| 0, |_| 1, |_| 1_000, |_| 1 << 20, |_| 1 << 50];
    for (round, weigh) in weights.into_iter().enumerate() {
        for sample in [power_law(3_000, 3, weigh), streets(40, weigh)] {
            let (arrays, mut answers) = (sample.arrays::<u64>(), Answers::new(&sample));
            let (sources, targets) = (some_vertices(&sample, 1_100), some_vertices(&sample, 5));
            let options = on(1 + round).method(Method::BreadthFirst);
            let options = options.instructions(sets[round % sets.len()]);
            let mut dispatcher = CpuDispatcher::with_options(arrays.graph(), options);
            let all = Query::new(&sources);
            for query in [all, all.cutoff(3 * sample.edges[0].2), all.targets(&targets)] {
                ask_shared(&mut dispatcher, &mut answers, query, 7);
                let report = ask(&mut dispatcher, &mut answers, query, 7);
                assert_eq!(report.method, Method::BreadthFirst);
            }
        }
    }
}

#[test]
fn breadth_first_search_leaves_too_many_levels_and_too_large_costs_to_lanes() {
    for (len, weight) in [(254, 1), (256, 1), (700, 1), (9, 1 << 60)] {
        let edges = (1..len).map(|at| (at - 1, at, weight)).collect();
        let sample = Sample { vertex_count: len as usize, edges };
        let (arrays, sources) = (sample.arrays::<u64>(), Vec::from_iter((0..len).map(VertexId)));
        let options = on(1).method(Method::BreadthFirst);
        let mut dispatcher = CpuDispatcher::with_options(arrays.graph(), options);
        let report = ask(&mut dispatcher, &mut Answers::new(&sample), Query::new(&sources), 1);
        assert_eq!(report.method == Method::BreadthFirst, len == 254, "{len}");
    }
}

#[test]
fn a_head_start_in_32_bits_leaves_no_saturated_cost_in_wider_lanes() {
    // The search is broken off in the chain, while the far vertex waits with a saturated cost.
    let mut edges = vec![(0, 5_000, 1 << 40)];
    edges.extend((1..5_000).map(|at| (at - 1, at, 1)));
    let sample = Sample { vertex_count: 5_001, edges };
    let arrays = sample.arrays::<u64>();
    let mut dispatcher = CpuDispatcher::with_options(arrays.graph(), on(1).method(Method::Lanes));
    ask(&mut dispatcher, &mut Answers::new(&sample), Query::new(&[VertexId(0)]), 1);
}
