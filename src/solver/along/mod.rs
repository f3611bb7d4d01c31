//! Answers that follow the paths: trees, skims, flows and betweenness.
//!
//! All are made from full rows of costs, so any back end serves. A row tells which edges are *tight*:
//! their tail's cost plus their weight is their head's. A walk puts those in order, parents first,
//! and an answer is then one pass down that order or one pass up.

mod betweenness;
mod count;
mod cycles;
mod flows;
mod skims;
mod trees;
mod trips;
mod walk;

use std::num::NonZeroUsize;
use std::ops::{ControlFlow, Range};
use std::sync::{Mutex, OnceLock, PoisonError};

pub use betweenness::Betweenness;
pub use flows::{Flows, Unassigned};
use minplus_host::handover::SPARSE_SHARE;
use minplus_host::memory::{Grow, OutOfMemory, zeroed};
use minplus_host::request::{Columns, Request};
use minplus_host::threads::lock;
pub use skims::{SkimRow, Skims};
pub use trees::Trees;
pub use trips::Trips;

use self::walk::{Branch, Keep, LANES, Walks};
use super::graph::SplitGraph;
use super::{Monitor, OnSaturation, Solver, SolverError};
use crate::{Block, Cost, Outcome, Query, SharedSink, VertexId};

const WHAT: &str = "following the paths";

/// Fewer rows than this are quicker one by one.
const LEAST_LANES: usize = 3;

/// The paths of one row of a query.
struct Grown<'a, const N: usize> {
    graph: &'a SplitGraph,
    index: usize,
    /// `None` for the nearest of several.
    source: Option<VertexId>,
    /// The vertices that have a cost, rising, if they are few.
    reached: Option<&'a [u32]>,
    costs: &'a [[u64; N]],
    walks: &'a Walks<N>,
    lane: usize,
}

/// Why a visit ends the query.
enum Stop {
    BrokenOff,
    Failed(SolverError),
}

/// What to do with the paths of each row.
trait Visitor: Sync {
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
    fn grow<V: Visitor>(
        &mut self,
        query: &Query<'_, u64>,
        visitor: &V,
    ) -> Result<(Outcome, Vec<V::Scratch>), SolverError> {
        self.monitor.begin(query.row_count());
        let (graph, monitor) = (self.graph.clone(), self.monitor.clone());
        let starts = graph.zones().starts_of(query.sources)?;
        let columns = Columns::First(graph.vertex_count());
        let request =
            Request { sources: &starts, nearest: query.nearest, columns, cutoff: query.cutoff };
        let grower = Grower {
            graph: &graph,
            slot_count: slot_count(&graph, query),
            query,
            visitor,
            monitor,
            spare: Mutex::default(),
            failure: OnceLock::new(),
        };
        let outcome = self.run(&request, &grower, OnSaturation::Pass, self.verifies)?;
        grower.failure.into_inner().map_or(Ok(()), Err)?;
        let spare = grower.spare.into_inner().unwrap_or_else(PoisonError::into_inner);
        Ok((outcome, spare.into_iter().map(|worker| worker.scratch).collect()))
    }
}

/// How many slots the [branches](Branch) of a query may have.
fn slot_count(graph: &SplitGraph, query: &Query<'_, u64>) -> usize {
    graph.ids().len() + 1 + 2 * query.sources_of(0).len().max(LANES)
}

/// The sink that turns rows into paths.
struct Grower<'a, V: Visitor> {
    graph: &'a SplitGraph,
    slot_count: usize,
    query: &'a Query<'a, u64>,
    visitor: &'a V,
    monitor: Monitor,
    spare: Mutex<Vec<Worker<V::Scratch>>>,
    failure: OnceLock<SolverError>,
}

/// One thread's memory. Each part is made when it is first needed.
struct Worker<S> {
    one: Option<Walks<1>>,
    reached: Vec<u32>,
    /// With the rows' costs.
    many: Option<(Walks<LANES>, Vec<u64>)>,
    scratch: S,
}

