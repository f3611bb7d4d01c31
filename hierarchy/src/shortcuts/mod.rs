//! Loads many paths onto a hierarchy's shortcuts, and unpacks each shortcut once at the end (after
//! Buchhold, Sanders and Wagner, 2018).
//!
//! Here a *shortcut* is an arc in one direction, and is numbered as the arc, doubled, plus the direction.
//! It stands for all the cheapest paths between its ends through lower ranks. Any cheapest path is in
//! exactly one way some shortcuts up and then some down. So all sources share one order of the shortcuts,
//! and can be the lanes of a vector.

mod cycles;
mod flows;
mod shares;
mod sweep;
mod tie_rule;
mod unroll;

use std::sync::Arc;

use minplus_host::arcs::AnyArcs;
use minplus_host::handover::Halt;
use minplus_host::memory::{Grow, OutOfMemory, collect, filled, with_capacity, zeroed};
use minplus_host::words::widen;
use minplus_host::{with_arcs, with_words};

pub use self::cycles::edges_on_free_cycles;
pub use self::flows::{Loader, Loading};
pub use self::shares::{Sharer, Shares, Sharing};
use self::unroll::Unrolled;
use crate::metric::{AnyMetric, Metric, TIED, Word};
use crate::topology::{DOWN, Topology, UP};
use crate::{CLOSED, Index, Team, Tree};

/// The sources or targets of one sweep.
const LANES: usize = 8;
/// No path. The sum of two costs up to this fits a signed word, which AVX2 can compare.
const FAR: u64 = (1 << 62) - 1;

/// The shortcuts that cheapest paths take.
pub struct Shortcuts {
    topology: Arc<Topology>,
    /// By shortcut, and [`FAR`] for one that no cheapest path takes.
    costs: Vec<u64>,
    /// The edges that cost no more than their shortcut: that, and their slot in the graph.
    edges: Vec<[u32; 2]>,
    /// How many of the shortcuts that are taken stand for several paths.
    tied: usize,
    slot_count: usize,
    /// [`Unrolled::ends`], if the graph has cycles of zero cost.
    ends: Vec<u32>,
}

/// How some of a shortcut's paths are made. Edges come first, and the others by their middles.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Via {
    Edge {
        slot: u32,
    },
    /// Down a shortcut to the highest rank between its ends, and up another.
    Middle {
        middle: u32,
        halves: [u32; 2],
    },
}

impl Shortcuts {
    /// `None` if the graph has no order, or too much of it costs nothing, or its costs are too large.
    /// `cyclic` has its [`edges_on_free_cycles`]. Only with none of those is the index's metric used.
    ///
    /// # Errors
    /// If memory runs out, or the work is cancelled.
    pub fn new(
        index: &Index,
        graph: AnyArcs<'_>,
        cyclic: &[u32],
        team: Team<'_>,
    ) -> Result<Option<Self>, Halt> {
        if cyclic.is_empty() {
            let Some(metric) = index.customized(graph, team)? else { return Ok(None) };
            return Self::of(metric, graph, index.open_slots(), team);
        }
        let unrolled = with_arcs!(graph, arcs => Unrolled::new(arcs, cyclic))?;
        let (Some(topology), Some(unrolled)) = (index.topology(), unrolled) else {
            return Ok(None);
        };
        // A vertex's copies take its place in the order, so the separators stay.
        let (arcs, mut order) =
            (unrolled.arcs.arcs(), collect(0..unrolled.originals.len() as u32)?);
        order.sort_unstable_by_key(|&at| topology.ranks[unrolled.originals[at as usize] as usize]);
        let Some(topology) = Topology::new(arcs.shape(), Tree::of(arcs.shape(), &order)?)? else {
            return Ok(None);
        };
        let metric = AnyMetric::new(&Arc::new(topology), arcs, None, team)?;
        Ok(Self::of(&metric, arcs, None, team)?.map(|mut shortcuts| {
            shortcuts.edges.iter_mut().for_each(|[_, slot]| *slot = unrolled.slots[*slot as usize]);
            Self { slot_count: graph.heads.len(), ends: unrolled.ends, ..shortcuts }
        }))
    }

