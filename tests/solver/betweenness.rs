//! Betweenness against a list of every cheapest path.

use std::fmt::Debug;

use minplus::{Backend, Betweenness, EdgeId, Query, Solver, SolverError, VertexId};
use minplus_conformance::{Oracle, Random, Sample};
use minplus_test_allocator::Heap;

use crate::given::Given;
use crate::support::{Edges, on, some_vertices, streets};

/// Seven sources so many times over are enough to be loaded onto shortcuts.
const MANY_TIMES: usize = 75;

/// Every simple path from `trail`'s end to `target` that costs `left`, as positions in `edges`.
fn paths(edges: &Edges, trail: &mut Vec<u32>, target: u32, left: u64) -> Vec<Vec<usize>> {
    let here = trail[trail.len() - 1];
    if here == target {
        return if left == 0 { vec![Vec::new()] } else { Vec::new() };
    }
    let mut found = Vec::new();
    for (at, &(tail, head, weight)) in edges.iter().enumerate() {
        if tail == here && weight <= left && !trail.contains(&head) {
            trail.push(head);
            let rests = paths(edges, trail, target, left - weight);
            found.extend(rests.into_iter().map(|rest| [vec![at], rest].concat()));
            trail.pop();
        }
    }
    found
}

/// By vertex and by edge.
fn by_listing(given: &Given, query: &Query<'_, u64>) -> [Vec<f64>; 2] {
    let (mut vertices, mut by_edge) = (vec![0.0; given.vertex_count], vec![0.0; given.ends.len()]);
    let all = Vec::from_iter((0..given.vertex_count as u32).map(VertexId));
    for source in query.sources {
        let (edges, ids) = given.open_to(source.0);
        let sample = Sample { vertex_count: given.vertex_count, edges };
        let costs = Oracle::new(&sample).row(&[source.0], u64::MAX, query.cutoff);
        for target in query.targets.unwrap_or(&all).iter().filter(|it| costs[it.index()] < u64::MAX)
        {
            let paths = paths(&sample.edges, &mut vec![source.0], target.0, costs[target.index()]);
            let share = if given.is_undirected { 0.5 } else { 1.0 } / paths.len() as f64;
            for path in &paths {
                path.iter().for_each(|&at| by_edge[ids[at].index()] += share);
                path.iter().skip(1).for_each(|&at| vertices[sample.edges[at].0 as usize] += share);
            }
        }
    }
    [vertices, by_edge]
}

/// Whether an edge has weight 0, and a way of that cost leads back from its head to its tail.
fn is_on_a_free_cycle(given: &Given, edge: usize) -> bool {
    let (tail, head) = given.ends[edge];
    let is_zone = |vertex| given.zones.contains(&vertex);
    given.weights[edge] == Some(0)
        && !(tail == head || is_zone(tail) || is_zone(head))
        && given.answers(head, &[VertexId(tail)])[0].0 == 0
}

/// The error that a value may have. Shortcuts round more coarsely than walks do.
type Bound = fn(f64) -> f64;
const BY_WALKS: Bound = |right| 1e-12 * right;
const BY_SHORTCUTS: Bound = |right| 1e-11 * right.max(1.0);

#[track_caller]
fn assert_near(found: &Betweenness, right: &[Vec<f64>; 2], bound: Bound, given: &impl Debug) {
    let is_near = |(found, right): (&f64, &f64)| (found - right).abs() <= bound(*right);
    for (found, right) in [found.vertices(), found.edges()].into_iter().zip(right) {
        assert!(
            found.len() == right.len() && found.iter().zip(right).all(is_near),
            "{found:?} for {right:?} on {given:?}"
        );
        assert!(found.iter().zip(right).all(|(&found, &right)| right > 0.0 || found == 0.0));
    }
}

#[test]
fn cheapest_paths_share_equally() {
    let (_heap, mut random, mut refused) = (Heap::take(), Random::new(1), 0);
    for _ in 0..3_000 {
        let mut given = Given::of_any_shape(&mut random, 9);
        let backend = random.pick(&[Backend::Cpu, Backend::Core]);
        // Isolated vertices, so that a row under a cutoff may reach few.
        given.vertex_count *= random.pick(&[1, 1, 20]);
        let solver = given.solver(on(1).backend(backend).verify(random.one_in(8)));
        let weights =
            random.pick(&[&[1][..], &[1, 2, 3], &[0, 1, 1, 2, 2, 3], &[1 << 40, 1 << 41]]);
        given.weights.fill_with(|| (!random.one_in(10)).then(|| random.pick(weights)));
        let mut solver = solver.with_weights(&given.weights).unwrap();
        let mut some = || {
            Vec::from_iter((0..7).map(|_| VertexId(random.below(given.vertex_count.min(9)) as u32)))
        };
        let (sources, targets) = (some(), some());
        let mut query = Query::new(&sources);
        query.targets = random.one_in(2).then_some(&targets);
        query.cutoff = random.one_in(2).then(|| 2 * random.pick(weights));

        match solver.betweenness(&query) {
            Ok(found) => {
                assert!(!(0..given.ends.len()).any(|edge| is_on_a_free_cycle(&given, edge)));
                let right = by_listing(&given, &query);
                assert_near(&found, &right, BY_WALKS, &given);
                if random.one_in(2) {
                    let many = sources.repeat(MANY_TIMES);
                    query.sources = &many;
                    let right =
                        right.map(|it| it.iter().map(|it| it * MANY_TIMES as f64).collect());
                    assert_near(&solver.betweenness(&query).unwrap(), &right, BY_SHORTCUTS, &given);
                }
            }
            Err(SolverError::ZeroCycle { edge, tail, head, .. }) => {
                assert!(is_on_a_free_cycle(&given, edge.index()), "{edge} of {given:?}");
                assert_eq!((tail.0, head.0), given.ends[edge.index()]);
                refused += 1;
            }
            Err(other) => panic!("{other}"),
        }
    }
    assert!((50..1_000).contains(&refused), "{refused}");
}

