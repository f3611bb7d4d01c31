//! Records the arcs of each vertex as it is contracted.

use minplus_host::arcs::{Arcs, ArcsBuf};
use minplus_host::memory::{Grow, OutOfMemory, collect, with_capacity, zeroed};
use minplus_host::sort::inverse;

use crate::arrange::Unranked;

/// The arcs kept so far. Their ends are numbered as in the original graph, since each overlay
/// numbers its vertices anew.
pub(super) struct Record {
    /// The original number of each vertex of the current overlay.
    vertices: Vec<u32>,
    /// The vertices in the order of contraction. A place in this list is a *step*.
    order: Vec<u32>,
    /// Both by step.
    upward: ArcsBuf,
    downward: ArcsBuf,
}

impl Record {
    pub(super) fn new(vertex_count: usize, edge_count: usize) -> Result<Self, OutOfMemory> {
        // On roads each direction gets fewer arcs than this, so the arrays are never moved.
        let arc_count = edge_count * 3 / 2;
        Ok(Self {
            vertices: collect(0..vertex_count as u32)?,
            order: with_capacity(vertex_count)?,
            upward: ArcsBuf::with_capacity(vertex_count, arc_count)?,
            downward: ArcsBuf::with_capacity(vertex_count, arc_count)?,
        })
    }

    pub(super) fn vertices(&self) -> &[u32] {
        &self.vertices
    }

    pub(super) fn arc_count(&self) -> usize {
        self.upward.heads.len() + self.downward.heads.len()
    }

    pub(super) fn add_round(
        &mut self,
        overlay: Arcs<'_, u64>,
        chosen: &[bool],
        in_degrees: &[u32],
    ) -> Result<(), OutOfMemory> {
        let round = collect((0..chosen.len() as u32).filter(|&at| chosen[at as usize]))?;
        let mut cursors = zeroed::<u32>(chosen.len())?;
        let mut end = self.downward.heads.len() as u32;
        for &at in &round {
            self.add_vertex(overlay, at as usize)?;
            self.downward.starts.try_push(end)?;
            cursors[at as usize] = end;
            end += in_degrees[at as usize];
        }
        self.downward.heads.try_resize(end as usize, 0)?;
        self.downward.weights.try_resize(end as usize, 0)?;
        for (tail, &vertex) in self.vertices.iter().enumerate() {
            for (head, weight) in overlay.edges_of(tail).filter(|&(head, _)| chosen[head]) {
                let slot = cursors[head] as usize;
                (self.downward.heads[slot], self.downward.weights[slot]) = (vertex, weight);
                cursors[head] += 1;
            }
        }

        let mut chosen = chosen.iter();
        self.vertices.retain(|_| chosen.next() == Some(&false));
        Ok(())
    }

    pub(super) fn finish(mut self, core: Arcs<'_, u64>) -> Result<Unranked, OutOfMemory> {
        (0..self.vertices.len()).try_for_each(|at| self.add_vertex(core, at))?;
        let Self { order, mut upward, mut downward, .. } = self;
        let steps = inverse(&order)?;
        for arcs in [&mut upward, &mut downward] {
            arcs.heads.iter_mut().for_each(|end| *end = steps[*end as usize]);
        }
        Ok(Unranked { steps, upward, downward })
    }

    fn add_vertex(&mut self, overlay: Arcs<'_, u64>, at: usize) -> Result<(), OutOfMemory> {
        self.order.try_push(self.vertices[at])?;
        self.upward.start_vertex(overlay.slots(at).len())?;
        overlay
            .edges_of(at)
            .for_each(|(head, weight)| self.upward.push(self.vertices[head], weight));
        Ok(())
    }
}