    fn of(
        metric: &AnyMetric,
        graph: AnyArcs<'_>,
        open_slots: Option<&[u32]>,
        team: Team<'_>,
    ) -> Result<Option<Self>, Halt> {
        let (topology, costs, halves) = match metric {
            AnyMetric::Narrow(it) => (it.topology.clone(), needed_costs(it, team)?, &it.halves),
            AnyMetric::Wide(it) => (it.topology.clone(), needed_costs(it, team)?, &it.halves),
        };
        let Some(costs) = costs else { return Ok(None) };
        let edges = cheapest_edges(&topology, &costs, graph, open_slots)?;
        let all = costs.iter().zip(halves.as_flattened());
        let tied = all.filter(|&(&cost, halves)| cost != FAR && halves[0] == TIED).count();
        let (slot_count, ends) = (graph.heads.len(), Vec::new());
        Ok(Some(Self { topology, costs, edges, tied, slot_count, ends }))
    }

    /// The work of loading so many rows and unpacking, if a tie takes `tie_work` more. On a grid, with
    /// its long climbs and many ties, that can be more than a pass over the graph for each row.
    ///
    /// # Errors
    /// If memory runs out.
    pub fn work(&self, rows: usize, tie_work: usize) -> Result<f64, OutOfMemory> {
        let nodes = &self.topology.nodes;
        // By depth: the steps of the climb from the current vertex's ancestor there.
        let mut climbs = zeroed::<f64>(self.topology.height + 1)?;
        let (mut steps, mut pairs, mut climbed) = (0.0, 0.0, 0.0);
        for (rank, node) in nodes.iter().enumerate().rev() {
            let [up, down] = [UP, DOWN].map(|direction| self.at(rank, direction).count() as f64);
            climbs[node.depth() + 1] = climbs[node.depth()] + (up + down) / 2.0;
            (steps, pairs) = (steps + (up + down) / 2.0, pairs + up * down);
            climbed += climbs[node.depth() + 1];
        }
        let (rows, climb) = (rows as f64, climbed / nodes.len().max(1) as f64);
        let ties = self.tied as f64 * tie_work as f64 / (2.0 * steps + 1.0);
        Ok((pairs + rows * climb) * (1.0 + ties) + rows * steps / LANES as f64)
    }

    /// The shortcuts up from a rank, or down to it, each with its arc.
    #[inline(always)]
    fn at(&self, rank: usize, direction: usize) -> impl Iterator<Item = (usize, usize)> {
        let all = self.topology.nodes[rank].arcs().map(move |arc| (2 * arc + direction, arc));
        all.filter(|&(shortcut, _)| self.costs[shortcut] != FAR)
    }

    /// The vertex at which paths to a target end.
    fn end_of(&self, target: u32) -> u32 {
        self.ends.get(target as usize).copied().unwrap_or(target)
    }

    /// A rank and its ancestors, rising.
    #[inline(always)]
    fn ancestors(&self, rank: usize) -> impl Iterator<Item = usize> {
        let nodes = &self.topology.nodes;
        let parent = |&at: &usize| (nodes[at].depth() > 0).then(|| nodes[at].parent as usize);
        std::iter::successors(Some(rank), parent)
    }

