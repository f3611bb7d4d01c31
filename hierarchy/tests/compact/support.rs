use minplus_conformance::{Oracle, Random, Sample};
use minplus_core::image_layout::{Tag, checksum, write_head};
use minplus_core::{AnyGraph, Cost, Error, Hop, Image, ImageRouter, RouteSlot, Storage, VertexId};
use minplus_hierarchy::compact::{self, Map, Places};
use minplus_hierarchy::{Index, Team};
use minplus_host::simd::Instructions;

/// A graph with zones. Each edge has an id, which the two ways of a street share.
#[derive(Clone, Debug)]
pub struct Town {
    pub sample: Sample,
    pub ids: Vec<u32>,
    pub zones: Vec<VertexId>,
}

#[derive(Default)]
pub struct Extras<'a> {
    pub more_threads: usize,
    pub is_plain: bool,
    pub names: Option<&'a [&'a str]>,
    pub places: &'a [Option<[f64; 2]>],
    pub decimals: u32,
    pub unit: Option<f64>,
}

impl Town {
    pub fn of(vertex_count: usize, edges: Vec<(u32, u32, u64)>) -> Self {
        let ids = (0..edges.len() as u32).collect();
        Self { sample: Sample { vertex_count, edges }, ids, zones: Vec::new() }
    }

    /// Full of ties, zeros, one-way streets and islands, with sums that saturate every cost type.
    pub fn random(random: &mut Random) -> Self {
        let count = 1 + random.pick(&[3, 12, 30]).min(random.below(60));
        let weights = random.pick(&[
            [0, 0, 0],
            [0, 0, 1],
            [0, 1, 2],
            [1, 1, 1],
            [1, 300, 70_000],
            [0, 32_767, 65_533],
            [1, 1 << 31, (1 << 32) - 3],
            [0, 1 << 40, u64::MAX / 3],
            [1, u64::MAX - 2, u64::MAX],
        ]);
        let mut town = Self::of(count, Vec::new());
        for id in 0..random.below(3 * count) as u32 {
            let (tail, head) = (random.below(count) as u32, random.below(count) as u32);
            let weight = random.pick(&weights);
            let back = (head, tail, if random.one_in(4) { random.pick(&weights) } else { weight });
            let ways = [((tail, head, weight), 2 * id), (back, 2 * id + random.below(2) as u32)];
            for &(edge, id) in &ways[..1 + random.below(3).min(1)] {
                town.sample.edges.push(edge);
                town.ids.push(id);
            }
        }
        let rarity = random.pick(&[4, 1_000]);
        town.zones = (0..count as u32).filter(|_| random.one_in(rarity)).map(VertexId).collect();
        town
    }

    pub fn grid(side: u32, heaviest: usize, random: &mut Random) -> Self {
        let across = (0..side * side).filter(|at| at % side > 0).map(|at| (at - 1, at));
        let streets = across.chain((side..side * side).map(|at| (at - side, at)));
        let edges = streets.flat_map(|(a, b)| [(a, b), (b, a)]);
        let edges = edges.map(|(a, b)| (a, b, random.below(heaviest + 1) as u64));
        Self::of((side * side) as usize, edges.collect())
    }

    pub fn vertices(&self) -> impl Iterator<Item = VertexId> + use<> {
        (0..self.sample.vertex_count as u32).map(VertexId)
    }

    pub fn image(&self) -> Vec<u8> {
        self.write(Extras::default())
    }

    pub fn plain(&self) -> Vec<u8> {
        self.write(Extras { is_plain: true, ..Extras::default() })
    }

