//! Betweenness, by Brandes's two passes: paths are counted down from a source, and each target's
//! share is passed up again.

use std::mem::take;

use minplus_host::memory::{OutOfMemory, collect, filled, zeroed};
use minplus_host::with_arcs;

use super::count::{Count, Sum, to_fixed, to_float};
use super::cycles::edge_of_free_cycle;
use super::walk::Keep;
use super::{Grown, Stop, Visitor, WHAT};
use crate::solver::error::NeededBy;
use crate::solver::graph::SplitGraph;
use crate::{EdgeId, Query, Solver, SolverError, VertexId};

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
}

impl Solver {
    /// Counts the cheapest paths from each of the query's sources to each of its targets. Those of one
    /// pair share 1 equally, and parallel edges make different paths.
    ///
    /// The counts are not normalised. If every edge goes both ways at one weight they are halved, as a
    /// path and its way back are then the same. The number of threads changes no bit.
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
        let counter = Counter { graph: &graph, targets: query.targets, as_target };
        let (_, tallies) = self.grow(&each_source, &counter)?;
        counter.total(&tallies).needed_by(WHAT)
    }
}

fn refuse_free_cycles(graph: &SplitGraph) -> Result<(), SolverError> {
    let found = with_arcs!(graph.arcs(), arcs => edge_of_free_cycle(arcs)).needed_by(WHAT)?;
    let Some(slot) = found else { return Ok(()) };
    let (edge, mut ends) = (EdgeId(graph.ids()[slot]), [VertexId(0); 2]);
    graph.shape.for_each_way(|way, _, tail, head| {
        if way.edge == edge {
            ends = [tail, head];
        }
    });
    Err(SolverError::ZeroCycle { edge, tail: ends[0], head: ends[1] })
}

struct Counter<'a> {
    graph: &'a SplitGraph,
    targets: Option<&'a [VertexId]>,
    /// By vertex: how often it is a target.
    as_target: Vec<f64>,
}

/// One thread's sums, and its memory for a row.
struct Tally {
    /// By slot.
    along: Vec<Sum>,
    /// By vertex: the part of its edges' sums that is from paths which start there.
    starting: Vec<Sum>,
    /// By vertex. Between rows all is 0.
    nodes: Vec<Node>,
}

#[derive(Clone, Copy, Default)]
struct Node {
    paths: Count,
    /// The shares of the paths that go on from here.
    onward: f64,
}

impl Visitor for Counter<'_> {
    type Scratch = Tally;
    const KEEP: Keep = Keep::All;

    fn scratch(&self) -> Result<Tally, OutOfMemory> {
        let vertex_count = self.graph.vertex_count();
        Ok(Tally {
            along: zeroed(self.graph.ids().len() + 1)?,
            starting: zeroed(vertex_count)?,
            nodes: filled(vertex_count + 1, Node::default())?,
        })
    }

    fn visit(&self, tally: &mut Tally, grown: &Grown<'_>) -> Result<(), Stop> {
        grown.refuse_saturation(self.targets)?;
        let (Tally { along, starting, nodes }, root) = (tally, grown.edges.root());
        let source = grown.source.expect("each source has a row");
        let start = self.graph.zones().start_of(source).index();
        nodes[root].paths = Count::ONE;
        for branch in grown.branches() {
            let paths = nodes[branch.parent].paths;
            nodes[branch.child].paths += paths;
        }
        for branch in grown.branches().rev() {
            let Node { paths, onward } = nodes[branch.child];
            let ending =
                if branch.child == source.index() { 0.0 } else { self.as_target[branch.child] };
            let parent = &mut nodes[branch.parent];
            let share = parent.paths.share_of(paths) * (ending + onward);
            parent.onward += share;
            along[branch.slot] = along[branch.slot].wrapping_add(to_fixed(share));
            if branch.parent == start {
                starting[start] += to_fixed(share);
            }
        }
        match grown.reached {
            Some(reached) => {
                reached.iter().for_each(|&vertex| _ = take(&mut nodes[vertex as usize]))
            }
            None => nodes.fill(Node::default()),
        }
        Ok(())
    }
}

impl Counter<'_> {
    fn total(&self, tallies: &[Tally]) -> Result<Betweenness, OutOfMemory> {
        let (graph, arcs) = (self.graph, self.graph.arcs().shape());
        let along = |slot: usize| tallies.iter().map(|tally| tally.along[slot]).sum::<Sum>();
        let through = |vertex: usize| {
            let starting: Sum = tallies.iter().map(|tally| tally.starting[vertex]).sum();
            arcs.slots(vertex).map(along).sum::<Sum>() - starting
        };
        let mut edges = zeroed::<Sum>(graph.shape.id_count)?;
        for (slot, &id) in graph.ids().iter().enumerate() {
            if let Some(sum) = edges.get_mut(id as usize) {
                *sum += along(slot);
            }
        }
        let ways = if is_undirected(graph)? { 2.0 } else { 1.0 };
        let value = |sum| to_float(sum) / ways;
        Ok(Betweenness {
            vertices: collect((0..graph.zones().vertex_count()).map(through).map(value))?,
            edges: collect(edges.into_iter().map(value))?,
        })
    }
}

/// Whether each open way has a way back of the same weight. A self-loop needs none.
fn is_undirected(graph: &SplitGraph) -> Result<bool, OutOfMemory> {
    let mut weights = filled(graph.shape.id_count, [None; 2])?;
    graph.shape.for_each_way(|way, slot, tail, head| {
        weights[way.edge.index()][usize::from(way.is_back)] =
            graph.weight_in(slot).filter(|_| tail != head);
    });
    Ok(weights.iter().all(|[there, back]| there == back))
}
