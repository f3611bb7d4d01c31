//! All that has been prepared for routes on one graph. Each part is made once, by the first thread
//! that wants it, and never changes.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock};

use minplus_host::arcs::{AnyArcs, Arcs, OwnedArcs};
use minplus_host::handover::Halt;
use minplus_host::memory::OutOfMemory;
use minplus_host::threads::{lock, lock_unless};

use crate::metric::{AnyMetric, Customized};
use crate::route::reverse;
use crate::topology::{Topology, Tree};
use crate::{Hierarchy, Team, order};

/// In searches' passes over the graph: about how long ordering a road network takes, and customizing.
const ORDER_PASSES: usize = 24;
const CUSTOMIZE_PASSES: usize = 1;
/// Reversing a graph takes as long as a search of one part in this many.
const REVERSAL_SHARE: usize = 16;
/// So many long routes earn customization, which makes reversal needless.
const MANY_PAIRS: usize = 8;

/// How far the order of a customizable hierarchy has come.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Order {
    #[default]
    NotTried,
    /// The graph has no small separators.
    GivenUp,
    /// `height` is the most vertices on a path to a root of its tree.
    Found { height: usize, is_customized: bool },
}

/// The next thing that would make routes quicker.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// Reverse the edges, so that searches can run from both ends.
    Reverse,
    /// Find an order and its topology, or that there is none.
    Order,
    /// Give the topology its weights. If a stored tree turns out not to fit, that is dropped instead.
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
    /// A tree from an image, and its height, until it is needed. Many queries do without.
    stored: Mutex<Option<(usize, Tree)>>,
    work: AtomicUsize,
}

