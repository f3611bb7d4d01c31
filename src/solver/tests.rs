use std::ops::ControlFlow;
use std::time::Duration;

use super::engine::{Engine, Report};
use super::*;
use crate::{DenseBlock, EdgeId, Error, Flaw, Reach, Row, VertexId};

const BACKENDS: [Backend; 2] = [Backend::Core, Backend::Cpu];

type Edges = Vec<(u32, u32, u64)>;

fn vertices(numbers: impl IntoIterator<Item = u32>) -> Vec<VertexId> {
    numbers.into_iter().map(VertexId).collect()
}

fn dice(mut state: u64) -> impl FnMut(u64) -> u64 {
    move |sides| {
        state =
            state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 20) % sides
    }
}

/// Bellman and Ford's method, which leaves a zone only if it is the source.
fn oracle(arcs: &Edges, vertex_count: u32, zones: &[u32], source: u32) -> Vec<Option<u64>> {
    let mut costs = vec![None; vertex_count as usize];
    costs[source as usize] = Some(0);
    for _ in 0..vertex_count {
        for &(tail, head, weight) in arcs {
            if let Some(cost) =
                costs[tail as usize].filter(|_| tail == source || !zones.contains(&tail))
            {
                let best = costs[head as usize].get_or_insert(u64::MAX);
                *best = (cost + weight).min(*best);
            }
        }
    }
    costs
}

/// A random graph under random settings, with the right costs.
struct Case {
    solver: Solver,
    /// The directed edges, each with its id.
    arcs: Vec<(EdgeId, (u32, u32, u64))>,
    zones: Vec<u32>,
    costs: Vec<Vec<Option<u64>>>,
}

fn cases() -> impl Iterator<Item = Case> {
    (0..200).map(|seed| {
        let mut roll = dice(seed);
        let n = 1 + roll(40) as u32;
        let heaviest = [2, 300, 70_000, 1 << 40][roll(4) as usize];
        let edges: Edges = (0..roll(120))
            .map(|_| (roll(n.into()) as u32, roll(n.into()) as u32, roll(heaviest)))
            .collect();
        let zones = Vec::from_iter((0..roll(2) * roll(6)).map(|_| roll(n.into()) as u32));
        let (undirected, reversed) = (roll(3) == 0, roll(2) == 0);

        let mut arcs = Vec::new();
        for (id, &(tail, head, weight)) in (0..).map(EdgeId).zip(&edges) {
            arcs.extend((undirected || !reversed).then_some((id, (tail, head, weight))));
            arcs.extend((undirected || reversed).then_some((id, (head, tail, weight))));
        }
        let plain = arcs.iter().map(|&(_, arc)| arc).collect();
        let costs = (0..n).map(|source| oracle(&plain, n, &zones, source)).collect();
        let builder = Solver::builder().backend(BACKENDS[roll(2) as usize]).verify(roll(2) == 0);
        let builder = builder.vertex_count(n as usize).undirected(undirected).reverse(reversed);
        Case { solver: builder.zones(zones.clone()).build(edges).unwrap(), arcs, zones, costs }
    })
}

#[test]
fn rows_matrices_and_summaries_agree_with_an_oracle() {
    for Case { mut solver, costs, .. } in cases() {
        let n = costs.len() as u32;
        assert_eq!(solver.costs_from(n - 1).unwrap(), costs[n as usize - 1]);
        let (sources, targets) = (vertices((0..n).rev().chain([0])), vertices([n - 1, 0, n - 1]));
        for query in [Query::new(&sources), Query::new(&sources).targets(&targets).cutoff(200)] {
            let matrix = solver.matrix(&query).unwrap();
            for (source, row) in sources.iter().zip(matrix.rows()) {
                let columns = query.targets.map_or(vertices(0..n), <[_]>::to_vec);
                let right = columns.iter().map(|target| costs[source.index()][target.index()]);
                let right = right.map(|cost| cost.filter(|&c| c <= query.cutoff.unwrap_or(c)));
                assert!(row.iter().map(Reach::exact).eq(right));
            }
            let summaries = solver.summaries(&query).unwrap();
            assert!(matrix.rows().map(|row| row.summary()).eq(summaries));
        }
    }
}

