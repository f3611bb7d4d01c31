//! The cost or the path of one pair, by the quickest means that an index has so far.

mod climb;
mod legs;
mod remaining;
mod reverse;
mod search;
mod table;
mod tree_router;
mod vertex_map;
mod walk;

use minplus_core::Cost;
use minplus_host::arcs::AnyArcs;
use minplus_host::handover::Halt;

pub use self::reverse::reverse;
use self::search::Search;
pub use self::table::{Table, TableRow};
use self::tree_router::TreeRouter;
use self::walk::Walk;
use crate::metric::{AnyMetric, Metric, Word};
use crate::{Index, Team};

/// A pair of vertices to route between.
#[derive(Clone, Copy)]
pub struct Trip {
    pub source: u32,
    pub target: u32,
    /// A cost above this need not be the least.
    pub cutoff: u64,
    /// A search is given up after about this many vertices and edges.
    pub most_work: usize,
}

impl Trip {
    fn has_path_at(&self, cost: u64) -> bool {
        cost < u64::SATURATED && cost <= self.cutoff
    }
}

/// What came of a trip.
#[derive(Clone, Copy)]
pub struct Routed {
    /// With the markers of `u64`, unless the search was given up.
    pub cost: Option<u64>,
    /// The vertices and edges that a search looked at. It is 0 on a hierarchy.
    pub work: usize,
}

/// One thread's scratch memory. It follows the routes and the height of the tree, not the graph.
#[derive(Default)]
#[repr(align(128))] // So that no two threads write to one cache line.
pub struct Router {
    narrow: TreeRouter<u32>,
    wide: TreeRouter<u64>,
    search: Search,
    walk: Walk,
}

impl Router {
    /// Finds the trip's cost. If that is exact and within the cutoff, the path's slots in `graph` are added to `slots`.
    ///
    /// # Errors
    /// If memory runs out, or a search is cancelled.
    #[inline]
    pub fn route(
        &mut self,
        (graph, index): (AnyArcs<'_>, &Index),
        trip: &Trip,
        slots: Option<&mut Vec<u32>>,
        team: Team<'_>,
    ) -> Result<Routed, Halt> {
        let Self { narrow, wide, search, walk } = self;
        let cost = match index.metric() {
            _ if trip.source == trip.target => 0,
            Some(AnyMetric::Narrow(metric)) => {
                climb(narrow, metric, graph, trip, walk, slots, team)?
            }
            Some(AnyMetric::Wide(metric)) => climb(wide, metric, graph, trip, walk, slots, team)?,
            None => {
                let cost = search.run(graph, index.reversed(), trip, slots.is_some(), team)?;
                if let Some(slots) =
                    slots.filter(|_| cost.is_some_and(|cost| trip.has_path_at(cost)))
                {
                    let mut judge = |vertex, cost| Ok(search.judge(trip.target, vertex, cost));
                    walk.run(graph, trip.source, &mut judge, slots)?;
                }
                return Ok(Routed { cost, work: search.work });
            }
        };
        Ok(Routed { cost: Some(cost), work: 0 })
    }
}

#[inline]
fn climb<C: Word>(
    router: &mut TreeRouter<C>,
    metric: &Metric<C>,
    graph: AnyArcs<'_>,
    trip: &Trip,
    walk: &mut Walk,
    slots: Option<&mut Vec<u32>>,
    team: Team<'_>,
) -> Result<u64, Halt> {
    let cost = router.cost(metric, [trip.source, trip.target], team.instructions)?;
    if let Some(slots) = slots.filter(|_| trip.has_path_at(cost)) {
        router.path((metric, team.instructions), (graph, trip.source), walk, slots)?;
    }
    Ok(cost)
}
