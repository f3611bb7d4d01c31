//! The RAM, the stack and the longest step of each part, with 16-bit weights, costs and indices.

use core::hint::black_box;

use figures::maps::Map;
use figures::meter::{Meter, Worst};
use minplus::{
    Checker, EdgeSet, KernelSearch, QueueSearch, QueueSlot, Recovery, Search, Stop, Subgraph, Tree,
    VertexId, edge_set_words,
};
use semihosting::println;

const VERTICES: usize = 16_384;
const EDGES: usize = 4 * VERTICES;

pub fn report(meter: &mut Meter) {
    let mut worst = [Worst::default(); 5];
    for (vertex_count, heaviest) in [(256, 99), (256, u16::MAX), (VERTICES as u32, 9_999)] {
        let map = Map::<u16, EDGES>::random(vertex_count, heaviest);
        // An edge's id is looked up, and so is its bit, though no edge is closed.
        let closed = EdgeSet::new([0; edge_set_words(VERTICES)]);
        let graph = map.graph().with_edge_ids(map.graph().heads()).unwrap().without(&closed);
        measure_each(meter, graph, vertex_count as usize, &mut worst);
    }
    let walk = size_of::<u32>() + size_of::<bool>();
    let parts = [
        ("QueueSearch", size_of::<u16>() + size_of::<QueueSlot<u16>>()),
        ("KernelSearch", size_of::<bool>() + 2 * size_of::<u16>()),
        ("Checker", walk),
        ("Recovery", walk),
        ("Tree", walk),
    ];
    for ((name, ram), Worst { stack_bytes, step_instructions }) in parts.into_iter().zip(worst) {
        println!("part {name} {ram} {stack_bytes} {step_instructions}");
    }
}

#[inline(never)]
fn measure_each(meter: &mut Meter, graph: Subgraph<'_, u16>, count: usize, worst: &mut [Worst; 5]) {
    let (mut costs, mut queue) = ([0u16; VERTICES], [QueueSlot::<u16>::EMPTY; VERTICES]);
    let (mut updating, mut stack, mut marks) = ([0; VERTICES], [0; VERTICES], [false; VERTICES]);
    let ([queue_search, kernels, checker, recovery, tree], sources) = (worst, [VertexId(0)]);

    // The kernels take millions of steps on the large graph, and no longer ones.
    if count < VERTICES {
        kernels.measure(meter, &mut |step| {
            let mut search =
                KernelSearch::new(graph, &mut marks, &mut costs, &mut updating).unwrap();
            search.start(&sources, Stop::at_cutoff(u16::MAX)).unwrap();
            step(&mut |steps| search.advance(steps));
        });
    }
    queue_search.measure(meter, &mut |step| {
        let mut search = QueueSearch::new(graph, &mut costs, &mut queue).unwrap();
        search.start(&sources, Stop::NEVER).unwrap();
        step(&mut |steps| search.advance(steps));
    });
    let row = minplus::Row::new(&costs[..count], None);
    checker.measure(meter, &mut |step| {
        let mut checker = Checker::new(graph, row, &sources, &mut stack, &mut marks).unwrap();
        step(&mut |steps| checker.advance(steps).unwrap());
    });
    let (farthest, _) = (0..).zip(row.iter()).max_by_key(|(_, reach)| reach.exact()).unwrap();
    recovery.measure(meter, &mut |step| {
        let (from, to) = (sources[0], VertexId(farthest));
        let mut recovery = Recovery::new(graph, row, from, to, &mut stack, &mut marks).unwrap();
        step(&mut |steps| recovery.advance(steps).unwrap());
    });
    tree.measure(meter, &mut |step| {
        let mut tree = Tree::new(graph, row, &sources, &mut stack, &mut marks).unwrap();
        step(&mut |steps| tree.advance(steps, |branch| _ = black_box(branch)).unwrap());
    });
}
