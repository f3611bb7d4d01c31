//! The k nearest sources, by one search and from rows.

use std::collections::BTreeMap;

use minplus::{Backend, Cost, Query, Reach, SolverError, VertexId};
use minplus_test_allocator::Heap;

use crate::scene::Scene;
use crate::support::{on, power_law, some_vertices, streets};

#[test]
fn they_are_the_oracles_by_every_method() {
    let _heap = Heap::take();
    let (mut methods, mut overflows) = (BTreeMap::<_, usize>::new(), 0);
    for seed in 0..600 {
        let mut scene = Scene::new(seed);
        let counts = [[0, 2, 40, 200], [1, 3, 60, 60]].map(|counts| scene.random.pick(&counts));
        let [sources, listed] = counts.map(|count| scene.vertices(count));
        let (mut query, k) = (Query::new(&sources), scene.random.pick(&[1, 2, 2, 3, 4, 70]));
        (query.targets, query.cutoff) =
            (scene.random.one_in(2).then_some(&listed[..]), scene.cutoff());

        let all = Vec::from_iter((0..scene.solver.vertex_count() as u32).map(VertexId));
        let mut right = Vec::new();
        for &target in query.targets.unwrap_or(&all) {
            let firsts = (0..sources.len()).filter(|&at| !sources[..at].contains(&sources[at]));
            let offer = |at: usize| (scene.word(sources[at], target, query.cutoff), at);
            let mut offers = Vec::from_iter(firsts.map(offer));
            offers.sort_unstable();
            offers.resize(k, (u64::MAX, 0));
            right.extend(offers.into_iter().map(|(word, at)| {
                (target, (word != u64::MAX).then(|| sources[at]), Reach::of(word, query.cutoff))
            }));
        }
        let saturated = right.iter().find(|entry| entry.2 == Reach::Saturated);
        match (scene.solver.k_nearest(&query, k), saturated) {
            (Ok(found), None) => {
                let found = found.iter().map(|entry| (entry.target, entry.source, entry.cost));
                assert_eq!(Vec::from_iter(found), right, "seed {seed}");
            }
            (Err(SolverError::Overflow { target, .. }), Some(right)) => {
                assert_eq!(target, right.0, "seed {seed}");
                overflows += 1;
            }
            (other, _) => panic!("seed {seed}: {other:?}"),
        }
        let method = scene.solver.timings().method;
        assert!(!(scene.is_verified && method == "k-nearest"));
        *methods.entry(method).or_default() += 1;
    }
    assert!(overflows > 5, "{overflows}");
    for method in ["k-nearest", "delta", "kernels"] {
        assert!(methods[method] > 20, "{methods:?}");
    }
}

#[test]
fn threads_that_share_the_search_give_what_rows_do() {
    let _heap = Heap::take();
    let tied = streets(70, 1).into_iter().map(|(a, b, weight)| (a, b, weight % 3)).collect();
    for edges in [tied, power_law(4_000, 4)] {
        let build = |threads| on(threads).zones([5, 77]).build(edges.iter().copied()).unwrap();
        let mut checked = on(2).zones([5, 77]).verify(true).build(edges.iter().copied()).unwrap();
        let scattered = some_vertices(&checked, 150, 1);
        let huddled = Vec::from_iter((0..150).rev().map(VertexId));
        for query in [Query::new(&scattered), Query::new(&huddled)] {
            let right = checked.k_nearest(&query, 5).unwrap();
            for mut solver in [1, 2, 4].map(build) {
                let monitor = solver.monitor();
                assert!(solver.k_nearest(&query, 5).unwrap() == right);
                assert_eq!(solver.timings().method, "k-nearest");
                assert!(monitor.done() == monitor.total() && monitor.total() > 140);
            }
        }
    }
}

#[test]
fn none_is_an_empty_list_and_too_many_are_refused() {
    let _heap = Heap::take();
    let mut solver = on(1).build([(0, 1, u64::SATURATED)]).unwrap();
    let query = Query::new(&[VertexId(0)]);
    assert_eq!(solver.k_nearest(&query, 0).unwrap(), []);
    assert_eq!(solver.k_nearest(&query.targets(&[]), usize::MAX).unwrap(), []);
    let error = solver.k_nearest(&query, usize::MAX).unwrap_err().to_string();
    assert!(error.starts_with(&format!("a list of the {} nearest sources", usize::MAX)), "{error}");
    let unknown = solver.k_nearest(&query.targets(&[VertexId(2)]), 2);
    assert!(matches!(unknown, Err(SolverError::Invalid(_))));
}

#[test]
fn with_no_room_for_the_search_rows_take_over() {
    let (heap, edges) = (Heap::take(), streets(75, 1));
    let fresh = || on(1).build(edges.iter().copied()).unwrap();
    let sources = some_vertices(&fresh(), 60, 1);
    let query = Query::new(&sources).targets(&sources);
    let (right, mut solver) = (fresh().k_nearest(&query, 3).unwrap(), fresh());
    let (answer, has_failed) = heap.failing(0, || solver.k_nearest(&query, 3));
    assert!(has_failed && answer.unwrap() == right);
    assert_ne!(solver.timings().method, "k-nearest");
}

#[test]
fn a_cancellation_ends_one_query() {
    let _heap = Heap::take();
    for backend in [Backend::Cpu, Backend::Core] {
        let mut solver = on(2).backend(backend).build(streets(20, 1)).unwrap();
        let sources = some_vertices(&solver, 100, 1);
        solver.monitor().cancel();
        assert!(matches!(solver.k_nearest(&Query::new(&sources), 2), Err(SolverError::Cancelled)));
        assert_eq!(solver.k_nearest(&Query::new(&sources), 2).unwrap().len(), 800);
    }
}
