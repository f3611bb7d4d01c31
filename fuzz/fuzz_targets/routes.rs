//! On graphs full of ties and zeros, every route is the one that the core's `Recovery` finds in the
//! oracle's row: by a search, on a hierarchy, after new weights and after saving. Tables from the
//! same hierarchy have the oracle's costs, as have those from the targets, and the k nearest sources.
//! Trees, skims and flows follow the same paths.
#![no_main]

use libfuzzer_sys::fuzz_target;
use minplus::formats::{Ids, ReadOptions, Scale, read};
use minplus::{
    Backend, Cost, EdgeId, Nearest, Network, OwnedPath, Query, Recovery, Row, Solver,
    SolverBuilder, SolverError, Trips, VertexId,
};
use minplus_conformance::{Oracle, Sample};
use minplus_fuzz::Draw;

/// Sums crowd around these: small ones, the most that a metric's narrow words take, and saturation.
const LIMITS: [u64; 4] = [12, (1 << 29) - 1, u32::MAX as u64, u64::MAX];

struct Drawn {
    sample: Sample,
    weights: Vec<Option<u64>>,
    zones: Vec<u32>,
    sources: Vec<VertexId>,
    targets: Vec<VertexId>,
    repeats: usize,
}

fuzz_target!(|input: &[u8]| {
    let draw = &mut Draw::new(input);
    let limit = draw.pick(&LIMITS);
    let sample = draw.sample(64, limit, limit);
    let count = sample.vertex_count;
    let vertex = |draw: &mut Draw<'_>| VertexId(draw.below(count) as u32);
    let mut drawn = Drawn {
        weights: sample.edges.iter().map(|edge| Some(edge.2)).collect(),
        zones: draw.list(2, |draw| vertex(draw).0),
        sources: (0..2).map(|_| vertex(draw)).collect(),
        targets: (0..4).map(|_| vertex(draw)).collect(),
        repeats: draw.pick(&[1, 5, 21]),
        sample,
    };
    let builder = builder().vertex_count(count).zones(drawn.zones.clone());
    let mut solver = builder.build(drawn.sample.edges.iter().copied()).unwrap();
    drawn.check(&mut solver);

    let limit = draw.pick(&LIMITS);
    for (at, weight) in
        draw.list(8, |draw| (draw.byte(), (!draw.one_in(3)).then(|| draw.word(limit))))
    {
        if let Some(old) = drawn.weights.get_mut(usize::from(at)) {
            *old = weight;
        }
    }
    solver = solver.with_weights(&drawn.weights).unwrap();
    if draw.one_in(4) {
        solver = saved_and_opened(solver);
    }
    if draw.one_in(4) {
        let sources = (0..4 * count).map(|at| VertexId((at * 67 % count) as u32));
        let sources = draw.list(4, vertex).into_iter().chain(sources);
        let cutoff = draw.one_in(3).then(|| draw.word(limit));
        drawn.check_many(&mut solver, &Vec::from_iter(sources), cutoff, 2 + draw.below(3));
    }
    drawn.check(&mut solver);
});

fn builder() -> SolverBuilder {
    Solver::builder().backend(Backend::Cpu).threads(1)
}

fn saved_and_opened(solver: Solver) -> Solver {
    let ids = Ids::range(0, solver.vertex_count() as u32);
    let (network, mut image) = (Network::from_solver(solver, ids, Scale::default()), Vec::new());
    network.unwrap().edges().unwrap().write_image(&mut image).unwrap();
    let edges = read(&image[..], "image", &ReadOptions::default()).unwrap();
    Network::new(edges, builder()).unwrap().solve(|solver| Ok(solver.clone())).unwrap()
}

impl Drawn {
    fn check(&self, solver: &mut Solver) {
        let right =
            Vec::from_iter(self.sources.iter().flat_map(|&source| self.routes_from(source)));
        let pairs = || self.sources.iter().flat_map(|&a| self.targets.iter().map(move |&b| (a, b)));
        assert_eq!(Vec::from_iter(pairs().map(|(a, b)| route_of(solver.path(a, b)))), right);
        let mut router = solver.prepare().unwrap().router();
        assert_eq!(Vec::from_iter(pairs().map(|(a, b)| route_of(router.path(a, b)))), right);
        let costs = Vec::from_iter(right.iter().map(|route| route.0));
        match solver.matrix(&Query::new(&self.sources).targets(&self.targets)) {
            Ok(table) => assert_eq!(table.into_words(), costs),
            Err(_) => return assert!(costs.contains(&u64::SATURATED)),
        }
        self.check_along(solver, &right);
    }

