//! Tables that are searched from their targets.

use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use minplus::{Backend, Block, Cost, Outcome, Query, SharedSink, Solver, SolverError, VertexId};
use minplus_test_allocator::Heap;

use crate::scene::Scene;
use crate::support::{on, power_law, some_vertices, streets};

fn is_turned(solver: &Solver) -> bool {
    solver.timings().method == "reversed"
}

#[test]
fn costs_and_overflows_are_the_oracles() {
    let _heap = Heap::take();
    let (mut on_core, mut on_cpu, mut overflows) = (0, 0, 0);
    for seed in 0..400 {
        let mut scene = Scene::new(seed);
        let counts = [[30, 300], [1, 4]].map(|counts| scene.random.pick(&counts));
        let [sources, targets] = counts.map(|count| scene.vertices(count));
        let mut query = Query::new(&sources).targets(&targets);
        query.cutoff = scene.cutoff();
        let pairs = sources.iter().flat_map(|&a| targets.iter().map(move |&b| (a, b)));
        let right = Vec::from_iter(pairs.map(|(a, b)| scene.word(a, b, query.cutoff)));

        let monitor = scene.solver.monitor();
        let answer = scene.solver.matrix(&query);
        let (turned, backend) = (is_turned(&scene.solver), scene.solver.timings().backend);
        assert!(!(turned && scene.is_verified));
        match answer {
            Ok(matrix) => {
                assert_eq!((monitor.done(), monitor.total()), (sources.len(), sources.len()));
                let summaries = scene.solver.summaries(&query).unwrap();
                assert!(matrix.rows().map(|row| row.summary()).eq(summaries), "seed {seed}");
                assert!(!right.contains(&u64::SATURATED), "seed {seed}");
                assert_eq!(matrix.into_words(), right, "seed {seed}");
                on_core += usize::from(turned && backend == Backend::Core);
                on_cpu += usize::from(turned && backend == Backend::Cpu);
            }
            Err(SolverError::Overflow { source: Some(source), target, .. }) => {
                assert!(sources.contains(&source) && targets.contains(&target), "seed {seed}");
                assert_eq!(scene.word(source, target, query.cutoff), u64::SATURATED, "seed {seed}");
                overflows += usize::from(turned);
            }
            Err(other) => panic!("seed {seed}: {other}"),
        }
    }
    assert!(on_core > 50 && on_cpu > 50 && overflows > 5, "{on_core} {on_cpu} {overflows}");
}

/// Takes rows of a ring with unit weights strictly in order, up to `last`.
struct InOrder<'a> {
    query: Query<'a, u64>,
    next: AtomicUsize,
    last: usize,
}

/// With fewer vertices, a cost for each of them would fit in one part.
const RING: u32 = 290_011;

impl SharedSink<u64> for InOrder<'_> {
    fn accept(&self, block: &mut dyn Block<u64>) -> ControlFlow<()> {
        for at in 0..block.row_count() {
            let index = block.index(at);
            assert_eq!(self.next.fetch_add(1, Relaxed), index);
            let cost =
                |to: &VertexId| u64::from((RING + to.0 - self.query.sources[index].0) % RING);
            let right = self.query.targets.unwrap().iter().map(cost);
            assert!(right.eq(block.row(at).words().iter().copied()), "row {index}");
            if index == self.last {
                return ControlFlow::Break(());
            }
        }
        ControlFlow::Continue(())
    }

    fn window(&self) -> Option<NonZeroUsize> {
        Some(NonZeroUsize::MIN)
    }
}

#[test]
fn a_large_table_comes_in_parts_and_in_order_until_the_sink_breaks_off() {
    let _heap = Heap::take();
    let mut solver = on(3).build((0..RING).map(|at| (at, (at + 1) % RING, 1))).unwrap();
    let (sources, targets) = (some_vertices(&solver, 300_001, 1), some_vertices(&solver, 30, 2));
    let (query, monitor) = (Query::new(&sources).targets(&targets), solver.monitor());
    for (last, outcome) in [(70_000, Outcome::Cancelled), (usize::MAX, Outcome::Complete)] {
        let sink = InOrder { query, next: AtomicUsize::new(0), last };
        assert_eq!(solver.stream(&query, &sink).unwrap(), outcome);
        assert_eq!(sink.next.into_inner() - 1, last.min(300_000));
        assert!(is_turned(&solver));
    }
    assert_eq!(monitor.done(), sources.len());
    monitor.cancel();
    assert!(matches!(solver.summaries(&query), Err(SolverError::Cancelled)));
    assert_eq!(solver.summaries(&query).unwrap().len(), sources.len());
}

#[test]
fn a_table_turns_only_where_that_is_quicker() {
    let _heap = Heap::take();
    let mut roads = on(2).build(streets(100, 1)).unwrap();
    let mut world = on(2).build(power_law(5_000, 10)).unwrap();
    let turns = |solver: &mut Solver, rows, columns, cutoff| {
        let ends = [(rows, 1), (columns, 2)].map(|(len, seed)| some_vertices(solver, len, seed));
        let mut query = Query::new(&ends[0]).targets(&ends[1]);
        query.cutoff = cutoff;
        solver.summaries(&query).unwrap();
        is_turned(solver)
    };
    assert!(turns(&mut roads, 1_000, 5, None) && turns(&mut world, 3_000, 100, None));
    assert!(!turns(&mut roads, 1_000, 5, Some(10)) && !turns(&mut world, 1_000, 5, Some(1)));
    assert!(!turns(&mut roads, 4, 1, None));

    // A run of them earns a hierarchy, which is quicker still.
    assert!((0..30).any(|_| !turns(&mut roads, 300, 10, None)));
    assert_eq!(roads.timings().method, "hierarchy");
    roads.prepare().unwrap();
    assert!(!turns(&mut roads, 1_000, 5, None));

    world.prepare().unwrap();
    let spent = world.timings().prepare;
    assert!(turns(&mut world, 3_000, 100, None) && world.timings().prepare == spent);
}

#[test]
fn with_no_room_to_turn_it_goes_forward() {
    let heap = Heap::take();
    let edges = power_law(20_000, 3);
    let fresh = || on(1).build(edges.iter().copied()).unwrap();
    let (sources, targets) = (some_vertices(&fresh(), 40, 1), [VertexId(3)]);
    let query = Query::new(&sources).targets(&targets);
    let right = fresh().matrix(&query).unwrap();
    for nth in 0.. {
        let mut solver = fresh();
        let (answer, has_failed) = heap.failing(nth, || solver.matrix(&query));
        assert_eq!((answer.unwrap() == right, is_turned(&solver)), (true, !has_failed), "{nth}");
        if !has_failed {
            return assert!(nth > 3);
        }
    }
}
