//! The instructions of a mesh node's routing table, and of the search that comes before it.
#![no_std]
#![no_main]

use core::hint::black_box;

use figures::maps::Map;
use figures::meter::Meter;
use minplus::{QueueSearch, QueueSlot, Recovery, Row, Search, Stop, Tree, VertexId};
use semihosting::println;

const NODES: usize = 250;
const SOURCES: u32 = 10;

#[cortex_m_rt::entry]
fn main() -> ! {
    let meter = &mut Meter::start();
    for (degree, heaviest) in [(7, 1), (7, 99), (16, 1), (16, 99)] {
        race(meter, &Map::mesh::<NODES>(degree, heaviest));
    }
    semihosting::process::exit(0)
}

fn race(meter: &mut Meter, map: &Map<u8, { 16 * NODES }>) {
    let graph = map.graph();
    let (mut costs, mut queue) = ([0u16; NODES], [QueueSlot::<u16>::EMPTY; NODES]);
    let (mut stack, mut marks) = ([0; NODES], [false; NODES]);
    let (mut searching, mut walking) = (0, 0);
    for source in (0..SOURCES).map(VertexId) {
        searching += meter.instructions(&mut || {
            let mut search = QueueSearch::new(black_box(graph), &mut costs, &mut queue).unwrap();
            black_box(search.solve(&[source], black_box(Stop::NEVER)).unwrap());
        });
        let (row, sources, mut next_hops) = (Row::new(&costs, None), [source], [u8::MAX; NODES]);
        walking += meter.instructions(&mut || {
            let tree =
                Tree::new(black_box(graph), black_box(row), &sources, &mut stack, &mut marks);
            tree.and_then(|tree| {
                tree.finish(|way| next_hops[way.last.vertex.index()] = way.first.vertex.0 as u8)
            })
            .unwrap();
        });
        for (target, found) in (0..).map(VertexId).zip(next_hops) {
            let path = Recovery::new(graph, row, source, target, &mut stack, &mut marks);
            let right = path.ok().and_then(|path| path.finish().unwrap().hops().next());
            assert_eq!(found, right.map_or(u8::MAX, |hop| hop.vertex.0 as u8));
        }
    }
    let (edges, heaviest) = (graph.edge_count(), map.heaviest);
    println!("hops {edges} {heaviest} {} {}", walking / SOURCES, searching / SOURCES);
}
