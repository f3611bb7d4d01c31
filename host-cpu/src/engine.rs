//! Answers a query: chooses a method, prepares for it, and sets the threads to work.

use std::mem;
use std::sync::Mutex;
use std::time::Instant;

use minplus_core::AnyGraph;
use minplus_hal::Query;

use crate::choice::{self, Experience, Sweeps, WORK_PER_THREAD};
use crate::elimination::eliminate;
use crate::lanes::Layout;
use crate::line::Width;
use crate::machine::threads::{core_count, lock};
use crate::profile::Context;
use crate::schedule::{Halt, Receiver, Schedule};
use crate::search::Scanning;
use crate::worker::{Sweeping, Task, Worker};
use crate::{Instructions, Method, Options, Report};

pub(crate) struct Engine<'g> {
    pub(crate) context: Context<'g>,
    pub(crate) report: Report,
    threads: usize,
    forced: Option<Method>,
    workers: Vec<Worker>,
    is_small_world: Option<bool>,
    plain: Option<Prepared<'g>>,
    ranked: Option<Prepared<'g>>,
    /// Elimination is tried, or tried again, only with at least this budget.
    least_budget: usize,
    /// The work of earlier queries, which counts towards elimination: a run of small queries
    /// deserves it as much as one large query does.
    past_work: usize,
}

struct Prepared<'g> {
    layout: Layout<'g>,
    experience: Experience,
}

impl<'g> Engine<'g> {
    pub(crate) fn new(graph: AnyGraph<'g>, options: Options) -> Self {
        Self {
            context: Context::new(graph, options.instructions.unwrap_or_else(Instructions::best)),
            report: Report::default(),
            threads: options.threads.map_or_else(core_count, usize::from),
            forced: options.method,
            workers: vec![Worker::new()],
            is_small_world: None,
            plain: None,
            ranked: None,
            least_budget: 0,
            past_work: 0,
        }
    }

    pub(crate) fn answer(
        &mut self,
        query: &Query<'_, u64>,
        receiver: &dyn Receiver,
    ) -> Result<(), Halt> {
        let schedule = Schedule::new(receiver, query.row_count());
        self.report = Report::default();
        // The threads pause when they find that the method was a bad guess.
        while !schedule.unclaimed().is_empty() {
            let began = Instant::now();
            self.report.method = self.prepare(query, &schedule)?;
            self.report.prepare += began.elapsed();
            match self.report.method {
                Method::Lanes | Method::Elimination => self.sweep(query, &schedule)?,
                _ => self.search(query, &schedule)?,
            }
        }
        Ok(())
    }

    /// Chooses the method for the rows that are left, and makes what it needs.
    fn prepare(&mut self, query: &Query<'_, u64>, schedule: &Schedule<'_>) -> Result<Method, Halt> {
        let method = match self.forced {
            Some(Method::Lanes | Method::Elimination) if query.nearest => Method::Buckets,
            Some(forced) => forced,
            None => self.choose(query, schedule)?,
        };
        if method == Method::Elimination && self.ranked.is_none() {
            self.eliminate(usize::MAX, schedule)?;
        }
        if method == Method::Lanes && self.plain.is_none() {
            self.lay_out(query, schedule)?;
        }
        Ok(method)
    }

    fn choose(&mut self, query: &Query<'_, u64>, schedule: &Schedule<'_>) -> Result<Method, Halt> {
        let rows = schedule.unclaimed().len();
        let threads = self.threads_for(rows);
        let search = choice::search_for(&self.context, rows, threads);
        let searches = rows.saturating_add(self.past_work / self.context.size.max(1));
        let budget = choice::elimination_budget(&self.context, searches, threads);
        let budget = budget.filter(|&budget| budget >= self.least_budget);
        let lanes_pay = choice::lanes_pay(&self.context, rows, searches, threads);
        if query.nearest || !(lanes_pay || budget.is_some() || self.ranked.is_some()) {
            return Ok(search);
        }

        let sweeps_of =
            |prepared: &Option<Prepared<'_>>| prepared.as_ref().map(|p| p.experience.sweeps);
        let plain = sweeps_of(&self.plain).unwrap_or(Sweeps::Few);
        let is_small_world =
            *self.is_small_world.get_or_insert_with(|| self.context.is_small_world());
        let is_shallow = is_small_world && plain == Sweeps::Few && !self.context.is_tree_like();
        let task = Task { context: &self.context, query, schedule };
        if is_shallow && !lanes_pay || choice::is_local(task, &mut self.workers[0].searcher)? {
            return Ok(search);
        }
        if is_shallow {
            return Ok(Method::Lanes);
        }
        if let Some(budget) = budget {
            self.eliminate(budget, schedule)?;
        }
        let was_tried = self.least_budget > 0;
        Ok(if sweeps_of(&self.ranked).is_some_and(|sweeps| sweeps < Sweeps::Futile) {
            Method::Elimination
        } else if lanes_pay && plain < Sweeps::Futile && (is_small_world || was_tried) {
            Method::Lanes
        } else {
            search
        })
    }

