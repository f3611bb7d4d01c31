//! Full rows, handed to threads that each keep some memory from block to block.

use std::num::NonZeroUsize;
use std::ops::{ControlFlow, Range};
use std::sync::{Mutex, OnceLock, PoisonError};

use minplus_host::memory::{OutOfMemory, zeroed};
use minplus_host::request::{Columns, Request};
use minplus_host::threads::lock;

use super::WHAT;
use super::walk::LANES;
use crate::solver::OnSaturation;
use crate::{Block, Outcome, Query, SharedSink, Solver, SolverError};

/// Why a query ends early.
pub(super) enum Stop {
    BrokenOff,
    Failed(SolverError),
}

/// Room for some rows, with each vertex's costs in one cache line.
pub(super) struct Interleaved(Vec<u64>);

impl Interleaved {
    pub fn new(vertex_count: usize) -> Result<Self, OutOfMemory> {
        zeroed((vertex_count + 1).saturating_mul(LANES)).map(Self)
    }

    /// The lanes after those of `rows` mean nothing.
    pub fn of(&mut self, block: &mut dyn Block<u64>, rows: Range<usize>) -> &[[u64; LANES]] {
        let (words, vertex_count) = (self.0.as_ptr(), self.0.len() / LANES - 1);
        let skipped = words.align_offset(size_of::<[u64; LANES]>()).min(LANES);
        let costs = &mut self.0[skipped..].as_chunks_mut().0[..vertex_count];
        if !block.interleave(rows.start, costs) {
            for (lane, at) in rows.enumerate() {
                costs.iter_mut().zip(block.row(at).words()).for_each(|(all, &one)| all[lane] = one);
            }
        }
        costs
    }
}

struct Workers<W, New, Take> {
    new: New,
    take: Take,
    window: Option<NonZeroUsize>,
    spare: Mutex<Vec<W>>,
    failure: OnceLock<SolverError>,
}

impl Solver {
    /// Has a worker `take` each block of the query's rows, which have a cost for every vertex of the
    /// split graph. There is a `new` worker for each thread that needs one, and all are given back.
    pub(super) fn share_rows<W: Send>(
        &mut self,
        query: &Query<'_, u64>,
        window: Option<NonZeroUsize>,
        new: impl Fn() -> Result<W, OutOfMemory> + Sync,
        take: impl Fn(&mut W, &mut dyn Block<u64>) -> Result<(), Stop> + Sync,
    ) -> Result<(Outcome, Vec<W>), SolverError> {
        let starts = self.graph.split().starts_of(query.sources)?;
        let columns = Columns::First(self.graph.vertex_count());
        let request =
            Request { sources: &starts, nearest: query.nearest, columns, cutoff: query.cutoff };
        let workers =
            Workers { new, take, window, spare: Mutex::default(), failure: OnceLock::new() };
        let outcome = self.run(&request, &workers, OnSaturation::Pass, self.verifies)?;
        workers.failure.into_inner().map_or(Ok(()), Err)?;
        Ok((outcome, workers.spare.into_inner().unwrap_or_else(PoisonError::into_inner)))
    }
}

impl<W: Send, New, Take> SharedSink<u64> for Workers<W, New, Take>
where
    New: Fn() -> Result<W, OutOfMemory> + Sync,
    Take: Fn(&mut W, &mut dyn Block<u64>) -> Result<(), Stop> + Sync,
{
    fn accept(&self, block: &mut dyn Block<u64>) -> ControlFlow<()> {
        let spare = lock(&self.spare).pop();
        let worker = spare.map_or_else(&self.new, Ok).map_err(Stop::from);
        match worker.and_then(|mut worker| (self.take)(&mut worker, block).map(|()| worker)) {
            Ok(worker) => {
                lock(&self.spare).push(worker);
                return ControlFlow::Continue(());
            }
            Err(Stop::BrokenOff) => {}
            Err(Stop::Failed(failure)) => drop(self.failure.set(failure)),
        }
        ControlFlow::Break(())
    }

    fn window(&self) -> Option<NonZeroUsize> {
        self.window
    }

    fn is_cancelled(&self) -> bool {
        self.failure.get().is_some()
    }
}

impl From<SolverError> for Stop {
    fn from(error: SolverError) -> Self {
        Self::Failed(error)
    }
}

impl From<OutOfMemory> for Stop {
    fn from(error: OutOfMemory) -> Self {
        Self::Failed(SolverError::too_large(WHAT, error))
    }
}
