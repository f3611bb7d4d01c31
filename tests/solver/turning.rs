//! Every kind of query under turn rules, against an oracle that remembers each path's last few ways.
//! The fuzz target `turns` makes the same choices from its input.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use minplus::formats::{EdgeList, Ids, ListedEdge, ReadOptions, read};
use minplus::image_layout::{checksum, write_head};
use minplus::{
    EdgeId, Error, Image, ImageRouter, Network, Query, RouteSlot, Row, Solver, SolverBuilder,
    SolverError, Trips, VertexId,
};

const LONGEST_RULE: usize = 4;
/// The oracle's time grows with a vertex's ways to the power of the longest rule.
const BUSIEST: usize = 7;

/// Gives a number below its argument.
pub type Below<'a> = &'a mut dyn FnMut(usize) -> usize;

/// A cost, and paths that have it.
type Cheapest = (u64, Vec<Vec<usize>>);

#[derive(Clone, Copy, Debug)]
struct Way {
    edge: usize,
    is_back: bool,
    from: usize,
    to: usize,
    weight: Option<u64>,
}

/// A path is a list of positions in `ways`.
#[derive(Clone, Debug)]
pub struct Town {
    count: usize,
    ways: Vec<Way>,
    zones: Vec<usize>,
    rules: Vec<(Vec<usize>, Option<u64>)>,
}

impl Town {
    pub fn new(below: Below<'_>) -> Self {
        let (count, lightest) = (1 + below(9), u64::from(below(4) < 3));
        let mut ways = Vec::<Way>::new();
        for _ in 0..below(2 * count + 3) {
            let (from, to) = (below(count), below(count));
            let is_busy = |at| ways.iter().filter(|way| way.from == at).count() >= BUSIEST;
            if is_busy(from) || is_busy(to) {
                continue;
            }
            let edge = ways.last().map_or(0, |way| way.edge + 1);
            for (is_back, from, to) in [(false, from, to), (true, to, from)] {
                let weight = (below(12) < 11).then(|| lightest + below(3) as u64);
                let is_there = !is_back || below(3) < 2;
                ways.extend(is_there.then_some(Way { edge, is_back, from, to, weight }));
            }
        }
        let mut rules = Vec::new();
        for _ in 0..below(ways.len() * 2) {
            let mut rule = vec![below(ways.len())];
            for _ in 0..1 + below(LONGEST_RULE - 1) * below(2) {
                let here = ways[rule[rule.len() - 1]].to;
                let exits = Vec::from_iter((0..ways.len()).filter(|&at| ways[at].from == here));
                rule.extend(exits.get(below(exits.len())));
            }
            rules
                .extend((rule.len() > 1).then(|| (rule, (below(3) == 2).then(|| below(4) as u64))));
        }
        Self { count, ways, zones: (0..count).filter(|_| below(10) == 9).collect(), rules }
    }

    fn edge_count(&self) -> usize {
        self.ways.last().map_or(0, |way| way.edge + 1)
    }

    /// By way of an image, whose section of turns is written here as its page has it.
    pub fn network(&self, builder: SolverBuilder) -> Network {
        let listed = Vec::from_iter(self.ways.chunk_by(|a, b| a.edge == b.edge).map(|ways| {
            let Way { from, to, weight, .. } = ways[0];
            let mut edge = ListedEdge::new(from as u32, to as u32, weight, ways.len() > 1);
            edge.reverse_weight = ways.get(1).and_then(|back| back.weight);
            edge
        }));
        let none = EdgeList::new::<u8>(Ids::range(0, self.count as u32), vec![], vec![], &[]);
        let mut image = Vec::new();
        none.unwrap().with_edges(listed.into_iter()).unwrap().write_image(&mut image).unwrap();

        let word = |number: usize| (number as u32).to_le_bytes();
        let penalties = self.rules.iter().map(|rule| rule.1);
        let mut turns = [&word(self.rules.len())[..], &[8], &[0; 24]].concat();
        turns.extend(penalties.clone().flat_map(|penalty| word(penalty.unwrap_or(0) as usize)));
        turns.extend(penalties.map(|penalty| u8::from(penalty.is_none())));
        turns.extend(self.rules.iter().flat_map(|rule| word(rule.0.len())));
        let ways = self.rules.iter().flat_map(|rule| &rule.0).map(|&at| self.ways[at]);
        turns.extend(ways.flat_map(|way| word(2 * way.edge + usize::from(way.is_back))));

        let sections = [sections_of(&image), vec![(*b"TURN", turns)]].concat();
        let edges = read(&image_of(&sections)[..], "town", &ReadOptions::default());
        Network::new(edges.unwrap(), builder.zones(self.zones.iter().map(|&it| it as u32))).unwrap()
    }