    fn lay_out(&mut self, query: &Query<'_, u64>, schedule: &Schedule<'_>) -> Result<(), Halt> {
        // Forced on a small graph, it would otherwise never thin.
        let is_tried_out = self.forced.is_some() && self.context.size < WORK_PER_THREAD;
        let thins = self.context.has_hubs() || is_tried_out;
        let layout = Layout::plain(&self.context, thins, self.threads_for(1), schedule)?;
        let mut experience = Experience::expecting(&self.context, 32);
        experience.widen_to(Width::holding(self.context.heaviest().min(256)));
        layout.prepare_to_pull(experience.width_within(query.cutoff));
        self.plain = Some(Prepared { layout, experience });
        Ok(())
    }

    fn eliminate(&mut self, budget: usize, schedule: &Schedule<'_>) -> Result<(), Halt> {
        let threads = self.threads_for(1);
        let hierarchy = eliminate(&self.context, threads, budget, schedule)?;
        // Budgets that grow by a factor keep the attempts' sum near the last one's.
        self.least_budget =
            if hierarchy.is_cut_short { budget.saturating_mul(4) } else { usize::MAX };
        if self.forced.is_some() || hierarchy.core_size <= self.context.size / 2 {
            let layout = Layout::ranked(hierarchy, threads);
            self.ranked =
                Some(Prepared { layout, experience: Experience::expecting(&self.context, 64) });
        }
        Ok(())
    }

    fn search(&mut self, query: &Query<'_, u64>, schedule: &Schedule<'_>) -> Result<(), Halt> {
        let is_shared = self.report.method == Method::SharedScans;
        let scanning = (self.report.method != Method::Buckets).then_some(Scanning {
            threads: if is_shared { self.threads_for(1) } else { 1 },
            is_forced: self.forced.is_some(),
        });
        let rows = if is_shared { 1 } else { schedule.unclaimed().len() };
        let threads = self.hire(rows);
        let task = Task { context: &self.context, query, schedule };
        let result = schedule.run(&mut self.workers[..threads], |worker, courier| {
            worker.search_all(task, scanning, courier)
        });
        if self.forced.is_none() && !self.workers.iter().any(|worker| worker.has_scanned) {
            self.report.method = Method::Buckets;
        }
        for worker in &mut self.workers {
            worker.has_scanned = false;
            self.past_work = self.past_work.saturating_add(mem::take(&mut worker.searched));
        }
        result
    }

    fn sweep(&mut self, query: &Query<'_, u64>, schedule: &Schedule<'_>) -> Result<(), Halt> {
        let rows = schedule.unclaimed().len();
        let threads = self.hire(rows);
        let prepared =
            if self.report.method == Method::Lanes { &mut self.plain } else { &mut self.ranked };
        let Prepared { layout, experience } =
            prepared.as_mut().expect("the method was prepared for");
        let sweeping = Sweeping {
            scope: layout.scope(self.context.vertex_count, query.targets),
            most_rows: rows.div_ceil(threads),
            is_forced: self.forced.is_some(),
            experience: Mutex::new(*experience),
        };
        let task = Task { context: &self.context, query, schedule };
        let result = schedule.run(&mut self.workers[..threads], |worker, courier| {
            worker.sweep_all(task, &sweeping, courier)
        });
        *experience = *lock(&sweeping.experience);
        self.past_work = self
            .past_work
            .saturating_add((rows - schedule.unclaimed().len()).saturating_mul(self.context.size));
        result
    }

    /// How many threads the work of `rows` searches pays for.
    fn threads_for(&self, rows: usize) -> usize {
        if self.forced.is_some() {
            return self.threads;
        }
        (rows.saturating_mul(self.context.size) / WORK_PER_THREAD).clamp(1, self.threads)
    }

    /// Makes sure of a worker for each thread that `rows` can keep busy, and returns their number.
    fn hire(&mut self, rows: usize) -> usize {
        let threads = self.threads_for(rows).min(rows);
        if self.workers.len() < threads {
            self.workers.resize_with(threads, Worker::new);
        }
        threads
    }
}
