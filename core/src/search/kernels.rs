//! Harish and Narayanan's two kernels, as Hardin and Hardin formalised them. They are the
//! reference that the GPU's kernels and the ACL2 model are compared with.

use core::mem;
use core::ops::Range;

use super::sealed::Resume;
use crate::budget::{Budget, Spent, finished};
use crate::cost::limit_of;
use crate::{Buffer, Cost, Error, Row, Search, Stop, Subgraph, VertexId, Weight};

/// The paper's search: relax and commit in turn, until no vertex is masked.
///
/// It takes at most a round for each vertex. On road networks it is many times slower than
/// [`QueueSearch`](crate::QueueSearch). It honours a cutoff, but does not stop early for one or for
/// a target. Starting over in mid-search clears the mask, which takes a byte's write a vertex.
///
/// [`relax`](Self::relax) and [`commit`](Self::commit) run it a kernel at a time:
///
/// ```
/// use minplus_core::{Graph, KernelSearch, Search, Stop, VertexId};
///
/// let graph = Graph::new(&[0, 2, 3, 3], &[1, 2, 2], &[4u8, 9, 3])?;
/// let (mut mask, mut costs, mut updating) = ([false; 3], [0u16; 3], [0u16; 3]);
/// let mut search = KernelSearch::new(graph, &mut mask, &mut costs, &mut updating)?;
/// search.start(&[VertexId(0)], Stop::NEVER)?;
/// search.relax();
/// assert_eq!(search.updating_costs(), [0, 4, 9]);
/// assert!(search.commit());
/// assert_eq!(search.mask(), [false, true, true]);
/// assert_eq!(search.finish().words(), [0, 4, 7]);
/// # Ok::<(), minplus_core::Error>(())
/// ```
#[derive(Debug)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct KernelSearch<'a, W, C> {
    graph: Subgraph<'a, W>,
    mask: &'a mut [bool],
    costs: &'a mut [C],
    updating: &'a mut [C],
    cutoff: Option<C>,
    phase: Phase,
    /// The vertices that this phase has still to visit.
    vertices: Range<usize>,
    /// The slots still to relax of the vertex last visited, and its cost.
    slots: Range<usize>,
    tail_cost: C,
    any_masked: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
enum Phase {
    Reset,
    Relax,
    Commit,
    Trim,
    Done,
}

impl<'a, W: Weight, C: Cost> KernelSearch<'a, W, C> {
    /// Kernel 1. Each masked vertex loses its mask, and lowers the updating cost of each of its
    /// edges' heads to its own cost plus the weight.
    fn relax_kernel(&mut self, budget: &mut Budget) -> Result<(), Spent> {
        loop {
            for (slot, head, weight) in self.graph.whole.arcs(budget.afford(&mut self.slots)) {
                if let Some(updating) = self.updating.get_mut(head.index())
                    && self.graph.is_open(slot)
                {
                    *updating = self.tail_cost.extend(weight).min(*updating);
                }
            }
            budget.spend()?;
            let Some(vertex) = self.vertices.next() else { return Ok(()) };
            if let (Some(mask), Some(&cost)) = (self.mask.get_mut(vertex), self.costs.get(vertex))
                && mem::take(mask)
            {
                self.slots = self.graph.whole.slots(VertexId(vertex as u32));
                self.tail_cost = cost;
            }
        }
    }

    /// Kernel 2. Each vertex whose updating cost is below its cost takes it, and is masked.
    fn commit_kernel(&mut self, budget: &mut Budget) -> Result<(), Spent> {
        let mut any_masked = self.any_masked;
        let result = self.for_each_vertex(budget, |mask, cost, updating| {
            if *updating < *cost {
                (*cost, *mask, any_masked) = (*updating, true, true);
            }
            *updating = *cost;
        });
        self.any_masked = any_masked;
        result
    }

    /// A search of `graph` in lent memory, whose contents do not matter.
    ///
    /// # Errors
    /// [`Error::TooSmall`] if an array has less than an entry a vertex.
    pub fn new(
        graph: impl Into<Subgraph<'a, W>>,
        mask: &'a mut [bool],
        costs: &'a mut [C],
        updating_costs: &'a mut [C],
    ) -> Result<Self, Error> {
        let graph = graph.into();
        let vertex_count = graph.whole.vertex_count();
        let mask = Buffer::Mask.take(mask, vertex_count)?;
        mask.fill(false);
        Ok(Self {
            graph,
            mask,
            costs: Buffer::Costs.take(costs, vertex_count)?,
            updating: Buffer::UpdatingCosts.take(updating_costs, vertex_count)?,
            cutoff: None,
            phase: Phase::Reset,
            vertices: 0..vertex_count,
            slots: 0..0,
            tail_cost: C::ZERO,
            any_masked: false,
        })
    }

