//! A table of many sources and few targets, searched from the targets on the reversed graph.
//!
//! That graph and its engine last for one query, so the solver is left as it was.

use std::ops::{ControlFlow, Range};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use minplus_host::handover::{Batch, Halt, Handover, RawRow, Schedule, SharedRows};
use minplus_host::memory::{filled, zeroed};
use minplus_host::request::{Columns, Request};
use minplus_host::simd::Instructions;
use minplus_host::words::Words;

use super::engine::{Engine, Report, outcome_of};
use super::error::{NeededBy, SolverError};
use super::hardware::Hardware;
use super::relay::Relay;
use crate::{Block, Cost, Outcome, SharedSink, Summary, VertexId};

const WHAT: &str = "a table from its targets";
/// No row is known until every target has been searched, so the costs are held meanwhile. A table of
/// more than these 64 MB is made in parts, each of which searches from all the targets again.
const MOST_COSTS: usize = 1 << 23;
/// A thread hands over about this many costs at a time, which is also enough to pay for starting it.
const BLOCK_COSTS: usize = 1 << 14;

pub(super) struct FromTargets<'a> {
    relay: &'a Relay<'a>,
    hardware: &'a Hardware,
    targets: &'a [VertexId],
    /// The sources in one part.
    part_len: usize,
    /// Whether a target's column has a cost for each vertex, since the sources are more, as points often are.
    is_by_vertex: bool,
}

impl<'a> FromTargets<'a> {
    /// Answers the relay's request, unless `forward` had better, or has to for want of memory.
    pub fn answer(
        relay: &'a Relay<'a>,
        hardware: &'a Hardware,
        forward: &mut dyn Engine,
    ) -> Option<(Result<Outcome, SolverError>, Report)> {
        let &Relay { request, graph, .. } = relay;
        let (Columns::Listed(targets @ [_, ..]), rows) = (request.columns, request.row_count())
        else {
            return None;
        };
        let longest = (MOST_COSTS / targets.len()).max(1);
        let is_by_vertex = graph.vertex_count() < rows.min(longest);
        let parts = if is_by_vertex { 1 } else { rows.div_ceil(longest) };
        let reversed_rows = parts.saturating_mul(targets.len());
        let is_cancelled = || relay.is_cancelled();
        if reversed_rows >= rows / 2
            || !forward.gives_way(graph.get(), request, reversed_rows, &is_cancelled)
        {
            return None;
        }
        let (this, mut report) =
            (Self { relay, hardware, targets, part_len: rows.div_ceil(parts), is_by_vertex }, None);
        let outcome = this.run(&mut report);
        // No row may come twice, so the other way can take over only from the start.
        report.map(|report| (outcome, report))
    }

    /// Gives a `report` once rows are on their way to the sink.
    fn run(&self, report: &mut Option<Report>) -> Result<Outcome, SolverError> {
        let &Relay { request, graph, .. } = self.relay;
        let is_cancelled = || self.relay.is_cancelled();
        let team = self.hardware.team(&is_cancelled);
        let reversed = match graph.reversed(team) {
            Ok(reversed) => reversed,
            Err(halt) => return outcome_of(Err(halt), WHAT),
        };
        let mut engine = self.hardware.for_other_edges().bind(&reversed)?;
        let longest = if self.is_by_vertex { graph.vertex_count() } else { self.part_len };
        let mut costs = zeroed(longest * self.targets.len()).needed_by(WHAT)?;

        let (cutoff, instructions) = (request.cutoff, team.instructions);
        let sink = Handover { sink: self.relay, cutoff, instructions };
        let schedule = Schedule::new(&sink, request.row_count());
        let block_len = BLOCK_COSTS.div_ceil(self.targets.len());
        let threads = team.threads.min(self.part_len.div_ceil(block_len));
        let mut rooms = Vec::from_iter((0..threads).map(|_| Vec::new()));
        for room in &mut rooms {
            *room = filled(self.targets.len(), 0).needed_by(WHAT)?;
        }

        for (sources, first) in
            request.sources.chunks(self.part_len).zip((0..).step_by(self.part_len))
        {
            let part = first..first + sources.len();
            let wanted =
                if self.is_by_vertex { Columns::First(longest) } else { Columns::Listed(sources) };
            let column_len = wanted.count_of(0);
            let costs = &mut costs[..column_len * self.targets.len()];
            let columns = SharedRows::new(costs, column_len).needed_by(WHAT)?;
            let store = Store { relay: self.relay, columns, rows: part.len(), stored: 0.into() };
            let asked = Request { sources: self.targets, columns: wanted, ..*request };
            let outcome = engine.run(reversed.get(), &asked, &store)?;
            *report =
                Some(Report { method: "reversed", prepare: Default::default(), ..engine.report() });
            drop(store);
            if outcome == Outcome::Cancelled {
                return Ok(outcome);
            }
            let delivered = schedule.run(&mut rooms, |room, sink| {
                while let Some(rows) = schedule.claim_before(part.end, block_len) {
                    schedule.poll()?;
                    let place = |row: usize| match self.is_by_vertex {
                        true => sources[row].index(),
                        false => row - first,
                    };
                    let mut rows = Rows { costs, column_len, place, rows, room, instructions };
                    schedule.deliver(sink, &mut rows)?;
                }
                Ok::<_, Halt>(())
            });
            if delivered.is_err() {
                return outcome_of(delivered, WHAT);
            }
        }
        Ok(Outcome::Complete)
    }
}

/// Keeps each target's row on the reversed graph, which is a column of the table.
struct Store<'a> {
    relay: &'a Relay<'a>,
    columns: SharedRows<'a, u64>,
    /// Of the table.
    rows: usize,
    stored: AtomicUsize,
}

impl SharedSink<u64> for Store<'_> {
    fn accept(&self, block: &mut dyn Block<u64>) -> ControlFlow<()> {
        for at in 0..block.row_count() {
            self.columns.take(block.index(at)).copy_from_slice(block.row(at).words());
            // The searches take the time, so each counts for its share of the rows.
            let (stored, share) = (self.stored.fetch_add(1, Relaxed), |count| {
                count * self.rows / self.columns.count()
            });
            self.relay.count_ahead(share(stored + 1) - share(stored));
        }
        ControlFlow::Continue(())
    }

    fn is_cancelled(&self) -> bool {
        self.relay.is_cancelled()
    }
}

/// Some rows of a part of the table, whose costs lie column after column.
struct Rows<'a, Place> {
    costs: &'a [u64],
    column_len: usize,
    /// Where a row's cost is in each column.
    place: Place,
    rows: Range<usize>,
    room: &'a mut [u64],
    instructions: Instructions,
}

impl<Place: Fn(usize) -> usize> Batch for Rows<'_, Place> {
    fn rows(&self) -> Range<usize> {
        self.rows.clone()
    }

    fn column_count(&self) -> usize {
        self.room.len()
    }

    fn row(&mut self, at: usize) -> RawRow<'_> {
        let first = (self.place)(self.rows.start + at);
        let costs = self.costs[first..].iter().step_by(self.column_len);
        self.room.iter_mut().zip(costs).for_each(|(word, &cost)| *word = cost);
        RawRow { words: Words::U64(self.room), far: u64::UNREACHABLE, reached: None }
    }

    fn summary(&mut self, at: usize) -> Summary {
        let instructions = self.instructions;
        self.row(at).summary(instructions)
    }
}
