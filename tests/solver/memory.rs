//! Each large allocation fails in turn, in every kind of call, as SQLite's tests have it.

use std::fmt::Debug;

use minplus::{Backend, EdgeId, Query, Row, Solver, SolverBuilder, SolverError, Trips, VertexId};
use minplus_test_allocator::Heap;

use crate::support::{Edges, on, power_law, some_vertices, streets};

/// The call must give `TooLarge`, or else the right answer by a way that needs less memory. Either
/// way it must then work. Returns how many failures gave each.
#[track_caller]
fn survives<T: PartialEq + Debug>(
    heap: &Heap,
    (builder, edges): (&SolverBuilder, &Edges),
    call: impl Fn(&mut Solver) -> Result<T, SolverError>,
) -> (usize, usize) {
    let fresh = || builder.clone().build(edges.iter().copied()).unwrap();
    let (right, mut errors) = (call(&mut fresh()).unwrap(), 0);
    for nth in 0.. {
        let mut solver = fresh();
        match heap.failing(nth, || call(&mut solver)) {
            (answer, false) => {
                assert!(nth > 0 && answer.unwrap() == right, "no allocation was large");
                return (errors, nth - errors);
            }
            (Ok(answer), true) => assert!(answer == right, "wrong without allocation {nth}"),
            (Err(SolverError::TooLarge { needed: 1.., .. }), true) => errors += 1,
            (Err(other), true) => panic!("without allocation {nth}: {other}"),
        }
        assert!(call(&mut solver).unwrap() == right, "wrong after allocation {nth}");
    }
    unreachable!()
}

#[test]
fn in_building() {
    let (heap, edges) = (Heap::take(), streets(170, 1 << 33));
    let build = || on(1).undirected(true).zones(0..20_000u32).build(edges.iter().copied());
    let failures =
        (0..).map(|nth| heap.failing(nth, build)).take_while(|&(_, has_failed)| has_failed);
    let errors = failures.map(|(solver, _)| solver.unwrap_err().to_string());
    let errors = Vec::from_iter(errors);
    assert!(errors.len() >= 6, "{errors:?}");
    assert!(errors.iter().all(|error| error.ends_with("MB of memory, which the system refused")));
}

#[test]
fn in_every_call_that_searches() {
    let (heap, edges) = (Heap::take(), streets(40, 1));
    let (source, target) = (VertexId(40 * 20 + 20), VertexId(40 * 5 + 30));
    // Isolated vertices make every array large, at little cost in time.
    let sparse = on(1).vertex_count(50_000);
    let zoned = sparse.clone().zones([7]);
    for builder in [sparse.clone(), zoned.clone().verify(true), zoned.backend(Backend::Core)] {
        let graph = (&builder, &edges);
        let solver = builder.clone().build(edges.iter().copied()).unwrap();
        let many = some_vertices(&solver, 15_000, 1);
        let pairs = Vec::from_iter(many.iter().map(|&target| (source, target)));
        let row = solver.clone().matrix(&Query::new(&[source])).unwrap().into_words();
        let outcomes = [
            survives(&heap, graph, |solver| solver.costs_from(source)),
            survives(&heap, graph, |solver| solver.path(source, target)),
            survives(&heap, graph, |solver| solver.nearest(&Query::nearest_of(&many))),
            survives(&heap, graph, |solver| solver.k_nearest(&Query::new(&many[..3]), 2)),
            survives(&heap, graph, |solver| solver.pairs(&pairs, None)),
            survives(&heap, graph, |solver| solver.matrix(&Query::new(&many[..2]).targets(&many))),
            survives(&heap, graph, |solver| solver.check(&[source], Row::new(&row, None))),
        ];
        assert!(outcomes.iter().all(|&(errors, _)| errors > 0), "{outcomes:?}");
    }
    let graph = (&sparse.threads(2), &edges);
    let many = Vec::from_iter((0..15_000).map(VertexId));
    survives(&heap, graph, |solver| {
        solver.summaries(&Query::new(&many[..2_500]).targets(&many).cutoff(20))
    });
}

