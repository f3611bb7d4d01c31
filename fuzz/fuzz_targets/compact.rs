//! A compact image that was written gives the oracle's costs, by simple paths, and the checker
//! accepts it. Any other, with right checksums, cannot make its reader or the checker panic or run
//! on, in memory or in flash. If the checker accepts that one too, it is right.
#![no_main]

use std::collections::HashSet;

use embedded_storage::nor_flash::{ErrorType, NorFlashErrorKind, ReadNorFlash, check_read};
use libfuzzer_sys::fuzz_target;
use minplus::formats::{Ids, Scale};
use minplus::image_layout::{TAGS, Tag, checksum, write_head};
use minplus::{
    Backend, Cost, Error, Flash, Hop, Image, ImageRouter, Network, RouteSlot, Solver, Storage,
    VertexId,
};
use minplus_conformance::{Oracle, Sample};
use minplus_fuzz::{Draw, Word};

type Sections = Vec<(Tag, Vec<u8>)>;
type Route<C> = Result<(C, Vec<Hop<C>>), Error>;

fuzz_target!(|input: &[u8]| {
    let draw = &mut Draw::new(input);
    draw.pick(&[run::<u16>, run::<u32>, run::<u64>])(draw);
});

fn run<C: Word + Cost>(draw: &mut Draw<'_>) {
    let case = (!draw.one_in(4)).then(|| Case::written::<C>(draw));
    let mut sections = case.as_ref().map_or_else(|| drawn(draw), |case| take_apart(&case.bytes));
    for _ in 0..draw.below(6) {
        let section = draw.below(sections.len());
        let (_, bytes) = &mut sections[section];
        let at = draw.below(bytes.len() + 1);
        match bytes.get_mut(at) {
            Some(byte) => *byte = draw.byte(),
            None => bytes.truncate(draw.below(at)),
        }
    }
    let mut bytes = Vec::new();
    let lines = sections.iter().map(|(tag, it)| (*tag, checksum(0, it), it.len() as u64));
    write_head(lines, |part| std::io::Write::write_all(&mut bytes, part)).unwrap();
    bytes.extend(sections.iter().flat_map(|(_, bytes)| bytes));

    let asked = draw.list(4, |draw| [draw.index(16), draw.index(16)].map(VertexId));
    let [mapped, unmapped] = [
        answers::<C>(&bytes[..], &asked),
        answers::<C>(Flash::<_, 20>::new(Chip(&bytes), 0), &asked),
    ];
    assert_eq!(mapped.is_some(), unmapped.is_some());
    if let Some(case) = case.filter(|case| case.network.verify_image(&bytes).is_ok()) {
        case.check_routes::<C>(&bytes, usize::MAX);
    }
}

/// A drawn graph with zones, its image, and a source to route from.
struct Case {
    sample: Sample,
    zones: Vec<u32>,
    network: Network,
    bytes: Vec<u8>,
    source: VertexId,
}

impl Case {
    fn written<C: Word + Cost>(draw: &mut Draw<'_>) -> Self {
        let sample = draw.sample(40, u64::MAX, C::MAX);
        let (count, is_plain) = (sample.vertex_count, draw.one_in(8));
        let zones = draw.list(2, |draw| draw.below(count) as u32);
        let builder = Solver::builder().backend(Backend::Core).threads(1).vertex_count(count);
        let solver =
            builder.zones(zones.iter().copied()).build(sample.edges.iter().copied()).unwrap();
        let ids = match draw.one_in(2) {
            true => Ids::from_names((0..count).map(|at| format!("é{at}"))).unwrap(),
            false => Ids::range(7, count as u32),
        };
        let network = Network::from_solver(solver, ids, Scale::default()).unwrap();
        let bytes = network.compact().names(true).plain(is_plain).to_bytes().unwrap();

        let mut image = Image::open(&bytes[..]).unwrap();
        let source = VertexId(draw.below(count) as u32);
        assert_eq!(image.vertex(&network.ids().name(source)), Ok(Some(source)));
        assert_eq!(image.route_slots().is_none(), is_plain);
        let this = Self { sample, zones, network, bytes, source };
        if !is_plain {
            this.check_routes::<C>(&this.bytes, draw.pick(&[usize::MAX, 1, 3]));
        }
        this.network.verify_image(&this.bytes).unwrap();
        this
    }

