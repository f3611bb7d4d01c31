//! The hierarchy by itself, with no back end: its arcs must give the oracle's costs.

use minplus_conformance::{Oracle, Random, Sample};
use minplus_core::{AnyGraph, Cost};
use minplus_hierarchy::{Contracted, Hierarchy, Team, contract};
use minplus_host::arcs::AnyArcs;
use minplus_host::bits::Bits;
use minplus_host::simd::Instructions;
use minplus_host::with_arcs;

fn contracted(sample: &Sample, threads: usize, budget: usize) -> Contracted {
    let arrays = sample.arrays::<u64>();
    let team = Team { threads, instructions: Instructions::best(), is_cancelled: &|| false };
    contract(AnyGraph::from(arrays.graph()).into(), budget, team).unwrap()
}

fn arcs_of(arcs: AnyArcs<'_>, at: usize) -> Vec<(usize, u64)> {
    with_arcs!(arcs, arcs => arcs.edges_of(at).map(|(end, weight)| (end, Cost::extend(0u64, weight))).collect())
}

/// Goes up and around the core until nothing changes, and then down the ranks selected.
fn cost(hierarchy: &Hierarchy, source: usize, target: usize) -> u64 {
    let ranks = hierarchy.ranks();
    let mut costs = vec![u64::UNREACHABLE; ranks.len()];
    costs[ranks[source] as usize] = 0;
    let relax = |costs: &mut [u64], tail: usize, head: usize, weight: u64| {
        let is_lower = costs[tail] != u64::UNREACHABLE && costs[tail].extend(weight) < costs[head];
        if is_lower {
            costs[head] = costs[tail].extend(weight);
        }
        is_lower
    };
    let mut waiting = vec![ranks[source] as usize];
    while let Some(tail) = waiting.pop() {
        for (head, weight) in arcs_of(hierarchy.upward(), tail) {
            assert!(head > tail || head.min(tail) >= hierarchy.contracted_count());
            waiting.extend(relax(&mut costs, tail, head, weight).then_some(head));
        }
    }
    let mut targets = Bits::new(ranks.len()).unwrap();
    targets.insert(ranks[target] as usize);
    hierarchy.select(&mut targets);
    for head in (0..hierarchy.contracted_count()).rev().filter(|&rank| targets.contains(rank)) {
        for (tail, weight) in arcs_of(hierarchy.downward(), hierarchy.from_top(head)) {
            assert!(tail > head);
            relax(&mut costs, tail, head, weight);
        }
    }
    costs[ranks[target] as usize]
}

#[test]
fn costs_are_kept_whatever_the_weights_and_wherever_it_stops() {
    let mut random = Random::new(1);
    for _ in 0..400 {
        let vertex_count = 1 + random.below(30);
        let weights = random.pick(&[
            [0, 0, 1],
            [1, 2, 3],
            [0, 1 << 62, u64::MAX / 3],
            [1, u64::MAX - 2, u64::MAX],
        ]);
        let mut edges = Vec::new();
        for _ in 0..random.below(3 * vertex_count) {
            let (tail, head) = (random.below(vertex_count), random.below(vertex_count));
            edges.push((tail as u32, head as u32, random.pick(&weights)));
        }
        let sample = Sample { vertex_count, edges };
        let hierarchy = contracted(&sample, 1, random.pick(&[0, 200, usize::MAX])).hierarchy;
        let source = random.below(vertex_count);
        let found =
            Vec::from_iter((0..vertex_count).map(|target| cost(&hierarchy, source, target)));
        assert_eq!(found, Oracle::new(&sample).row(&[source as u32], u64::MAX, None), "{sample:?}");
    }
}

#[test]
fn threads_change_nothing_and_a_budget_leaves_a_core() {
    let (side, mut random) = (70, Random::new(2));
    let across = (0..side * side).filter(|at| at % side > 0).map(|at| (at - 1, at));
    let streets = across.chain((side..side * side).map(|at| (at - side, at)));
    let edges =
        streets.flat_map(|(a, b)| [(a, b), (b, a)]).map(|(a, b)| (a, b, random.word() >> 56));
    let sample = Sample { vertex_count: (side * side) as usize, edges: edges.collect() };

    let [one, three] = [1, 3].map(|threads| contracted(&sample, threads, 1 << 20).hierarchy);
    assert_eq!(one.ranks(), three.ranks());
    assert!(
        (0..sample.vertex_count).all(|at| arcs_of(one.upward(), at) == arcs_of(three.upward(), at))
    );
    let hasty = contracted(&sample, 1, 1 << 17);
    assert!(hasty.is_cut_short && hasty.hierarchy.core_size() > one.core_size());
}