    /// Lends the graph with its zones split.
    pub fn with_map<T>(&self, borrow: impl FnOnce(Map<'_>) -> T) -> T {
        let count = self.sample.vertex_count;
        let start =
            |tail| self.zones.binary_search(&VertexId(tail)).map_or(tail, |at| (count + at) as u32);
        let free = self.zones.iter().map(|zone| (zone.0, zone.0, 0));
        let edges = self.sample.edges.iter().copied().chain(free);
        let edges = edges.map(|(tail, head, weight)| (start(tail), head, weight)).collect();
        let arrays = Sample { vertex_count: count + self.zones.len(), edges }.arrays::<u64>();
        let graph = arrays.graph();
        let id = |at: usize| self.ids.get(at).copied().unwrap_or(u32::MAX);
        let ids = Vec::from_iter(graph.edges().map(|edge| id(edge.id.index())));
        let edge_count = self.ids.iter().max().map_or(0, |&last| last as usize + 1);
        borrow(Map::new(AnyGraph::from(graph).into(), &ids, edge_count, &self.zones))
    }

    pub fn write(&self, extras: Extras<'_>) -> Vec<u8> {
        let Extras { more_threads, is_plain, names, places, decimals, unit } = extras;
        self.with_map(|map| {
            let (name, place) = (
                |at: u32| names.unwrap()[at as usize].to_owned().into(),
                |at: u32| places[at as usize],
            );
            let mainland = vec![true; places.len()];
            let map = Map {
                names: names.is_some().then_some(&name),
                places: (!places.is_empty()).then_some(Places {
                    of: &place,
                    is_geographic: false,
                    mainland: &mainland,
                }),
                decimals,
                unit,
                ..map
            };
            let index = (!is_plain).then(Index::default);
            compact::image(map, index.as_ref(), team(1 + more_threads)).unwrap()
        })
    }

    /// The oracle's words, with no edge out of another zone.
    pub fn row(&self, source: VertexId, max: u64) -> Vec<u64> {
        let is_barred = |tail| tail != source.0 && self.zones.contains(&VertexId(tail));
        let edges = self.sample.edges.iter().zip(0..);
        let closed = Vec::from_iter(edges.filter(|(edge, _)| is_barred(edge.0)).map(|(_, at)| at));
        Oracle::without(&self.sample, &closed).row(&[source.0], max, None)
    }

    /// The hops must be edges that lead from `source` to `target` at `cost`, by no vertex twice.
    pub fn check<C: Cost>(&self, [source, target]: [VertexId; 2], cost: C, hops: &[Hop<C>]) {
        let (mut seen, mut so_far) = (vec![source], 0u64);
        for hop in hops {
            let here = *seen.last().unwrap();
            let edge = (here.0, hop.vertex.0, Into::<u64>::into(hop.cost) - so_far);
            let mut edges = self.sample.edges.iter().zip(&self.ids);
            assert!(edges.any(|known| known == (&edge, &hop.edge.0)), "{hops:?} in {self:?}");
            assert!(here == source || !self.zones.contains(&here), "{hops:?} in {self:?}");
            assert!(!seen.contains(&hop.vertex), "{hops:?} has a cycle in {self:?}");
            seen.push(hop.vertex);
            so_far = hop.cost.into();
        }
        assert_eq!((seen.last(), so_far), (Some(&target), cost.into()), "{self:?}");
    }
}

pub fn team(threads: usize) -> Team<'static> {
    Team { threads, instructions: Instructions::best(), is_cancelled: &|| false }
}

pub type Route<C> = Result<(C, Vec<Hop<C>>), Error>;

pub fn slots_for<C: Cost>(image: &Image<impl Storage>) -> Vec<RouteSlot<C>> {
    vec![RouteSlot::EMPTY; image.route_slots().unwrap_or(0)]
}

pub fn route<C: Cost>(
    router: &mut ImageRouter<'_, impl Storage, C>,
    [source, target]: [VertexId; 2],
) -> Route<C> {
    let cost = router.solve(source, target)?;
    let hops = std::iter::from_fn(|| router.next_hop().transpose());
    Ok((cost, hops.collect::<Result<_, _>>()?))
}

pub type Sections = Vec<(Tag, Vec<u8>)>;

pub fn take_apart(image: &[u8]) -> Sections {
    let (table, mut rest) = image.split_at(20 + 16 * usize::from(image[12]));
    let lines = table[16..].as_chunks::<16>().0.iter();
    let sections = lines.map(|line| {
        let len = u64::from_le_bytes(*line.last_chunk().unwrap()) as usize;
        (*line.first_chunk().unwrap(), rest.split_off(..len).unwrap().to_vec())
    });
    sections.collect()
}

/// With right checksums.
pub fn put_together(sections: &Sections) -> Vec<u8> {
    let mut image = Vec::new();
    let lines = sections.iter().map(|(tag, it)| (*tag, checksum(0, it), it.len() as u64));
    write_head(lines, |bytes| std::io::Write::write_all(&mut image, bytes)).unwrap();
    image.extend(sections.iter().flat_map(|(_, bytes)| bytes));
    image
}
