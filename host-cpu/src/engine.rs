//! Answers a request by taking the plan's steps, until no row is left.

use std::mem;
use std::sync::{Arc, Mutex, OnceLock};
use std::time::Duration;

use minplus_hierarchy::{Index, Step, Table};
use minplus_host::arcs::AnyArcs;
use minplus_host::clock::Instant;
use minplus_host::handover::{AnySink, Discard, Halt, Schedule};
use minplus_host::memory;
use minplus_host::request::{Columns, Request};
use minplus_host::simd::Instructions;
use minplus_host::threads::{core_count, lock};

use crate::batches::{Findings, Sweeping};
use crate::context::{Context, Memo};
use crate::lanes::{BIT_LANES, MOST_LEVELS, Selection, Sweeper};
use crate::line::Width;
use crate::method::{Method, Report};
use crate::options::Options;
use crate::plan::{
    self, Action, Batches, ByForm, Demand, Form, History, Preparing, Sides, Status, Verdict,
};
use crate::preparation::{Latest, Preparation};
use crate::profile::{Profile, is_as_deep_as, is_small_world};
use crate::search::{ColumnIndex, Rho};
use crate::worker::{Searching, Worker};

/// [`Engine::prepare`] does what a query of this many sources would. That budget bounds the
/// contraction of a graph that has no order.
const PREPARED_ROWS: usize = 4096;

/// The CPU back end without its graph, which each call must be given and which must not change.
///
/// A clone shares all that is prepared, now or later, and has scratch memory of its own.
pub struct Engine {
    shared: Arc<Shared>,
    /// The work of this engine's queries so far.
    work: usize,
    /// Which layouts have done worse than was guessed.
    doubts: ByForm<bool>,
    /// One for each thread, and one for each crew.
    workers: Vec<Worker>,
    sweepers: Vec<Sweeper>,
    report: Report,
}

struct Shared {
    index: Arc<Index>,
    profile: Profile,
    memo: Memo,
    preparation: Latest,
    most_threads: usize,
    forced: Option<Method>,
    instructions: Instructions,
}

/// A query under way.
struct Run<'a> {
    context: Context<'a>,
    request: &'a Request<'a>,
    demand: Demand,
    /// The lanes that its batches have turned out to need, if wider than the layout's.
    widths: ByForm<Option<Width>>,
    /// Whether a breadth-first search has been given up.
    is_too_deep: bool,
}

impl Engine {
    /// Prepares nothing. Once the graph's `index` has a topology, sweeps use that one.
    pub fn new(graph: AnyArcs<'_>, options: Options, index: Arc<Index>) -> Self {
        Self::sharing(Arc::new(Shared {
            index,
            profile: Profile::of(graph),
            memo: Memo::default(),
            preparation: Latest::default(),
            most_threads: options.threads.map_or_else(core_count, usize::from),
            forced: options.method,
            instructions: options.instructions.unwrap_or_else(Instructions::best),
        }))
    }

    /// The vector instructions that it uses.
    pub fn instructions(&self) -> Instructions {
        self.shared.instructions
    }

    /// How the last call went.
    pub fn report(&self) -> Report {
        self.report
    }

    /// Hands the request's rows to `sink`.
    ///
    /// # Errors
    /// If the sink breaks off, or there is not the memory for even a plain search.
    pub fn answer(
        &mut self,
        graph: AnyArcs<'_>,
        request: &Request<'_>,
        sink: &dyn AnySink,
    ) -> Result<(), Halt> {
        let (shared, schedule) = (self.shared.clone(), Schedule::new(sink, request.row_count()));
        let mut run = Run {
            context: shared.context(graph, &schedule),
            request: &Request { cutoff: request.binding_cutoff(), ..*request },
            demand: Demand {
                is_nearest: request.nearest,
                targets: if let Columns::Listed(targets) = request.columns {
                    Some(targets.len())
                } else {
                    None
                },
                has_cutoff: request.binding_cutoff().is_some(),
                ..shared.demand()
            },
            widths: ByForm::default(),
            is_too_deep: false,
        };
        self.report = Report::default();
        while !schedule.unclaimed().is_empty() {
            run.demand.rows = schedule.unclaimed().len();
            let preparation = shared.preparation.get();
            let step = plan::plan(&shared.profile, &self.history(&preparation), &run.demand);
            match (step, self.take(step, &preparation, &mut run)) {
                // Searches need the least memory, and nothing prepared.
                (
                    Action::Prepare(_) | Action::Sweep(_) | Action::Tabulate,
                    Err(Halt::OutOfMemory(_)),
                ) if schedule.poll().is_ok() => {
                    run.demand.is_short_of_memory = true;
                    self.free_scratch();
                    // Or every later query, however small, would try again.
                    self.work = 0;
                }
                (Action::Prepare(_), Err(halt)) => {
                    // Likewise, or queries with a deadline would all be cancelled in this step.
                    self.work = 0;
                    return Err(halt);
                }
                (_, result) => result?,
            }
        }
        for form in [Form::Plain, Form::Hierarchy] {
            *self.doubts.get_mut(form) |=
                run.widths.get(form).is_some() || *run.demand.verdicts.get(form) > Verdict::Quick;
        }
        Ok(())
    }

