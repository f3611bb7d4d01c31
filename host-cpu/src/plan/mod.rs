//! The plan: what to do next, as a pure function of the graph's profile, the history and the query.
//!
//! It weighs *work*, counted in edges and vertices, and never time, so the same queries on the same
//! graph take the same way. What it needs to know and cannot, it asks for as a step of its own.

mod crews;
mod from_targets;

use minplus_hierarchy::Order;

pub(crate) use self::crews::Batches;
pub(crate) use self::from_targets::Sides;
use crate::method::Method;
use crate::profile::Profile;

/// Less work than this does not pay for starting a thread, nor for ρ-stepping's scans.
pub(crate) const WORK_PER_THREAD: usize = 1 << 15;
/// A batch in a small world takes about as long as this many searches, and so does laying the
/// graph out for the first.
const SEARCHES_PER_BATCH: usize = 3;
/// With more vertices than this a batch outgrows the caches, and takes twice as many.
const CACHED_VERTICES: usize = 1 << 19;
/// Contracting a road network takes about as long as this many searches on one thread,
const SERIAL_CONTRACTION_SEARCHES: usize = 35;
/// and this many more that threads can share.
const SHARED_CONTRACTION_SEARCHES: usize = 40;
/// Ordering takes about as long as slow batches of this many rows. Contraction is quicker, but gets
/// stuck among many ties, and then leaves a slow core.
const ORDERING_SEARCHES: usize = 1024;
/// A climb takes about as long as a batch's sweep along this many arcs for each level of the tree.
const CLIMB_WORK_PER_LEVEL: usize = 4;
/// Vertices share about a quarter of the levels, and a table takes 16 targets at a time.
const TABLE_LEVELS_PER_WORK: usize = 64;
/// The usual number of rows in a batch on roads.
const ROWS_PER_BATCH: usize = 16;
/// Customizing and pruning take about as long as this many searches, which threads can share.
const PRUNING_SEARCHES: usize = 12;
/// A contraction that was cut short is done again only with this many times its budget, which keeps
/// the sum of the attempts near the last one.
const BUDGET_GROWTH: usize = 4;
/// A batch in a small world settles in fewer passes than this.
const MANY_PASSES: usize = 12;
/// A slow search takes about as long as this many of a batch's passes,
const PASSES_PER_SEARCH: usize = 2;
/// but where costs are small enough for a batch of many rows, a pass takes as long as this many searches.
const SEARCHES_PER_PASS: usize = 2;
/// Below this size the costs stay in one core's cache, and sharing them out only slows a search.
const SHARED_SIZE: usize = 1 << 21;

/// The forms of the graph that lanes can sweep.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    Plain,
    Hierarchy,
}

/// A value for each [`Form`].
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct ByForm<T> {
    pub(crate) plain: T,
    pub(crate) hierarchy: T,
}

impl<T> ByForm<T> {
    pub(crate) fn get(&self, form: Form) -> &T {
        if form == Form::Plain { &self.plain } else { &self.hierarchy }
    }

    pub(crate) fn get_mut(&mut self, form: Form) -> &mut T {
        if form == Form::Plain { &mut self.plain } else { &mut self.hierarchy }
    }
}

/// What has been done before this step. Nothing in it depends on which vertices a query asked for,
/// so no query can spoil a method for the later ones.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct History {
    /// The work of earlier queries. A run of small ones earns preparation as one large one does.
    pub(crate) work: usize,
    pub(crate) is_small_world: Option<bool>,
    /// How far the shared index's order has come, by sweeps or by routes.
    pub(crate) order: Order,
    pub(crate) contraction: Contraction,
    pub(crate) layouts: ByForm<Option<Status>>,
    /// Whether the user has prepared the graph, after which no query prepares more.
    pub(crate) is_final: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Contraction {
    #[default]
    NotTried,
    /// It ran out of this budget.
    CutShort(usize),
    /// No budget would take it further, though a core is left.
    Stuck,
    Complete,
}

/// What is known of a form that has been laid out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    Untried,
    /// It did worse than was guessed, which a trial can keep from happening in every query.
    InDoubt,
    /// A batch from a sample of the vertices took this much work to settle.
    Tried(usize),
}

/// The rows that a query still lacks, and what it has found so far.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Demand {
    pub(crate) rows: usize,
    pub(crate) is_nearest: bool,
    /// The number of targets, if all rows have the same list of them.
    pub(crate) targets: Option<usize>,
    pub(crate) has_cutoff: bool,
    pub(crate) most_threads: usize,
    /// The method that a test or a benchmark insists on.
    pub(crate) forced: Option<Method>,
    /// Whether its searches reach so little of the graph that no sweep can win.
    pub(crate) is_local: Option<bool>,
    /// The worst that one of its batches has done.
    pub(crate) verdicts: ByForm<Verdict>,
    pub(crate) is_short_of_memory: bool,
}