    fn reversed(mut self) -> Self {
        self.ways.iter_mut().for_each(|way| (way.from, way.to) = (way.to, way.from));
        self.rules.iter_mut().for_each(|rule| rule.0.reverse());
        self
    }

    /// What the last way of a path adds to its cost, unless it may not be taken.
    fn step(&self, path: &[usize]) -> Option<u64> {
        let way = self.ways[*path.last()?];
        let rules = self.rules.iter().filter(|rule| path.ends_with(&rule.0));
        let penalty = rules.map(|rule| rule.1).sum::<Option<u64>>()?;
        (path.len() == 1 || !self.zones.contains(&way.from)).then_some(way.weight? + penalty)
    }

    fn end(&self, source: usize, path: &[usize]) -> usize {
        path.last().map_or(source, |&at| self.ways[at].to)
    }

    /// By target: its cost, and its cheapest paths, the first first. Unless `all`, there is just one.
    fn paths_from(&self, source: usize, all: bool) -> Vec<Cheapest> {
        let mut found = vec![(u64::MAX, Vec::new()); self.count];
        let (mut known, mut queue) = (BTreeMap::new(), BinaryHeap::from([Reverse((0, vec![]))]));
        while let Some(Reverse((cost, path))) = queue.pop() {
            let memory: &[usize] = &path[path.len().saturating_sub(LONGEST_RULE - 1)..];
            let is_new = !known.contains_key(memory);
            if *known.entry(memory.to_vec()).or_insert(cost) < cost || !is_new && !all {
                continue;
            }
            let here = self.end(source, &path);
            for way in (0..self.ways.len()).filter(|&at| self.ways[at].from == here) {
                let longer = [&path[..], &[way]].concat();
                queue.extend(self.step(&longer).map(|step| Reverse((cost + step, longer))));
            }
            if cost <= found[here].0 {
                found[here].0 = cost;
                found[here].1.push(path);
            }
        }
        found
    }

    /// Whether some path has these edges and vertices, and these costs on the way.
    fn allows(
        &self,
        path: &[usize],
        (here, cost): (usize, u64),
        hops: &[(usize, usize, u64)],
    ) -> bool {
        let [(edge, vertex, so_far), ref rest @ ..] = *hops else { return true };
        let is_it = |way: Way| (way.edge, way.from, way.to) == (edge, here, vertex);
        (0..self.ways.len()).filter(|&at| is_it(self.ways[at])).any(|way| {
            let longer = [path, &[way]].concat();
            self.step(&longer).map(|step| cost + step) == Some(so_far)
                && self.allows(&longer, (vertex, so_far), rest)
        })
    }

    fn assert_path(&self, (source, target): (usize, usize), cost: u64, hops: &[minplus::Hop<u64>]) {
        let hops =
            Vec::from_iter(hops.iter().map(|it| (it.edge.index(), it.vertex.index(), it.cost)));
        assert!(self.allows(&[], (source, 0), &hops), "{hops:?} from {source} in {self:?}");
        assert_eq!(hops.last().map_or((source, 0), |it| (it.1, it.2)), (target, cost), "{self:?}");
    }

