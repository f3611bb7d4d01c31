//! Betweenness, by Brandes's two passes: paths are counted down from a source, and each target's
//! share is passed up again.

use minplus_hierarchy::{Shares, Sharing, edges_on_free_cycles};
use minplus_host::memory::{Grow, OutOfMemory, collect, filled, zeroed};
use minplus_host::with_arcs;

use super::WHAT;
use super::count::{Count, Vast};
use super::grow::{Grown, Visitor};
use super::rows::{Interleaved, Stop};
use super::shortcuts::Purpose;
use super::walk::{Keep, LANES};
use crate::solver::error::NeededBy;
use crate::solver::graph::SplitGraph;
use crate::{EdgeId, Outcome, Query, Solver, SolverError, VertexId};

/// How many cheapest paths pass through each vertex and along each edge.
#[derive(Clone, Debug, PartialEq)]
pub struct Betweenness {
    vertices: Vec<f64>,
    edges: Vec<f64>,
}

impl Betweenness {
    /// By vertex. A path does not pass through its own ends.
    pub fn vertices(&self) -> &[f64] {
        &self.vertices
    }

    /// By edge id, with both ways of an edge together.
    pub fn edges(&self) -> &[f64] {
        &self.edges
    }

    fn of(graph: &SplitGraph, shares: Shares) -> Result<Self, OutOfMemory> {
        let ways = if is_undirected(graph)? { 2.0 } else { 1.0 };
        let (mut vertices, mut edges) = (shares.through, zeroed(graph.shape.id_count)?);
        vertices.truncate(graph.split().vertex_count());
        // What leaves an approach passes through its junction, but for the paths that end there.
        let (split, arcs) = (graph.split(), graph.arcs().shape());
        for (junction, approach) in split.approached().iter().zip(split.first_approach()..) {
            vertices[junction.index()] +=
                shares.along[arcs.slots(approach)][1..].iter().sum::<f64>();
        }
        vertices.iter_mut().for_each(|share| *share /= ways);
        for (&id, share) in graph.ids().iter().zip(shares.along) {
            if let Some(sum) = edges.get_mut(id as usize) {
                *sum += share / ways;
            }
        }
        Ok(Self { vertices, edges })
    }
}

impl Solver {
    /// Counts the cheapest paths from each of the query's sources to each of its targets. Those of one
    /// pair share 1 equally, and parallel edges make different paths.
    ///
    /// The counts are not normalised. If every edge goes both ways at one weight and no turn has a rule,
    /// they are halved, as a path and its way back are then the same. The number of threads changes no bit.
    ///
    /// ```
    /// use minplus::{Query, Solver, VertexId};
    ///
    /// let mut diamond = Solver::from_edges([(0, 1, 1), (0, 2, 1), (1, 3, 1), (2, 3, 1)])?;
    /// let betweenness = diamond.betweenness(&Query::new(&[0, 1, 2, 3].map(VertexId)))?;
    /// assert_eq!(betweenness.vertices(), [0.0, 0.5, 0.5, 0.0]);
    /// assert_eq!(betweenness.edges(), [1.5; 4]);
    /// # Ok::<(), minplus::SolverError>(())
    /// ```
    ///
    /// # Errors
    /// [`SolverError::ZeroCycle`], or those of [any query](Self#errors).
    pub fn betweenness(&mut self, query: &Query<'_, u64>) -> Result<Betweenness, SolverError> {
        query.check(self.vertex_count())?;
        let graph = self.graph.clone();
        refuse_free_cycles(&graph)?;
        let mut as_target = zeroed::<f64>(graph.vertex_count()).needed_by(WHAT)?;
        match query.targets {
            Some(targets) => targets.iter().for_each(|target| as_target[target.index()] += 1.0),
            None => as_target[..self.vertex_count()].fill(1.0),
        }
        let mut each_source = *query;
        each_source.nearest = false;
        let shares = match self.share_on_shortcuts(&graph, &each_source, &as_target)? {
            Some(shares) => shares,
            None => {
                let target_count = query.column_count(self.vertex_count()) as u64;
                let unit = (1u64 << target_count.max(1).leading_zeros().saturating_sub(2)) as f64;
                let counter = Counter { graph: &graph, targets: query.targets, as_target, unit };
                counter.total(&self.grow(&each_source, &counter)?.1).needed_by(WHAT)?
            }
        };
        Betweenness::of(&graph, shares).needed_by(WHAT)
    }

