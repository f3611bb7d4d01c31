//! Grows the paths from each source out of its row, and has them visited.

use std::num::NonZeroUsize;
use std::ops::Range;

use minplus_host::handover::SPARSE_SHARE;
use minplus_host::memory::{Grow, OutOfMemory};

use super::rows::{Interleaved, Stop};
use super::walk::{Branch, Keep, LANES, Walks};
use crate::solver::graph::SplitGraph;
use crate::{Block, Cost, Monitor, Outcome, Query, Solver, SolverError, VertexId};

/// Fewer rows than this are quicker one by one.
const LEAST_LANES: usize = 3;

/// The paths of one row of a query.
pub(super) struct Grown<'a, const N: usize> {
    pub graph: &'a SplitGraph,
    pub index: usize,
    /// `None` for the nearest of several.
    pub source: Option<VertexId>,
    /// The vertices that have a cost, rising, if they are few.
    pub reached: Option<&'a [u32]>,
    costs: &'a [[u64; N]],
    walks: &'a Walks<N>,
    lane: usize,
}

/// What to do with the paths of each row.
pub(super) trait Visitor: Sync {
    /// What one thread keeps from row to row.
    type Scratch: Send;
    const KEEP: Keep = Keep::First;

    /// For [branches](Branch) in so many slots.
    fn scratch(&self, slot_count: usize) -> Result<Self::Scratch, OutOfMemory>;

    fn visit<const N: usize>(
        &self,
        scratch: &mut Self::Scratch,
        grown: &Grown<'_, N>,
    ) -> Result<(), Stop>;

    fn window(&self) -> Option<NonZeroUsize> {
        None
    }
}

impl Solver {
    /// Visits the paths from each of the query's sources, on the back end's threads. Gives each
    /// thread's scratch memory back.
    pub(super) fn grow<V: Visitor>(
        &mut self,
        query: &Query<'_, u64>,
        visitor: &V,
    ) -> Result<(Outcome, Vec<V::Scratch>), SolverError> {
        self.monitor.begin(query.row_count());
        let (graph, monitor) = (self.graph.clone(), self.monitor.clone());
        let slot_count = slot_count(&graph, query);
        let grower = Grower { graph: &graph, slot_count, query, visitor, monitor };
        let new = || {
            Ok(Worker {
                one: None,
                reached: Vec::new(),
                many: None,
                scratch: visitor.scratch(slot_count)?,
            })
        };
        let (outcome, workers) =
            self.share_rows(query, visitor.window(), new, |worker, block| {
                grower.take(worker, block)
            })?;
        Ok((outcome, workers.into_iter().map(|worker| worker.scratch).collect()))
    }
}

/// How many slots the [branches](Branch) of a query may have.
pub(super) fn slot_count(graph: &SplitGraph, query: &Query<'_, u64>) -> usize {
    graph.ids().len() + 1 + 2 * query.sources_of(0).len().max(LANES)
}

/// What the threads share.
struct Grower<'a, V: Visitor> {
    graph: &'a SplitGraph,
    slot_count: usize,
    query: &'a Query<'a, u64>,
    visitor: &'a V,
    monitor: Monitor,
}

/// One thread's memory. Each part is made when it is first needed.
struct Worker<S> {
    one: Option<Walks<1>>,
    reached: Vec<u32>,
    /// With the rows' costs.
    many: Option<(Walks<LANES>, Interleaved)>,
    scratch: S,
}

