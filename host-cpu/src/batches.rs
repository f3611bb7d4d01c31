//! What one crew does: claim a batch of rows, sweep it, and hand it over.

use std::ops::Range;
use std::sync::Mutex;

use minplus_host::crew::Crew;
use minplus_host::handover::{Halt, LocalSink, OneRow};
use minplus_host::request::{Columns, Request};
use minplus_host::threads::lock;

use crate::context::Context;
use crate::lanes::{BIT_LANES, Job, Layout, Rows, Selection, Summed, Sweeper, Swept};
use crate::line::Width;
use crate::plan::{Verdict, most_batch_work};
use crate::worker::{Searching, Worker};

/// Up to so many full rows are quicker one by one than in the lanes of a batch.
const MOST_SINGLE_ROWS: usize = 3;

/// A crew hands so many rows over first, to see whether the sink reads more than their summaries.
const TRIAL_ROWS: usize = 8;

/// What the crews share.
pub(crate) struct Sweeping<'a> {
    pub(crate) context: Context<'a>,
    pub(crate) request: &'a Request<'a>,
    pub(crate) layout: &'a Layout,
    /// `None` if each batch has targets of its own.
    pub(crate) selection: Option<Selection<'a>>,
    /// So that every crew gets some rows.
    pub(crate) most_rows: usize,
    pub(crate) is_forced: bool,
    pub(crate) findings: Mutex<Findings>,
}

/// What one query's batches have shown. It is forgotten with the query.
#[derive(Clone, Copy)]
pub(crate) struct Findings {
    /// The weight of all edges, for as long as a breadth-first search serves.
    pub(crate) only_weight: Option<u64>,
    /// The narrowest lanes that have not overflowed.
    pub(crate) width: Width,
    pub(crate) verdict: Verdict,
    /// Whether some crew had no memory for a batch.
    pub(crate) is_short_of_memory: bool,
}

struct Member<'a> {
    worker: &'a mut Worker,
    sink: LocalSink<'a>,
}

/// Sweeps a batch from a sample of the vertices to `columns`. Gives the lanes, no narrower than
/// `width`, that hold its costs, and the work that it took: `usize::MAX` if it was given up.
pub(crate) fn try_out(
    context: Context<'_>,
    layout: &Layout,
    columns: Columns<'_>,
    mut width: Width,
) -> Result<(Width, usize), Halt> {
    let sample = context.some_vertices();
    let selection = &Selection::for_rows(layout, context, columns, &(0..0))?;
    let (mut sweeper, mut worker) = (Sweeper::default(), Worker::new());
    loop {
        let sources = &sample[..sample.len().min(width.lane_count())];
        let most_work = most_batch_work(context.profile, width.lane_count());
        let (cutoff, only_weight) = (None, None);
        let job =
            Job { context, layout, selection, sources, cutoff, width, only_weight, most_work };
        match sweeper.sweep(&job, &Crew::alone(), &mut [&mut worker.searcher])? {
            Swept::Exact(work) => return Ok((width, work)),
            Swept::Overflowed => width = width.wider(),
            Swept::GivenUp => return Ok((width, usize::MAX)),
        }
    }
}