/// How quickly a batch settles.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Verdict {
    #[default]
    Quick,
    /// Quicker than searches, but contraction is worth a try.
    Slow,
    /// Slower than searches.
    Futile,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Action {
    Prepare(Preparing),
    /// Start a few of the query's searches, to see whether they are local.
    Probe,
    Search(Method),
    Sweep(Form),
    /// Make the rows from labels.
    Tabulate,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Preparing {
    /// See whether the graph is a small world.
    Survey,
    LayOut,
    /// Within this budget of work.
    Contract(usize),
    /// Find the order of a customizable hierarchy.
    Order,
    Customize,
    /// Customize if need be, and keep the arcs that sweeps need.
    Prune,
    /// Sweep one batch from a sample of the vertices.
    Try(Form),
}

pub(crate) fn plan(profile: &Profile, history: &History, demand: &Demand) -> Action {
    let rules =
        Rules { profile, history, demand, threads: threads_for(profile, demand, demand.rows) };
    let search = Action::Search(rules.best_search());
    let step = match demand.forced {
        Some(Method::Lanes | Method::BreadthFirst | Method::Hierarchy | Method::Labels) | None
            if demand.is_nearest || demand.is_short_of_memory =>
        {
            None
        }
        Some(Method::Lanes | Method::BreadthFirst) => Some(rules.lay_out_or_sweep(Form::Plain)),
        Some(Method::Hierarchy) => Some(rules.lay_out_or_sweep(Form::Hierarchy)),
        Some(Method::Labels) => rules.by_order(),
        Some(method) => Some(Action::Search(method)),
        None if rules.labels_pay() => rules.towards_a_table(),
        None => rules.towards_a_sweep(),
    };
    step.filter(|step| !(history.is_final && matches!(step, Action::Prepare(_)))).unwrap_or(search)
}

/// How many threads the work of `rows` searches pays for.
pub(crate) fn threads_for(profile: &Profile, demand: &Demand, rows: usize) -> usize {
    if demand.forced.is_some() {
        return demand.most_threads;
    }
    (rows.saturating_mul(profile.size) / WORK_PER_THREAD).clamp(1, demand.most_threads)
}

/// The work at which a batch of `rows` is given up for searches.
pub(crate) fn most_batch_work(profile: &Profile, rows: usize) -> usize {
    profile.size.saturating_mul((rows / SEARCHES_PER_PASS).max(PASSES_PER_SEARCH * MANY_PASSES))
}

impl Verdict {
    /// On a batch that settled after this much work.
    pub(crate) fn of(profile: &Profile, work: usize) -> Self {
        if work / MANY_PASSES < profile.size { Self::Quick } else { Self::Slow }
    }
}

struct Rules<'a> {
    profile: &'a Profile,
    history: &'a History,
    demand: &'a Demand,
    threads: usize,
}