    fn assert_answers(&self, solver: &mut Solver) -> Result<(), SolverError> {
        let is_positive = self.ways.iter().all(|way| way.weight != Some(0));
        let right = Vec::from_iter((0..self.count).map(|from| self.paths_from(from, is_positive)));
        let all = Vec::from_iter((0..self.count as u32).map(VertexId));
        let (query, values) =
            (Query::new(&all), Vec::from_iter((0..self.edge_count()).map(|it| 1 << it)));
        let costs = Vec::from_iter(right.iter().flatten().map(|it| it.0));
        assert_eq!(solver.matrix(&query)?.into_words(), costs, "{self:?}");
        assert_eq!(solver.edge_count(), self.ways.iter().filter(|it| it.weight.is_some()).count());

        let pairs =
            Vec::from_iter(all.iter().flat_map(|&from| all.iter().map(move |&to| (from, to))));
        let (paths, trees, skims) =
            (solver.paths(&pairs)?, solver.trees(&query)?, solver.skims(&query, &[&values])?);
        let mut loads = vec![0; self.edge_count()];
        for (at, (from, to)) in
            pairs.iter().map(|(from, to)| (from.index(), to.index())).enumerate()
        {
            let ((cost, cheapest), edges) = (&right[from][to], Vec::from_iter(paths.edges(at)));
            assert_eq!(trees.get(from, to), edges.last().copied(), "{self:?}");
            assert_eq!(paths.cost(at).unwrap_or(u64::MAX), *cost);
            let Some(path) = paths.path(at)? else { continue };
            self.assert_path((from, to), *cost, path.hops());
            let first = cheapest[0].iter().map(|&at| EdgeId(self.ways[at].edge as u32));
            assert!(!is_positive || first.eq(edges.iter().copied()), "{edges:?} in {self:?}");
            let sum = edges.iter().map(|edge| values[edge.index()]).sum();
            assert_eq!(skims.along(0).get(from, to).unwrap().exact(), Some(sum), "{self:?}");
            edges.iter().for_each(|edge| loads[edge.index()] += at as u64);
        }
        let amounts = Vec::from_iter(0..pairs.len() as u64);
        let flows = solver.flows(&Trips::matrix(&all, &all, &amounts))?;
        assert!(
            (0..).map(EdgeId).zip(loads).all(|(edge, load)| flows.on(edge) == load),
            "{self:?}"
        );

        let sources = &all[..self.count.div_ceil(2)];
        for (to, found) in solver.k_nearest(&Query::new(sources), 2)?.chunks(2).enumerate() {
            let mut offers =
                Vec::from_iter(sources.iter().map(|it| (right[it.index()][to].0, *it)));
            offers.sort_unstable();
            let found = found.iter().filter_map(|it| it.cost.exact().zip(it.source));
            assert!(found.eq(offers.iter().copied().filter(|it| it.0 < u64::MAX).take(2)));
            let nearest = solver.nearest(&Query::new(sources))?[to];
            assert_eq!(nearest.source, Some(offers[0].1).filter(|_| offers[0].0 < u64::MAX));
        }

        let row = &costs[..self.count];
        solver.check(&all[..1], Row::new(row, None))?;
        for (at, change) in (0..self.count).flat_map(|at| [(at, 1), (at, -2)]) {
            let mut wrong = row.to_vec();
            wrong[at] = wrong[at].wrapping_add_signed(change);
            let verdict = solver.check(&all[..1], Row::new(&wrong, None));
            assert!(matches!(verdict, Err(SolverError::WrongRow { .. })), "{wrong:?} in {self:?}");
        }
        if is_positive {
            self.assert_betweenness(solver, &query, &right)?;
        }
        Ok(())
    }

    fn assert_betweenness(
        &self,
        solver: &mut Solver,
        query: &Query<'_, u64>,
        right: &[Vec<Cheapest>],
    ) -> Result<(), SolverError> {
        let (mut vertices, mut edges) = (vec![0.0; self.count], vec![0.0; self.edge_count()]);
        for (_, paths) in right.iter().flatten() {
            for (at, way) in paths.iter().flat_map(|path| path.iter().enumerate()) {
                let (way, share) = (self.ways[*way], 1.0 / paths.len() as f64);
                edges[way.edge] += share;
                vertices[way.from] += if at > 0 { share } else { 0.0 };
            }
        }
        let found = solver.betweenness(query)?;
        let is_near = |factor: f64| {
            let found = found.vertices().iter().chain(found.edges());
            found.zip(vertices.iter().chain(&edges)).all(|(a, b)| (a * factor - b).abs() < 1e-9)
        };
        // They are halved on an undirected graph, which one is only if no rule can apply.
        let is_inert = |rule: &(Vec<usize>, _)| {
            rule.0[1..].iter().all(|&at| self.zones.contains(&self.ways[at].from))
        };
        assert!(
            is_near(1.0) || self.rules.iter().all(is_inert) && is_near(2.0),
            "{found:?} in {self:?}"
        );
        Ok(())
    }

