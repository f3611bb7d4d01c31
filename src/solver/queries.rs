//! Puts a request to a back end that knows only the HAL's queries.

use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::sync::OnceLock;

use minplus_host::memory::{Grow, OutOfMemory, collect};
use minplus_host::request::{Columns, Request};

use super::error::{NeededBy, SolverError};
use crate::{Block, DenseBlock, Outcome, Query, SharedSink, VertexId};

/// Rows with targets of their own become tables of all their targets, so many rows at a time: enough
/// to fill a GPU's batch, and few enough that a table is not much wider than it must be.
const ROWS_PER_TABLE: usize = 1024;
const WHAT: &str = "the list of targets";

/// Has `dispatch` answer `request` on a graph with so many vertices.
pub(super) fn as_queries(
    request: &Request<'_>,
    vertex_count: usize,
    sink: &dyn SharedSink<u64>,
    mut dispatch: impl FnMut(&Query<'_, u64>, &dyn SharedSink<u64>) -> Result<Outcome, SolverError>,
) -> Result<Outcome, SolverError> {
    let mut numbers = Vec::new();
    let query = as_query(request, vertex_count, &mut numbers)?;
    let Columns::PerRow { offsets, targets } = request.columns else {
        return dispatch(&query, sink);
    };
    for first in (0..request.row_count()).step_by(ROWS_PER_TABLE) {
        let end = request.row_count().min(first + ROWS_PER_TABLE);
        let own = targets[offsets[first]..offsets[end]].iter().copied();
        let mut all = collect(own).needed_by(WHAT)?;
        all.sort_unstable();
        all.dedup();
        let mut table = query.targets(&all);
        table.sources = &request.sources[first..end];
        let picker = Picker { request, first, all: &all, sink, failure: OnceLock::new() };
        let outcome = dispatch(&table, &picker)?;
        picker.failure.into_inner().map_or(Ok(()), Err).needed_by(WHAT)?;
        if outcome == Outcome::Cancelled {
            return Ok(outcome);
        }
    }
    Ok(Outcome::Complete)
}

/// The query for `request`, less any targets that a row has to itself. `numbers` is room for a list.
pub(super) fn as_query<'a>(
    request: &Request<'a>,
    vertex_count: usize,
    numbers: &'a mut Vec<VertexId>,
) -> Result<Query<'a, u64>, SolverError> {
    let mut query = Query::new(request.sources);
    (query.nearest, query.cutoff) = (request.nearest, request.cutoff);
    Ok(match request.columns {
        Columns::First(count) if count < vertex_count => {
            *numbers = collect((0..count as u32).map(VertexId)).needed_by(WHAT)?;
            query.targets(numbers)
        }
        Columns::Listed(targets) => query.targets(targets),
        Columns::First(_) | Columns::PerRow { .. } => query,
    })
}

/// Cuts each row of a table down to that row's own targets.
struct Picker<'a> {
    request: &'a Request<'a>,
    /// The request's row that is the table's first.
    first: usize,
    /// The table's targets, rising.
    all: &'a [VertexId],
    sink: &'a dyn SharedSink<u64>,
    failure: OnceLock<OutOfMemory>,
}

impl SharedSink<u64> for Picker<'_> {
    fn accept(&self, block: &mut dyn Block<u64>) -> ControlFlow<()> {
        let mut words = Vec::new();
        (0..block.row_count()).try_for_each(|at| {
            let (index, row) = (self.first + block.index(at), block.row(at).words());
            let own = self.request.columns.targets_of(index).unwrap_or_default();
            let word_of = |target| row[self.all.partition_point(|other| other < target)];
            words.clear();
            if let Err(error) = words.try_extend(own.iter().map(word_of)) {
                self.failure.get_or_init(|| error);
                return ControlFlow::Break(());
            }
            self.sink.accept(&mut DenseBlock::new(index, 1, &words, self.request.cutoff))
        })
    }

    fn window(&self) -> Option<NonZeroUsize> {
        self.sink.window()
    }

    fn is_cancelled(&self) -> bool {
        self.sink.is_cancelled()
    }
}