    /// Whether so many rows from the targets, on a reversed graph made for them, take less time than
    /// this engine would for the table. If so they count as its own work.
    ///
    /// # Errors
    /// If it is cancelled, or there is not the memory for a plain search.
    pub fn gives_way(
        &mut self,
        graph: AnyArcs<'_>,
        request: &Request<'_>,
        reversed_rows: usize,
        is_cancelled: &(dyn Fn() -> bool + Sync),
    ) -> Result<bool, Halt> {
        let (shared, rows) = (self.shared.clone(), request.row_count());
        let demand = Demand { rows, targets: Some(request.columns.count_of(0)), ..shared.demand() };
        let (profile, mut history) = (&shared.profile, self.history(&shared.preparation.get()));
        if history.is_small_world.is_none() {
            history.is_small_world = Some(is_small_world(graph)?);
        }
        let sides = Sides { profile, history: &history, demand: &demand, reversed_rows };
        if !sides.is_reversed_quicker(profile.size) {
            return Ok(false);
        }
        let sink = Discard(is_cancelled);
        let schedule = Schedule::new(&sink, rows);
        let request = Request { cutoff: request.binding_cutoff(), ..*request };
        let local_work = self.probe(shared.context(graph, &schedule), &request)?;
        let gives_way = local_work.is_none_or(|work| sides.is_reversed_quicker(work));
        if gives_way {
            self.work = self.work.saturating_add(reversed_rows.saturating_mul(profile.size));
        }
        Ok(gives_way)
    }

    /// Prepares all that queries gain by. From then on neither this engine nor a clone prepares more.
    ///
    /// # Errors
    /// If it is cancelled, or memory runs out.
    pub fn prepare(
        &mut self,
        graph: AnyArcs<'_>,
        is_cancelled: &(dyn Fn() -> bool + Sync),
    ) -> Result<(), Halt> {
        let (shared, sink) = (self.shared.clone(), Discard(is_cancelled));
        let schedule = Schedule::new(&sink, 0);
        let context = shared.context(graph, &schedule);
        // Planned for one thread, so that the plan does not depend on the number of cores.
        let demand = Demand {
            rows: PREPARED_ROWS,
            is_local: Some(false),
            most_threads: 1,
            ..shared.demand()
        };
        self.report.prepare = Duration::ZERO;
        // A layout that is in doubt gets its trial, which no later query may do.
        self.doubts = ByForm { plain: true, hierarchy: true };
        loop {
            let preparation = shared.preparation.get();
            if preparation.is_final {
                // The caller may keep this engine only to clone it.
                self.free_scratch();
                return Ok(());
            }
            let history = History { work: 0, ..self.history(&preparation) };
            match plan::plan(&shared.profile, &history, &demand) {
                Action::Prepare(step) => self.improve(step, &preparation, context)?,
                _ => shared.preparation.improve(&preparation, &schedule, |last| {
                    // Fills the memo, which is the last thing that a query could have to work out.
                    let _ = (context.heaviest(), context.work_sample());
                    last.is_final = true;
                    Ok(())
                })?,
            }
        }
    }

    fn sharing(shared: Arc<Shared>) -> Self {
        let (doubts, workers, sweepers, report) = Default::default();
        Self { shared, work: 0, doubts, workers, sweepers, report }
    }

    fn free_scratch(&mut self) {
        self.workers.clear();
        self.sweepers.clear();
    }

    fn history(&self, preparation: &Preparation) -> History {
        let &Preparation { is_small_world, contraction, is_final, .. } = preparation;
        let status = |form| {
            let sweepable = preparation.forms.get(form).as_ref()?;
            let untried = if *self.doubts.get(form) { Status::InDoubt } else { Status::Untried };
            Some(sweepable.batch_work.map_or(untried, Status::Tried))
        };
        let layouts = ByForm { plain: status(Form::Plain), hierarchy: status(Form::Hierarchy) };
        let (order, work) = (self.shared.index.order(), self.work);
        History { work, is_small_world, order, contraction, layouts, is_final }
    }