    fn check_routes<C: Word + Cost>(&self, bytes: &[u8], steps: usize) {
        let (Self { sample, zones, .. }, source) = (self, self.source);
        let image = Image::open(bytes).unwrap();
        let Some(slots) = image.route_slots() else { return };
        let is_barred = |tail| tail != source.0 && zones.contains(&tail);
        let barred = sample.edges.iter().zip(0..).filter(|(edge, _)| is_barred(edge.0));
        let barred = Vec::from_iter(barred.map(|(_, id)| id));
        let row = Oracle::without(sample, &barred).row(&[source.0], C::MAX, None);
        let slots = &mut vec![RouteSlot::EMPTY; slots];
        let router = &mut ImageRouter::<_, C>::new(image, slots).unwrap();
        // The checker lets a path go round a free cycle, which the writer never does.
        let is_as_written = bytes == self.bytes;
        let has_free_edge = sample.edges.iter().any(|edge| edge.2 == 0);
        for (target, word) in (0..).map(VertexId).zip(row) {
            match route(router, [source, target], steps) {
                Ok((cost, hops)) => {
                    assert_eq!(word, cost.into());
                    assert!(hops.iter().all(|hop| !barred.contains(&hop.edge.0)));
                    assert_eq!(follow(sample, source, &hops), (target, word));
                    assert!(!is_as_written || is_simple(source, &hops), "the path has a cycle");
                }
                Err(Error::Image(_)) if !is_as_written && has_free_edge => {
                    assert_eq!(router.solve(source, target).map(Into::into), Ok(word));
                }
                Err(error) if word == C::MAX => assert_eq!(error, Error::Unreachable(target)),
                Err(error) => assert_eq!((error, word), (Error::Saturated(target), C::MAX - 1)),
            }
        }
    }
}

fn is_simple<C: Cost>(source: VertexId, hops: &[Hop<C>]) -> bool {
    let mut seen = HashSet::from([source]);
    hops.iter().all(|hop| seen.insert(hop.vertex))
}

/// Where the hops lead, and at what cost.
fn follow<C: Cost>(sample: &Sample, source: VertexId, hops: &[Hop<C>]) -> (VertexId, u64) {
    hops.iter().fold((source, 0), |(here, cost), hop| {
        let (tail, head, weight) = sample.edges[hop.edge.index()];
        assert_eq!((tail, head, cost + weight), (here.0, hop.vertex.0, hop.cost.into()));
        (hop.vertex, cost + weight)
    })
}

fn route<C: Cost>(
    router: &mut ImageRouter<'_, impl Storage, C>,
    [source, target]: [VertexId; 2],
    steps: usize,
) -> Route<C> {
    let (image, mut hops) = (router.image(), Vec::new());
    let (vertices, edges, slots) =
        (image.vertex_count(), image.edge_count(), image.route_slots().unwrap());
    let most_hops = image.split_vertex_count() as usize;
    router.start(source, target)?;
    loop {
        // Two climbs, and then a step for each leg that the stack has room for.
        let mut calls = 0..3 * slots + 4;
        while router.advance(steps)?.is_pending() {
            assert!(calls.next().is_some(), "it runs on");
        }
        let Some(hop) = router.next_hop()? else { return Ok((router.cost().unwrap(), hops)) };
        assert!(
            hops.len() < most_hops && hop.vertex.index() < vertices && hop.edge.index() < edges
        );
        hops.push(hop);
    }
}

/// Asks all that can be asked, unless the image does not open.
fn answers<C: Cost>(storage: impl Storage, asked: &[[VertexId; 2]]) -> Option<()> {
    let mut image = Image::open(storage).ok()?;
    for &[vertex, _] in asked {
        let _ = (image.start(vertex), image.place(vertex), image.vertex("é1"), image.vertex("8"));
        let _ = (image.name(vertex, &mut [0; 8]), image.snap([vertex.0 as i32, i32::MIN]));
    }
    if let Some((vertices, edges)) = image.graph_size() {
        assert!(vertices.max(edges) <= image.size() as usize);
        let [mut offsets, mut heads, mut ids] =
            [vertices + 1, edges, edges].map(|len| vec![0; len]);
        let _ = image.graph(&mut offsets, &mut heads, &mut vec![C::ZERO; edges], &mut ids);
    }
    let slots = &mut vec![RouteSlot::<C>::EMPTY; image.route_slots().unwrap_or(0)];
    if let Ok(router) = &mut ImageRouter::new(image, slots) {
        asked.iter().for_each(|&ends| drop(route(router, ends, 1)));
    }
    Some(())
}

/// Small counts, and then any sections.
fn drawn(draw: &mut Draw<'_>) -> Sections {
    let counts = [(); 8].map(|()| u32::from(draw.byte()).to_le_bytes()).concat();
    let others = draw.list(5, |draw| (draw.pick(&TAGS[1..]), draw.bytes(80).to_vec()));
    [(TAGS[0], counts)].into_iter().chain(others).collect()
}

fn take_apart(image: &[u8]) -> Sections {
    let (table, mut rest) = image.split_at(20 + 16 * usize::from(image[12]));
    let sections = table[16..].as_chunks::<16>().0.iter().map(|line| {
        let len = u64::from_le_bytes(*line.last_chunk().unwrap()) as usize;
        (*line.first_chunk().unwrap(), rest.split_off(..len).unwrap().to_vec())
    });
    sections.collect()
}

struct Chip<'a>(&'a [u8]);

impl ErrorType for Chip<'_> {
    type Error = NorFlashErrorKind;
}

impl ReadNorFlash for Chip<'_> {
    const READ_SIZE: usize = 1;

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), Self::Error> {
        check_read(self, offset, bytes.len()).expect("it reads within the chip");
        bytes.copy_from_slice(&self.0[offset as usize..][..bytes.len()]);
        Ok(())
    }

    fn capacity(&self) -> usize {
        self.0.len()
    }
}
