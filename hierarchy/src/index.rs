//! All that has been prepared for routes on one graph. Each part is made once, by the first thread
//! that wants it, and never changes.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock};

use minplus_host::arcs::{AnyArcs, Arcs, OwnedArcs};
use minplus_host::handover::Halt;
use minplus_host::threads::lock_unless;

use crate::metric::AnyMetric;
use crate::route::reverse;
use crate::topology::{Topology, Tree};
use crate::{Hierarchy, Team, order};

/// Ordering a road network takes about as long as searches that look at it this many times over.
const ORDER_PASSES: usize = 24;
/// Reversing a graph takes as long as a search of one part in this many. Customizing takes longer,
/// but is then the only step left, and makes every later route all but free.
const REVERSAL_SHARE: usize = 16;

/// The next thing that would make routes quicker.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// Turn the edges round, so that searches can run from both ends.
    Reverse,
    /// Find an order and its topology, or that there is none.
    Order,
    /// Give the topology its weights.
    Customize,
}

/// It holds no graph, so each call must be given the one that it is for.
#[derive(Default)]
pub struct Index {
    shared: Arc<Shared>,
    closures: Option<Closures>,
    reversed: Lazy<OwnedArcs>,
    metric: Lazy<AnyMetric>,
    /// The work of searches under these weights.
    work: AtomicUsize,
}

/// Edges grouped by tail, with no weights.
pub trait Whole: Send + Sync {
    fn arcs(&self) -> Arcs<'_, u8>;
}

/// How a graph that lacks its closed edges relates to the whole one, which the hierarchy is for.
pub struct Closures {
    pub whole: Arc<dyn Whole>,
    /// For each slot of the whole graph, its slot in the other or [`CLOSED`](crate::CLOSED).
    pub open_slots: Vec<u32>,
}

/// What all weights on the same edges have in common.
#[derive(Default)]
struct Shared {
    topology: Lazy<Option<Arc<Topology>>>,
    work: AtomicUsize,
}

impl Step {
    /// The work of searches that takes about as long, on a graph of so many vertices and edges.
    fn price(self, size: usize) -> usize {
        match self {
            Self::Reverse | Self::Customize => size / REVERSAL_SHARE,
            Self::Order => size.saturating_mul(ORDER_PASSES),
        }
    }
}

impl Index {
    /// An index for the same edges under other weights, which shares the topology, now or later.
    pub fn reweighted(&self, closures: Option<Closures>) -> Self {
        Self { shared: self.shared.clone(), closures, ..Self::default() }
    }

    #[inline]
    pub fn open_slots(&self) -> Option<&[u32]> {
        self.closures.as_ref().map(|closures| closures.open_slots.as_slice())
    }

    /// `None` until the graph has been ordered, and then its topology if it has one.
    pub fn topology(&self) -> Option<Option<&Topology>> {
        self.shared.topology.value.get().map(Option::as_deref)
    }

    /// Takes a stored topology, or the finding that there is none, in place of ordering.
    pub fn adopt(&self, topology: Option<Topology>) {
        self.shared.topology.value.get_or_init(|| topology.map(Arc::new));
    }

    /// Whether routes climb a hierarchy.
    #[inline]
    pub fn is_customized(&self) -> bool {
        self.metric().is_some()
    }

    /// The next step, and how much more work searches must do to earn it on a graph of `size`.
    #[inline]
    pub fn next_step(&self, size: usize) -> Option<(Step, usize)> {
        let (step, work) = match self.topology() {
            _ if self.is_customized() => return None,
            Some(Some(_)) => (Step::Customize, &self.work),
            _ if self.reversed().is_none() => (Step::Reverse, &self.work),
            None => (Step::Order, &self.shared.work),
            Some(None) => return None,
        };
        Some((step, step.price(size).saturating_sub(work.load(Relaxed))))
    }

    /// Counts searches towards the next step.
    pub fn add_work(&self, work: usize) {
        for total in [&self.work, &self.shared.work] {
            total.update(Relaxed, Relaxed, |total| total.saturating_add(work));
        }
    }

    /// Has the next step earned anew, as after it has failed.
    pub fn forget_work(&self) {
        self.work.store(0, Relaxed);
        self.shared.work.store(0, Relaxed);
    }

    /// Takes a step, or waits for the thread that is taking it.
    ///
    /// # Errors
    /// If memory runs out, or the work is cancelled.
    pub fn take(&self, step: Step, graph: AnyArcs<'_>, team: Team<'_>) -> Result<(), Halt> {
        match step {
            Step::Reverse => self.reversed.get_or_make(team, || reverse(graph, team)).map(drop),
            Step::Customize => self.customized(graph, team).map(drop),
            Step::Order => {
                let whole = self.closures.as_ref().map_or(graph.shape(), |some| some.whole.arcs());
                let make = || {
                    let Some(order) = order(whole, team.threads, &|| team.poll())? else {
                        return Ok(None);
                    };
                    Ok(Topology::new(whole, Tree::of(whole, &order)?)?.map(Arc::new))
                };
                self.shared.topology.get_or_make(team, make).map(drop)
            }
        }
    }

    /// The hierarchy for sweeps, if the graph has a topology.
    ///
    /// # Errors
    /// If memory runs out, or the work is cancelled.
    pub fn prune(&self, graph: AnyArcs<'_>, team: Team<'_>) -> Result<Option<Hierarchy>, Halt> {
        self.customized(graph, team)?.map(|metric| metric.prune(team)).transpose()
    }

    fn customized(&self, graph: AnyArcs<'_>, team: Team<'_>) -> Result<Option<&AnyMetric>, Halt> {
        let Some(Some(topology)) = self.shared.topology.value.get() else { return Ok(None) };
        let make = || AnyMetric::new(topology, graph, self.open_slots(), team);
        self.metric.get_or_make(team, make).map(Some)
    }

    #[inline]
    pub(crate) fn metric(&self) -> Option<&AnyMetric> {
        self.metric.value.get()
    }

    #[inline]
    pub(crate) fn reversed(&self) -> Option<AnyArcs<'_>> {
        self.reversed.value.get().map(OwnedArcs::arcs)
    }
}

/// A value that is made once, by work that can fail or be cancelled.
struct Lazy<T> {
    value: OnceLock<T>,
    turn: Mutex<()>,
}

impl<T> Default for Lazy<T> {
    fn default() -> Self {
        Self { value: OnceLock::new(), turn: Mutex::new(()) }
    }
}

impl<T> Lazy<T> {
    fn get_or_make(
        &self,
        team: Team<'_>,
        make: impl FnOnce() -> Result<T, Halt>,
    ) -> Result<&T, Halt> {
        let _turn = lock_unless(&self.turn, team.is_cancelled).ok_or(Halt::Cancelled)?;
        if let Some(value) = self.value.get() {
            return Ok(value);
        }
        let value = make()?;
        Ok(self.value.get_or_init(|| value))
    }
}
