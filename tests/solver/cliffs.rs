//! Small changes to a job must not send it a far slower way. The plan weighs work and not time, so
//! a test can say which way that is. The benchmark has the times.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use minplus::{Backend, Block, Query, SharedSink, Solver, SolverError, VertexId};
use minplus_conformance::{Oracle, Sample};
use minplus_test_allocator::Heap;

use crate::support::{Edges, on, power_law, some_vertices, streets};

/// Asks for a table and its diagonal as pairs, checks both, and requires the hierarchy of both.
#[track_caller]
fn table_is_swept(solver: &mut Solver, edges: &Edges, side: usize) {
    let (sources, targets) = (some_vertices(solver, side, 1), some_vertices(solver, side, 2));
    let matrix = solver.matrix(&Query::new(&sources).targets(&targets)).unwrap();
    assert_eq!(solver.timings().method, "hierarchy");
    let pairs = Vec::from_iter(sources.iter().copied().zip(targets.iter().copied()));
    let costs = solver.pairs(&pairs, None).unwrap();
    assert_eq!(solver.timings().method, "hierarchy");

    let oracle = Oracle::new(&Sample { vertex_count: solver.vertex_count(), edges: edges.clone() });
    for (at, row) in matrix.rows().enumerate() {
        let right = oracle.row(&[sources[at].0], u64::MAX, None);
        assert!(targets.iter().map(|target| &right[target.index()]).eq(row.words()), "row {at}");
        assert_eq!(Some(costs[at]), row.get(at));
    }
}

#[test]
fn a_table_on_weights_that_fill_the_word_is_swept() {
    let _heap = Heap::take();
    // As floats are scaled: no path overflows, but the heaviest edge times the vertices does.
    let roads = streets(60, 1 << 46);
    let chain = (1..3_000).flat_map(|at| [(at - 1, at), (at, at - 1)]);
    let chain = chain.map(|(a, b)| (a, b, u64::MAX / 3_001 - u64::from(a % 7))).collect();
    for edges in [roads, chain] {
        table_is_swept(&mut on(2).build(edges.iter().copied()).unwrap(), &edges, 200);
    }
}

/// The most rows in a block, which is the number of lanes.
fn lanes(solver: &mut Solver, query: &Query<'_, u64>) -> usize {
    struct Widest(AtomicUsize);
    impl SharedSink<u64> for Widest {
        fn accept(&self, block: &mut dyn Block<u64>) -> ControlFlow<()> {
            self.0.fetch_max(block.row_count(), Relaxed);
            ControlFlow::Continue(())
        }
    }
    let widest = Widest(AtomicUsize::new(0));
    solver.stream(query, &widest).unwrap();
    widest.0.into_inner()
}

#[test]
fn a_query_that_needs_wide_lanes_does_not_widen_the_next() {
    let _heap = Heap::take();
    let mut edges = streets(60, 1);
    edges.push((1_830, 3_600, 1 << 40));
    let mut solver = on(1).build(edges).unwrap();
    let some = Vec::from_iter((1_000..1_300).map(VertexId));
    let table = Query::new(&some).targets(&some[..150]);
    assert_eq!(lanes(&mut solver, &table), 32);
    assert_eq!(lanes(&mut solver, &Query::new(&some)), 8);
    assert_eq!(lanes(&mut solver, &table), 32);
}

#[test]
fn a_query_whose_batch_is_given_up_does_not_rule_lanes_out_for_the_next() {
    let _heap = Heap::take();
    // Beside a small world lies a chain that runs against the sweeps, so each takes one step of it.
    // They follow its free edges, which lead the other way.
    let mut edges = power_law(4_000, 30);
    edges.extend((4_001..34_000).flat_map(|at| [(at, at - 1, 1), (at - 1, at, 0)]));
    let mut solver = on(1).build(edges).unwrap();
    let [near, chained] =
        [0, 33_900].map(|first| Vec::from_iter((first..first + 16).map(VertexId)));
    for (sources, is_swept) in [(&near, true), (&chained, false), (&near, true)] {
        assert_eq!(lanes(&mut solver, &Query::new(sources)) > 1, is_swept);
    }
}

#[test]
fn costs_past_64_bits_that_are_not_asked_for_leave_a_table_swept() {
    let _heap = Heap::take();
    let mut edges = streets(60, 1);
    let is_across = |&&mut (a, b, _): &&mut (u32, u32, u64)| (a < 1_800) != (b < 1_800);
    edges.iter_mut().filter(is_across).for_each(|edge| edge.2 = u64::MAX);
    let oracle = Oracle::new(&Sample { vertex_count: 3_600, edges: edges.clone() });
    let right = oracle.row(&[930], u64::MAX, None);
    let near = (0..1_800).filter(|&at| right[at as usize] < 1_000).map(VertexId);
    let (targets, sources) = (Vec::from_iter(near), [VertexId(930); 200]);
    let mut solver = on(2).build(edges).unwrap();
    let matrix = solver.matrix(&Query::new(&sources).targets(&targets)).unwrap();
    assert_eq!(solver.timings().method, "hierarchy");
    assert!(targets.len() > 100);
    assert!(matrix.rows().all(|row| targets.iter().map(|at| &right[at.index()]).eq(row.words())));
    assert!(matches!(solver.summaries(&Query::new(&sources)), Err(SolverError::Overflow { .. })));
}

