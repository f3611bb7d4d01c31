//! The paper's two kernels as a trait, for hardware that has nothing else.

use minplus_core::{Buffer, Cost, Error, Flaw, KernelSearch, Search, Stop, VertexId, Weight};

use crate::{DenseBlock, Dispatcher, Fault, Outcome, Query, Sink};

/// A mask, a cost and an updating cost for each vertex of a graph, and the two kernels on them.
/// [`KernelSearch`] is the reference: after every round, an implementation's arrays equal its.
pub trait Kernels<C: Cost> {
    /// What can go wrong.
    type Error: Fault;

    /// The number of vertices in the graph.
    fn vertex_count(&self) -> usize;

    /// Masks the sources and sets both their costs to 0. Every other vertex is unmasked and
    /// unreachable.
    ///
    /// # Errors
    /// The device's own, as in the other methods. A reset that succeeds puts any of them right.
    fn reset(&mut self, sources: &[VertexId]) -> Result<(), Self::Error>;

    /// For each masked vertex, in any order: clears its mask, and lowers the updating cost of
    /// each edge's head to the vertex's cost [extended](Cost::extend) by the weight.
    ///
    /// # Errors
    /// The device's own.
    fn relax(&mut self) -> Result<(), Self::Error>;

    /// For each vertex: if its updating cost is below its cost, takes it and sets the mask; then
    /// copies the cost to the updating cost. Tells whether any vertex is masked.
    ///
    /// # Errors
    /// The device's own.
    fn commit(&mut self) -> Result<bool, Self::Error>;

    /// Copies the costs into `costs`, which has an entry for each vertex.
    ///
    /// # Errors
    /// The device's own.
    fn read_costs(&mut self, costs: &mut [C]) -> Result<(), Self::Error>;
}

impl<W: Weight, C: Cost> Kernels<C> for KernelSearch<'_, W, C> {
    type Error = Error;

    fn vertex_count(&self) -> usize {
        Search::vertex_count(self)
    }

    fn reset(&mut self, sources: &[VertexId]) -> Result<(), Error> {
        self.start(sources, Stop::NEVER)
    }

    fn relax(&mut self) -> Result<(), Error> {
        KernelSearch::relax(self);
        Ok(())
    }

    fn commit(&mut self) -> Result<bool, Error> {
        Ok(KernelSearch::commit(self))
    }

    fn read_costs(&mut self, costs: &mut [C]) -> Result<(), Error> {
        let committed = self.committed_costs();
        let costs = Buffer::Costs.take(costs, committed.len())?;
        costs.iter_mut().zip(committed).for_each(|(copy, &cost)| *copy = cost);
        Ok(())
    }
}

/// A [`Dispatcher`] that runs [`Kernels`] round by round, and allocates nothing.
#[derive(Debug)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct RoundLoop<'a, K, C> {
    kernels: K,
    full: &'a mut [C],
    selected: &'a mut [C],
}

impl<'a, K: Kernels<C>, C: Cost> RoundLoop<'a, K, C> {
    /// Wraps `kernels`. `memory` needs an entry for each vertex, and one more for each target of
    /// a query.
    ///
    /// # Errors
    /// [`Error::TooSmall`] if `memory` cannot hold a full row.
    pub fn new(kernels: K, memory: &'a mut [C]) -> Result<Self, Error> {
        let (needed, capacity) = (kernels.vertex_count(), memory.len());
        let too_small = Error::TooSmall { buffer: Buffer::Costs, needed, capacity };
        let (full, selected) = memory.split_at_mut_checked(needed).ok_or(too_small)?;
        Ok(Self { kernels, full, selected })
    }

    /// The kernels that it runs.
    pub const fn kernels(&self) -> &K {
        &self.kernels
    }

    /// Leaves the costs from `sources` in `self.full`, unless the sink is cancelled first.
    fn search(&mut self, sources: &[VertexId], sink: &dyn Sink<C>) -> Result<Outcome, K::Error> {
        self.kernels.reset(sources)?;
        for _ in 0..self.full.len().max(1) {
            if sink.is_cancelled() {
                return Ok(Outcome::Cancelled);
            }
            self.kernels.relax()?;
            if !self.kernels.commit()? {
                self.kernels.read_costs(self.full)?;
                return Ok(Outcome::Complete);
            }
        }
        // Right kernels stop within a round for each vertex, so these would never.
        Err(Error::WrongRow(Flaw::Unsettled).into())
    }
}

impl<K: Kernels<C>, C: Cost> Dispatcher<C> for RoundLoop<'_, K, C> {
    type Error = K::Error;

    fn vertex_count(&self) -> usize {
        self.full.len()
    }

    fn dispatch(
        &mut self,
        query: &Query<'_, C>,
        sink: &mut dyn Sink<C>,
    ) -> Result<Outcome, Self::Error> {
        query.check(self.vertex_count())?;
        Buffer::Results.take(self.selected, query.column_count(0))?;
        for index in 0..query.row_count() {
            if self.search(query.sources_of(index), sink)? == Outcome::Cancelled {
                return Ok(Outcome::Cancelled);
            }
            if let Some(cutoff) = query.cutoff {
                let beyond = self.full.iter_mut().filter(|cost| **cost > cutoff);
                beyond.for_each(|cost| *cost = C::UNREACHABLE);
            }
            let words = query.select(self.full, self.selected)?;
            if sink.accept(&mut DenseBlock::new(index, 1, words, query.cutoff)).is_break() {
                return Ok(Outcome::Cancelled);
            }
        }
        Ok(Outcome::Complete)
    }
}