    fn take(
        &mut self,
        step: Action,
        preparation: &Arc<Preparation>,
        run: &mut Run<'_>,
    ) -> Result<(), Halt> {
        match step {
            Action::Prepare(step) => self.improve(step, preparation, run.context),
            Action::Probe => {
                run.demand.is_local = Some(self.probe(run.context, run.request)?.is_some());
                Ok(())
            }
            Action::Search(method) => self.search(method, run),
            Action::Sweep(form) => self.sweep(form, preparation, run),
            Action::Tabulate => self.tabulate(run),
        }
    }

    /// See [`Worker::probe`].
    fn probe(
        &mut self,
        context: Context<'_>,
        request: &Request<'_>,
    ) -> Result<Option<usize>, Halt> {
        let work = OnceLock::new();
        context.schedule.run(self.workers(1), |worker, sink| {
            worker.probe(context, request, sink).map(|found| _ = work.set(found))
        })?;
        Ok(work.into_inner().flatten())
    }

    fn improve(
        &mut self,
        step: Preparing,
        preparation: &Arc<Preparation>,
        context: Context<'_>,
    ) -> Result<(), Halt> {
        let (shared, began) = (self.shared.clone(), Instant::now());
        let threads = plan::threads_for(&shared.profile, &shared.demand(), 1);
        let is_forced = shared.forced.is_some();
        let take =
            |step| context.with_team(threads, |team| shared.index.take(step, context.graph, team));
        let result = shared.preparation.improve(preparation, context.schedule, |next| match step {
            Preparing::Survey => {
                next.is_small_world = Some(is_small_world(context.graph)?);
                Ok(())
            }
            Preparing::LayOut => next.lay_out(context, threads, is_forced),
            Preparing::Contract(budget) => next.contract(context, threads, budget, is_forced),
            Preparing::Order => take(Step::Order),
            Preparing::Customize => take(Step::Customize),
            Preparing::Prune => next.prune(context, &shared.index, threads),
            Preparing::Try(form) => next.try_out(context, form),
        });
        self.report.prepare += began.elapsed();
        result
    }

    fn search(&mut self, method: Method, run: &Run<'_>) -> Result<(), Halt> {
        let &Run { context, request, ref demand, .. } = run;
        let threads_for = |rows| plan::threads_for(context.profile, demand, rows);
        // Threads either share each search, or have searches of their own.
        let (within, across) = match method {
            Method::SharedRhoStepping => (threads_for(1), 1),
            _ => (1, threads_for(demand.rows).min(demand.rows)),
        };
        let is_forced = demand.forced.is_some();
        let searching = Searching {
            rho: (method != Method::DeltaStepping).then_some(Rho { threads: within, is_forced }),
            index: ColumnIndex::if_it_pays(request.columns, demand.rows, context.profile)?,
        };
        let result = context.schedule.run(self.workers(across), |worker, sink| {
            worker.search_all(context, request, &searching, sink)
        });
        let used_rho = self.count_searches();
        self.report.method = if used_rho || is_forced { method } else { Method::DeltaStepping };
        result
    }

    fn tabulate(&mut self, run: &Run<'_>) -> Result<(), Halt> {
        /// So many costs of a table pay for starting a thread.
        const COSTS_PER_THREAD: usize = 1 << 16;
        /// A row's own climb takes as long as this many of its costs.
        const COSTS_PER_CLIMB: usize = 512;
        let (&Run { context, request, ref demand, .. }, index) = (run, self.shared.index.clone());
        let targets = request.columns.targets_of(0).unwrap_or_default();
        let table =
            context.with_team(demand.most_threads, |team| Table::new(&index, targets, team))?;
        let table = table.expect("the plan saw its labels");
        let threads =
            demand.rows.saturating_mul(targets.len() + COSTS_PER_CLIMB) / COSTS_PER_THREAD;
        let threads = if demand.forced.is_some() { demand.most_threads } else { threads };
        self.report.method = Method::Labels;
        let workers = self.workers(threads.min(demand.rows).clamp(1, demand.most_threads));
        context
            .schedule
            .run(workers, |worker, sink| worker.tabulate_all(context, request, &table, sink))
    }

