//! One prepared graph, and many threads.

use std::sync::Barrier;
use std::thread;
use std::time::Duration;

use minplus::{Prepared, Query, Solver, SolverError, Trips, VertexId};
use minplus_test_allocator::Heap;

use crate::support::{on, power_law, some_vertices, streets};

const THREADS: usize = 8;

/// Runs `work` on a solver for each thread, all at once and all alive until the last is done.
fn at_once<T: Send>(
    make: impl Fn() -> Solver + Sync,
    work: impl Fn(&mut Solver) -> T + Sync,
) -> Vec<T> {
    let barrier = Barrier::new(THREADS);
    let run = || {
        let mut solver = make();
        barrier.wait();
        let result = work(&mut solver);
        barrier.wait();
        result
    };
    thread::scope(|scope| {
        let threads = Vec::from_iter((0..THREADS).map(|_| scope.spawn(run)));
        threads.into_iter().map(|thread| thread.join().unwrap()).collect()
    })
}

#[test]
fn eight_threads_query_one_copy() {
    fn is_a_value<T: Clone + Send + Sync + 'static>() {}
    is_a_value::<Prepared>();

    let heap = Heap::take();
    let cases = [(streets(150, 1), "hierarchy", 100), (power_law(10_000, 20), "lanes", 88)];
    for (edges, method, most) in cases {
        let mut plain = on(1).build(edges.iter().copied()).unwrap();
        let sources = some_vertices(&plain, 20, 1);
        let query = Query::new(&sources);
        let right = plain.summaries(&query).unwrap();
        let prepared = on(1).build(edges.iter().copied()).unwrap().prepare().unwrap();

        let ask = |solver: &mut Solver| (solver.summaries(&query).unwrap(), solver.timings());
        let (answers, bytes) = heap.peak(|| at_once(|| prepared.clone().into(), ask));
        for (summaries, timings) in answers {
            assert_eq!(summaries, right);
            assert_eq!((timings.method, timings.prepare), (method, Duration::ZERO));
        }
        // A thread needs a batch of 64 bytes a vertex, and room for a search. A hierarchy's band of
        // 4,096 lines adds 12 here. The graph alone would take 28 bytes a vertex more, and the
        // hierarchy as much again.
        let per_vertex = bytes / THREADS / prepared.vertex_count();
        assert!((64..most).contains(&per_vertex), "{per_vertex} bytes a vertex");
    }
}

#[test]
fn a_router_takes_memory_by_the_route_and_not_by_the_graph() {
    let heap = Heap::take();
    let mut solver = on(2).build(streets(200, 1)).unwrap();
    let (prepared, ends) = (solver.prepare().unwrap(), some_vertices(&solver, 200, 1));
    let route = || {
        let mut router = prepared.router();
        ends.windows(2).filter_map(|pair| router.path(pair[0], pair[1]).unwrap()).count()
    };
    let (found, bytes) = heap.peak(route);
    assert!(found > 100 && bytes < prepared.vertex_count(), "{found} paths in {bytes} bytes");
}

#[test]
fn new_weights_share_the_order_and_leave_the_old_ones_be() {
    let (heap, edges) = (Heap::take(), streets(100, 1));
    let mut old = on(1).build(edges.iter().copied()).unwrap();
    let doubled = Vec::from_iter(edges.iter().map(|edge| 2 * edge.2));
    // It is made before the order is, and still shares it.
    let mut new = old.with_weights(&doubled).unwrap();
    let (first, ordering) = heap.total(|| new.prepare().unwrap());
    let (second, weighing) = heap.total(|| old.prepare().unwrap());
    assert!(2 * weighing < ordering, "{weighing} bytes against {ordering}");
    let cost = second.router().cost(1_050, 8_050).unwrap().unwrap();
    assert_eq!(first.router().cost(1_050, 8_050).unwrap(), Some(2 * cost));
}

#[test]
fn clones_that_query_at_once_contract_once() {
    let (heap, edges) = (Heap::take(), streets(150, 1));
    let fresh = || on(1).build(edges.iter().copied()).unwrap();
    let sources = some_vertices(&fresh(), 300, 1);
    let ask = |solver: &mut Solver| solver.summaries(&Query::new(&sources)).unwrap();
    let (mut alone, shared) = (fresh(), fresh());
    let (right, one) = heap.total(|| ask(&mut alone));
    let (answers, eight) = heap.total(|| at_once(|| shared.clone(), ask));
    assert!(answers.iter().all(|answer| *answer == right));
    // Contraction is most of what one query allocates. Eight of them would come to eight times that.
    assert!(eight < 3 * one, "{eight} bytes against {one}");

    let mut late = shared.clone();
    ask(&mut late);
    assert_eq!((late.timings().method, late.timings().prepare), ("hierarchy", Duration::ZERO));
}

#[test]
fn no_kind_of_query_prepares_more() {
    let _heap = Heap::take();
    for edges in [streets(60, 1), streets(60, 1 << 40), power_law(3_000, 10), Vec::new()] {
        let mut solver = on(2).vertex_count(3_600).zones([5]).build(edges).unwrap();
        solver.prepare().unwrap();
        let spent = solver.timings().prepare;
        let many = some_vertices(&solver, 20_000, 1);
        for query in
            [Query::new(&many), Query::new(&many[..1]), Query::new(&many[..99]).cutoff(250)]
        {
            solver.summaries(&query).unwrap();
        }
        solver.summaries(&Query::new(&many[..99]).targets(&many[..99])).unwrap();
        let pairs = Vec::from_iter(many[..300].windows(2).map(|pair| (pair[0], pair[1])));
        solver.paths(&pairs).unwrap();
        solver.pairs(&pairs, None).unwrap();
        // So many trips and sources are enough for shortcuts to be tried.
        solver.flows(&Trips::matrix(&many[..99], &many[..99], &[1; 99 * 99])).unwrap();
        solver.betweenness(&Query::new(&many[..512])).unwrap();
        assert_eq!(solver.timings().prepare, spent);
    }
}

#[test]
fn preparing_can_be_cancelled_and_then_finished() {
    let _heap = Heap::take();
    let mut solver = on(2).build(streets(60, 1)).unwrap();
    solver.monitor().cancel();
    assert!(matches!(solver.prepare(), Err(SolverError::Cancelled)));
    let mut prepared = Solver::from(solver.prepare().unwrap());
    prepared.summaries(&Query::new(&[VertexId(1_830); 8])).unwrap();
    assert_eq!(prepared.timings().method, "hierarchy");
}