    /// Runs to the end of this round's first kernel.
    pub fn relax(&mut self) {
        self.run_while(|phase| matches!(phase, Phase::Reset | Phase::Relax));
    }

    /// Runs to the end of this round's second kernel, and tells whether any vertex is masked.
    pub fn commit(&mut self) -> bool {
        self.relax();
        self.run_while(|phase| phase == Phase::Commit);
        self.any_masked
    }

    /// As [`finish`](Search::finish), for a row that lasts as long as the lent memory.
    #[inline]
    pub fn into_row(mut self) -> Row<'a, C> {
        let cutoff = self.finish().cutoff();
        Row::new(self.costs, cutoff)
    }

    /// The mask, as the last kernel left it.
    pub fn mask(&self) -> &[bool] {
        self.mask
    }

    /// The costs, as the last kernel left them.
    pub fn committed_costs(&self) -> &[C] {
        self.costs
    }

    /// The updating costs, as the last kernel left them.
    pub fn updating_costs(&self) -> &[C] {
        self.updating
    }

    fn run_while(&mut self, goes_on: impl Fn(Phase) -> bool) {
        while goes_on(self.phase) {
            // If even this budget runs out, the phase is unchanged and the loop comes back to it.
            let _ = self.run_phase(&mut Budget(usize::MAX));
        }
    }

    fn run_phase(&mut self, budget: &mut Budget) -> Result<(), Spent> {
        self.phase = match self.phase {
            Phase::Reset => {
                self.for_each_vertex(budget, |is_source, cost, updating| {
                    *cost = if *is_source { C::ZERO } else { C::UNREACHABLE };
                    *updating = *cost;
                })?;
                Phase::Relax
            }
            Phase::Relax => {
                self.relax_kernel(budget)?;
                self.any_masked = false;
                Phase::Commit
            }
            Phase::Commit => {
                self.commit_kernel(budget)?;
                match (self.any_masked, self.cutoff) {
                    (true, _) => Phase::Relax,
                    (false, Some(_)) => Phase::Trim,
                    (false, None) => Phase::Done,
                }
            }
            Phase::Trim => {
                let limit = limit_of(self.cutoff);
                self.for_each_vertex(budget, |_, cost, _| {
                    *cost = if *cost > limit { C::UNREACHABLE } else { *cost };
                })?;
                Phase::Done
            }
            Phase::Done => Phase::Done,
        };
        self.vertices = 0..self.costs.len();
        Ok(())
    }

    /// Hands `visit` the mask, cost and updating cost of each vertex that this phase has left.
    #[inline]
    fn for_each_vertex(
        &mut self,
        budget: &mut Budget,
        mut visit: impl FnMut(&mut bool, &mut C, &mut C),
    ) -> Result<(), Spent> {
        let part = budget.afford(&mut self.vertices);
        let masks = self.mask.get_mut(part.clone()).unwrap_or_default();
        let costs = self.costs.get_mut(part.clone()).unwrap_or_default();
        let updating = self.updating.get_mut(part).unwrap_or_default();
        for ((mask, cost), updating) in masks.iter_mut().zip(costs).zip(updating) {
            visit(mask, cost, updating);
        }
        finished(&self.vertices)
    }
}

impl<W: Weight, C: Cost> Search<C> for KernelSearch<'_, W, C> {
    fn start(&mut self, sources: &[VertexId], stop: Stop<C>) -> Result<(), Error> {
        stop.check(sources, self.costs.len())?;
        if !self.is_done() {
            self.mask.fill(false);
        }
        for source in sources {
            if let Some(mask) = self.mask.get_mut(source.index()) {
                *mask = true;
            }
        }
        (self.cutoff, self.phase) = (stop.cutoff, Phase::Reset);
        (self.vertices, self.slots) = (0..self.costs.len(), 0..0);
        Ok(())
    }
}

impl<W: Weight, C: Cost> Resume<C> for KernelSearch<'_, W, C> {
    fn resume(&mut self, budget: &mut Budget) -> Result<(), Spent> {
        while !self.is_done() {
            self.run_phase(budget)?;
        }
        Ok(())
    }

    fn costs(&self) -> Row<'_, C> {
        Row::new(self.costs, self.cutoff)
    }

    fn is_done(&self) -> bool {
        self.phase == Phase::Done
    }
}