impl<V: Visitor> Grower<'_, V> {
    fn take(&self, block: &mut dyn Block<u64>) -> Result<(), Stop> {
        let spare = lock(&self.spare).pop();
        let mut worker = match spare {
            Some(worker) => worker,
            None => {
                let scratch = self.visitor.scratch(self.slot_count)?;
                Worker { one: None, reached: Vec::new(), many: None, scratch }
            }
        };
        let mut at = 0;
        while at < block.row_count() {
            if self.is_cancelled() {
                return Err(Stop::BrokenOff);
            }
            let left = block.row_count() - at;
            let rows = at..at + if left < LEAST_LANES { 1 } else { left.min(LANES) };
            at = rows.end;
            match rows.len() {
                1 => self.take_one(&mut worker, block, rows.start)?,
                _ => self.take_many(&mut worker, block, rows)?,
            }
        }
        lock(&self.spare).push(worker);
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
        let (Worker { many, scratch, .. }, vertex_count) = (worker, self.graph.vertex_count());
        let (walks, words) = match many {
            Some(many) => many,
            None => {
                let walks = Walks::new(self.graph, self.slot_count, V::KEEP)?;
                many.insert((walks, zeroed((vertex_count + 1).saturating_mul(LANES))?))
            }
        };
        // So that a vertex's costs lie in one cache line.
        let skipped = words.as_ptr().align_offset(size_of::<[u64; LANES]>()).min(LANES);
        let costs = &mut words[skipped..].as_chunks_mut().0[..vertex_count];
        if !block.interleave(rows.start, costs) {
            for (lane, at) in rows.clone().enumerate() {
                costs.iter_mut().zip(block.row(at).words()).for_each(|(all, &one)| all[lane] = one);
            }
        }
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

impl<V: Visitor> SharedSink<u64> for Grower<'_, V> {
    fn accept(&self, block: &mut dyn Block<u64>) -> ControlFlow<()> {
        match self.take(block) {
            Ok(()) => return ControlFlow::Continue(()),
            Err(Stop::BrokenOff) => {}
            Err(Stop::Failed(failure)) => drop(self.failure.set(failure)),
        }
        ControlFlow::Break(())
    }

    fn window(&self) -> Option<NonZeroUsize> {
        self.visitor.window()
    }

    fn is_cancelled(&self) -> bool {
        self.monitor.is_cancelled() || self.failure.get().is_some()
    }
}

impl<const N: usize> Grown<'_, N> {
    /// The cost of a vertex of the split graph.
    #[inline]
    fn cost(&self, vertex: usize) -> u64 {
        self.costs[vertex][self.lane % N]
    }

    /// Visits the edges of the paths, each before any out of its child.
    #[inline(always)]
    fn down(&self, visit: impl FnMut(Branch)) {
        self.walks.for_each_branch::<true>(self.lane, visit);
    }

    /// Visits them in the opposite order.
    #[inline(always)]
    fn up(&self, visit: impl FnMut(Branch)) {
        self.walks.for_each_branch::<false>(self.lane, visit);
    }

    /// Refuses a saturated cost among `targets`, or else among the user's vertices.
    fn refuse_saturation(&self, targets: Option<&[VertexId]>) -> Result<(), SolverError> {
        let graph = self.graph;
        let check = |target: VertexId| match self.cost(target.index()) {
            u64::SATURATED => Err(SolverError::Overflow { source: self.source, target }),
            _ => Ok(()),
        };
        match targets {
            _ if !graph.may_saturate => Ok(()),
            Some(targets) => targets.iter().copied().try_for_each(check),
            None => (0..graph.zones().vertex_count() as u32).map(VertexId).try_for_each(check),
        }
    }
}

impl From<SolverError> for Stop {
    fn from(error: SolverError) -> Self {
        Self::Failed(error)
    }
}

impl From<OutOfMemory> for Stop {
    fn from(error: OutOfMemory) -> Self {
        Self::Failed(SolverError::too_large(WHAT, error))
    }
}
