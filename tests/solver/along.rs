//! Trees, skims and flows follow the oracle's paths.

use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::sync::Mutex;

use minplus::{
    Backend, Cost, EdgeId, Outcome, Query, Solver, SolverBuilder, SolverError, Trips, VertexId,
};
use minplus_conformance::Random;
use minplus_test_allocator::Heap;

use crate::given::{Answer, Given, ends_of};
use crate::support::{on, power_law, some_vertices, streets};

/// A query, and its right answers row after row.
struct Asked<'a> {
    given: &'a Given,
    query: Query<'a, u64>,
    targets: &'a [VertexId],
    right: Vec<Answer>,
}

impl Asked<'_> {
    /// `None` if a cost saturates, which must be the error.
    #[track_caller]
    fn unless_saturated<T>(&self, answer: Result<T, SolverError>) -> Option<T> {
        let saturates = self.right.iter().any(|right| right.0 == u64::SATURATED);
        assert_eq!(
            matches!(answer, Err(SolverError::Overflow { .. })),
            saturates,
            "{:?}",
            self.given
        );
        (!saturates).then(|| answer.unwrap())
    }

    fn check_trees(&self, solver: &mut Solver) {
        let Some(trees) = self.unless_saturated(solver.trees(&self.query)) else { return };
        let last_edges = self.right.iter().map(|right| right.1.last().map(|hop| hop.edge));
        let cells = (0..trees.row_count())
            .flat_map(|row| (0..trees.column_count()).map(move |at| (row, at)));
        assert!(cells.map(|(row, at)| trees.get(row, at)).eq(last_edges), "{:?}", self.given);
    }

    fn check_skims(&self, solver: &mut Solver, random: &mut Random) {
        let list = |_| {
            Vec::from_iter(self.given.ends.iter().map(|_| match random.one_in(40) {
                true => u64::MAX,
                false => random.word() >> 20,
            }))
        };
        let lists = Vec::from_iter((0..self.right.len() % 4).map(list));
        let lists = Vec::from_iter(lists.iter().map(Vec::as_slice));
        let Some(skims) = self.unless_saturated(solver.skims(&self.query, &lists)) else { return };
        let costs = Vec::from_iter(self.right.iter().map(|right| right.0));
        assert_eq!(skims.costs().clone().into_words(), costs, "{:?}", self.given);
        for (at, values) in lists.iter().enumerate() {
            let sum = |(cost, hops): &Answer| {
                let sum =
                    hops.iter().fold(0, |sum, hop| values[hop.edge.index()].saturating_add(sum));
                if *cost == u64::UNREACHABLE { u64::MAX } else { sum }
            };
            let sums = Vec::from_iter(self.right.iter().map(sum));
            assert_eq!(skims.along(at).clone().into_words(), sums, "{:?}", self.given);
        }

        let reached = Mutex::new(Vec::new());
        let outcome = solver.stream_skims(&self.query, &lists, NonZeroUsize::new(1), |row| {
            let first = row.index() * self.targets.len();
            reached.lock().unwrap().extend(row.reached().map(|column| first + column));
            ControlFlow::Continue(())
        });
        assert_eq!(outcome.unwrap(), Outcome::Complete);
        let finite = (0..costs.len()).filter(|&at| costs[at] != u64::UNREACHABLE);
        assert!(finite.eq(reached.into_inner().unwrap()), "{:?}", self.given);
    }

    /// With few amounts above 0 each trip is routed by itself, and otherwise trees are loaded.
    fn check_flows(&self, solver: &mut Solver, random: &mut Random) {
        let sources = self.query.sources;
        let pairs =
            Vec::from_iter(sources.iter().flat_map(|&a| self.targets.iter().map(move |&b| (a, b))));
        let rarity = random.pick(&[1, 2, 1 + 2 * self.targets.len()]);
        let amounts = Vec::from_iter(self.right.iter().map(|right| {
            let is_sent = right.0 != u64::SATURATED && random.one_in(rarity);
            if is_sent { random.word() >> 30 } else { 0 }
        }));
        let (mut ways, mut stranded) = (vec![[0; 2]; self.given.ends.len()], Vec::new());
        for ((&pair, &amount), (cost, hops)) in pairs.iter().zip(&amounts).zip(&self.right) {
            for hop in hops {
                let is_back = hop.vertex.0 != self.given.ends[hop.edge.index()].1;
                ways[hop.edge.index()][usize::from(is_back)] += amount;
            }
            stranded.extend((*cost == u64::UNREACHABLE && amount > 0).then_some((pair, amount)));
        }
        for trips in [Trips::matrix(sources, self.targets, &amounts), Trips::list(&pairs, &amounts)]
        {
            let flows =
                solver.flows(&self.query.cutoff.map_or(trips, |it| trips.cutoff(it))).unwrap();
            let edges = (0..flows.edge_count() as u32).map(EdgeId);
            let found = Vec::from_iter(edges.map(|edge| [flows.forward(edge), flows.back(edge)]));
            assert_eq!(found, ways, "{:?}", self.given);
            let unassigned = flows.unassigned();
            assert_eq!(unassigned.pairs, stranded.len());
            assert_eq!(unassigned.amount, stranded.iter().map(|it| it.1).sum::<u64>());
            assert_eq!(unassigned.first, stranded.first().map(|it| it.0));
        }
        if let Some(at) = self.right.iter().position(|right| right.0 == u64::SATURATED) {
            let flows = solver.flows(&Trips::list(&vec![pairs[at]; rarity], &vec![1; rarity]));
            assert!(
                matches!(flows, Err(SolverError::Overflow { target, .. }) if target == pairs[at].1)
            );
        }
    }
}