impl<V: Visitor> Grower<'_, V> {
    fn take(
        &self,
        worker: &mut Worker<V::Scratch>,
        block: &mut dyn Block<u64>,
    ) -> Result<(), Stop> {
        let mut at = 0;
        while at < block.row_count() {
            if self.monitor.is_cancelled() {
                return Err(Stop::BrokenOff);
            }
            let left = block.row_count() - at;
            let rows = at..at + if left < LEAST_LANES { 1 } else { left.min(LANES) };
            at = rows.end;
            match rows.len() {
                1 => self.take_one(worker, block, rows.start)?,
                _ => self.take_many(worker, block, rows)?,
            }
        }
        Ok(())
    }

    /// Under a small cutoff, its time follows what the row reaches and not the graph.
    fn take_one(
        &self,
        worker: &mut Worker<V::Scratch>,
        block: &mut dyn Block<u64>,
        at: usize,
    ) -> Result<(), Stop> {
        let Worker { one, reached, scratch, .. } = worker;
        let walks = match one {
            Some(walks) => walks,
            None => one.insert(Walks::new(self.graph, self.slot_count, V::KEEP)?),
        };
        let count = self.query.cutoff.map(|_| block.summary(at));
        let count = count.map(|summary| summary.reached + summary.saturated);
        let count = count.filter(|&count| count <= self.graph.vertex_count() / SPARSE_SHARE);
        if let Some(count) = count {
            reached.clear();
            reached.make_room(count)?;
            block.for_each_reached(at, &mut |vertex, _| reached.push(vertex as u32));
        }
        let (index, costs) = (block.index(at), block.row(at).words().as_chunks().0);
        self.walk(walks, scratch, &[index], costs, count.map(|_| reached.as_slice()))
    }

    fn take_many(
        &self,
        worker: &mut Worker<V::Scratch>,
        block: &mut dyn Block<u64>,
        rows: Range<usize>,
    ) -> Result<(), Stop> {
        let Worker { many, scratch, .. } = worker;
        let (walks, interleaved) = match many {
            Some(many) => many,
            None => {
                let walks = Walks::new(self.graph, self.slot_count, V::KEEP)?;
                many.insert((walks, Interleaved::new(self.graph.vertex_count())?))
            }
        };
        let costs = interleaved.of(block, rows.clone());
        let mut indices = [0; LANES];
        indices.iter_mut().zip(rows.clone()).for_each(|(index, at)| *index = block.index(at));
        self.walk(walks, scratch, &indices[..rows.len()], costs, None)
    }

    /// Walks and visits the query's rows with these indices.
    fn walk<const N: usize>(
        &self,
        walks: &mut Walks<N>,
        scratch: &mut V::Scratch,
        indices: &[usize],
        costs: &[[u64; N]],
        reached: Option<&[u32]>,
    ) -> Result<(), Stop> {
        let &Self { graph, query, .. } = self;
        let sources = |lane| indices.get(lane).map_or(&[][..], |&index| query.sources_of(index));
        walks.run(graph, costs, reached, sources)?;
        for (lane, &index) in indices.iter().enumerate() {
            let source = (!query.nearest).then(|| query.sources[index]);
            self.visitor
                .visit(scratch, &Grown { graph, index, source, reached, costs, walks, lane })?;
        }
        Ok(())
    }
}

impl<const N: usize> Grown<'_, N> {
    /// The cost of a vertex of the split graph.
    #[inline]
    pub fn cost(&self, vertex: usize) -> u64 {
        self.costs[vertex][self.lane % N]
    }

    /// Visits the edges of the paths, each before any out of its child.
    #[inline(always)]
    pub fn down(&self, visit: impl FnMut(Branch)) {
        self.walks.for_each_branch::<true>(self.lane, visit);
    }

    /// Visits them in the opposite order.
    #[inline(always)]
    pub fn up(&self, visit: impl FnMut(Branch)) {
        self.walks.for_each_branch::<false>(self.lane, visit);
    }

    /// Refuses a saturated cost among `targets`, or else among the user's vertices.
    pub fn refuse_saturation(&self, targets: Option<&[VertexId]>) -> Result<(), SolverError> {
        let graph = self.graph;
        let check = |target: VertexId| match self.cost(target.index()) {
            u64::SATURATED => Err(SolverError::Overflow { source: self.source, target }),
            _ => Ok(()),
        };
        match targets {
            _ if !graph.may_saturate => Ok(()),
            Some(targets) => targets.iter().copied().try_for_each(check),
            None => (0..graph.split().vertex_count() as u32).map(VertexId).try_for_each(check),
        }
    }
}