#[test]
fn along_the_paths() {
    let (heap, edges) = (Heap::take(), streets(100, 1));
    let builder = on(1).zones([7]);
    let places = some_vertices(&builder.clone().build(edges.iter().copied()).unwrap(), 20_000, 1);
    let (graph, values, amounts) = ((&builder, &edges), vec![3; edges.len()], vec![2; 40_000]);
    let pairs = Vec::from_iter(places.iter().map(|&target| (places[0], target)));
    let all = Query::new(&places[..2]).targets(&places);
    let outcomes = [
        survives(&heap, graph, |solver| solver.trees(&all)),
        survives(&heap, graph, |solver| solver.skims(&all.cutoff(200), &[&values])),
        survives(&heap, graph, |solver| solver.betweenness(&all)),
        survives(&heap, graph, |solver| {
            solver.flows(&Trips::matrix(&places[..2], &places, &amounts))
        }),
        survives(&heap, graph, |solver| solver.flows(&Trips::list(&pairs, &amounts[..20_000]))),
        survives(&heap, graph, |solver| solver.flows(&Trips::list(&pairs[..2], &amounts[..2]))),
    ];
    assert!(outcomes.iter().all(|&(errors, _)| errors > 0), "{outcomes:?}");
}

#[test]
fn in_a_search_that_threads_share() {
    let (heap, edges) = (Heap::take(), power_law(60_000, 35));
    let (builder, source) = (on(2), [VertexId(0)]);
    let mut solver = builder.clone().build(edges.iter().copied()).unwrap();
    let right = solver.summaries(&Query::new(&source)).unwrap();
    assert_eq!(solver.timings().method, "shared-rho");
    for nth in 0.. {
        let mut solver = solver.clone();
        let (answer, has_failed) = heap.failing(nth, || solver.summaries(&Query::new(&source)));
        assert_eq!(matches!(answer, Err(SolverError::TooLarge { .. })), has_failed);
        assert_eq!(solver.summaries(&Query::new(&source)).unwrap(), right);
        if !has_failed {
            return assert!(nth > 3);
        }
    }
}

#[test]
fn in_preparing() {
    let heap = Heap::take();
    for edges in [streets(115, 1), power_law(13_000, 12)] {
        let prepare = |solver: &mut Solver| {
            solver.prepare()?;
            solver.summaries(&Query::new(&some_vertices(solver, 16, 1)))
        };
        let (errors, _) = survives(&heap, (&on(2), &edges), prepare);
        assert!(errors > 5, "{errors}");
    }
}

#[test]
fn a_query_that_cannot_prepare_or_has_no_room_for_a_batch_is_still_answered() {
    let heap = Heap::take();
    for (edges, rows, method) in
        [(streets(85, 1), 120, "hierarchy"), (power_law(7_000, 8), 100, "lanes")]
    {
        let mut solver = on(2).build(edges.iter().copied()).unwrap();
        let sources = some_vertices(&solver, rows, 1);
        let call = |solver: &mut Solver| solver.matrix(&Query::new(&sources));
        call(&mut solver).unwrap();
        assert_eq!(solver.timings().method, method);
        // Only the matrix itself cannot be done without.
        let (errors, answers) = survives(&heap, (&on(2), &edges), call);
        assert!(errors == 1 && answers > 5, "{errors} errors and {answers} answers");
    }
}

#[test]
fn small_queries_do_not_keep_trying_what_a_large_one_had_no_room_for() {
    let heap = Heap::take();
    let mut solver = on(1).build(streets(120, 1)).unwrap();
    let sources = some_vertices(&solver, 60, 1);
    solver.summaries(&Query::new(&sources)).unwrap();
    let (answer, has_failed) = heap.failing(0, || solver.summaries(&Query::new(&sources[..30])));
    assert!(answer.is_ok() && has_failed);
    let spent = solver.timings().prepare;
    solver.summaries(&Query::new(&sources[..1])).unwrap();
    assert_eq!(solver.timings().prepare, spent);
}

#[test]
fn in_routes_and_in_new_weights() {
    let (heap, edges) = (Heap::take(), streets(90, 1));
    let mut ordered = on(2).build(edges.iter().copied()).unwrap();
    ordered.prepare().unwrap();
    let ends = some_vertices(&ordered, 400, 1);
    let pairs = Vec::from_iter(ends.chunks(2).map(|two| (two[0], two[1])));
    let call = |_: &mut Solver| {
        let mut solver = ordered.without(&[EdgeId(7)])?;
        let paths = solver.paths(&pairs)?;
        let edges = (0..paths.len()).flat_map(|at| paths.edges(at));
        let table = solver.summaries(&Query::new(&ends).targets(&ends))?;
        Ok((edges.fold(0u32, |sum, edge| sum.wrapping_mul(31).wrapping_add(edge.0)), table))
    };
    let (errors, answers) = survives(&heap, (&on(2), &edges), call);
    assert!(errors > 2 && answers > 2, "{errors} errors and {answers} answers");
}
