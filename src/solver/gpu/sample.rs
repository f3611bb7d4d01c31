//! Checking a GPU that the user did not ask for, on a sample of a query's rows.
//!
//! Rows are compared with the CPU's, because the checker can judge only a full row.

use std::hash::{BuildHasher, RandomState};
use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use minplus_host::request::Request;

use crate::solver::backend::Backend;
use crate::solver::engine::Engine;
use crate::solver::error::SolverError;
use crate::{AnyGraph, Block, FaultKind, Outcome, SharedSink, Summary, VertexId};

/// A lone search costs the CPU 4 to 20 times what a row of a batch does, so a sample this thin
/// takes a few hundredths of the time that the CPU would need for the query.
const ROWS_PER_SAMPLE: usize = 256;
/// Enough to catch a driver that is often wrong. A rare fault needs every row verified.
const MOST_SAMPLES: usize = 16;

/// Evenly spaced rows of a query, the first and the last among them.
pub(super) struct Sample<'a> {
    graph: AnyGraph<'a>,
    request: &'a Request<'a>,
    sink: &'a dyn SharedSink<u64>,
    /// The rows' indices in the query, rising.
    rows: Vec<usize>,
    /// A hash of each row, or of its summary if that is all the sink needs, from the first engine that computed it.
    hashes: Vec<OnceLock<u64>>,
    hasher: RandomState,
    has_passed_rows: AtomicBool,
}

impl<'a> Sample<'a> {
    /// `request` has a row for each source, at least one, and the same columns in each.
    pub fn new(
        graph: AnyGraph<'a>,
        request: &'a Request<'a>,
        sink: &'a dyn SharedSink<u64>,
    ) -> Self {
        let count = request.row_count().div_ceil(ROWS_PER_SAMPLE).min(MOST_SAMPLES);
        let (last, gaps) = (request.row_count() as u64 - 1, (count as u64 - 1).max(1));
        let rows = Vec::from_iter((0..count as u64).map(|at| (at * last / gaps) as usize));
        let (hashes, hasher) = (vec![OnceLock::new(); count], RandomState::new());
        Self { graph, request, sink, rows, hashes, hasher, has_passed_rows: false.into() }
    }

    /// Has `engine` compute the sampled rows alone. The first to do so is taken to be right.
    pub fn run_trial(&self, engine: &mut dyn Engine) -> Result<Outcome, SolverError> {
        let sources: Vec<VertexId> =
            self.rows.iter().map(|&row| self.request.sources[row]).collect();
        let trial = Request { sources: &sources, ..*self.request };
        Comparison { sample: self, is_trial: true, wrong_row: OnceLock::new() }.run(engine, &trial)
    }

    /// Has `engine` answer the query, and stops at a sampled row that is wrong.
    pub fn run_query(&self, engine: &mut dyn Engine) -> Result<Outcome, SolverError> {
        Comparison { sample: self, is_trial: false, wrong_row: OnceLock::new() }
            .run(engine, self.request)
    }

    /// Whether any row has reached the sink.
    pub fn has_passed_rows(&self) -> bool {
        self.has_passed_rows.load(Relaxed)
    }
}

/// The sink of one run, which compares the sampled rows as they go by.
struct Comparison<'a> {
    sample: &'a Sample<'a>,
    /// A trial has only the sampled rows, and passes none on.
    is_trial: bool,
    wrong_row: OnceLock<usize>,
}

impl Comparison<'_> {
    fn run(self, engine: &mut dyn Engine, request: &Request<'_>) -> Result<Outcome, SolverError> {
        let outcome = engine.run(self.sample.graph, request, &self)?;
        let Some(row) = self.wrong_row.into_inner() else { return Ok(outcome) };
        let cause = format!("row {row} of the query differs from the CPU's").into();
        Err(SolverError::Backend { backend: Backend::Wgpu, kind: FaultKind::BadReply, cause })
    }
}

impl SharedSink<u64> for Comparison<'_> {
    fn accept(&self, block: &mut dyn Block<u64>) -> ControlFlow<()> {
        let Sample { rows, hashes, hasher, sink, has_passed_rows, .. } = self.sample;
        for at in 0..block.row_count() {
            let index = block.index(at);
            let place = if self.is_trial { Ok(index) } else { rows.binary_search(&index) };
            let Ok(place) = place else { continue };
            let hash = if sink.needs_rows() {
                hasher.hash_one(block.row(at).words())
            } else {
                let Summary { reached, total, farthest, saturated, .. } = block.summary(at);
                hasher.hash_one((reached, total, farthest, saturated))
            };
            if *hashes[place].get_or_init(|| hash) != hash {
                self.wrong_row.get_or_init(|| rows[place]);
                return ControlFlow::Break(());
            }
        }
        if self.is_trial {
            return ControlFlow::Continue(());
        }
        has_passed_rows.store(true, Relaxed);
        sink.accept(block)
    }

    fn window(&self) -> Option<NonZeroUsize> {
        self.sample.sink.window()
    }

    fn is_cancelled(&self) -> bool {
        self.wrong_row.get().is_some() || self.sample.sink.is_cancelled()
    }

    fn needs_rows(&self) -> bool {
        self.sample.sink.needs_rows()
    }
}
