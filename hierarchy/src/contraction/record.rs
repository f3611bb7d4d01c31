//! Records the arcs of each vertex as it is contracted, and in the end gives each its rank.

use minplus_host::arcs::{Arcs, ArcsBuf, OwnedArcs};
use minplus_host::memory::{Grow, OutOfMemory, collect, with_capacity, zeroed};

use crate::hierarchy::Hierarchy;
use crate::sort::counting_sort;

/// At a cache line each, so many vertices fit the second-level cache with room to spare.
const REGION: u32 = 1 << 12;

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
        // Runs of one degree let the processor predict the inner loop of the sweep down.
        let round = counting_sort(round.iter().copied(), |at| in_degrees[at as usize])?;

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

    pub(super) fn finish(mut self, core: Arcs<'_, u64>) -> Result<Hierarchy, OutOfMemory> {
        (0..self.vertices.len()).try_for_each(|at| self.add_vertex(core, at))?;
        let steps = self.steps_by_rank()?;
        let mut ranks = zeroed(self.order.len())?;
        for (&step, rank) in steps.iter().zip(0..) {
            ranks[self.order[step as usize] as usize] = rank;
        }

        let contracted = &steps[..self.downward.starts.len()];
        let upward = renumber(self.upward, steps.iter(), &ranks)?;
        let downward = renumber(self.downward, contracted.iter().rev(), &ranks)?;
        Ok(Hierarchy { ranks, upward, downward })
    }

    /// Any order will do in which each vertex comes before the ends of its arcs.
    ///
    /// A sweep that went round by round would cross the whole graph in each, and find nothing in
    /// the cache. Vertices with near numbers tend to lie near each other, so it goes region by
    /// region instead, and takes a vertex in the first region that needs it.
    fn steps_by_rank(&self) -> Result<Vec<u32>, OutOfMemory> {
        let (contracted, vertex_count) = (self.downward.starts.len(), self.order.len() as u32);
        let mut regions = collect((0..vertex_count).map(|vertex| vertex / REGION))?;
        for (step, &vertex) in self.order[..contracted].iter().enumerate() {
            let region = regions[vertex as usize];
            for arcs in [&self.upward, &self.downward] {
                for &higher in arcs.arcs().heads_of(step) {
                    regions[higher as usize] = regions[higher as usize].min(region);
                }
            }
        }
        // The sweep down begins with the high ranks, so those go to the first regions.
        let key = |step| vertex_count / REGION - regions[self.order[step as usize] as usize];
        let mut steps = counting_sort(0..contracted as u32, key)?;
        steps.try_extend(contracted as u32..vertex_count)?;
        Ok(steps)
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

/// The arcs of `steps`, with ranks for ends.
fn renumber<'a>(
    arcs: ArcsBuf,
    steps: impl Iterator<Item = &'a u32>,
    ranks: &[u32],
) -> Result<OwnedArcs, OutOfMemory> {
    let mut ranked = ArcsBuf::with_capacity(arcs.starts.len(), arcs.heads.len())?;
    for &step in steps {
        ranked.start_vertex(0)?;
        let arcs = arcs.arcs().edges_of(step as usize);
        arcs.for_each(|(end, weight)| ranked.push(ranks[end], weight));
    }
    drop(arcs);
    ranked.finish()
}