impl Rules<'_> {
    /// Whether climbs from the sources and the targets, and their product, take less than sweeps of
    /// what leads to the targets.
    fn labels_pay(&self) -> bool {
        let (Order::Found { height, .. }, Some(targets)) =
            (self.history.order, self.demand.targets)
        else {
            return false;
        };
        let [rows, targets, height, size] =
            [self.demand.rows, targets, height, self.profile.size].map(|count| count as u128);
        let table = (rows + targets) * height * CLIMB_WORK_PER_LEVEL as u128
            + rows * targets * height / TABLE_LEVELS_PER_WORK as u128;
        // Setting a query of sweeps up takes as long as one more batch.
        let batches = rows.div_ceil(ROWS_PER_BATCH as u128) + 1;
        table <= batches * size.min(targets * height * height)
    }

    /// With no cutoff, even local searches are no quicker than labels that are there.
    fn towards_a_table(&self) -> Option<Action> {
        match self.history.order {
            Order::Found { is_customized: true, .. } if !self.demand.has_cutoff => {
                Some(Action::Tabulate)
            }
            Order::Found { is_customized: true, .. } => self.unless_local(Action::Tabulate),
            _ if self.searches() < PRUNING_SEARCHES => None,
            _ => self.unless_local(Action::Prepare(Preparing::Customize)),
        }
    }

    /// The next step with a customizable hierarchy, whatever it costs.
    fn by_order(&self) -> Option<Action> {
        Some(match (self.history.order, self.demand.targets) {
            (Order::NotTried, _) => Action::Prepare(Preparing::Order),
            (Order::GivenUp, _) => return None,
            (Order::Found { is_customized: false, .. }, _) => Action::Prepare(Preparing::Customize),
            (_, Some(_)) => Action::Tabulate,
            _ if self.history.layouts.hierarchy.is_none() => Action::Prepare(Preparing::Prune),
            _ => Action::Sweep(Form::Hierarchy),
        })
    }

    fn unless_local(&self, step: Action) -> Option<Action> {
        self.demand.is_local.map_or(Some(Action::Probe), |is_local| (!is_local).then_some(step))
    }

    /// The next step on the way to a sweep, unless searches are quicker.
    fn towards_a_sweep(&self) -> Option<Action> {
        let (lanes_pay, contracting) = (self.lanes_pay(), self.contracting());
        let has_hierarchy = self.history.layouts.hierarchy.is_some();
        if !(lanes_pay || contracting.is_some() || has_hierarchy) {
            return None;
        }
        let Some(is_small_world) = self.history.is_small_world else {
            return Some(Action::Prepare(Preparing::Survey));
        };
        let suits_lanes = is_small_world
            && !self.profile.is_tree_like()
            && !has_hierarchy
            && self.verdict(Form::Plain) == Verdict::Quick;
        let was_contracted = self.history.contraction != Contraction::NotTried;
        let step = match contracting {
            _ if suits_lanes => lanes_pay.then(|| self.try_or_sweep(Form::Plain))?,
            Some(contracting) => Action::Prepare(contracting),
            None if has_hierarchy && self.verdict(Form::Hierarchy) < Verdict::Futile => {
                self.try_or_sweep(Form::Hierarchy)
            }
            None if lanes_pay
                && (is_small_world || was_contracted)
                && self.verdict(Form::Plain) < Verdict::Futile =>
            {
                self.try_or_sweep(Form::Plain)
            }
            None => return None,
        };
        self.unless_local(step)
    }

    fn lay_out_or_sweep(&self, form: Form) -> Action {
        match (self.history.layouts.get(form), form) {
            (Some(_), _) => Action::Sweep(form),
            (None, Form::Plain) => Action::Prepare(Preparing::LayOut),
            (None, Form::Hierarchy) => Action::Prepare(Preparing::Contract(usize::MAX)),
        }
    }

    /// A trial takes a batch, so it waits for a reason: a doubt, or too few rows to risk a sweep on.
    fn try_or_sweep(&self, form: Form) -> Action {
        match self.history.layouts.get(form) {
            Some(Status::InDoubt) => Action::Prepare(Preparing::Try(form)),
            Some(Status::Untried) if !self.lanes_pay() => Action::Prepare(Preparing::Try(form)),
            _ => self.lay_out_or_sweep(form),
        }
    }

    /// The worse of what the trial and this query have found. A trial can rule out only a few rows.
    /// More can afford to give a batch up, and their own sources may do better than the sample.
    fn verdict(&self, form: Form) -> Verdict {
        let rows = self.demand.rows.div_ceil(self.threads);
        let searches = self.profile.size.saturating_mul(PASSES_PER_SEARCH * rows.min(MANY_PASSES));
        let tried = match *self.history.layouts.get(form) {
            Some(Status::Tried(work)) if rows < MANY_PASSES && work > searches => Verdict::Futile,
            Some(Status::Tried(work)) => Verdict::of(self.profile, work),
            _ => Verdict::Quick,
        };
        tried.max(*self.demand.verdicts.get(form))
    }

    /// The best way to make the rows one at a time.
    fn best_search(&self) -> Method {
        // Sharing a search is wasteful, so only threads that would be idle do it.
        if 2 * self.demand.rows <= self.threads && self.profile.size >= SHARED_SIZE {
            Method::SharedRhoStepping
        } else if self.profile.size >= WORK_PER_THREAD {
            Method::RhoStepping
        } else {
            Method::DeltaStepping
        }
    }

    /// This query's rows and the work of earlier ones, in full searches.
    fn searches(&self) -> usize {
        self.demand.rows.saturating_add(self.history.work / self.profile.size.max(1))
    }

    /// Whether each thread has rows enough for a batch to pay, and for the layout if there is none.
    fn lanes_pay(&self) -> bool {
        let is_cached = self.profile.vertex_count <= CACHED_VERTICES;
        let batch = SEARCHES_PER_BATCH * if is_cached { 1 } else { 2 };
        self.demand.rows / self.threads > batch
            && (self.history.layouts.plain.is_some() || self.searches() / self.threads > 2 * batch)
    }

    /// The step to a better hierarchy, if the searches are enough for it. Contraction may take as
    /// much work as they would.
    fn contracting(&self) -> Option<Preparing> {
        let budget = self.searches().saturating_mul(self.profile.size);
        let contract = (
            Preparing::Contract(budget),
            SERIAL_CONTRACTION_SEARCHES * self.threads + SHARED_CONTRACTION_SEARCHES,
        );
        let is_slow = self.history.layouts.hierarchy.is_none()
            || self.verdict(Form::Hierarchy) > Verdict::Quick;
        let (step, price) = match (self.history.contraction, self.history.order) {
            (Contraction::Complete, _) => return None,
            (_, Order::Found { .. }) => (Preparing::Prune, PRUNING_SEARCHES),
            (Contraction::NotTried, _) => contract,
            (_, Order::NotTried) if is_slow && self.searches() >= ORDERING_SEARCHES => {
                (Preparing::Order, 0)
            }
            (Contraction::CutShort(last), _) if budget / BUDGET_GROWTH >= last.max(1) => contract,
            _ => return None,
        };
        (self.searches() >= price && !self.history.is_final).then_some(step)
    }
}

#[cfg(test)]
mod tests;
