//! The automatic choice weighs work and not time, so a test can say what it must be.

use minplus_conformance::Sample;
use minplus_cpu::{CpuDispatcher, Method};
use minplus_hal::Query;

use crate::support::{Answers, LIGHT, ask, on, power_law, some_vertices, streets, uniform};

/// What one dispatcher chooses for so many sources, query after query.
fn choices(sample: &Sample, counts: &[usize], cutoff: Option<u64>) -> Vec<Method> {
    let (arrays, mut answers) = (sample.arrays::<u32>(), Answers::new(sample));
    let mut dispatcher = CpuDispatcher::with_options(arrays.graph(), on(2));
    let choose = |&count: &usize| {
        let sources = some_vertices(sample, count);
        let mut query = Query::new(&sources);
        query.cutoff = cutoff;
        ask(&mut dispatcher, &mut answers, query, 97).method
    };
    counts.iter().map(choose).collect()
}

#[test]
fn small_worlds_get_rho_stepping_for_few_sources_and_lanes_for_many() {
    for sample in [uniform(20_000, 5, LIGHT), power_law(8_000, 16, LIGHT)] {
        assert_eq!(choices(&sample, &[8, 200], None), [Method::RhoStepping, Method::Lanes]);
    }
}

#[test]
fn equal_weights_get_breadth_first_search_for_very_many_sources() {
    let chosen = choices(&uniform(20_000, 5, |_| 7), &[100, 600], None);
    assert_eq!(chosen, [Method::Lanes, Method::BreadthFirst]);
}

#[test]
fn one_source_of_a_large_graph_is_shared() {
    assert_eq!(choices(&uniform(400_000, 10, LIGHT), &[1], None), [Method::SharedRhoStepping]);
}

#[test]
fn roads_are_contracted_for_many_sources_and_stay_so() {
    let chosen = choices(&streets(120, LIGHT), &[16, 400, 16], None);
    assert_eq!(chosen, [Method::DeltaStepping, Method::Hierarchy, Method::Hierarchy]);
}

#[test]
fn a_run_of_small_queries_earns_contraction() {
    let chosen = choices(&streets(120, LIGHT), &[20; 20], None);
    assert_eq!((chosen[0], chosen[19]), (Method::DeltaStepping, Method::Hierarchy));
}

#[test]
fn a_small_cutoff_is_never_swept() {
    for sample in [uniform(20_000, 5, LIGHT), streets(120, LIGHT)] {
        assert_eq!(choices(&sample, &[1_000], Some(30)), [Method::DeltaStepping]);
    }
}

#[test]
fn a_chain_and_a_star_are_contracted() {
    for tail_of in [|at| at - 1, |_| 0] {
        let edges = (1..20_000).flat_map(|at| [(tail_of(at), at, 3), (at, tail_of(at), 3)]);
        let sample = Sample { vertex_count: 20_000, edges: edges.collect() };
        assert_eq!(choices(&sample, &[300], None), [Method::Hierarchy]);
    }
}
