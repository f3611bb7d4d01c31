//! The RAM, the stack and the longest step of each part, with 16-bit weights, costs and indices.

use core::hint::black_box;

use minplus::{
    Checker, EdgeSet, KernelSearch, Progress, QueueSearch, QueueSlot, Recovery, Search, Stop,
    Subgraph, VertexId, edge_set_words,
};
use semihosting::println;

use crate::maps::Map;
use crate::meter::{Meter, stack_bytes};

const VERTICES: usize = 16_384;
const EDGES: usize = 4 * VERTICES;

#[derive(Clone, Copy, Default)]
struct Worst {
    stack_bytes: usize,
    step_instructions: u32,
}

impl Worst {
    /// `run` makes the part and runs it to its end, and has its argument take each step.
    fn measure(&mut self, meter: &mut Meter, run: &mut dyn FnMut(&mut Stepper<'_>)) {
        let bytes = stack_bytes(&mut || run(&mut |advance| while advance(64).is_pending() {}));
        self.stack_bytes = self.stack_bytes.max(bytes);
        run(&mut |advance| {
            let mut progress = Progress::Pending;
            while progress.is_pending() {
                let step = meter.instructions(&mut || progress = advance(black_box(1)));
                self.step_instructions = self.step_instructions.max(step);
            }
        });
    }
}

type Stepper<'a> = dyn FnMut(&mut dyn FnMut(usize) -> Progress) + 'a;

pub fn report(meter: &mut Meter) {
    let mut worst = [Worst::default(); 4];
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
    ];
    for ((name, ram), Worst { stack_bytes, step_instructions }) in parts.into_iter().zip(worst) {
        println!("part {name} {ram} {stack_bytes} {step_instructions}");
    }
}

#[inline(never)]
fn measure_each(meter: &mut Meter, graph: Subgraph<'_, u16>, count: usize, worst: &mut [Worst; 4]) {
    let (mut costs, mut queue) = ([0u16; VERTICES], [QueueSlot::<u16>::EMPTY; VERTICES]);
    let (mut updating, mut stack, mut marks) = ([0; VERTICES], [0; VERTICES], [false; VERTICES]);
    let ([queue_search, kernels, checker, recovery], sources) = (worst, [VertexId(0)]);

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
}
