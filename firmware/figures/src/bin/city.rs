//! Random routes on a road network's compact image, against a search of its plain graph. The
//! emulator puts both images into memory, so that no map is needed to build this.
#![no_std]
#![no_main]

use core::cell::Cell;
use core::hint::black_box;

use embedded_storage::nor_flash::{ErrorType, NorFlashErrorKind, ReadNorFlash};
use figures::meter::{Meter, Worst};
use minplus::{
    Flash, Image, ImageRouter, QueueSearch, QueueSlot, RouteSlot, Search, Stop, Storage, VertexId,
};
use semihosting::println;

/// The two halves of the board's 16 MiB of PSRAM. The first image lies at an odd address.
const COMPACT: *const [u8; 4 << 20] = 0x2100_0001 as _;
const PLAIN: *const [u8; 4 << 20] = 0x2180_0000 as _;
const MOST_VERTICES: usize = u16::MAX as usize;
const MOST_EDGES: usize = 200_000;
const ROUTES: usize = 1_000;

/// The ends of a route, and its cost.
type Route = (VertexId, VertexId, u32);

#[cortex_m_rt::entry]
fn main() -> ! {
    let meter = &mut Meter::start();
    // SAFETY: this is memory that nothing else uses.
    let (compact, plain) = unsafe { (black_box((*COMPACT).as_slice()), (*PLAIN).as_slice()) };
    let mut size = 0;
    let opening = meter.instructions(&mut || size = Image::open(compact).unwrap().size());
    let (routes, searching, embedded) = search(meter, plain);
    println!("city {size} {embedded} {opening} {searching}");

    measure(meter, "mapped", &routes, &Cell::default(), || compact);
    let traffic = &Cell::default();
    let chip = || Chip { bytes: compact, traffic };
    measure(meter, "64", &routes, traffic, || Flash::<_, 64>::new(chip(), 0));
    measure(meter, "128", &routes, traffic, || Flash::<_, 128>::new(chip(), 0));
    semihosting::process::exit(0)
}

/// Draws pairs that have a path. Also gives the mean instructions of a search that stops at the
/// target, with no path, and the bytes of the graph as `minplus embed` writes it.
#[inline(never)]
fn search(meter: &mut Meter, plain: &[u8]) -> ([Route; ROUTES], u64, usize) {
    let (mut offsets, mut heads) = ([0; MOST_VERTICES + 1], [0; MOST_EDGES]);
    let (mut weights, mut ids) = ([0u32; MOST_EDGES], [0; MOST_EDGES]);
    let mut image = Image::open(plain).unwrap();
    let graph = image.graph(&mut offsets, &mut heads, &mut weights, &mut ids).unwrap();
    let (mut costs, mut queue) = ([0u32; MOST_VERTICES], [QueueSlot::<u16>::EMPTY; MOST_VERTICES]);
    let (rng, mut total) = (&mut fastrand::Rng::with_seed(1), 0);
    let routes = [(); ROUTES].map(|()| {
        loop {
            let [source, target] =
                [(); 2].map(|()| VertexId(rng.u32(..image.vertex_count() as u32)));
            let mut cost = None;
            let instructions = meter.instructions(&mut || {
                let mut search =
                    QueueSearch::new(black_box(graph), &mut costs, &mut queue).unwrap();
                let row = search.solve(&[source], Stop::at_target(target)).unwrap();
                cost = row.get(target.index()).unwrap().exact();
            });
            if let Some(cost) = cost {
                total += u64::from(instructions);
                break (source, target, cost);
            }
        }
    });
    let weight_bytes = match graph.weights().iter().max() {
        None | Some(..0x100) => 1,
        Some(..0x1_0000) => 2,
        _ => 4,
    };
    let id_bytes = if graph.edges().zip(0..).all(|(edge, slot)| edge.id.0 == slot) { 0 } else { 4 };
    let embedded =
        4 * (graph.vertex_count() + 1) + (4 + weight_bytes + id_bytes) * graph.edge_count();
    (routes, total / ROUTES as u64, embedded)
}

#[inline(never)]
fn measure<S: Storage>(
    meter: &mut Meter,
    title: &str,
    routes: &[Route],
    traffic: &Cell<(usize, usize)>,
    storage: impl Fn() -> S,
) {
    let image = Image::open_unverified(storage()).unwrap();
    let slots = &mut [RouteSlot::<u32>::EMPTY; 512][..image.route_slots().unwrap()];
    let mut router = ImageRouter::new(image, slots).unwrap();
    let (mut costing, mut routing, mut longest, mut hops) = (0, 0, 0, 0);
    traffic.take();
    for &(source, target, cost) in routes {
        let (mut found, mut end) = (0, (source, 0));
        let to_cost = meter.instructions(&mut || found = router.solve(source, target).unwrap());
        let to_path = meter.instructions(&mut || {
            let (mut last, mut count) = (end, 0);
            while let Some(hop) = router.next_hop().unwrap() {
                black_box(hop.edge);
                (last, count) = ((hop.vertex, hop.cost), count + 1);
            }
            (end, hops) = (last, hops + count);
        });
        assert_eq!((found, end), (cost, (target, cost)));
        (costing, routing) = (costing + to_cost as usize, routing + (to_cost + to_path) as usize);
        longest = longest.max(to_cost + to_path);
    }
    let (reads, bytes) = traffic.take();

    // The stack holds the storage, the image and the router.
    let mut worst = Worst::default();
    worst.measure(meter, &mut |take_steps| {
        let mut router = ImageRouter::new(Image::open(storage()).unwrap(), slots).unwrap();
        for &(source, target, _) in routes {
            router.start(source, target).unwrap();
            loop {
                take_steps(&mut |steps| router.advance(steps).unwrap());
                if black_box(router.next_hop().unwrap()).is_none() {
                    break;
                }
            }
        }
    });
    let Worst { stack_bytes, step_instructions } = worst;
    let [costing, routing, hops, reads, bytes] =
        [costing, routing, hops, reads, bytes].map(|total| total / ROUTES);
    println!(
        "route {title} {} {stack_bytes} {costing} {routing} {longest} {step_instructions} {hops} \
         {reads} {bytes}",
        size_of_val(slots)
    );
}

/// Flash that is not mapped. It counts its reads, and their bytes.
struct Chip<'a> {
    bytes: &'a [u8],
    traffic: &'a Cell<(usize, usize)>,
}

impl ErrorType for Chip<'_> {
    type Error = NorFlashErrorKind;
}

impl ReadNorFlash for Chip<'_> {
    const READ_SIZE: usize = 1;

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), Self::Error> {
        self.traffic.update(|(reads, total)| (reads + 1, total + bytes.len()));
        bytes.copy_from_slice(&self.bytes[offset as usize..][..bytes.len()]);
        Ok(())
    }

    fn capacity(&self) -> usize {
        self.bytes.len()
    }
}
