//! What has been prepared of a graph. It is immutable: preparing more gives a new value that shares
//! the old one's parts, so a query that is under way on another thread carries on.

use std::sync::{Arc, Mutex, OnceLock};

use minplus_hierarchy::{Contracted, Hierarchy, Index, contract};
use minplus_host::handover::{Halt, Schedule};
use minplus_host::request::Columns;
use minplus_host::threads::{lock, lock_unless};

use crate::batches::try_out;
use crate::context::Context;
use crate::lanes::Layout;
use crate::line::Width;
use crate::plan::{ByForm, Contraction, Form, WORK_PER_THREAD};

/// Costs are guessed to be those of paths with so many median edges, in a small world and on roads.
/// A guess that is too low wastes a batch, and one that is too high wastes half the lanes.
const TYPICAL_HOPS: ByForm<u64> = ByForm { plain: 32, hierarchy: 64 };

#[derive(Clone, Default)]
pub(crate) struct Preparation {
    pub(crate) is_small_world: Option<bool>,
    pub(crate) contraction: Contraction,
    pub(crate) forms: ByForm<Option<Sweepable>>,
    pub(crate) is_final: bool,
}

/// A layout, and what to expect of it.
#[derive(Clone)]
pub(crate) struct Sweepable {
    pub(crate) layout: Arc<Layout>,
    /// The lanes that a query for full rows starts in.
    pub(crate) full_width: Width,
    /// Likewise for a list of targets, whose selection may pass a far-off vertex by.
    pub(crate) listed_width: Width,
    /// The work that a trial batch took, if there has been one.
    pub(crate) batch_work: Option<usize>,
}

impl Preparation {
    /// With `is_forced`, what a small graph would not get is done too, so that tests cover it.
    pub(crate) fn lay_out(
        &mut self,
        context: Context<'_>,
        threads: usize,
        is_forced: bool,
    ) -> Result<(), Halt> {
        let profile = context.profile;
        let thins = profile.has_hubs() && context.only_weight().is_none()
            || is_forced && profile.size < WORK_PER_THREAD;
        let layout = Layout::plain(context, thins, threads)?;
        // An edge that is too heavy for 8 bits is likely to be on some cheapest path.
        let least_cost = context.heaviest().min(u64::from(u8::MAX) + 1);
        self.forms.plain = Some(Sweepable::new(context, Form::Plain, layout, least_cost));
        Ok(())
    }

    /// Keeps the hierarchy if it has halved the graph, or `is_forced`.
    pub(crate) fn contract(
        &mut self,
        context: Context<'_>,
        threads: usize,
        budget: usize,
        is_forced: bool,
    ) -> Result<(), Halt> {
        let Contracted { hierarchy, is_cut_short } =
            context.with_team(threads, |team| contract(context.graph, budget, team))?;
        self.contraction = match hierarchy.core_size() {
            _ if is_cut_short => Contraction::CutShort(budget),
            0 => Contraction::Complete,
            _ => Contraction::Stuck,
        };
        if is_forced || hierarchy.core_size() <= context.profile.size / 2 {
            self.keep(context, hierarchy, threads)?;
        }
        Ok(())
    }

    /// Takes the hierarchy from an index that has an order, unless that was stored and does not fit.
    pub(crate) fn prune(
        &mut self,
        context: Context<'_>,
        index: &Index,
        threads: usize,
    ) -> Result<(), Halt> {
        let Some(hierarchy) =
            context.with_team(threads, |team| index.prune(context.graph, team))?
        else {
            return Ok(());
        };
        self.contraction = Contraction::Complete;
        self.keep(context, hierarchy, threads)
    }

    /// It takes the place of any plain layout, which has proved slow.
    fn keep(
        &mut self,
        context: Context<'_>,
        hierarchy: Hierarchy,
        threads: usize,
    ) -> Result<(), Halt> {
        let layout = Layout::contracted(hierarchy, threads)?;
        let hierarchy = Some(Sweepable::new(context, Form::Hierarchy, layout, 0));
        self.forms = ByForm { plain: None, hierarchy };
        Ok(())
    }

    /// Replaces the guesses about a form by what batches from a sample of the vertices show.
    pub(crate) fn try_out(&mut self, context: Context<'_>, form: Form) -> Result<(), Halt> {
        let tried = self.forms.get_mut(form).as_mut().expect("the plan saw its layout");
        let try_out = |columns| try_out(context, &tried.layout, columns, tried.full_width);
        let (full_width, work) = try_out(Columns::First(context.profile.vertex_count))?;
        let listed_width = match form {
            Form::Hierarchy => try_out(Columns::Listed(&context.some_vertices()))?.0,
            // Without a hierarchy, every sweep takes in the whole graph.
            Form::Plain => full_width,
        };
        (tried.full_width, tried.listed_width, tried.batch_work) =
            (full_width, listed_width, Some(work));
        Ok(())
    }
}

impl Sweepable {
    fn new(context: Context<'_>, form: Form, layout: Layout, least_cost: u64) -> Self {
        let typical_cost = context.profile.median_weight.saturating_mul(*TYPICAL_HOPS.get(form));
        let width = Width::holding(typical_cost.max(least_cost));
        Self { layout: Arc::new(layout), full_width: width, listed_width: width, batch_work: None }
    }

    pub(crate) fn width_for(&self, columns: Columns<'_>) -> Width {
        if matches!(columns, Columns::First(_)) { self.full_width } else { self.listed_width }
    }
}

/// The newest [`Preparation`] of one graph, which all its engines share.
#[derive(Default)]
pub(crate) struct Latest {
    so_far: Mutex<Arc<Preparation>>,
    /// The final one, which is read with no lock.
    last: OnceLock<Arc<Preparation>>,
    /// Held while a thread prepares, so that nothing is made twice.
    turn: Mutex<()>,
}

impl Latest {
    pub(crate) fn get(&self) -> Arc<Preparation> {
        self.last.get().cloned().unwrap_or_else(|| lock(&self.so_far).clone())
    }

    /// Replaces `seen` by what `improve` makes of it. If another thread has replaced it first,
    /// nothing is done, as the caller's plan is then out of date.
    pub(crate) fn improve(
        &self,
        seen: &Arc<Preparation>,
        schedule: &Schedule<'_>,
        improve: impl FnOnce(&mut Preparation) -> Result<(), Halt>,
    ) -> Result<(), Halt> {
        let _turn = lock_unless(&self.turn, || schedule.poll().is_err()).ok_or(Halt::Cancelled)?;
        if Arc::ptr_eq(seen, &self.get()) {
            let mut next = Preparation::clone(seen);
            improve(&mut next)?;
            let next = Arc::new(next);
            if next.is_final {
                self.last.get_or_init(|| next.clone());
            }
            *lock(&self.so_far) = next;
        }
        Ok(())
    }
}