#[test]
fn near_pairs_are_searched_however_many_they_are() {
    let _heap = Heap::take();
    let edges = streets(40, 1);
    let pairs = Vec::from_iter(edges.iter().map(|&(a, b, _)| (VertexId(a), VertexId(b))));
    let mut solver = on(2).build(edges.iter().copied()).unwrap();
    let mut reference = on(1).backend(Backend::Core).build(edges).unwrap();
    let costs = solver.pairs(&pairs, Some(40)).unwrap();
    assert_eq!(solver.timings().method, "dijkstra");
    assert_eq!(costs[..3_000], reference.pairs(&pairs[..3_000], Some(40)).unwrap());
}

/// Requires that the ways to read a row agree.
struct Consistent;

impl SharedSink<u64> for Consistent {
    fn accept(&self, block: &mut dyn Block<u64>) -> ControlFlow<()> {
        for at in 0..block.row_count() {
            let mut reached = Vec::new();
            block.for_each_reached(at, &mut |column, word| reached.push((column, word)));
            let (summary, row) = (block.summary(at), block.row(at));
            let words = row.words().iter().copied().enumerate();
            assert!(words.filter(|&(_, word)| word != u64::MAX).eq(reached));
            assert_eq!(summary, row.summary());
        }
        ControlFlow::Continue(())
    }
}

#[test]
fn sparse_rows_are_right_with_zones_and_with_a_long_list_of_targets() {
    let _heap = Heap::take();
    let edges = streets(50, 1);
    let builder = on(2).zones([0, 1_275]);
    let mut solver = builder.clone().build(edges.iter().copied()).unwrap();
    let mut reference = builder.backend(Backend::Core).build(edges).unwrap();
    let sources = Vec::from_iter((1_250..1_300).map(VertexId));
    let (shuffled, repeated) = (some_vertices(&solver, 3_000, 1), [VertexId(1_276); 400]);
    for cutoff in [0, 60, 200] {
        let all = Query::new(&sources).cutoff(cutoff);
        for query in [all, all.targets(&shuffled), all.targets(&repeated)] {
            assert!(solver.matrix(&query).unwrap() == reference.matrix(&query).unwrap());
            solver.stream(&query, &Consistent).unwrap();
        }
    }
}

#[test]
fn a_source_at_a_dead_end_does_not_make_the_others_pass_for_local() {
    let _heap = Heap::take();
    let mut solver = on(1).vertex_count(4_001).build(power_law(4_000, 30)).unwrap();
    let sources = Vec::from_iter([4_000].into_iter().chain(0..16).map(VertexId));
    assert_eq!(lanes(&mut solver, &Query::new(&sources)), 16);
}

#[test]
fn routes_prepare_only_what_they_have_earned() {
    let _heap = Heap::take();
    let edges = streets(100, 1);
    let mut solver = on(1).build(edges.iter().copied()).unwrap();
    let spent = solver.timings().prepare;
    let near = edges.iter().filter(|edge| edge.2 < 20).map(|&(a, b, _)| (VertexId(a), VertexId(b)));
    let mut near = Vec::from_iter(near);
    solver.paths(&near).unwrap();
    assert_eq!(solver.timings().prepare, spent);

    let far =
        Vec::from_iter(some_vertices(&solver, 1_000, 1).chunks(2).map(|two| (two[0], two[1])));
    near.insert(0, far[0]);
    solver.paths(&near).unwrap();
    assert_eq!(solver.timings().method, "dijkstra");
    solver.paths(&far).unwrap();
    assert_eq!(solver.timings().method, "labels");

    // One at a time they earn it too.
    let mut solver = on(1).build(edges).unwrap();
    far.iter().for_each(|&(source, target)| drop(solver.path(source, target).unwrap()));
    assert_eq!(solver.timings().method, "labels");
}

#[test]
fn with_an_order_a_table_comes_from_labels_and_full_rows_from_sweeps() {
    let _heap = Heap::take();
    let edges = streets(100, 1);
    let mut plain = on(2).build(edges.iter().copied()).unwrap();
    let weights = Vec::from_iter(edges.iter().map(|edge| edge.2));
    let mut solver = plain.clone().with_weights(&weights).unwrap();
    let (sources, targets) = (some_vertices(&solver, 200, 1), some_vertices(&solver, 100, 2));
    let (all, table) = (Query::new(&sources), Query::new(&sources).targets(&targets));
    let right = [table, table.cutoff(2_500), all].map(|query| plain.matrix(&query).unwrap());
    plain.prepare().unwrap();
    let asked = [(table, "labels"), (table.cutoff(2_500), "labels"), (all, "hierarchy")];
    for ((query, method), right) in asked.into_iter().zip(right) {
        assert!(solver.matrix(&query).unwrap() == right);
        assert_eq!(solver.timings().method, method);
    }
}