fn check(given: &Given, solver: &mut Solver, random: &mut Random, counts: [usize; 2]) {
    let [sources, listed] = counts.map(|count| some_vertices(solver, count, random.word()));
    let all = Vec::from_iter((0..given.vertex_count as u32).map(VertexId));
    let mut query = Query::new(&sources);
    query.targets = (all.len() > 500 || random.one_in(2)).then_some(&listed);
    let targets = query.targets.unwrap_or(&all);
    let mut right =
        Vec::from_iter(sources.iter().flat_map(|source| given.answers(source.0, targets)));
    // The least of several, so that some rows reach few vertices.
    let costs = (0..random.pick(&[0, 0, 1, 30])).map(|_| right[random.below(right.len())].0);
    query.cutoff = costs.min();
    for right in right.iter_mut().filter(|right| right.0 > query.cutoff.unwrap_or(u64::MAX)) {
        *right = (u64::UNREACHABLE, Vec::new());
    }
    let mut asked = Asked { given, query, targets, right };
    asked.check_trees(solver);
    asked.check_skims(solver, random);
    asked.check_flows(solver, random);

    let nearest =
        |at| asked.right[at..].iter().step_by(targets.len()).min_by_key(|it| it.0).cloned();
    asked.right = (0..targets.len()).filter_map(nearest).collect();
    asked.query.nearest = true;
    asked.check_trees(solver);
    asked.check_skims(solver, random);
}

fn check_with_closures(
    mut given: Given,
    builder: SolverBuilder,
    random: &mut Random,
    counts: [usize; 2],
) {
    // Given the other way round and reversed, it is the same graph.
    let is_reversed = random.one_in(3);
    let turn = |given: &mut Given| {
        given.ends.iter_mut().filter(|_| is_reversed).for_each(|it| *it = (it.1, it.0))
    };
    turn(&mut given);
    let mut solver = given.solver(builder.reverse(is_reversed));
    turn(&mut given);
    check(&given, &mut solver, random, counts);
    if random.one_in(2) {
        solver.prepare().unwrap();
    }
    given.weigh(random, 15);
    check(&given, &mut solver.with_weights(&given.weights).unwrap(), random, counts);
}

#[test]
fn on_small_graphs_of_any_shape() {
    let (_heap, mut random) = (Heap::take(), Random::new(1));
    for _ in 0..1_500 {
        let (most, counts) = (random.pick(&[4, 12, 60]), random.pick(&[[1, 5], [6, 7], [40, 2]]));
        let backend = random.pick(&[Backend::Cpu, Backend::Cpu, Backend::Core]);
        let builder = on(1).backend(backend).verify(random.one_in(8));
        check_with_closures(Given::of_any_shape(&mut random, most), builder, &mut random, counts);
    }
}

