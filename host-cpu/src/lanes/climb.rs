//! The sweep up a hierarchy, which visits only the upward search space of a batch's sources.

use minplus_core::Weight;
use minplus_host::arcs::Arcs;
use minplus_host::bits::Numbered;
use minplus_host::memory::{Grow, OutOfMemory};

use super::cell::Cells;
use super::job::Job;

pub(super) struct Climb<Cell> {
    /// The ranks that it reaches, with those at the edge of the core.
    space: Numbered,
    /// The contracted ones, rising, and a cell for each.
    pub(super) ranks: Vec<u32>,
    pub(super) cells: Vec<Cell>,
    /// For those that the sweep down visits: their turn in it, and their place in `cells`.
    /// The last turn comes first.
    pub(super) meetings: Vec<(u32, u32)>,
}

impl<Cell> Default for Climb<Cell> {
    fn default() -> Self {
        let (space, ranks, cells, meetings) = Default::default();
        Self { space, ranks, cells, meetings }
    }
}

impl<Cell: Copy> Climb<Cell> {
    /// Finds the search space, and makes each of its cells `far`.
    pub(super) fn begin(&mut self, job: &Job<'_>, far: Cell) -> Result<(), OutOfMemory> {
        let layout = job.layout;
        self.space.refill(job.context.profile.vertex_count, |space| {
            job.sources.iter().for_each(|&source| space.insert(layout.rank_of(source)));
            layout.hierarchy().inspect(|hierarchy| hierarchy.climb(space));
        })?;
        let (ranks, count) =
            (self.space.members().iter(), self.space.count_below(layout.core.first));
        self.ranks.clear();
        self.ranks.try_extend(ranks.take(count).map(|rank| rank as u32))?;
        self.cells.clear();
        self.cells.try_resize(count, far)?;
        self.meetings.clear();
        let meeting =
            |(&rank, at)| Some((job.selection.descent().turn_of(rank as usize)? as u32, at));
        self.meetings.try_extend(self.ranks.iter().zip(0..).filter_map(meeting))
    }

    /// The places at which it enters the core.
    pub(super) fn entries<'a>(&'a self, job: &Job<'a>) -> impl Iterator<Item = usize> {
        let (space, core) = (self.space.members(), &job.layout.core);
        std::iter::successors(space.next_from(core.first), |&rank| space.next_from(rank + 1))
            .map(|rank| core.places[rank - core.first] as usize)
    }

    /// The cell of a rank that it reaches, where `core` has those of the core.
    #[inline(always)]
    pub(super) fn cell_of<'a>(
        &'a mut self,
        job: &Job<'_>,
        rank: usize,
        core: &'a mut [Cell],
    ) -> &'a mut Cell {
        match rank.checked_sub(job.layout.core.first) {
            Some(rank) => &mut core[job.layout.core.places[rank] as usize],
            None => &mut self.cells[self.space.count_below(rank)],
        }
    }

    /// Puts each source at 0 in its lane, and pushes the costs up as far as the core.
    #[inline(always)]
    pub(super) fn sweep<C: Cells<Cell = Cell>, W: Weight>(
        &mut self,
        cells: C,
        job: &Job<'_>,
        upward: Arcs<'_, W>,
        core: &mut [Cell],
    ) {
        for (lane, &source) in job.sources.iter().enumerate() {
            cells.put_source(self.cell_of(job, job.layout.rank_of(source), core), lane);
        }
        for at in 0..self.ranks.len() {
            let tail = self.cells[at];
            for (head, weight) in upward.edges_of(self.ranks[at] as usize) {
                let head = self.cell_of(job, head, core);
                *head = cells.cell(cells.lower(cells.load(head), &tail, weight));
            }
        }
    }
}
