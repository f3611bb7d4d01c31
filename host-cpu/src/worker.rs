//! What one thread does: claim rows, compute them, and hand them over.

use std::ops::Range;

use minplus_hierarchy::{Table, TableRow};
use minplus_host::handover::{Halt, LocalSink, OneRow};
use minplus_host::request::{Columns, Request};
use minplus_host::sample::spread;

use crate::context::Context;
use crate::lanes::{RowBuffers, Single};
use crate::search::{ColumnIndex, Goal, Rho, Searcher};

/// A probe starts one search for every so many rows, which keeps it a small part of the query,
const ROWS_PER_PROBE: usize = 16;
/// and at most so many, which are enough to outvote an odd source.
const MOST_PROBES: usize = 8;
/// A row of a batch takes about as long as searching one part in this many of the graph.
const LOCAL_SHARE: usize = 16;
/// With neither a cutoff nor targets, a search is local only on an island. Few are, so the probe
/// spends less on finding out.
const ISLAND_SHARE: usize = 256;
/// A search that was broken off is counted as this many times as long as it had been.
const BROKEN_OFF_FACTOR: usize = 4;

/// What the threads share when they search.
#[derive(Default)]
pub(crate) struct Searching {
    pub(crate) rho: Option<Rho>,
    pub(crate) index: Option<ColumnIndex>,
}

/// A worker's searches since they were last counted.
#[derive(Default)]
pub(crate) struct Tally {
    pub(crate) work: usize,
    pub(crate) used_rho: bool,
}

/// One thread's scratch memory, kept from query to query.
#[repr(align(128))] // So that no two threads write to one cache line.
pub(crate) struct Worker {
    pub(crate) searcher: Searcher,
    pub(crate) single: Single,
    pub(crate) buffers: RowBuffers,
    table_row: TableRow,
    pub(crate) tally: Tally,
}

impl Worker {
    pub(crate) fn new() -> Self {
        let (single, buffers, table_row, tally) = Default::default();
        Self { searcher: Searcher::new(), single, buffers, table_row, tally }
    }

    /// The mean work of the searches that are left, if they reach so little of the graph that no sweep
    /// can win. It begins with the first row, and hands over those that end in their turn.
    pub(crate) fn probe(
        &mut self,
        context: Context<'_>,
        request: &Request<'_>,
        sink: &mut LocalSink<'_>,
    ) -> Result<Option<usize>, Halt> {
        let rows = context.schedule.unclaimed();
        let is_bounded = request.cutoff.is_some() || !matches!(request.columns, Columns::First(_));
        let most_work = context.profile.size / if is_bounded { LOCAL_SHARE } else { ISLAND_SHARE };
        let samples = (rows.len() / ROWS_PER_PROBE).clamp(1, MOST_PROBES);
        let in_turn = if rows.len() <= MOST_PROBES { rows.len() } else { 1 };
        let (mut tried, mut spent) = (0, 0);
        for at in (0..in_turn).chain(spread(rows.len() - in_turn, MOST_PROBES - 1)) {
            // A source at a dead end says little of the others, and leaves time to try one more.
            if tried >= samples && spent > most_work / MOST_PROBES {
                break;
            }
            let goal = Goal { most_work, ..Goal::of(request, rows.start + at) };
            let ending = self.searcher.run(context, &goal)?;
            let is_next = rows.start + at == context.schedule.unclaimed().start;
            if is_next
                && !ending.is_broken_off
                && let Some(row) = context.schedule.claim(1)
            {
                self.deliver(context, request, row.start, None, sink)?;
            }
            spent += ending.work * if ending.is_broken_off { BROKEN_OFF_FACTOR } else { 1 };
            if spent > most_work * samples {
                return Ok(None);
            }
            tried += 1;
        }
        Ok(Some(spent / tried.max(1)))
    }

    pub(crate) fn search_all(
        &mut self,
        context: Context<'_>,
        request: &Request<'_>,
        searching: &Searching,
        sink: &mut LocalSink<'_>,
    ) -> Result<(), Halt> {
        while let Some(rows) = context.schedule.claim(1) {
            self.search(context, request, searching, rows, sink)?;
        }
        Ok(())
    }

    pub(crate) fn tabulate_all(
        &mut self,
        context: Context<'_>,
        request: &Request<'_>,
        table: &Table<'_>,
        sink: &mut LocalSink<'_>,
    ) -> Result<(), Halt> {
        while let Some(rows) = context.schedule.claim(1) {
            context.schedule.poll()?;
            let (index, instructions) = (rows.start, context.instructions);
            let row = table.row(request.sources[index], request.cutoff, &mut self.table_row)?;
            context.schedule.deliver(sink, &mut OneRow { index, row, instructions })?;
        }
        Ok(())
    }

    pub(crate) fn search(
        &mut self,
        context: Context<'_>,
        request: &Request<'_>,
        searching: &Searching,
        rows: Range<usize>,
        sink: &mut LocalSink<'_>,
    ) -> Result<(), Halt> {
        for index in rows {
            context.schedule.poll()?;
            let goal = Goal { rho: searching.rho, ..Goal::of(request, index) };
            let ending = self.searcher.run(context, &goal)?;
            self.tally.work = self.tally.work.saturating_add(ending.work);
            self.tally.used_rho |= ending.used_rho;
            self.deliver(context, request, index, searching.index.as_ref(), sink)?;
        }
        Ok(())
    }

    /// Hands the last search over as row number `index`.
    fn deliver(
        &mut self,
        context: Context<'_>,
        request: &Request<'_>,
        index: usize,
        column_index: Option<&ColumnIndex>,
        sink: &mut LocalSink<'_>,
    ) -> Result<(), Halt> {
        let (row, instructions) =
            (self.searcher.row(request.columns, index, column_index)?, context.instructions);
        context.schedule.deliver(sink, &mut OneRow { index, row, instructions })
    }
}
