//! A topology with weights: what each arc costs, what it stands for, and the labels.

mod customize;
mod labels;
mod prune;
mod word;

use std::sync::Arc;

use minplus_host::arcs::AnyArcs;
use minplus_host::handover::{Failure, Halt};
use minplus_host::words::Words;

pub(crate) use self::word::{Block, Blocks, LANES, Word, least_sum, least_sums, lower};
use crate::topology::Topology;
use crate::{Hierarchy, Team};

/// In `open_slots`, for an edge that is closed.
pub const CLOSED: u32 = u32::MAX;

/// A *reference* is an edge's slot with this bit, or else a shortcut's arc, doubled, plus the
/// direction.
pub(crate) const EDGE: u32 = 1 << 31;
/// As an arc's first half: it is no shortcut, and its second half is the reference to its edge.
pub(crate) const PLAIN: u32 = u32::MAX;
/// As an arc's first half: it stands for several paths, and its second half is the rank they end at.
pub(crate) const TIED: u32 = u32::MAX - 1;

/// A thread pays for itself with this many arcs.
const ARCS_PER_THREAD: usize = 1 << 14;

/// In the narrower words unless the costs are too large for those.
pub(crate) enum AnyMetric {
    Narrow(Metric<u32>),
    Wide(Metric<u64>),
}

pub(crate) struct Metric<C> {
    pub(crate) topology: Arc<Topology>,
    /// By arc and direction: the cost of the cheapest path between its ends through lower ranks.
    pub(crate) weights: Vec<[C; 2]>,
    /// By arc and direction: references to the two halves of that path.
    pub(crate) halves: Vec<[[u32; 2]; 2]>,
    /// By direction. A label has, by depth, the cost to each ancestor by upward arcs, or from it by
    /// downward ones.
    pub(crate) labels: [Blocks<C>; 2],
}

/// A metric, for a back end that lays it out by itself.
#[derive(Clone, Copy)]
pub struct Customized<'a> {
    /// The same one under all weights.
    pub topology: &'a Arc<Topology>,
    /// By arc: the cost from its lower end to its higher, and then back. With no path that is all
    /// ones in 64 bits, and 2³¹ - 1 in 32, where every cost of a path is less.
    pub weights: Words<'a>,
}

/// The costs are too large for a metric's words.
struct TooHeavy;

impl AnyMetric {
    /// `graph` has the open edges. If some of the topology's are closed, `open_slots` says where
    /// each of those lies in it.
    pub(crate) fn new(
        topology: &Arc<Topology>,
        graph: AnyArcs<'_>,
        open_slots: Option<&[u32]>,
        team: Team<'_>,
    ) -> Result<Self, Halt> {
        let team = team_for(topology, team);
        let metric = match Metric::new(topology, graph, open_slots, team) {
            Err(Failure::Own(TooHeavy)) => {
                Metric::new(topology, graph, open_slots, team).map(Self::Wide)
            }
            narrow => narrow.map(Self::Narrow),
        };
        metric.map_err(|failure| match failure {
            Failure::Halt(halt) => halt,
            Failure::Own(TooHeavy) => unreachable!("wide words saturate"),
        })
    }

    pub(crate) fn as_customized(&self) -> Customized<'_> {
        fn of<C: Word>(Metric { topology, weights, .. }: &Metric<C>) -> Customized<'_> {
            Customized { topology, weights: Words::of(weights.as_flattened()) }
        }
        match self {
            Self::Narrow(metric) => of(metric),
            Self::Wide(metric) => of(metric),
        }
    }

    /// The arcs that some cheapest path needs, laid out for sweeps.
    pub(crate) fn prune(&self, team: Team<'_>) -> Result<Hierarchy, Halt> {
        match self {
            Self::Narrow(metric) => prune::prune(metric, team),
            Self::Wide(metric) => prune::prune(metric, team),
        }
    }
}

impl<C: Word> Metric<C> {
    fn new(
        topology: &Arc<Topology>,
        graph: AnyArcs<'_>,
        open_slots: Option<&[u32]>,
        team: Team<'_>,
    ) -> Result<Self, Failure<TooHeavy>> {
        let (weights, halves) = customize::customize(topology, graph.weights, open_slots, team)?;
        let labels = labels::labels(topology, &weights, team)?;
        Ok(Self { topology: topology.clone(), weights, halves, labels })
    }

    #[inline(always)]
    pub(crate) fn reference(&self, arc: usize, direction: usize) -> u32 {
        reference(arc, direction, self.halves[arc][direction])
    }
}

/// With no more threads than the topology's arcs pay for.
fn team_for<'a>(topology: &Topology, team: Team<'a>) -> Team<'a> {
    team.at_most(topology.heads.len() / ARCS_PER_THREAD)
}

#[inline(always)]
fn reference(arc: usize, direction: usize, [first, second]: [u32; 2]) -> u32 {
    std::hint::select_unpredictable(first == PLAIN, second, (2 * arc + direction) as u32)
}