    /// Repeated sources fill lanes, and enough of them have the targets searched from.
    fn check_along(&self, solver: &mut Solver, right: &[(u64, Vec<EdgeId>)]) {
        let sources = self.sources.repeat(self.repeats);
        let (query, right) = (Query::new(&sources).targets(&self.targets), right.iter().cycle());
        let right = right.take(sources.len() * self.targets.len());
        let paths = right.clone().filter(|route| !route.1.is_empty()).count();
        let last_edges = right.clone().map(|route| route.1.last().map_or(u32::MAX, |edge| edge.0));
        assert!(last_edges.eq(solver.trees(&query).unwrap().into_words()));

        let values = Vec::from_iter((1..=self.weights.len() as u64).map(|id| id.pow(4)));
        let sums = right.clone().map(|(cost, edges)| match *cost {
            u64::UNREACHABLE => u64::MAX,
            _ => edges.iter().map(|edge| values[edge.index()]).sum(),
        });
        assert!(sums.eq(solver.skims(&query, &[&values]).unwrap().along(0).clone().into_words()));

        let (amounts, mut loads) =
            (Vec::from_iter(1..=right.clone().count() as u64), vec![0; values.len()]);
        for ((_, edges), amount) in right.zip(&amounts) {
            edges.iter().for_each(|edge| loads[edge.index()] += amount);
        }
        let flows = solver.flows(&Trips::matrix(&sources, &self.targets, &amounts)).unwrap();
        assert!((0..).zip(loads).all(|(id, load)| flows.on(EdgeId(id)) == load));

        // A path of `n` edges passes through `n - 1` vertices.
        if let Ok(found) = solver.betweenness(&query) {
            let surplus = found.edges().iter().sum::<f64>() - found.vertices().iter().sum::<f64>();
            assert!((surplus - paths as f64).abs() < 1e-6, "{surplus} for {paths} paths");
            if self.repeats == 21 {
                // So many sources are loaded onto shortcuts.
                let many = sources.repeat(13);
                let loaded = solver.betweenness(&Query::new(&many).targets(&self.targets)).unwrap();
                let mut both = found.edges().iter().zip(loaded.edges());
                assert!(both.all(|(walked, loaded)| (13.0 * walked - loaded).abs() < 1e-6));
            }
        }
    }

    /// From so many sources, the table is turned and the k nearest can be found by one search.
    fn check_many(&self, solver: &mut Solver, sources: &[VertexId], cutoff: Option<u64>, k: usize) {
        let row_from = |at| Oracle::new(&self.open_to(VertexId(at)).0).row(&[at], u64::MAX, cutoff);
        let rows = Vec::from_iter((0..self.sample.vertex_count as u32).map(row_from));
        let mut query = Query::new(sources);
        query.cutoff = cutoff;

        let cost = |source: VertexId, target: VertexId| rows[source.index()][target.index()];
        let costs = sources.iter().flat_map(|&a| self.targets.iter().map(move |&b| cost(a, b)));
        match (solver.matrix(&query.targets(&self.targets)), Vec::from_iter(costs)) {
            (Ok(table), costs) => assert_eq!(table.into_words(), costs),
            (Err(_), costs) => assert!(costs.contains(&u64::SATURATED)),
        }

        let firsts = sources.iter().enumerate().filter(|&(at, it)| !sources[..at].contains(it));
        let (firsts, mut right) = (Vec::from_iter(firsts.map(|(_, &source)| source)), Vec::new());
        for target in (0..rows.len() as u32).map(VertexId) {
            let offers = firsts.iter().map(|&source| (cost(source, target), Some(source)));
            let mut offers = Vec::from_iter(offers.filter(|offer| offer.0 != u64::UNREACHABLE));
            offers.sort_by_key(|offer| offer.0);
            offers.resize(k, (u64::UNREACHABLE, None));
            right.extend(offers);
        }
        let offer_of = |it: Nearest| (it.cost.exact().unwrap_or(u64::UNREACHABLE), it.source);
        match solver.k_nearest(&query, k) {
            Ok(found) => assert_eq!(Vec::from_iter(found.into_iter().map(offer_of)), right),
            Err(_) => assert!(right.iter().any(|offer| offer.0 == u64::SATURATED)),
        }
    }

    /// The edges that paths from `source` may take, and their ids.
    fn open_to(&self, source: VertexId) -> (Sample, Vec<EdgeId>) {
        let mut open = Sample { vertex_count: self.sample.vertex_count, edges: Vec::new() };
        let mut ids = Vec::new();
        for ((&(tail, head, _), weight), id) in self.sample.edges.iter().zip(&self.weights).zip(0..)
        {
            if let Some(weight) = weight.filter(|_| tail == source.0 || !self.zones.contains(&tail))
            {
                open.edges.push((tail, head, weight));
                ids.push(EdgeId(id));
            }
        }
        (open, ids)
    }

    /// The cost of each target, and the edges of its path if that is exact.
    fn routes_from(&self, source: VertexId) -> Vec<(u64, Vec<EdgeId>)> {
        let (open, ids) = self.open_to(source);
        let (costs, arrays) =
            (Oracle::new(&open).row(&[source.0], u64::MAX, None), open.arrays::<u64>());
        let (mut stack, mut marks) = (vec![0; costs.len()], vec![false; costs.len()]);
        let route = |&target: &VertexId| {
            let row = Row::new(&costs, None);
            let walk = Recovery::new(arrays.graph(), row, source, target, &mut stack, &mut marks);
            let hops = walk.into_iter().flat_map(|walk| walk.finish().unwrap().hops());
            (costs[target.index()], hops.map(|hop| ids[hop.edge.index()]).collect())
        };
        self.targets.iter().map(route).collect()
    }
}

fn route_of(path: Result<Option<OwnedPath>, SolverError>) -> (u64, Vec<EdgeId>) {
    match path {
        Ok(Some(path)) => (path.cost(), path.edges().collect()),
        Ok(None) => (u64::UNREACHABLE, Vec::new()),
        Err(SolverError::Overflow { .. }) => (u64::SATURATED, Vec::new()),
        Err(other) => panic!("{other}"),
    }
}