#[test]
fn pairs_and_nearest_agree_with_an_oracle() {
    for Case { mut solver, costs, .. } in cases() {
        let (n, mut roll) = (costs.len() as u64, dice(1));
        let mut pick = || VertexId(roll(n) as u32);
        let pairs = Vec::from_iter((0..100).map(|_| (pick(), pick())));
        let right = pairs.iter().map(|(source, target)| costs[source.index()][target.index()]);
        assert!(solver.pairs(&pairs, None).unwrap().into_iter().map(Reach::exact).eq(right));

        let sources = [pick(), pick(), pick()];
        for (target, nearest) in solver.nearest(&Query::new(&sources)).unwrap().iter().enumerate() {
            let offers = sources.iter().filter_map(|&s| Some((s, costs[s.index()][target]?)));
            let best = offers.min_by_key(|&(_, cost)| cost);
            assert_eq!(nearest.source.zip(nearest.cost.exact()), best);
        }
    }
}

#[test]
fn a_path_takes_real_edges_and_passes_through_no_zone() {
    for Case { mut solver, arcs, zones, costs } in cases() {
        for (target, &cost) in (0u32..).zip(&costs[0]) {
            let route = solver.path(0, target).unwrap();
            assert_eq!(route.as_ref().map(OwnedPath::cost), cost);
            let (mut here, mut so_far) = (0, 0);
            for hop in route.iter().flat_map(OwnedPath::hops) {
                assert!(here == 0 || !zones.contains(&here));
                assert!(arcs.contains(&(hop.edge, (here, hop.vertex.0, hop.cost - so_far))));
                (here, so_far) = (hop.vertex.0, hop.cost);
            }
            assert!(route.is_none() || here == target);
        }
    }
}

#[test]
fn check_passes_the_right_row_and_no_other() {
    for Case { solver, costs, .. } in cases() {
        let right = Vec::from_iter(costs[0].iter().map(|cost| cost.unwrap_or(u64::MAX)));
        solver.check(&[VertexId(0)], Row::new(&right, None)).unwrap();
        for vertex in 0..right.len() {
            let mut wrong = right.clone();
            wrong[vertex] ^= 2;
            let verdict = solver.check(&[VertexId(0)], Row::new(&wrong, None));
            assert!(matches!(
                verdict,
                Err(SolverError::WrongRow { source: Some(VertexId(0)), .. })
            ));
        }
    }
}

#[test]
fn verification_catches_a_back_end_that_lies_about_a_vertex_not_asked_for() {
    struct Liar;
    impl Engine for Liar {
        fn run(
            &mut self,
            _: AnyGraph<'_>,
            request: &Request<'_>,
            sink: &dyn SharedSink<u64>,
        ) -> Result<Outcome, SolverError> {
            assert!(matches!(request.columns, Columns::First(3)));
            assert_eq!(
                sink.accept(&mut DenseBlock::new(0, 1, &[0, 4, 8], None)),
                ControlFlow::Break(())
            );
            Ok(Outcome::Cancelled)
        }
        fn fork(&self) -> Box<dyn Engine> {
            Box::new(Self)
        }
        fn report(&self) -> Report {
            Report { backend: Backend::Core, method: "lies", prepare: Duration::ZERO }
        }
    }
    let mut solver = Solver::builder().verify(true).build([(0, 1, 4), (1, 2, 3)]).unwrap();
    solver.engine = Box::new(Liar);
    let error = solver.matrix(&Query::new(&[VertexId(0)]).targets(&[VertexId(1)])).unwrap_err();
    let flaw = Flaw::Improvable { edge: EdgeId(1), tail: VertexId(1), head: VertexId(2) };
    assert!(matches!(error, SolverError::WrongRow { flaw: found, .. } if found == flaw));
}

