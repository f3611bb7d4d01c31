//! Finds and checks a route, a bounded number of steps at a time.

use minplus::{Checker, Error, Path, QueueSearch, Recovery, Search, Stop, Subgraph, VertexId};

use crate::map::{Cost, Slot, VERTICES, Weight};

/// A step is at most about 200 instructions, so this leaves most of a tick to the control loop.
const STEPS_PER_TICK: usize = 32;

/// All the memory that planning needs. For a large map, make it a `static`.
pub struct Planner {
    costs: [Cost; VERTICES],
    queue: [Slot; VERTICES],
    stack: [u32; VERTICES],
    marks: [bool; VERTICES],
}

impl Planner {
    pub const fn new() -> Self {
        Self {
            costs: [0; VERTICES],
            queue: [Slot::EMPTY; VERTICES],
            stack: [0; VERTICES],
            marks: [false; VERTICES],
        }
    }

    /// A cheapest path, which the checker has passed. `tick` is called between bursts of work.
    pub fn plan<'a>(
        &'a mut self,
        map: Subgraph<'a, Weight>,
        from: VertexId,
        to: VertexId,
        mut tick: impl FnMut(),
    ) -> Result<Path<'a, Weight, Cost>, Error> {
        let sources = [from];
        let mut search = QueueSearch::new(map, &mut self.costs, &mut self.queue)?;
        search.start(&sources, Stop::at_target(to))?;
        while search.advance(STEPS_PER_TICK).is_pending() {
            tick();
        }
        tick();
        let row = search.into_row();

        let mut checker = Checker::new(map, row, &sources, &mut self.stack, &mut self.marks)?;
        while checker.advance(STEPS_PER_TICK)?.is_pending() {
            tick();
        }
        tick();
        for (name, reach) in crate::map::NAMES.iter().zip(row.iter()) {
            defmt::debug!("cost of {=str} is {}", name, reach);
        }

        let mut recovery = Recovery::new(map, row, from, to, &mut self.stack, &mut self.marks)?;
        while recovery.advance(STEPS_PER_TICK)?.is_pending() {
            tick();
        }
        recovery.finish()
    }
}
