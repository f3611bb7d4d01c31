//! The instructions of a full search, and what each part of a route needs.
#![no_std]
#![no_main]

mod parts;
mod peer;

use core::hint::black_box;

use figures::maps::Map;
use figures::meter::Meter;
use heapless::BinaryHeap;
use minplus::{Cost, QueueIndex, QueueSearch, QueueSlot, Search, Stop, VertexId, Weight};
use semihosting::println;

use crate::peer::Word;

const VERTICES: usize = 4096;
const EDGES: usize = 4 * VERTICES;
const SOURCES: u32 = 8;

#[cortex_m_rt::entry]
fn main() -> ! {
    let meter = &mut Meter::start();
    for side in [16, 64] {
        race::<u8, u16>(meter, "random", &Map::random(side * side, 99));
        race::<u8, u16>(meter, "grid", &Map::grid(side, 99));
        race::<u16, u32>(meter, "random", &Map::random(side * side, 9_999));
        race::<u16, u32>(meter, "grid", &Map::grid(side, 9_999));
    }
    parts::report(meter);
    semihosting::process::exit(0)
}

/// The mean instructions of a full search, ours and the peer's, with costs and ids of type `T`.
#[inline(never)]
fn race<W: Weight, T>(meter: &mut Meter, name: &str, map: &Map<W, EDGES>)
where
    T: Cost + QueueIndex + Word + From<W>,
{
    let graph = map.graph();
    let count = graph.vertex_count();
    let (mut costs, mut queue) = ([T::ZERO; VERTICES], [QueueSlot::<T>::EMPTY; VERTICES]);
    let (mut peer_costs, mut heap) = ([T::ZERO; VERTICES], BinaryHeap::<_, _, EDGES>::new());
    let (mut ours, mut theirs) = (0, 0);
    for source in (0..SOURCES).map(|turn| turn * (count as u32 - 1) / SOURCES) {
        ours += meter.instructions(&mut || {
            let mut search = QueueSearch::new(black_box(graph), &mut costs, &mut queue).unwrap();
            black_box(search.solve(&[VertexId(source)], black_box(Stop::NEVER)).unwrap());
        });
        theirs += meter.instructions(&mut || {
            peer::dijkstra(black_box(map.arrays()), source, &mut peer_costs[..count], &mut heap);
        });
        assert!(costs[..count] == peer_costs[..count], "the two searches differ");
    }
    let (heaviest, bits) = (map.heaviest, 8 * size_of::<T>());
    println!("race {name} {count} {heaviest} {bits} {} {}", ours / SOURCES, theirs / SOURCES);
}
