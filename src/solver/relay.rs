//! What stands between a back end and the caller's sink, on the back end's own threads.

use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::sync::OnceLock;

use super::check::{self, ScratchPool};
use super::{Engine, Monitor, SolverError, Zones};
use crate::{AnyGraph, Block, Cost, DenseBlock, Outcome, Query, SharedSink};

/// Checks rows, refuses saturated costs, counts progress and passes on a cancellation.
pub(super) struct Relay<'a> {
    /// What the sink is owed, on the split graph.
    pub query: &'a Query<'a, u64>,
    pub sink: &'a dyn SharedSink<u64>,
    pub zones: &'a Zones,
    pub monitor: &'a Monitor,
    /// What rows are checked with, if they are.
    pub checks: Option<(AnyGraph<'a>, &'a ScratchPool)>,
    pub refuses_saturation: bool,
    pub failure: OnceLock<SolverError>,
}

impl Relay<'_> {
    pub fn run(self, engine: &mut dyn Engine) -> Result<Outcome, SolverError> {
        let mut asked = *self.query;
        if self.checks.is_some() {
            asked.targets = None;
        }
        // A short search may never look up, and a list of pairs is many short searches.
        let outcome = if self.monitor.is_cancelled() {
            Outcome::Cancelled
        } else {
            engine.run(&asked, &self)?
        };
        if let Some(failure) = self.failure.into_inner() {
            return Err(failure);
        }
        if outcome == Outcome::Cancelled && self.monitor.take_cancellation() {
            return Err(SolverError::Cancelled);
        }
        Ok(outcome)
    }

    fn check_and_pass(
        &self,
        block: &mut dyn Block<u64>,
        graph: AnyGraph<'_>,
        pool: &ScratchPool,
    ) -> Result<ControlFlow<()>, SolverError> {
        let mut selected = vec![0; self.query.column_count(0)];
        for at in 0..block.row_count() {
            let index = block.index(at);
            // The query's cutoff, so that a row cannot excuse itself with a lower one.
            let full = crate::Row::new(block.row(at).words(), self.query.cutoff);
            check::check_split(graph, self.zones, self.query.sources_of(index), full, pool)?;
            let words = self.query.select(full.words(), &mut selected)?;
            let mut row = DenseBlock::new(index, 1, words, self.query.cutoff);
            if self.is_cancelled() || self.pass(&mut row)?.is_break() {
                return Ok(ControlFlow::Break(()));
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    fn pass(&self, block: &mut dyn Block<u64>) -> Result<ControlFlow<()>, SolverError> {
        if self.refuses_saturation {
            for at in 0..block.row_count() {
                if block.summary(at).saturated > 0 {
                    return Err(self.overflow_in(block, at));
                }
            }
        }
        let flow = self.sink.accept(block);
        self.monitor.advance(block.row_count());
        Ok(flow)
    }

    fn overflow_in(&self, block: &mut dyn Block<u64>, at: usize) -> SolverError {
        let sources = self.query.sources_of(block.index(at));
        let column = block.row(at).words().iter().position(|&word| word == u64::SATURATED);
        let column = column.unwrap_or_default();
        SolverError::Overflow {
            source: check::only_source(self.zones, sources),
            target: super::target_at(self.query, column),
        }
    }
}

impl SharedSink<u64> for Relay<'_> {
    fn accept(&self, block: &mut dyn Block<u64>) -> ControlFlow<()> {
        if self.monitor.is_cancelled() {
            return ControlFlow::Break(());
        }
        let passed = match self.checks {
            Some((graph, pool)) => self.check_and_pass(block, graph, pool),
            None => self.pass(block),
        };
        passed.unwrap_or_else(|failure| {
            self.failure.get_or_init(|| failure);
            ControlFlow::Break(())
        })
    }

    fn window(&self) -> Option<NonZeroUsize> {
        self.sink.window()
    }

    fn is_cancelled(&self) -> bool {
        self.monitor.is_cancelled() || self.failure.get().is_some() || self.sink.is_cancelled()
    }
}