impl Step {
    /// The work of searches that takes about as long, on a graph of so many vertices and edges.
    fn price(self, size: usize) -> usize {
        match self {
            Self::Reverse => size / REVERSAL_SHARE,
            Self::Customize => size.saturating_mul(CUSTOMIZE_PASSES),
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

    pub fn order(&self) -> Order {
        let stored = || lock(&self.shared.stored).as_ref().map(|&(height, _)| height);
        let height = match self.shared.topology.value.get() {
            Some(Some(topology)) => Some(topology.height),
            Some(None) => return Order::GivenUp,
            // The topology may have been made since the last look.
            None => stored().or_else(|| Some(self.topology()?.height)),
        };
        let is_customized = self.is_customized();
        height.map_or(Order::NotTried, |height| Order::Found { height, is_customized })
    }

    /// The order's tree, if one has been found or stored.
    ///
    /// # Errors
    /// If memory runs out.
    pub fn tree(&self) -> Result<Option<Tree>, OutOfMemory> {
        match &*lock(&self.shared.stored) {
            Some((_, tree)) => tree.try_clone().map(Some),
            None => self.topology().map(|topology| topology.tree()).transpose(),
        }
    }

    /// How many pairs of arcs lead up from the same vertex, if there is a topology. The work of finding
    /// its [`Shortcuts`](crate::Shortcuts) grows with that.
    pub fn arc_pairs(&self) -> Option<usize> {
        let degrees = self.topology()?.nodes.iter().map(|node| node.arcs().len());
        Some(degrees.fold(0, |sum, degree| sum.saturating_add(degree * degree / 2)))
    }

    /// Takes a stored tree, or the finding that there is none, in place of ordering.
    pub fn adopt(&self, tree: Option<Tree>) {
        match tree {
            Some(tree) => *lock(&self.shared.stored) = Some((tree.height(), tree)),
            None => drop(self.shared.topology.value.set(None)),
        }
    }

    /// Whether routes climb a hierarchy.
    #[inline]
    pub fn is_customized(&self) -> bool {
        self.metric().is_some()
    }

    pub fn as_customized(&self) -> Option<Customized<'_>> {
        self.metric().map(AnyMetric::as_customized)
    }

    /// The next step for so many pairs, and how much more work searches must do to earn it.
    pub fn next_step(&self, graph: AnyArcs<'_>, pairs: usize) -> Option<(Step, usize)> {
        let (size, is_reversed) = (graph.shape().size(), self.reversed().is_some());
        let (step, work) = match self.order() {
            Order::Found { is_customized: true, .. } => return None,
            Order::Found { .. } if is_reversed || pairs >= MANY_PAIRS => {
                (Step::Customize, &self.work)
            }
            _ if !is_reversed => (Step::Reverse, &self.work),
            Order::GivenUp => return None,
            _ => (Step::Order, &self.shared.work),
        };
        Some((step, step.price(size).saturating_sub(work.load(Relaxed))))
    }

    /// Counts searches towards the next step.
    pub fn add_work(&self, work: usize) {
        for total in [&self.work, &self.shared.work] {
            total.update(Relaxed, Relaxed, |total| total.saturating_add(work));
        }
    }

    /// Has the next step earned anew, as after it has failed or been cancelled.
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
                self.unpack_stored(graph, team)?;
                let whole = self.whole(graph);
                let make = || {
                    let Some(order) = order(whole, team)? else {
                        return Ok(None);
                    };
                    let tree = Tree::of(whole, &order)?;
                    team.poll()?;
                    Ok(Topology::new(whole, tree)?.map(Arc::new))
                };
                self.shared.topology.get_or_make(team, make).map(drop)
            }
        }
    }

    /// Finds an order if there is one, and gives it its weights.
    ///
    /// # Errors
    /// If memory runs out, or the work is cancelled.
    pub fn order_and_customize(&self, graph: AnyArcs<'_>, team: Team<'_>) -> Result<(), Halt> {
        self.take(Step::Order, graph, team)?;
        self.take(Step::Customize, graph, team)
    }

    /// Takes all the steps that are left.
    ///
    /// # Errors
    /// If memory runs out, or the work is cancelled.
    pub fn prepare(&self, graph: AnyArcs<'_>, team: Team<'_>) -> Result<(), Halt> {
        self.order_and_customize(graph, team)?;
        if self.is_customized() { Ok(()) } else { self.take(Step::Reverse, graph, team) }
    }

    /// The hierarchy for sweeps, if the graph has a topology.
    ///
    /// # Errors
    /// If memory runs out, or the work is cancelled.
    pub fn prune(&self, graph: AnyArcs<'_>, team: Team<'_>) -> Result<Option<Hierarchy>, Halt> {
        self.customized(graph, team)?.map(|metric| metric.prune(team)).transpose()
    }

    pub(crate) fn customized(
        &self,
        graph: AnyArcs<'_>,
        team: Team<'_>,
    ) -> Result<Option<&AnyMetric>, Halt> {
        self.unpack_stored(graph, team)?;
        let Some(topology) = self.topology() else { return Ok(None) };
        let make = || AnyMetric::new(topology, graph, self.open_slots(), team);
        self.metric.get_or_make(team, make).map(Some)
    }

    fn unpack_stored(&self, graph: AnyArcs<'_>, team: Team<'_>) -> Result<(), Halt> {
        let Shared { topology, stored, .. } = &*self.shared;
        let _turn = lock_unless(&topology.turn, team.is_cancelled).ok_or(Halt::Cancelled)?;
        // It stays in its place meanwhile, or another thread would take the graph for unordered.
        let tree = lock(stored).as_ref().map(|(_, tree)| tree.try_clone()).transpose()?;
        if let Some(made) =
            tree.map(|tree| Topology::new(self.whole(graph), tree)).transpose()?.flatten()
        {
            topology.value.get_or_init(|| Some(Arc::new(made)));
        }
        *lock(stored) = None;
        Ok(())
    }

    fn whole<'a>(&'a self, graph: AnyArcs<'a>) -> Arcs<'a, u8> {
        self.closures.as_ref().map_or(graph.shape(), |closures| closures.whole.arcs())
    }

    pub(crate) fn topology(&self) -> Option<&Arc<Topology>> {
        self.shared.topology.value.get()?.as_ref()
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