fn coarse_streets(side: u32) -> Edges {
    streets(side, 1).into_iter().map(|(a, b, weight)| (a, b, 1 + weight % 3)).collect()
}

#[test]
fn no_thread_count_back_end_or_preparation_changes_a_bit() {
    let (_heap, edges) = (Heap::take(), coarse_streets(30));
    for count in [300, 700] {
        let mut alone = on(1).backend(Backend::Core).build(edges.iter().copied()).unwrap();
        let sources = some_vertices(&alone, count, 1);
        let right = alone.betweenness(&Query::new(&sources)).unwrap();
        let mut solver = on(3).build(edges.iter().copied()).unwrap();
        solver.prepare().unwrap();
        let backwards = Vec::from_iter(sources.into_iter().rev());
        assert_eq!(solver.betweenness(&Query::new(&backwards)).unwrap(), right);
        assert_eq!(solver.timings().method == "shortcuts", count == 700);
    }
}

/// A cutoff that nothing passes has the rows walked. Each doubled edge doubles the paths: 1,000 are too
/// many for a sweep over shortcuts, and 4,000 for a single shortcut.
#[test]
fn shortcuts_and_walks_agree() {
    let _heap = Heap::take();
    let doubled = |count: u32| Vec::from_iter((0..2 * count).map(|at| (at / 2, at / 2 + 1, 1)));
    let graphs = [coarse_streets(40), doubled(800), doubled(1_000), doubled(4_000)];
    for (edges, is_loaded) in graphs.into_iter().zip([true, true, false, false]) {
        let mut solver = on(2).build(edges.iter().copied()).unwrap();
        let sources = some_vertices(&solver, 600, 1);
        let walked = solver.betweenness(&Query::new(&sources).cutoff(1 << 20)).unwrap();
        let walked = [walked.vertices().to_vec(), walked.edges().to_vec()];
        assert_near(
            &solver.betweenness(&Query::new(&sources)).unwrap(),
            &walked,
            BY_SHORTCUTS,
            &edges.len(),
        );
        assert_eq!(solver.timings().method == "shortcuts", is_loaded, "{}", edges.len());
    }
}

/// From corner to corner there are about 10³⁵⁹ paths.
#[test]
fn counts_do_not_overflow_on_a_grid() {
    const SIDE: u32 = 600;
    let (_heap, cells) = (Heap::take(), SIDE * SIDE);
    let across = (0..cells).filter(|at| at % SIDE > 0).map(|at| (at - 1, at, 1));
    let mut grid = on(1).build(across.chain((SIDE..cells).map(|at| (at - SIDE, at, 1)))).unwrap();
    let ends = [VertexId(0), VertexId(cells - 1)];
    let found = grid.betweenness(&Query::new(&ends[..1]).targets(&ends[1..])).unwrap();
    let at = |x: u32, y: u32| found.vertices()[(y * SIDE + x) as usize];
    // Each path crosses the diagonal once, and its first two moves are drawn from equally many of each.
    assert!(((0..SIDE).map(|x| at(x, SIDE - 1 - x)).sum::<f64>() - 1.0).abs() < 1e-12);
    assert!((at(1, 1) - 599.0 / 1197.0).abs() < 1e-12);
}

#[test]
fn a_free_cycle_is_named() {
    let _heap = Heap::take();
    let mut solver = Solver::from_edges([(0, 1, 5), (1, 1, 0), (1, 2, 0), (2, 1, 0)]).unwrap();
    let error = solver.betweenness(&Query::new(&[VertexId(0)])).unwrap_err();
    assert!(
        error
            .to_string()
            .starts_with("edge 2, from vertex 1 to vertex 2, is on a cycle of zero cost")
    );
    let found = solver.without(&[EdgeId(3)]).unwrap().betweenness(&Query::new(&[VertexId(0)]));
    assert_eq!(found.unwrap().edges(), [2.0, 0.0, 1.0, 0.0]);
}
