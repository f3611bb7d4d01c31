//! What one thread does: claim rows, compute them, and hand them over.

use std::ops::Range;
use std::sync::Mutex;

use minplus_hierarchy::{Table, TableRow};
use minplus_host::handover::{Halt, LocalSink, OneRow};
use minplus_host::request::{Columns, Request};
use minplus_host::sample::spread;
use minplus_host::threads::lock;

use crate::context::Context;
use crate::lanes::{Job, Layout, Selection, Sweeper, Swept};
use crate::line::Width;
use crate::plan::{Verdict, most_batch_work};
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

/// What the threads share when they sweep.
pub(crate) struct Sweeping<'a> {
    pub(crate) layout: &'a Layout,
    /// `None` if each batch has targets of its own.
    pub(crate) selection: Option<Selection<'a>>,
    /// So that every thread gets some rows.
    pub(crate) most_rows: usize,
    pub(crate) is_forced: bool,
    pub(crate) findings: Mutex<Findings>,
}

/// What one query's batches have shown. It is forgotten with the query.
#[derive(Clone, Copy)]
pub(crate) struct Findings {
    /// The narrowest lanes that have not overflowed.
    pub(crate) width: Width,
    pub(crate) verdict: Verdict,
    /// Whether some thread had no memory for a batch.
    pub(crate) is_short_of_memory: bool,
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
    searcher: Searcher,
    sweeper: Sweeper,
    table_row: TableRow,
    pub(crate) tally: Tally,
}

impl Worker {
    pub(crate) fn new() -> Self {
        let (sweeper, table_row, tally) = Default::default();
        Self { searcher: Searcher::new(), sweeper, table_row, tally }
    }

    pub(crate) fn lacking_batch_bytes(&self, vertex_count: usize) -> u128 {
        self.sweeper.lacking_bytes(vertex_count)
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

    /// Sweeps a batch from a sample of the vertices to `columns`. Gives the lanes, no narrower than
    /// `width`, that hold its costs, and the work that it took: `usize::MAX` if it was given up.
    pub(crate) fn try_out(
        &mut self,
        context: Context<'_>,
        layout: &Layout,
        columns: Columns<'_>,
        mut width: Width,
    ) -> Result<(Width, usize), Halt> {
        let (sample, selection) =
            (context.some_vertices(), &Selection::for_rows(layout, context, columns, &(0..0))?);
        loop {
            let sources = &sample[..sample.len().min(width.lane_count())];
            let most_work = most_batch_work(context.profile, width.lane_count());
            let job = Job { context, layout, selection, sources, cutoff: None, width, most_work };
            match self.sweeper.sweep(&job, &mut self.searcher)? {
                Swept::Exact(work) => return Ok((width, work)),
                Swept::Overflowed => width = width.wider(),
                Swept::GivenUp => return Ok((width, usize::MAX)),
            }
        }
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

    /// A thread that has no memory for a batch searches the rows that it has claimed, and leaves
    /// the rest to the others.
    pub(crate) fn sweep_all(
        &mut self,
        context: Context<'_>,
        request: &Request<'_>,
        sweeping: &Sweeping<'_>,
        sink: &mut LocalSink<'_>,
    ) -> Result<(), Halt> {
        let mut rows = 0..0;
        loop {
            let mut width = lock(&sweeping.findings).width;
            // Lanes that hold the cutoff are exact.
            width = request.cutoff.map_or(width, |cutoff| width.min(Width::holding(cutoff)));
            if rows.is_empty() {
                let most = width.lane_count().min(sweeping.most_rows);
                let Some(claimed) = context.schedule.claim(most) else { return Ok(()) };
                rows = claimed;
            }
            let batch = rows.start..rows.end.min(rows.start + width.lane_count());
            match self.sweep(context, request, sweeping, batch.clone(), width, sink) {
                Ok(Swept::Exact(_)) => rows.start = batch.end,
                Ok(Swept::Overflowed) => {
                    let mut findings = lock(&sweeping.findings);
                    findings.width = findings.width.max(width.wider());
                }
                Ok(Swept::GivenUp) => {
                    sweeping.judge(context, Verdict::Futile);
                    let rows = std::mem::take(&mut rows);
                    self.search(context, request, &Searching::default(), rows, sink)?;
                }
                // A batch claims all its memory before the sink sees any of it.
                Err(Halt::OutOfMemory(_)) => {
                    self.sweeper = Sweeper::default();
                    lock(&sweeping.findings).is_short_of_memory = true;
                    return self.search(context, request, &Searching::default(), rows, sink);
                }
                Err(halt) => return Err(halt),
            }
        }
    }

    fn search(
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

    /// Sweeps `rows`, and hands them over if they are exact.
    fn sweep(
        &mut self,
        context: Context<'_>,
        request: &Request<'_>,
        sweeping: &Sweeping<'_>,
        rows: Range<usize>,
        width: Width,
        sink: &mut LocalSink<'_>,
    ) -> Result<Swept, Halt> {
        context.schedule.poll()?;
        let (layout, mut own) = (sweeping.layout, None);
        let selection = match &sweeping.selection {
            Some(selection) => selection,
            None => own.insert(Selection::for_rows(layout, context, request.columns, &rows)?),
        };
        let most_work = match sweeping.is_forced {
            true => usize::MAX,
            false => most_batch_work(context.profile, rows.len()),
        };
        let (sources, cutoff) = (&request.sources[rows.clone()], request.cutoff);
        let job = Job { context, layout, selection, sources, cutoff, width, most_work };
        let swept = self.sweeper.sweep(&job, &mut self.searcher)?;
        if let Swept::Exact(work) = swept {
            sweeping.judge(context, Verdict::of(context.profile, work));
            context.schedule.deliver(sink, &mut self.sweeper.rows(&job, rows.start)?)?;
        }
        Ok(swept)
    }
}

impl Sweeping<'_> {
    /// A worse verdict than before stops the threads, so that the plan can be made again.
    fn judge(&self, context: Context<'_>, verdict: Verdict) {
        let mut findings = lock(&self.findings);
        if verdict > findings.verdict && !self.is_forced {
            findings.verdict = verdict;
            context.schedule.pause();
        }
    }
}