#[test]
fn verification_catches_a_route_that_is_as_cheap_as_the_right_one() {
    let mut solver = Solver::builder().verify(true).build([(0, 1, 4), (0, 1, 4)]).unwrap();
    // A hierarchy for the same shape, in which the second edge is the cheaper.
    let mut other = Solver::from_edges([(0, 1, 5), (0, 1, 4)]).unwrap();
    other.prepare().unwrap();
    Arc::get_mut(&mut solver.graph).unwrap().index = other.graph.index.clone();
    let message = "the route from vertex 0 to vertex 1 is wrong";
    assert_eq!(solver.path(0, 1).unwrap_err().to_string(), message);
    assert_eq!(solver.paths(&[(VertexId(0), VertexId(1))]).unwrap_err().to_string(), message);
    assert_eq!(solver.prepare().unwrap().router().cost(0, 1).unwrap_err().to_string(), message);
}

#[test]
fn wrong_weights_and_unknown_edges_are_refused() {
    let solver =
        Solver::builder().undirected(true).zones([0]).build([(0, 1, 4), (1, 2, 3)]).unwrap();
    let short = Error::WrongLength { buffer: crate::Buffer::Weights, expected: 2, found: 1 };
    assert!(
        matches!(solver.with_weights(&[1]), Err(SolverError::Invalid(error)) if error == short)
    );
    let unknown = solver.without(&[EdgeId(2)]);
    assert!(matches!(unknown, Err(SolverError::Invalid(Error::UnknownEdge(EdgeId(2))))));
    assert_eq!(solver.without(&[EdgeId(1), EdgeId(1)]).unwrap().edge_count(), 2);
}

#[test]
fn a_cost_past_64_bits_is_an_error_only_where_it_is_asked_for() {
    for backend in BACKENDS {
        let edges = [(0, 1, u64::MAX - 2), (1, 2, 1), (3, 2, 1)];
        let mut solver = Solver::builder().backend(backend).build(edges).unwrap();
        let message = "the cost from vertex 0 to vertex 2 does not fit in 64 bits";
        let (first, last) = ([VertexId(0)], (VertexId(0), VertexId(2)));
        assert_eq!(solver.costs_from(0).unwrap_err().to_string(), message);
        assert_eq!(solver.path(0, 2).unwrap_err().to_string(), message);
        assert_eq!(solver.summaries(&Query::new(&first)).unwrap_err().to_string(), message);
        assert_eq!(solver.pairs(&[last], None).unwrap_err().to_string(), message);
        assert!(matches!(solver.nearest(&Query::new(&first)), Err(SolverError::Overflow { .. })));

        assert_eq!(solver.path(0, 1).unwrap().unwrap().cost(), u64::MAX - 2);
        let matrix = solver.matrix(&Query::new(&first).targets(&[VertexId(1)])).unwrap();
        assert_eq!(matrix.into_words(), [u64::MAX - 2]);
        assert_eq!(solver.pairs(&[last], Some(5)).unwrap(), [Reach::BeyondCutoff]);
    }
}

#[test]
fn unknown_vertices_are_refused_even_where_a_zone_was_split() {
    let mut solver = Solver::builder().zones([0]).build([(0, 1, 1)]).unwrap();
    let unknown = Error::UnknownVertex { vertex: VertexId(2), vertex_count: 2 };
    let errors = [
        solver.costs_from(2).unwrap_err(),
        solver.path(0, 2).unwrap_err(),
        solver.pairs(&[(VertexId(0), VertexId(2))], None).unwrap_err(),
        solver.nearest(&Query::new(&[VertexId(2)])).unwrap_err(),
        Solver::builder().vertex_count(2).zones([0]).build([(0, 2, 1)]).unwrap_err(),
        Solver::builder().zones([2]).build([(0, 1, 1)]).unwrap_err(),
    ];
    assert!(errors.iter().all(|error| matches!(error, SolverError::Invalid(e) if *e == unknown)));
    let too_many = Solver::from_edges([(0, u32::MAX, 1)]);
    assert!(matches!(too_many, Err(SolverError::Invalid(Error::TooManyIds))));
}

