//! What one thread does: claim rows, compute them, and hand them over.

use std::ops::Range;
use std::sync::Mutex;

use minplus_hal::Query;

use crate::choice::{Experience, Sweeps};
use crate::lanes::{Job, Scope, Sweeper, Swept};
use crate::line::Width;
use crate::machine::threads::lock;
use crate::profile::Context;
use crate::schedule::{Courier, Halt, Schedule};
use crate::search::{Found, Goal, Scanning, Searcher};

/// A query under way.
#[derive(Clone, Copy)]
pub(crate) struct Task<'a> {
    pub(crate) context: &'a Context<'a>,
    pub(crate) query: &'a Query<'a, u64>,
    pub(crate) schedule: &'a Schedule<'a>,
}

impl Task<'_> {
    pub(crate) fn goal(&self, row: usize) -> Goal<'_> {
        Goal {
            sources: self.query.sources_of(row),
            targets: self.query.targets,
            cutoff: self.query.cutoff,
            most_work: usize::MAX,
            scanning: None,
            schedule: self.schedule,
        }
    }
}

/// What the threads share when they sweep.
pub(crate) struct Sweeping<'a> {
    pub(crate) scope: Scope<'a>,
    /// So that every thread gets some rows.
    pub(crate) most_rows: usize,
    pub(crate) is_forced: bool,
    pub(crate) experience: Mutex<Experience>,
}

/// One thread's memory, kept from query to query.
#[repr(align(128))] // Apart from the next thread's.
pub(crate) struct Worker {
    pub(crate) searcher: Searcher,
    sweeper: Sweeper,
    /// The work of its bucket searches since this was last taken.
    pub(crate) searched: usize,
    /// Whether any of them turned to scans.
    pub(crate) has_scanned: bool,
}

impl Worker {
    pub(crate) fn new() -> Self {
        Self {
            searcher: Searcher::new(),
            sweeper: Sweeper::default(),
            searched: 0,
            has_scanned: false,
        }
    }

    pub(crate) fn search_all(
        &mut self,
        task: Task<'_>,
        scanning: Option<Scanning>,
        courier: &mut Courier<'_>,
    ) -> Result<(), Halt> {
        while let Some(rows) = task.schedule.claim(1) {
            self.search(task, rows, scanning, courier)?;
        }
        Ok(())
    }

    pub(crate) fn sweep_all(
        &mut self,
        task: Task<'_>,
        sweeping: &Sweeping<'_>,
        courier: &mut Courier<'_>,
    ) -> Result<(), Halt> {
        loop {
            let width = lock(&sweeping.experience).width_within(task.query.cutoff);
            match task.schedule.claim(width.lane_count().min(sweeping.most_rows)) {
                Some(rows) => self.sweep(task, sweeping, rows, width, courier)?,
                None => return Ok(()),
            }
        }
    }

    fn search(
        &mut self,
        task: Task<'_>,
        rows: Range<usize>,
        scanning: Option<Scanning>,
        courier: &mut Courier<'_>,
    ) -> Result<(), Halt> {
        for row in rows {
            task.schedule.poll()?;
            let ending = self.searcher.run(task.context, &Goal { scanning, ..task.goal(row) })?;
            self.searched = self.searched.saturating_add(ending.work);
            self.has_scanned |= ending.has_scanned;
            let (index, instructions) = (row, task.context.instructions);
            let row = self.searcher.found(task.query.targets);
            task.schedule.deliver(courier, &mut Found { index, row, instructions })?;
        }
        Ok(())
    }

    /// Answers `rows` in lanes of `width`, or else in wider ones, or else by bucket searches.
    fn sweep(
        &mut self,
        task: Task<'_>,
        sweeping: &Sweeping<'_>,
        rows: Range<usize>,
        width: Width,
        courier: &mut Courier<'_>,
    ) -> Result<(), Halt> {
        let Task { context, query, schedule } = task;
        schedule.poll()?;
        let job = Job {
            context,
            scope: &sweeping.scope,
            schedule,
            rows: rows.clone(),
            sources: &query.sources[rows.clone()],
            cutoff: query.cutoff,
            width,
            most_work: if sweeping.is_forced {
                usize::MAX
            } else {
                Sweeps::most_work(context, rows.len())
            },
        };
        let learn = |sweeps: Sweeps| {
            let mut experience = lock(&sweeping.experience);
            if sweeps > experience.sweeps && !sweeping.is_forced {
                experience.sweeps = sweeps;
                schedule.pause();
            }
        };

        match (self.sweeper.sweep(&job, &mut self.searcher)?, width.wider()) {
            (Swept::Exact(mut batch, work), _) => {
                learn(Sweeps::taking(context, work));
                schedule.deliver(courier, &mut batch)
            }
            (Swept::Overflowed, Some(wider)) => {
                lock(&sweeping.experience).widen_to(wider);
                let middle = rows.end.min(rows.start + wider.lane_count());
                let halves = [rows.start..middle, middle..rows.end].into_iter();
                let mut halves = halves.filter(|half| !half.is_empty());
                halves.try_for_each(|half| self.sweep(task, sweeping, half, wider, courier))
            }
            (Swept::Overflowed, None) | (Swept::TooMuchWork, _) => {
                learn(Sweeps::Futile);
                self.search(task, rows, None, courier)
            }
        }
    }
}