#[test]
fn on_streets_and_small_worlds_on_several_threads() {
    let (_heap, mut random) = (Heap::take(), Random::new(2));
    for side in [12, 20, 30, 45].repeat(5) {
        let edges = if side == 30 { power_law(900, 6) } else { streets(side, 1) };
        let given = Given::new(&mut random, (side * side) as usize, ends_of(edges));
        let counts = random.pick(&[[70, 12], [150, 3]]);
        check_with_closures(given, on(3), &mut random, counts);
    }
}

/// Ties and cycles of zero cost everywhere.
#[test]
fn many_trips_are_loaded_onto_shortcuts() {
    let (_heap, mut random, mut loaded) = (Heap::take(), Random::new(5), 0);
    for round in 0..900 {
        let mut given = match round % 30 {
            0 => Given::new(&mut random, 400, ends_of(streets(20, 1))),
            _ => Given::of_any_shape(&mut random, 40),
        };
        let mut solver = given.solver(on(2));
        solver.prepare().unwrap();
        given.weigh(&mut random, 7);
        let mut solver = solver.with_weights(&given.weights).unwrap();
        let [sources, targets] = [30, 19].map(|count| some_vertices(&solver, count, random.word()));
        let right = sources.iter().flat_map(|source| given.answers(source.0, &targets)).collect();
        let asked = Asked { given: &given, query: Query::new(&sources), targets: &targets, right };
        asked.check_flows(&mut solver, &mut random);
        loaded += usize::from(solver.timings().method == "shortcuts");
    }
    assert!(loaded > 300, "{loaded}");
}

#[test]
fn few_targets_are_searched_from_and_scattered_trips_are_routed() {
    let (_heap, edges) = (Heap::take(), streets(40, 1));
    let mut solver = on(2).build(edges.iter().copied()).unwrap();
    let (homes, clinics) = (some_vertices(&solver, 500, 1), some_vertices(&solver, 3, 2));
    solver.skims(&Query::new(&homes).targets(&clinics), &[]).unwrap();
    assert_eq!(solver.timings().method, "reversed");
    let pairs = Vec::from_iter(homes.iter().copied().zip(homes.iter().copied().rev()));
    solver.flows(&Trips::list(&pairs, &[1; 500])).unwrap();
    assert_eq!(solver.timings().method, "labels");
    let mut solver = on(2).build(edges).unwrap();
    solver.flows(&Trips::matrix(&homes, &clinics, &[1; 1_500])).unwrap();
    assert_eq!(solver.timings().method, "reversed");
}

/// It is too large to be held at once.
#[test]
fn a_long_skim_from_the_targets_is_made_in_parts() {
    let _heap = Heap::take();
    let mut ring = on(2).build((0..100).map(|at| (at, (at + 1) % 100, 1))).unwrap();
    let (sources, targets) = (some_vertices(&ring, 50_001, 1), some_vertices(&ring, 90, 2));
    let (next_row, query) = (Mutex::new(0..), Query::new(&sources).targets(&targets));
    let outcome = ring.stream_skims(&query, &[&[3; 100]], NonZeroUsize::new(1), |row| {
        assert_eq!(next_row.lock().unwrap().next(), Some(row.index()));
        let sums =
            targets.iter().map(|to| u64::from(to.0 + 100 - sources[row.index()].0) % 100 * 3);
        assert!(sums.eq(row.along(0).iter().copied()));
        ControlFlow::Continue(())
    });
    assert_eq!((outcome.unwrap(), ring.timings().method), (Outcome::Complete, "reversed"));
    assert_eq!(next_row.into_inner().unwrap().start, sources.len());
}

#[test]
fn flow_times_weight_is_amount_times_cost() {
    let (_heap, edges) = (Heap::take(), streets(60, 1 << 20));
    let mut solver = on(2).undirected(true).build(edges.iter().copied()).unwrap();
    let (places, mut random) = (some_vertices(&solver, 200, 1), Random::new(3));
    let amounts = Vec::from_iter((0..200 * 200).map(|_| random.word() >> 16));
    let flows = solver.flows(&Trips::matrix(&places, &places, &amounts)).unwrap();
    let on_edges =
        (0..).zip(&edges).map(|(id, edge)| u128::from(flows.on(EdgeId(id))) * u128::from(edge.2));
    let costs = solver.matrix(&Query::new(&places).targets(&places)).unwrap().into_words();
    let trips = costs.into_iter().zip(amounts).filter(|&(cost, _)| cost != u64::UNREACHABLE);
    let of_trips = trips.map(|(cost, amount)| u128::from(cost) * u128::from(amount));
    assert_eq!(on_edges.sum::<u128>(), of_trips.sum::<u128>());
}

