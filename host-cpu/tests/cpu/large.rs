//! Graphs large enough for many blocks, regions, rounds and parts, which the suite's are not.

use minplus_conformance::Sample;
use minplus_core::VertexId;
use minplus_cpu::{CpuDispatcher, Instructions, Method};
use minplus_hal::Query;

use crate::support::{Answers, LIGHT, Weigh, ask, on, power_law, some_vertices, streets, uniform};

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
fn a_head_start_in_32_bits_leaves_no_saturated_cost_in_wider_lanes() {
    // The search is broken off in the chain, while the far vertex waits with a saturated cost.
    let mut edges = vec![(0, 5_000, 1 << 40)];
    edges.extend((1..5_000).map(|at| (at - 1, at, 1)));
    let sample = Sample { vertex_count: 5_001, edges };
    let arrays = sample.arrays::<u64>();
    let mut dispatcher = CpuDispatcher::with_options(arrays.graph(), on(1).method(Method::Lanes));
    ask(&mut dispatcher, &mut Answers::new(&sample), Query::new(&[VertexId(0)]), 1);
}
