//! The tie rule: the first cheapest simple path, when paths are compared edge by edge from the
//! source. It is the depth-first walk of the core's `Recovery`, with no row of costs.

use minplus_core::{Cost, Weight};
use minplus_host::arcs::{AnyArcs, Arcs};
use minplus_host::memory::{Grow, OutOfMemory, make_room_in};
use minplus_host::with_arcs;

use super::vertex_map::{self, VertexMap};

/// What the walk makes of coming to a vertex at some cost.
pub(super) enum Verdict {
    /// No cheapest path to the target does so.
    Avoid,
    Enter,
    Arrive,
}

pub(super) type Judge<'a> = &'a mut dyn FnMut(u32, u64) -> Result<Verdict, OutOfMemory>;

#[derive(Default)]
pub(super) struct Walk {
    marks: VertexMap<()>,
}

impl Walk {
    /// Adds the path's slots to `trail`. `judge` must let the walk into each vertex of that path,
    /// and into none of those at more than its least cost.
    pub(super) fn run(
        &mut self,
        graph: AnyArcs<'_>,
        source: u32,
        judge: Judge<'_>,
        trail: &mut Vec<u32>,
    ) -> Result<(), OutOfMemory> {
        vertex_map::clear(&mut self.marks);
        with_arcs!(graph, graph => self.run_on(graph, source, judge, trail))
    }

    fn run_on<W: Weight>(
        &mut self,
        graph: Arcs<'_, W>,
        source: u32,
        judge: Judge<'_>,
        trail: &mut Vec<u32>,
    ) -> Result<(), OutOfMemory> {
        let (start, mut cost, mut untried) = (trail.len(), 0u64, graph.slots(source as usize));
        self.mark(source)?;
        loop {
            let Some(slot) = untried.next() else {
                assert!(trail.len() > start, "a path with the route's cost exists");
                let dead_end = trail.pop().unwrap_or_default() as usize;
                let here = trail[start..].last().map_or(source, |&at| graph.heads[at as usize]);
                cost -= graph.weights[dead_end].into();
                untried = dead_end + 1..graph.slots(here as usize).end;
                continue;
            };
            let (head, onward) = (graph.heads[slot], cost.extend(graph.weights[slot]));
            if self.marks.contains_key(&head) {
                continue;
            }
            match judge(head, onward)? {
                Verdict::Avoid => {}
                Verdict::Arrive => return trail.try_push(slot as u32),
                Verdict::Enter => {
                    self.mark(head)?;
                    trail.try_push(slot as u32)?;
                    (cost, untried) = (onward, graph.slots(head as usize));
                }
            }
        }
    }

    fn mark(&mut self, vertex: u32) -> Result<(), OutOfMemory> {
        make_room_in(&mut self.marks, 1)?;
        self.marks.insert(vertex, ());
        Ok(())
    }
}