#[test]
fn what_does_not_fit_is_refused() {
    let _heap = Heap::take();
    let mut solver = Solver::from_edges([(0, 1, 1), (1, 2, 1)]).unwrap();
    let (places, half) = ([0, 1, 2].map(VertexId), 1 << 63);
    let mut skim = |along: &[&[u64]]| solver.skims(&Query::new(&places), along).unwrap_err();
    let error = skim(&[&[1, 1], &[u64::MAX, half], &[half, half]]);
    assert!(matches!(error, SolverError::SkimOverflow { list: 2, .. }));
    assert_eq!(
        error.to_string(),
        "a sum along the path from vertex 0 to vertex 2 does not fit in 64 bits"
    );
    assert_eq!(skim(&[&[1]]).to_string(), "the list of values has 1 entries and must have 2");

    let mut load = |sources, amounts| solver.flows(&Trips::matrix(sources, &places[2..], amounts));
    let (most, too_much) = ([half, half - 1], [half, half]);
    assert_eq!(load(&places[..2], &most).unwrap().on(EdgeId(1)), u64::MAX);
    assert!(matches!(load(&places[..2], &too_much), Err(SolverError::TooManyTrips)));
    assert!(matches!(load(&places, &most), Err(SolverError::Invalid(_))));
    assert!(matches!(load(&[VertexId(0), VertexId(3)], &most), Err(SolverError::Invalid(_))));
    let on_a_tree = solver.flows(&Trips::matrix(&places[..1], &places, &[half; 3]));
    assert!(matches!(on_a_tree, Err(SolverError::TooManyTrips)));
}

#[test]
fn they_show_progress_and_can_be_cancelled() {
    let (_heap, edges) = (Heap::take(), streets(30, 1));
    let mut solver = on(2).build(edges.iter().copied()).unwrap();
    let (places, values) = (some_vertices(&solver, 100, 1), vec![1; edges.len()]);
    let (query, monitor) = (Query::new(&places), solver.monitor());
    type Call<'a> = &'a dyn Fn(&mut Solver) -> Result<(), SolverError>;
    let calls: [Call<'_>; 4] = [
        &|solver| solver.trees(&query).map(drop),
        &|solver| solver.skims(&query, &[&values]).map(drop),
        &|solver| solver.flows(&Trips::matrix(&places, &places, &[1; 10_000])).map(drop),
        &|solver| solver.betweenness(&query).map(drop),
    ];
    for call in calls {
        monitor.cancel();
        assert!(matches!(call(&mut solver), Err(SolverError::Cancelled)));
        call(&mut solver).unwrap();
        assert_eq!((monitor.done(), monitor.total()), (100, 100));
    }
    let midway = solver.stream_skims(&query, &[], None, |_| {
        monitor.cancel();
        ControlFlow::Continue(())
    });
    assert!(matches!(midway, Err(SolverError::Cancelled)) && monitor.done() < 100);
    let broken_off = solver.stream_skims(&query, &[], None, |_| ControlFlow::Break(()));
    assert_eq!(broken_off.unwrap(), Outcome::Cancelled);
}

#[test]
fn around_a_hub_with_long_runs_of_needless_edges() {
    let (_heap, mut random) = (Heap::take(), Random::new(4));
    for gap in [253, 254, 255, 256, 600] {
        let mut given =
            Given::new(&mut random, 12, (0..4 * gap).map(|at| (0, at % 11 + 1)).collect());
        given.ends.extend((1..12).map(|leaf| (leaf, 0)));
        let weight = |at: usize| {
            if at.is_multiple_of(gap as usize) { 1 } else { 2 + (at < gap as usize * 3) as u64 }
        };
        given.weights = (0..given.ends.len()).map(|at| Some(weight(at))).collect();
        check(&given, &mut given.solver(on(1)), &mut random, [40, 9]);
    }
}