    /// With a bit changed under right checksums, an image is refused or still right.
    fn assert_compact(&self, network: &Network, below: Below<'_>) {
        let bytes = network.compact().to_bytes().unwrap();
        network.verify_image(&bytes).unwrap();
        self.assert_routes(&bytes);
        for _ in 0..8 {
            let mut sections = sections_of(&bytes);
            let section = below(sections.len());
            let section = &mut sections[section].1;
            let at = below(section.len());
            section.get_mut(at).into_iter().for_each(|byte| *byte ^= 1 << below(8));
            let damaged = image_of(&sections);
            if damaged != bytes && network.verify_image(&damaged).is_ok() {
                self.assert_routes(&damaged);
            }
        }
    }

    fn assert_routes(&self, bytes: &[u8]) {
        let (image, mut slots) = (Image::open(bytes).unwrap(), [RouteSlot::<u64>::EMPTY; 256]);
        let mut router = ImageRouter::new(image, &mut slots).unwrap();
        for from in 0..self.count {
            for (to, (cost, _)) in self.paths_from(from, false).into_iter().enumerate() {
                let target = VertexId(to as u32);
                let found = router.solve(VertexId(from as u32), target);
                assert_eq!(
                    found,
                    if cost < u64::MAX { Ok(cost) } else { Err(Error::Unreachable(target)) }
                );
                if found.is_ok() {
                    let hops = Vec::from_iter(std::iter::from_fn(|| router.next_hop().unwrap()));
                    self.assert_path((from, to), cost, &hops);
                }
            }
        }
    }

    /// Asks it plain, prepared, from an image and with new weights.
    pub fn examine(mut self, builder: SolverBuilder, below: Below<'_>) {
        let is_reversed = below(4) == 3;
        let mut network = self.network(builder.clone().reverse(is_reversed));
        self = if is_reversed { self.reversed() } else { self };
        network.solve(|solver| self.assert_answers(solver)).unwrap();
        network.prepare().unwrap();
        self.assert_compact(&network, below);

        let mut image = Vec::new();
        network.edges().unwrap().write_image(&mut image).unwrap();
        network.verify_image(&image).unwrap();
        let (edges, is_reversed) =
            (read(&image[..], "town", &ReadOptions::default()), below(4) == 3);
        let mut network = Network::new(edges.unwrap(), builder.reverse(is_reversed)).unwrap();
        self = if is_reversed { self.reversed() } else { self };
        network.prepare().unwrap();
        network.solve(|solver| self.assert_answers(solver)).unwrap();

        let weights = Vec::from_iter((0..self.edge_count()).map(|_| 1 + below(5) as u64));
        let closed =
            Vec::from_iter((0..weights.len() as u32).filter(|_| below(6) == 5).map(EdgeId));
        for way in &mut self.ways {
            way.weight =
                Some(weights[way.edge]).filter(|_| !closed.contains(&EdgeId(way.edge as u32)));
        }
        let mut network = network.with_weights(&weights).unwrap().without(&closed).unwrap();
        network.solve(|solver| self.assert_answers(solver)).unwrap();
    }
}

type Section = ([u8; 4], Vec<u8>);

fn sections_of(image: &[u8]) -> Vec<Section> {
    let (table, mut rest) = image[16..].split_at(16 * usize::from(image[12]) + 4);
    Vec::from_iter(table.as_chunks::<16>().0.iter().map(|line| {
        let len = u64::from_le_bytes(*line.last_chunk().unwrap()) as usize;
        (*line.first_chunk().unwrap(), rest.split_off(..len).unwrap().to_vec())
    }))
}

fn image_of(sections: &[Section]) -> Vec<u8> {
    let lines = sections.iter().map(|(tag, it)| (*tag, checksum(0, it), it.len() as u64));
    let mut image = Vec::new();
    write_head(lines, |bytes| std::io::Write::write_all(&mut image, bytes)).unwrap();
    image.extend(sections.iter().flat_map(|section| &section.1));
    image
}
