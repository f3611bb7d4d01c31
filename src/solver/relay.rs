//! What stands between a back end and the caller's sink, on the back end's own threads.

use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use minplus_host::memory::Grow;
use minplus_host::request::{Columns, Request};

use super::OnSaturation;
use super::check::{self, ScratchPool};
use super::engine::{Engine, Report};
use super::error::{NeededBy, SolverError};
use super::from_targets::FromTargets;
use super::graph::SplitGraph;
use super::hardware::Hardware;
use super::monitor::Monitor;
use crate::{Block, Cost, DenseBlock, Outcome, Row, SharedSink};

/// Checks rows, refuses saturated costs, counts progress and passes on a cancellation.
pub(super) struct Relay<'a> {
    /// What the sink is owed.
    pub request: &'a Request<'a>,
    sink: &'a dyn SharedSink<u64>,
    pub graph: &'a SplitGraph,
    monitor: &'a Monitor,
    /// What rows are checked with, if they are.
    checks: Option<&'a ScratchPool>,
    refuses_saturation: bool,
    failure: OnceLock<SolverError>,
    /// Rows that the monitor has counted before they came.
    counted_ahead: AtomicUsize,
}

impl<'a> Relay<'a> {
    pub fn new(
        request: &'a Request<'a>,
        sink: &'a dyn SharedSink<u64>,
        graph: &'a SplitGraph,
        monitor: &'a Monitor,
        checks: Option<&'a ScratchPool>,
        on_saturation: OnSaturation,
    ) -> Self {
        let may_saturate = graph.may_saturate && request.binding_cutoff().is_none();
        let refuses_saturation = may_saturate && on_saturation == OnSaturation::Fail;
        let (failure, counted_ahead) = Default::default();
        Self { request, sink, graph, monitor, checks, refuses_saturation, failure, counted_ahead }
    }

    pub fn run(
        self,
        engine: &mut dyn Engine,
        hardware: &Hardware,
    ) -> (Result<Outcome, SolverError>, Report) {
        // The checker can judge only a row from a source.
        let reversed =
            self.checks.is_none().then(|| FromTargets::answer(&self, hardware, engine)).flatten();
        let (outcome, report) = reversed.unwrap_or_else(|| self.ask(engine));
        (outcome.and_then(|outcome| self.conclude(outcome)), report)
    }

    /// Has the monitor count so many rows now, and not when they come.
    pub fn count_ahead(&self, rows: usize) {
        self.counted_ahead.fetch_add(rows, Relaxed);
        self.monitor.advance(rows);
    }

    /// What the back end is asked. The checker can judge only a full row.
    pub fn asked(&self) -> Request<'a> {
        let full = self.checks.map(|_| Columns::First(self.graph.vertex_count()));
        Request { columns: full.unwrap_or(self.request.columns), ..*self.request }
    }

    fn ask(&self, engine: &mut dyn Engine) -> (Result<Outcome, SolverError>, Report) {
        // A back end need not look for a cancellation during a short search.
        if self.monitor.is_cancelled() {
            return (
                Ok(Outcome::Cancelled),
                Report { prepare: Default::default(), ..engine.report() },
            );
        }
        (engine.run(self.graph.get(), &self.asked(), self), engine.report())
    }

    pub fn conclude(self, outcome: Outcome) -> Result<Outcome, SolverError> {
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
        pool: &ScratchPool,
    ) -> Result<ControlFlow<()>, SolverError> {
        let mut selected = Vec::new();
        for at in 0..block.row_count() {
            let index = block.index(at);
            // The query's cutoff, so that a row cannot excuse itself with a lower one.
            let full = Row::new(block.row(at).words(), self.request.cutoff);
            check::check_split(self.graph, self.request.sources_of(index), full, pool)?;
            let words = match self.request.columns.targets_of(index) {
                None => &full.words()[..self.request.columns.count_of(index)],
                Some(targets) => {
                    let words = targets.iter().map(|target| full.words()[target.index()]);
                    selected.clear();
                    selected.try_extend(words).needed_by("a row")?;
                    &selected
                }
            };
            let mut row = DenseBlock::new(index, 1, words, self.request.cutoff);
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
        let (flow, rows) = (self.sink.accept(block), block.row_count());
        let use_up = |ahead: usize| (ahead > 0).then(|| ahead.saturating_sub(rows));
        let ahead = self.counted_ahead.try_update(Relaxed, Relaxed, use_up).unwrap_or(0);
        self.monitor.advance(rows.saturating_sub(ahead));
        Ok(flow)
    }

    fn overflow_in(&self, block: &mut dyn Block<u64>, at: usize) -> SolverError {
        let sources = self.request.sources_of(block.index(at));
        let column = block.row(at).words().iter().position(|&word| word == u64::SATURATED);
        let column = column.unwrap_or_default();
        SolverError::Overflow {
            source: check::only_source(self.graph.split(), sources),
            target: self.request.columns.vertex_at(block.index(at), column),
        }
    }
}

impl SharedSink<u64> for Relay<'_> {
    fn accept(&self, block: &mut dyn Block<u64>) -> ControlFlow<()> {
        if self.monitor.is_cancelled() {
            return ControlFlow::Break(());
        }
        let passed = match self.checks {
            Some(pool) => self.check_and_pass(block, pool),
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

    fn needs_rows(&self) -> bool {
        // An overflow is reported with its target, which only the row tells.
        self.checks.is_some() || self.refuses_saturation || self.sink.needs_rows()
    }
}
