//! Every way to a route gives the path that the core's `Recovery` finds in the oracle's row.

use minplus::{Backend, Cost, EdgeId, OwnedPath, Query, Reach, Solver, SolverBuilder, SolverError};
use minplus_conformance::Random;
use minplus_test_allocator::Heap;

use crate::given::{Answer, Given, ends_of};
use crate::support::{on, power_law, some_vertices, streets};

impl Given {
    /// Asks in every way, first of a solver that has prepared nothing of its own.
    #[track_caller]
    fn check(&self, mut solver: Solver, random: &mut Random, counts: [usize; 2]) -> Solver {
        let [sources, targets] = counts.map(|count| some_vertices(&solver, count, random.word()));
        let right =
            Vec::from_iter(sources.iter().flat_map(|source| self.answers(source.0, &targets)));
        let pairs =
            Vec::from_iter(sources.iter().flat_map(|&a| targets.iter().map(move |&b| (a, b))));
        for (&(a, b), right) in pairs.iter().zip(&right).step_by(3) {
            assert_eq!(&answer_of(solver.path(a, b)), right, "{a} to {b} of {self:?}");
        }
        let mut router = solver.prepare().unwrap().router();
        for (&(a, b), right) in pairs.iter().zip(&right) {
            assert_eq!(&answer_of(router.path(a, b)), right, "{a} to {b} of {self:?}");
            let cost = router.cost(a, b).map_or(u64::SATURATED, |cost| cost.unwrap_or(u64::MAX));
            assert_eq!(cost, right.0, "{a} to {b} of {self:?}");
        }

        let cutoff = right[0].0.min(u64::SATURATED - 1);
        let within = Vec::from_iter(right.iter().map(|right| Reach::of(right.0, Some(cutoff))));
        assert_eq!(solver.pairs(&pairs, Some(cutoff)).unwrap(), within, "{self:?}");
        let table = solver.matrix(&Query::new(&sources).targets(&targets).cutoff(cutoff)).unwrap();
        assert!(table.rows().flat_map(|row| row.iter()).eq(within), "{self:?}");
        match solver.paths(&pairs) {
            Ok(paths) => {
                for (at, right) in right.iter().enumerate() {
                    assert_eq!(&answer_of(paths.path(at)), right, "{self:?}");
                    assert!(paths.edges(at).eq(right.1.iter().map(|hop| hop.edge)));
                }
            }
            Err(_) => assert!(right.iter().any(|right| right.0 == u64::SATURATED)),
        }
        solver
    }

    fn check_under_new_weights(
        mut self,
        builder: SolverBuilder,
        random: &mut Random,
        counts: [usize; 2],
    ) {
        let mut solver = self.check(self.solver(builder), random, counts);
        for closed in [20, 0] {
            self.weigh(random, closed);
            solver = self.check(solver.with_weights(&self.weights).unwrap(), random, counts);
        }
        let closed = Vec::from_iter((0..self.ends.len() as u32).step_by(7).map(EdgeId));
        closed.iter().for_each(|edge| self.weights[edge.index()] = None);
        self.check(solver.without(&closed).unwrap(), random, counts);
    }
}

fn answer_of(path: Result<Option<OwnedPath>, SolverError>) -> Answer {
    match path {
        Ok(Some(path)) => (path.cost(), path.hops().to_vec()),
        Ok(None) => (u64::UNREACHABLE, Vec::new()),
        Err(SolverError::Overflow { .. }) => (u64::SATURATED, Vec::new()),
        Err(other) => panic!("{other}"),
    }
}

#[test]
fn on_small_graphs_of_any_shape() {
    let (_heap, mut random) = (Heap::take(), Random::new(1));
    for _ in 0..1_000 {
        let most = random.pick(&[4, 12, 60]);
        let backend = random.pick(&[Backend::Cpu, Backend::Cpu, Backend::Core]);
        let builder = on(1).backend(backend).verify(random.below(8) == 0);
        Given::of_any_shape(&mut random, most).check_under_new_weights(
            builder,
            &mut random,
            [4, 6],
        );
    }
}

#[test]
fn on_streets_and_on_several_threads() {
    let (_heap, mut random) = (Heap::take(), Random::new(2));
    for side in [12, 20, 30, 45, 100].repeat(4) {
        let given = Given::new(&mut random, (side * side) as usize, ends_of(streets(side, 1)));
        given.check_under_new_weights(on(3), &mut random, [14, 20]);
    }
}

#[test]
fn on_a_graph_with_no_hierarchy() {
    let (_heap, mut random) = (Heap::take(), Random::new(3));
    for _ in 0..4 {
        let given = Given::new(&mut random, 4_000, ends_of(power_law(4_000, 16)));
        let mut solver = given.check(given.solver(on(2)), &mut random, [3, 10]);
        solver.path(1, 2).ok();
        assert_eq!(solver.timings().method, "dijkstra");
        given.check_under_new_weights(on(2), &mut random, [3, 10]);
    }
}