    /// Visits each via of each shortcut: after all those of its halves if `is_rising`, and else before.
    fn for_each_via(
        &self,
        is_rising: bool,
        team: Team<'_>,
        mut visit: impl FnMut(usize, Via),
    ) -> Result<(), Halt> {
        let Topology { nodes, heads, head_depths, height, .. } = &*self.topology;
        let (costs, mut arcs) = (self.costs.as_chunks::<2>().0, with_capacity(*height)?);
        // For the ancestor at each depth: which it is, and the place of its arc to each depth.
        let mut owners = filled(*height, u32::MAX)?;
        let mut places = zeroed::<u16>(height * height)?;
        let edges =
            self.edges.iter().map(|&[shortcut, slot]| (shortcut as usize, Via::Edge { slot }));
        if is_rising {
            edges.clone().for_each(|(shortcut, via)| visit(shortcut, via));
        }
        for at in 0..nodes.len() {
            let rank = if is_rising { at } else { nodes.len() - 1 - at };
            arcs.clear();
            arcs.extend(nodes[rank].arcs().filter(|&arc| costs[arc] != [FAR; 2]));
            for (count, &near) in arcs.iter().enumerate().skip(1) {
                let (head, depth) = (heads[near], usize::from(head_depths[near]));
                let (its_arcs, places) =
                    (nodes[head as usize].arcs(), &mut places[depth * height..]);
                if std::mem::replace(&mut owners[depth], head) != head {
                    for (place, &depth) in (0..).zip(&head_depths[its_arcs.clone()]) {
                        places[usize::from(depth)] = place;
                    }
                }
                for &far in &arcs[..count] {
                    let arc = its_arcs.start + usize::from(places[usize::from(head_depths[far])]);
                    for (direction, down, up) in [(UP, near, far), (DOWN, far, near)] {
                        let cost = costs[arc][direction];
                        if (costs[down][DOWN] + costs[up][UP] == cost) & (cost != FAR) {
                            let halves = [2 * down + DOWN, 2 * up + UP].map(|half| half as u32);
                            visit(2 * arc + direction, Via::Middle { middle: rank as u32, halves });
                        }
                    }
                }
            }
            team.poll_at(rank, arcs.len())?;
        }
        if !is_rising {
            edges.for_each(|(shortcut, via)| visit(shortcut, via));
        }
        Ok(())
    }
}

fn cheapest_edges(
    topology: &Topology,
    costs: &[u64],
    graph: AnyArcs<'_>,
    open_slots: Option<&[u32]>,
) -> Result<Vec<[u32; 2]>, OutOfMemory> {
    let (Topology { nodes, head_depths, edges, .. }, mut found) = (topology, Vec::new());
    for (rank, node) in nodes.iter().enumerate() {
        for at in edges.of_ranks(rank..rank + 1) {
            let (slot, end) = (edges.slots[at], edges.ends[at]);
            let slot = open_slots.map_or(slot, |open| open[slot as usize]);
            let place = head_depths[node.arcs()].partition_point(|&depth| depth < end / 2);
            let shortcut = 2 * (node.arcs().start + place) + usize::from(end % 2);
            let weight = || with_words!(graph.weights, weights => widen(weights[slot as usize]));
            if slot != CLOSED && costs[shortcut] != FAR && costs[shortcut] == weight() {
                found.try_push([shortcut as u32, slot])?;
            }
        }
    }
    Ok(found)
}

/// `None` if some way up and down again might cost [`FAR`].
fn needed_costs<C: Word>(metric: &Metric<C>, team: Team<'_>) -> Result<Option<Vec<u64>>, Halt> {
    let (Topology { nodes, heads, .. }, needed) = (&*metric.topology, metric.needed_arcs(team)?);
    let cost = |arc: usize, direction: usize| -> Option<u64> {
        needed[arc][direction].then(|| metric.weights[arc][direction].into())
    };
    let mut longest = zeroed::<u64>(nodes.len())?;
    for (rank, node) in nodes.iter().enumerate().rev() {
        let by = |arc: usize| {
            Some(cost(arc, UP).max(cost(arc, DOWN))?.saturating_add(longest[heads[arc] as usize]))
        };
        longest[rank] = node.arcs().filter_map(by).max().unwrap_or(0);
    }
    if longest.iter().any(|&longest| longest >= FAR / 2) {
        return Ok(None);
    }
    Ok(Some(collect((0..2 * heads.len()).map(|at| cost(at / 2, at % 2).unwrap_or(FAR)))?))
}