    /// `None` if walks are quicker, or are needed. Their sums round otherwise, so the choice depends
    /// neither on what has been prepared nor on the memory that is left.
    fn share_on_shortcuts(
        &mut self,
        graph: &SplitGraph,
        query: &Query<'_, u64>,
        as_target: &[f64],
    ) -> Result<Option<Shares>, SolverError> {
        // Under a cutoff a walk takes only as long as what it reaches.
        if query.cutoff.is_some() {
            return Ok(None);
        }
        self.monitor.begin(query.sources.len());
        let monitor = self.monitor.clone();
        let is_cancelled = || monitor.is_cancelled();
        let team = self.hardware.team(&is_cancelled);
        let rows = query.sources.len();
        let purpose = Purpose { walks: rows, rows, tie_work: 2, is_steady: true };
        let shortcuts = self.shortcuts(graph, purpose, team);
        let Some(shortcuts) = shortcuts.map_err(|halt| self.halted(halt, WHAT))? else {
            return Ok(None);
        };
        let starts = query.sources.iter().map(|&source| graph.split().start_of(source).0);
        let sharing = Sharing::new(&shortcuts, starts, as_target, team);
        let Some(sharing) = sharing.map_err(|halt| self.halted(halt, WHAT))? else {
            return Ok(None);
        };
        let new = || Ok((sharing.sharer()?, Interleaved::new(graph.vertex_count())?));
        let (outcome, workers) = self.share_rows(query, None, new, |(sharer, room), block| {
            for first in (0..block.row_count()).step_by(LANES) {
                let rows = first..block.row_count().min(first + LANES);
                let costs = room.of(block, rows.clone());
                let sources = rows.map(|at| query.sources[block.index(at)]);
                let sources = sources.map(|source| [graph.split().start_of(source).0, source.0]);
                if is_cancelled() || !sharer.share(costs, sources) {
                    return Err(Stop::BrokenOff);
                }
            }
            Ok(())
        })?;
        self.timings.method = "shortcuts";
        let total = || sharing.total(workers.iter().map(|(sharer, _)| sharer), team);
        let shares = (outcome == Outcome::Complete).then(total).transpose();
        shares.map_err(|halt| self.halted(halt, WHAT))
    }
}

fn refuse_free_cycles(graph: &SplitGraph) -> Result<(), SolverError> {
    let found = with_arcs!(graph.arcs(), arcs => edges_on_free_cycles(arcs)).needed_by(WHAT)?;
    let Some(&slot) = found.first() else { return Ok(()) };
    let (edge, mut ends) = (EdgeId(graph.ids()[slot as usize]), [VertexId(0); 2]);
    graph.shape.for_each_way(|way, _, tail, head| {
        if way.edge == edge {
            ends = [tail, head];
        }
    });
    Err(SolverError::ZeroCycle { edge, tail: ends[0], head: ends[1] })
}

/// Sums are in fixed point, so that the order of their terms changes no bit.
type Sum = u128;

struct Counter<'a> {
    graph: &'a SplitGraph,
    targets: Option<&'a [VertexId]>,
    /// By vertex: how often it is a target.
    as_target: Vec<f64>,
    /// What 1 is in a [`Sum`]: as much as lets all of a source's targets fit 63 bits.
    unit: f64,
}

/// One thread's sums, and its memory for a row.
struct Tally {
    /// By slot.
    along: Vec<Sum>,
    /// By vertex: the part of its edges' sums that is from paths which start there.
    starting: Vec<Sum>,
    nodes: Vec<Node<f64>>,
    vast_nodes: Vec<Node<Vast>>,
}

#[derive(Clone, Copy, Default)]
struct Node<C> {
    paths: C,
    /// The shares of the paths that end here or go on from here, in the sums' unit.
    shares: f64,
}