impl Sweeping<'_> {
    /// Whether a batch of so many rows is swept one row at a time, and needs no lines.
    pub(crate) fn takes_singly(&self, rows: usize) -> bool {
        rows <= MOST_SINGLE_ROWS
            && self.layout.core_size().0 == 0
            && matches!(self.request.columns, Columns::First(_))
    }

    /// With a thread for each of `workers`. A crew that has no memory for a batch searches the rows
    /// that it has claimed, and leaves the rest to the others.
    pub(crate) fn sweep_all(
        &self,
        sweeper: &mut Sweeper,
        workers: &mut [Worker],
    ) -> Result<(), Halt> {
        Crew::gather(workers.len(), |crew| {
            let member = |worker| Member { worker, sink: self.context.schedule.local() };
            let members = &mut Vec::from_iter(workers[..crew.size()].iter_mut().map(member));
            self.lead(sweeper, crew, members)
        })
    }

    fn lead(
        &self,
        sweeper: &mut Sweeper,
        crew: &Crew,
        members: &mut [Member<'_>],
    ) -> Result<(), Halt> {
        let mut rows = 0..0;
        loop {
            let Findings { only_weight, mut width, .. } = *lock(&self.findings);
            // Lanes that hold the cutoff are exact.
            width = self.request.cutoff.map_or(width, |cutoff| width.min(Width::holding(cutoff)));
            let lanes = if only_weight.is_some() { BIT_LANES } else { width.lane_count() };
            if rows.is_empty() {
                let claimed = self.context.schedule.claim(lanes.min(self.most_rows));
                let Some(claimed) = claimed else { return Ok(()) };
                rows = claimed;
            }
            let mut batch = rows.start..rows.end.min(rows.start + lanes);
            let swept = self.sweep(sweeper, crew, members, &mut batch, (width, only_weight));
            rows.start = batch.start;
            match swept {
                Ok(Swept::Exact(_)) => {}
                Ok(Swept::Overflowed) | Err(Halt::OutOfMemory(_)) if only_weight.is_some() => {
                    *sweeper = Sweeper::default();
                    lock(&self.findings).only_weight = None;
                    self.context.schedule.pause();
                }
                Ok(Swept::Overflowed) => {
                    let mut findings = lock(&self.findings);
                    findings.width = findings.width.max(width.wider());
                }
                Ok(Swept::GivenUp) => {
                    self.judge(Verdict::Futile);
                    self.search(crew, members, std::mem::take(&mut rows))?;
                }
                Err(Halt::OutOfMemory(_)) => {
                    *sweeper = Sweeper::default();
                    lock(&self.findings).is_short_of_memory = true;
                    return self.search(crew, members, rows);
                }
                Err(halt) => return Err(halt),
            }
        }
    }

    /// Sweeps `rows`, and hands them over if they are exact. It leaves those that it has not handed over.
    fn sweep(
        &self,
        sweeper: &mut Sweeper,
        crew: &Crew,
        members: &mut [Member<'_>],
        rows: &mut Range<usize>,
        (width, only_weight): (Width, Option<u64>),
    ) -> Result<Swept, Halt> {
        let (&Self { context, request, layout, .. }, mut own) = (self, None);
        context.schedule.poll()?;
        let selection = match &self.selection {
            Some(selection) => selection,
            None => own.insert(Selection::for_rows(layout, context, request.columns, rows)?),
        };
        let most_work = match self.is_forced {
            true => usize::MAX,
            false => most_batch_work(context.profile, rows.len()),
        };
        let (sources, cutoff) = (&request.sources[rows.clone()], request.cutoff);
        let job =
            Job { context, layout, selection, sources, cutoff, width, only_weight, most_work };
        if self.takes_singly(rows.len()) {
            let Member { worker, sink } = &mut members[0];
            if let Some(row) = worker.single.row(&Job { sources: &sources[..1], ..job })? {
                let (index, instructions) = (rows.start, context.instructions);
                context.schedule.deliver(sink, &mut OneRow { index, row, instructions })?;
                rows.start += 1;
                return Ok(Swept::Exact(0));
            }
        }

        let searchers = members.iter_mut().map(|member| &mut member.worker.searcher);
        let swept = sweeper.sweep(&job, crew, &mut Vec::from_iter(searchers))?;
        if let Swept::Exact(work) = swept {
            if only_weight.is_none() {
                self.judge(Verdict::of(context.profile, work));
            }
            self.hand_over(sweeper, crew, members, &job, rows.start)?;
            rows.start = rows.end;
        }
        Ok(swept)
    }

    /// If the sink reads rows, each member takes some to it, as it may have more to do than the sweep had.
    /// If this fails for lack of memory alone, then no row has been handed over.
    fn hand_over(
        &self,
        sweeper: &mut Sweeper,
        crew: &Crew,
        members: &mut [Member<'_>],
        job: &Job<'_>,
        first: usize,
    ) -> Result<(), Halt> {
        let (schedule, mut left) = (self.context.schedule, 0..job.sources.len());
        members.iter_mut().for_each(|member| member.worker.buffers.was_read = false);
        while !left.is_empty() && !sweeper.has_rows(job) {
            let is_tried = left.start > 0 || crew.size() == 1;
            let rows = left.start..if is_tried { left.end } else { left.end.min(TRIAL_ROWS) };
            left.start = rows.end;
            let Member { worker, sink } = &mut members[0];
            let mut summed = Summed::new((sweeper, job, crew), first, rows, &mut worker.buffers)?;
            schedule.deliver(sink, &mut summed)?;
            sweeper.keeps_rows = worker.buffers.was_read;
        }
        while !left.is_empty() {
            let open = sweeper.open(job, crew, left.start, &left);
            let share = open.len().div_ceil(members.len());
            left.start = open.end;
            self.share_rows(crew, members, open, share, |member, rows| {
                let Member { worker, sink } = member;
                let view = Rows::new(sweeper.view(job, rows.clone()), first, &mut worker.buffers);
                match view
                    .map_err(Halt::from)
                    .and_then(|mut view| schedule.deliver(sink, &mut view))
                {
                    // Other rows of the batch may be in the sink already, so it cannot be dropped.
                    Err(Halt::OutOfMemory(_)) => {
                        member.search(self, first + rows.start..first + rows.end)
                    }
                    result => result,
                }
            })?;
        }
        sweeper.keeps_rows = members.iter().any(|member| member.worker.buffers.was_read);
        Ok(())
    }

    fn search(
        &self,
        crew: &Crew,
        members: &mut [Member<'_>],
        rows: Range<usize>,
    ) -> Result<(), Halt> {
        self.share_rows(crew, members, rows, 1, |member, rows| member.search(self, rows))
    }

    /// The members claim so many rows at a time, in order, so that none waits in vain for its turn at
    /// the sink. A failure halts the query.
    fn share_rows<'m>(
        &self,
        crew: &Crew,
        members: &mut [Member<'m>],
        rows: Range<usize>,
        share: usize,
        work: impl Fn(&mut Member<'m>, Range<usize>) -> Result<(), Halt> + Sync,
    ) -> Result<(), Halt> {
        let starts = Mutex::new(rows.clone().step_by(share));
        let claim = || lock(&starts).next().map(|start| start..rows.end.min(start + share));
        crew.for_each(members, |member| {
            let all = || std::iter::from_fn(claim).try_for_each(|rows| work(member, rows));
            self.context.schedule.attempt(all);
        });
        // The schedule has the true cause.
        self.context.schedule.check_halt().map_err(|_| Halt::Cancelled)
    }

    /// A worse verdict than before stops the crews, so that the plan can be made again.
    fn judge(&self, verdict: Verdict) {
        let mut findings = lock(&self.findings);
        if verdict > findings.verdict && !self.is_forced {
            findings.verdict = verdict;
            self.context.schedule.pause();
        }
    }
}

impl Member<'_> {
    fn search(&mut self, sweeping: &Sweeping<'_>, rows: Range<usize>) -> Result<(), Halt> {
        let Sweeping { context, request, .. } = *sweeping;
        self.worker.search(context, request, &Searching::default(), rows, &mut self.sink)
    }
}