#[test]
fn empty_graphs_and_lists_give_empty_answers() {
    for backend in BACKENDS {
        let mut solver = Solver::builder().backend(backend).build([]).unwrap();
        assert_eq!(solver.matrix(&Query::new(&[])).unwrap().row_count(), 0);
        assert_eq!(solver.pairs(&[], None).unwrap(), []);
        let mut solver = Solver::builder().backend(backend).build([(0, 1, 1)]).unwrap();
        let matrix = solver.matrix(&Query::new(&[VertexId(0)]).targets(&[])).unwrap();
        assert_eq!((matrix.rows().len(), matrix.column_count()), (1, 0));
        let nearest = solver.nearest(&Query::new(&[])).unwrap();
        let lost =
            |target| Nearest { target: VertexId(target), source: None, cost: Reach::Unreachable };
        assert_eq!(nearest, [0, 1].map(lost));
    }
}

#[test]
fn a_matrix_that_cannot_be_held_is_refused_with_its_size() {
    let mut solver = Solver::builder().vertex_count(2_000_000).build([]).unwrap();
    let error = solver.matrix(&Query::new(&vertices(0..2_000_000))).unwrap_err().to_string();
    assert!(error.starts_with("a matrix of 2000000 × 2000000 costs needs 32000000 MB"), "{error}");
}

#[test]
fn a_solver_moves_to_another_thread_and_works_after_a_cancellation() {
    const RING: u32 = 100_000;
    let mut solver = Solver::from_edges((0..RING).map(|i| (i, (i + 1) % RING, 1))).unwrap();
    let monitor = solver.monitor();
    let worker = std::thread::spawn(move || {
        (solver.summaries(&Query::new(&vertices(0..RING))), solver.path(7, 5))
    });
    while monitor.done() == 0 {
        std::thread::yield_now();
    }
    monitor.cancel();
    let (all_pairs, next) = worker.join().unwrap();
    assert!(matches!(all_pairs, Err(SolverError::Cancelled)));
    assert_eq!(next.unwrap().unwrap().cost(), u64::from(RING) - 2);
}

#[test]
fn a_step_that_is_cancelled_is_not_left_to_the_next_path() {
    const SIDE: u32 = 300;
    let across = (0..SIDE * SIDE).filter(|at| at % SIDE > 0).map(|at| (at - 1, at, 1));
    let grid = across.chain((SIDE..SIDE * SIDE).map(|at| (at - SIDE, at, 1)));
    let mut solver = Solver::builder().threads(1).build(grid).unwrap();
    // This earns the reversed graph, and the work after it the order.
    solver.path(0, SIDE * SIDE - 1).unwrap();
    solver.graph.index.add_work(usize::MAX);
    let spent = solver.timings().prepare;
    while solver.timings().prepare == spent {
        let monitor = solver.monitor();
        std::thread::scope(|scope| {
            scope.spawn(|| {
                std::thread::sleep(Duration::from_millis(5));
                monitor.cancel();
            });
            assert!(matches!(solver.path(0, 20 * SIDE + 20), Err(SolverError::Cancelled)));
        });
    }
    assert_eq!(solver.path(0, 20 * SIDE + 20).unwrap().unwrap().cost(), 40);
    assert_eq!(solver.timings().method, "dijkstra");
}

#[test]
fn a_monitor_counts_pairs_by_their_sources() {
    let mut solver = Solver::from_edges([(0, 1, 4), (1, 2, 3)]).unwrap();
    let monitor = solver.monitor();
    solver.pairs(&[(0, 1), (0, 2), (1, 2)].map(|(a, b)| (VertexId(a), VertexId(b))), None).unwrap();
    assert_eq!((monitor.done(), monitor.total()), (2, 2));
}