impl Visitor for Counter<'_> {
    type Scratch = Tally;
    const KEEP: Keep = Keep::All;

    fn scratch(&self, slot_count: usize) -> Result<Tally, OutOfMemory> {
        let (along, starting) = (zeroed(slot_count)?, zeroed(self.graph.vertex_count())?);
        Ok(Tally { along, starting, nodes: Vec::new(), vast_nodes: Vec::new() })
    }

    fn visit<const N: usize>(&self, tally: &mut Tally, grown: &Grown<'_, N>) -> Result<(), Stop> {
        grown.refuse_saturation(self.targets)?;
        let Tally { along, starting, nodes, vast_nodes } = tally;
        let start = self.graph.split().start_of(grown.source.expect("each source has a row"));
        let own_slots = self.graph.arcs().shape().slots(start.index());
        let before: Sum = along[own_slots.clone()].iter().sum();
        if !self.share(grown, nodes, along)? {
            self.share(grown, vast_nodes, along)?;
        }
        starting[start.index()] += along[own_slots].iter().sum::<Sum>() - before;
        Ok(())
    }
}

impl Counter<'_> {
    /// Adds a row's shares to its edges, and says so, unless there are too many paths for `C`.
    fn share<C: Count, const N: usize>(
        &self,
        grown: &Grown<'_, N>,
        nodes: &mut Vec<Node<C>>,
        along: &mut [Sum],
    ) -> Result<bool, OutOfMemory> {
        let root = self.graph.vertex_count();
        nodes.try_resize(root + 1, Node::default())?;
        let nodes = nodes.as_mut_slice();
        let fresh = |as_target: f64| Node { paths: C::default(), shares: as_target * self.unit };
        match grown.reached {
            Some(reached) => reached
                .iter()
                .for_each(|&at| nodes[at as usize] = fresh(self.as_target[at as usize])),
            None => nodes.iter_mut().zip(&self.as_target).for_each(|(node, &it)| *node = fresh(it)),
        }
        nodes[root] = Node { paths: C::ONE, shares: 0.0 };
        // Edges of zero cost may lead from a start to its own end.
        nodes[grown.source.expect("each source has a row").index()].shares = 0.0;
        let mut has_overflowed = false;
        grown.down(|branch| {
            let paths = nodes[branch.parent].paths;
            nodes[branch.child].paths += paths;
            has_overflowed |= nodes[branch.child].paths.has_overflowed();
        });
        if has_overflowed {
            return Ok(false);
        }
        grown.up(|branch| {
            let Node { paths, shares } = nodes[branch.child];
            let parent = &mut nodes[branch.parent];
            let share = parent.paths.share_of(paths) * shares;
            parent.shares += share;
            along[branch.slot] = along[branch.slot].wrapping_add(Sum::from(share as i64 as u64));
        });
        Ok(true)
    }

    fn total(&self, tallies: &[Tally]) -> Result<Shares, OutOfMemory> {
        let arcs = self.graph.arcs().shape();
        let along = |slot: usize| tallies.iter().map(|tally| tally.along[slot]).sum::<Sum>();
        let through = |vertex: usize| {
            let starting: Sum = tallies.iter().map(|tally| tally.starting[vertex]).sum();
            arcs.slots(vertex).map(along).sum::<Sum>() - starting
        };
        let value = |sum: Sum| sum as f64 / self.unit;
        Ok(Shares {
            through: collect((0..arcs.starts.len()).map(through).map(value))?,
            along: collect((0..arcs.heads.len()).map(along).map(value))?,
        })
    }
}

/// Whether each open way has a way back of the same weight. A self-loop needs none.
fn is_undirected(graph: &SplitGraph) -> Result<bool, OutOfMemory> {
    if graph.split().has_turns() {
        return Ok(false);
    }
    let mut weights = filled(graph.shape.id_count, [None; 2])?;
    graph.shape.for_each_way(|way, slot, tail, head| {
        weights[way.edge.index()][usize::from(way.is_back)] =
            graph.weight_in(slot).filter(|_| tail != head);
    });
    Ok(weights.iter().all(|[there, back]| there == back))
}