    fn sweep(
        &mut self,
        form: Form,
        preparation: &Preparation,
        run: &mut Run<'_>,
    ) -> Result<(), Halt> {
        let Run { context, request, ref mut demand, ref mut widths, ref mut is_too_deep } = *run;
        let sweepable = preparation.forms.get(form).as_ref().expect("the plan saw its layout");
        let (layout, first_width) = (&*sweepable.layout, sweepable.width_for(request.columns));
        let (width, verdict) =
            (widths.get(form).unwrap_or(first_width), *demand.verdicts.get(form));
        let threads = plan::threads_for(context.profile, demand, demand.rows);
        let (core_size, has_window) = (layout.core_size(), context.schedule.has_window());
        let batches = Batches { demand, form, threads, core_size, has_window };
        // One search shows what it would take a whole batch to find out.
        let may_be_shallow = || {
            let source = request.sources[context.schedule.unclaimed().start];
            preparation.is_small_world != Some(false)
                || request.cutoff.is_some()
                || is_as_deep_as(context.graph, source, MOST_LEVELS).is_ok_and(|is_deep| !is_deep)
        };
        let only_weight = (!*is_too_deep && batches.breadth_first_pays())
            .then(|| context.only_weight())
            .flatten()
            .filter(|_| may_be_shallow())
            .filter(|_| self.with_room_for_batches(1, core_size.0, true).is_ok());
        let lanes = if only_weight.is_some() { BIT_LANES } else { width.lane_count() };
        let most_crews = batches.crews(lanes);

        let mut sweeping = Sweeping {
            context,
            request,
            layout,
            selection: Selection::for_all_rows(layout, context, request.columns)?,
            most_rows: 0,
            is_forced: demand.forced.is_some(),
            findings: Mutex::new(Findings {
                only_weight,
                width,
                verdict,
                is_short_of_memory: false,
            }),
        };
        let mut crews = most_crews.min(demand.rows);
        if !sweeping.takes_singly(demand.rows.div_ceil(crews)) {
            let lines = sweeping.selection.as_ref().map_or(core_size.0, Selection::line_count);
            crews = self.with_room_for_batches(crews, lines, only_weight.is_some())?;
        }
        sweeping.most_rows = demand.rows.div_ceil(crews);
        self.sweepers.resize_with(self.sweepers.len().max(crews), Sweeper::default);
        self.workers(threads);
        let mut workers = &mut self.workers[..threads];
        let mut teams =
            Vec::from_iter(self.sweepers[..crews].iter_mut().zip(0..).map(|(sweeper, at)| {
                let size = (threads + at) / most_crews;
                (sweeper, workers.split_off_mut(..size).expect("the sizes add up to no more"))
            }));
        let result = context
            .schedule
            .run(&mut teams, |(sweeper, workers), _| sweeping.sweep_all(sweeper, workers));

        let found = *lock(&sweeping.findings);
        self.report.method = match form {
            Form::Plain if found.only_weight.is_some() => Method::BreadthFirst,
            Form::Plain => Method::Lanes,
            Form::Hierarchy => Method::Hierarchy,
        };
        *demand.verdicts.get_mut(form) = found.verdict;
        *widths.get_mut(form) = Some(found.width).filter(|&width| width > first_width);
        *is_too_deep |= found.only_weight != only_weight;
        demand.is_short_of_memory |= found.is_short_of_memory;
        let rows = demand.rows - context.schedule.unclaimed().len();
        self.work = self.work.saturating_add(rows.saturating_mul(context.profile.size));
        self.count_searches();
        result
    }

    /// How many of `crews` there is memory for. They allocate all at once, so none could tell alone.
    fn with_room_for_batches(
        &mut self,
        mut crews: usize,
        line_count: usize,
        is_breadth_first: bool,
    ) -> Result<usize, Halt> {
        self.sweepers.resize_with(self.sweepers.len().max(crews), Sweeper::default);
        loop {
            let sweepers = self.sweepers[..crews].iter();
            match memory::check(
                sweepers.map(|one| one.lacking_bytes(line_count, is_breadth_first)).sum(),
            ) {
                Ok(()) => return Ok(crews),
                Err(error) if crews == 1 => return Err(error.into()),
                Err(_) => crews = crews.div_ceil(2),
            }
        }
    }

    /// Adds the workers' searches to the history, and tells whether any turned to ρ-stepping.
    fn count_searches(&mut self) -> bool {
        let tallies = self.workers.iter_mut().map(|worker| mem::take(&mut worker.tally));
        tallies.fold(false, |used_rho, tally| {
            self.work = self.work.saturating_add(tally.work);
            used_rho | tally.used_rho
        })
    }

    fn workers(&mut self, count: usize) -> &mut [Worker] {
        if self.workers.len() < count {
            self.workers.resize_with(count, Worker::new);
        }
        &mut self.workers[..count]
    }
}

impl Clone for Engine {
    fn clone(&self) -> Self {
        Self::sharing(self.shared.clone())
    }
}

impl Shared {
    fn context<'a>(&'a self, graph: AnyArcs<'a>, schedule: &'a Schedule<'a>) -> Context<'a> {
        let Self { profile, memo, instructions, .. } = self;
        Context { graph, profile, memo, instructions: *instructions, schedule }
    }

    /// What all queries have in common.
    fn demand(&self) -> Demand {
        Demand { most_threads: self.most_threads, forced: self.forced, ..Demand::default() }
    }
}
