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
use std::ops::ControlFlow;
use std::sync::{Mutex, OnceLock, PoisonError};

pub use betweenness::Betweenness;
pub use flows::{Flows, Unassigned};
use minplus_host::handover::SPARSE_SHARE;
use minplus_host::memory::{Grow, OutOfMemory};
use minplus_host::request::{Columns, Request};
use minplus_host::threads::lock;
pub use skims::{SkimRow, Skims};
pub use trees::Trees;
pub use trips::Trips;

use self::walk::{Branch, Edges, Keep, Walk};
use super::error::NeededBy;
use super::{Monitor, OnSaturation, Solver, SolverError};
use crate::{Block, Cost, Outcome, Query, Row, SharedSink, VertexId};

const WHAT: &str = "following the paths";

/// The paths of one row of a query.
struct Grown<'a> {
    index: usize,
    /// `None` for the nearest of several.
    source: Option<VertexId>,
    /// To every vertex of the split graph.
    costs: Row<'a, u64>,
    /// Those vertices that have a cost, rising, if they are few.
    reached: Option<&'a [u32]>,
    edges: &'a Edges,
    walk: &'a Walk,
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

    fn scratch(&self) -> Result<Self::Scratch, OutOfMemory>;

    fn visit(&self, scratch: &mut Self::Scratch, grown: &Grown<'_>) -> Result<(), Stop>;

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
            edges: Edges::new(graph.clone()).needed_by(WHAT)?,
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

/// The sink that turns rows into paths.
struct Grower<'a, V: Visitor> {
    edges: Edges,
    query: &'a Query<'a, u64>,
    visitor: &'a V,
    monitor: Monitor,
    spare: Mutex<Vec<Worker<V::Scratch>>>,
    failure: OnceLock<SolverError>,
}

struct Worker<S> {
    walks: [Walk; walk::AT_ONCE],
    /// For each walk, as [`Grown::reached`].
    reached: [Option<Vec<u32>>; walk::AT_ONCE],
    scratch: S,
}

impl<V: Visitor> Grower<'_, V> {
    fn take(&self, block: &mut dyn Block<u64>) -> Result<(), Stop> {
        let spare = lock(&self.spare).pop();
        let mut worker = match spare {
            Some(worker) => worker,
            None => {
                let (walks, reached) = Default::default();
                Worker { walks, reached, scratch: self.visitor.scratch()? }
            }
        };
        let Worker { walks, reached, scratch } = &mut worker;
        for first in (0..block.row_count()).step_by(walk::AT_ONCE) {
            if self.is_cancelled() {
                return Err(Stop::BrokenOff);
            }
            let rows = first..block.row_count().min(first + walk::AT_ONCE);
            for ((at, walk), reached) in rows.clone().zip(&mut *walks).zip(&mut *reached) {
                self.list_reached(block, at, reached)?;
                let sources = self.query.sources_of(block.index(at));
                let costs = block.row(at).words();
                walk.begin(&self.edges, costs, reached.as_deref(), sources, V::KEEP)?;
            }
            walk::run(&mut walks[..rows.len()], V::KEEP);
            for ((at, walk), reached) in rows.zip(&*walks).zip(&*reached) {
                let (index, edges, reached) = (block.index(at), &self.edges, reached.as_deref());
                let source = (!self.query.nearest).then(|| self.query.sources[index]);
                let grown = Grown { index, source, costs: block.row(at), reached, edges, walk };
                self.visitor.visit(scratch, &grown)?;
            }
        }
        lock(&self.spare).push(worker);
        Ok(())
    }

    /// Under a small cutoff, a row's time then follows what it reaches and not the graph.
    fn list_reached(
        &self,
        block: &mut dyn Block<u64>,
        at: usize,
        reached: &mut Option<Vec<u32>>,
    ) -> Result<(), OutOfMemory> {
        let count = self.query.cutoff.map(|_| block.summary(at));
        let count = count.map(|summary| summary.reached + summary.saturated);
        let Some(count) = count.filter(|&count| count <= self.edges.root() / SPARSE_SHARE) else {
            *reached = None;
            return Ok(());
        };
        let reached = reached.get_or_insert_default();
        reached.clear();
        reached.make_room(count)?;
        block.for_each_reached(at, &mut |vertex, _| reached.push(vertex as u32));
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

impl Grown<'_> {
    /// The edges of the paths, each before any out of its child.
    #[inline]
    fn branches(&self) -> impl DoubleEndedIterator<Item = Branch> {
        self.walk.branches(self.edges)
    }

    /// Refuses a saturated cost among `targets`, or else among the user's vertices.
    fn refuse_saturation(&self, targets: Option<&[VertexId]>) -> Result<(), SolverError> {
        let graph = &self.edges.graph;
        let check = |target: VertexId| match self.costs.words()[target.index()] {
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
