//! Every way to a route gives the path that the core's `Recovery` finds in the oracle's row.

use minplus::{
    Backend, Cost, EdgeId, Hop, OwnedPath, Query, Reach, Recovery, Row, Solver, SolverBuilder,
    SolverError, VertexId,
};
use minplus_conformance::{Oracle, Random, Sample};
use minplus_test_allocator::Heap;

use crate::support::{Edges, on, power_law, some_vertices, streets};

/// Full of ties and zeros, and on each side of what 32-bit and 64-bit words hold.
const WEIGHTS: &[&[u64]] = &[
    &[0],
    &[1],
    &[0, 1],
    &[0, 0, 1, 2],
    &[1, 2, 3],
    &[0, 1, 2, 3, 5, 8, 13, 21, 34],
    &[0, 1 << 24, 1 << 25],
    &[1, 1 << 27, (1 << 29) - 2, 1 << 29],
    &[0, 1, 1 << 31, u32::MAX as u64],
    &[0, 1 << 40, 1 << 41],
    &[0, 1, u64::MAX / 3, u64::MAX - 2, u64::MAX],
];

/// A graph as a user gives it.
#[derive(Debug)]
struct Given {
    vertex_count: usize,
    ends: Vec<(u32, u32)>,
    weights: Vec<Option<u64>>,
    zones: Vec<u32>,
    is_undirected: bool,
}

/// A cost, and the path if that is exact.
type Answer = (u64, Vec<Hop<u64>>);

impl Given {
    fn new(random: &mut Random, vertex_count: usize, ends: Vec<(u32, u32)>) -> Self {
        let zone_count = random.pick(&[0, 0, 3]);
        let zones = (0..zone_count).map(|_| random.below(vertex_count) as u32).collect();
        let is_undirected = random.below(3) == 0;
        let mut given = Self { vertex_count, ends, weights: Vec::new(), zones, is_undirected };
        given.weigh(random, 0);
        given
    }

    /// Closes so many edges in a hundred.
    fn weigh(&mut self, random: &mut Random, closed: usize) {
        let weights = random.pick(WEIGHTS);
        let weigh = |_| (random.below(100) >= closed).then(|| random.pick(weights));
        self.weights = self.ends.iter().map(weigh).collect();
    }

    fn solver(&self, builder: SolverBuilder) -> Solver {
        let edges = self.ends.iter().zip(&self.weights).map(|(&(a, b), w)| (a, b, w.unwrap()));
        let builder = builder.vertex_count(self.vertex_count).undirected(self.is_undirected);
        builder.zones(self.zones.clone()).build(edges).unwrap()
    }

    /// For each of `targets`. The graph is cut down to the edges that this source may take.
    fn answers(&self, source: u32, targets: &[VertexId]) -> Vec<Answer> {
        let (mut edges, mut ids) = (Edges::new(), Vec::new());
        for (id, (&(a, b), weight)) in (0..).zip(self.ends.iter().zip(&self.weights)) {
            for &(tail, head) in &[(a, b), (b, a)][..1 + usize::from(self.is_undirected)] {
                if let Some(weight) =
                    weight.filter(|_| tail == source || !self.zones.contains(&tail))
                {
                    edges.push((tail, head, weight));
                    ids.push(EdgeId(id));
                }
            }
        }
        let sample = Sample { vertex_count: self.vertex_count, edges };
        let (row, arrays) =
            (Oracle::new(&sample).row(&[source], u64::MAX, None), sample.arrays::<u64>());
        let (mut stack, mut marks) = (vec![0; row.len()], vec![false; row.len()]);
        let answer = |&target: &VertexId| {
            let (graph, costs) = (arrays.graph(), Row::new(&row, None));
            let recovery =
                Recovery::new(graph, costs, source.into(), target, &mut stack, &mut marks);
            let hops = recovery.map(|recovery| Vec::from_iter(recovery.finish().unwrap().hops()));
            let mut hops = hops.unwrap_or_default();
            hops.iter_mut().for_each(|hop| hop.edge = ids[hop.edge.index()]);
            (row[target.index()], hops)
        };
        targets.iter().map(answer).collect()
    }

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

fn ends_of(edges: Edges) -> Vec<(u32, u32)> {
    edges.into_iter().map(|(tail, head, _)| (tail, head)).collect()
}

#[test]
fn on_small_graphs_of_any_shape() {
    let (_heap, mut random) = (Heap::take(), Random::new(1));
    for _ in 0..1_000 {
        let most = random.pick(&[4, 12, 60]);
        let vertex_count = 1 + random.below(most);
        let edge_count = random.below(4 * vertex_count);
        let mut end = || random.below(vertex_count) as u32;
        let ends = (0..edge_count).map(|_| (end(), end())).collect();
        let backend = random.pick(&[Backend::Cpu, Backend::Cpu, Backend::Core]);
        let builder = on(1).backend(backend).verify(random.below(8) == 0);
        Given::new(&mut random, vertex_count, ends).check_under_new_weights(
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
