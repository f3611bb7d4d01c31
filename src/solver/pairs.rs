//! The costs of a list of pairs, without the matrix that holds them all.
//!
//! Routers take them if that is quicker. Otherwise they are grouped by source, and each group is a
//! row with targets of its own, which the back end plans as it does any query.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use minplus_host::memory::{Grow, OutOfMemory, collect};
use minplus_host::request::{Columns, Request};

use super::collect::EachRow;
use super::error::NeededBy;
use super::graph::with_graph;
use super::path::refuse_saturation;
use super::routing::{Routes, Unpack, Wanted};
use super::shape::FREE;
use super::split::Split;
use super::{OnSaturation, Solver, SolverError, check};
use crate::{Block, Cost, EdgeId, Reach, Recovery, VertexId};

const WHAT: &str = "the list of pairs";
/// A row of a batch takes about as long as a router's search of one part in this many of the graph,
const ROW_SHARE: usize = 128;
/// or as a climb for every so many of its vertices and edges.
const ITEMS_PER_CLIMB: usize = 4096;
/// A query of rows takes as long as this many more, since the first need a search or a layout.
const FIRST_ROWS: usize = 32;

impl Solver {
    /// The cost of each `(source, target)` pair, in the order given, in memory that is linear in
    /// the graph and the list. No cost above `cutoff` is looked for.
    ///
    /// ```
    /// use minplus::{Reach, Solver, VertexId};
    ///
    /// let mut solver = Solver::from_edges([(0, 1, 4), (1, 2, 3)])?;
    /// let trips = [(VertexId(1), VertexId(2)), (VertexId(1), VertexId(0))];
    /// assert_eq!(solver.pairs(&trips, None)?, [Reach::Exact(3), Reach::Unreachable]);
    /// # Ok::<(), minplus::SolverError>(())
    /// ```
    ///
    /// # Errors
    /// Those of [any query](Self#errors).
    pub fn pairs(
        &mut self,
        pairs: &[(VertexId, VertexId)],
        cutoff: Option<u64>,
    ) -> Result<Vec<Reach<u64>>, SolverError> {
        self.check_pairs(pairs)?;
        let size = self.graph.arcs().shape().size();
        let searches = count_sources(pairs).needed_by(WHAT)?;
        let rows = searches + FIRST_ROWS;
        let mut routes = None;
        if self.may_skip_rows() && pairs.len() / rows <= size / ITEMS_PER_CLIMB + 1 {
            let most_work = rows.saturating_mul(size / ROW_SHARE);
            let wanted = Wanted {
                paths: Unpack::No,
                cutoff: cutoff.unwrap_or(u64::MAX),
                most_work,
                searches,
            };
            routes = self.route_all(pairs, wanted)?;
        }
        let words = match routes {
            Some(routes) => routes.costs,
            None => self.pairs_from_rows(pairs, cutoff)?,
        };
        refuse_saturation(pairs, &words, cutoff)?;
        collect(words.into_iter().map(|word| Reach::of(word, cutoff))).needed_by(WHAT)
    }

    fn pairs_from_rows(
        &mut self,
        pairs: &[(VertexId, VertexId)],
        cutoff: Option<u64>,
    ) -> Result<Vec<u64>, SolverError> {
        let Groups { order, starts, offsets, targets } =
            Groups::of(pairs, self.graph.split()).needed_by(WHAT)?;
        self.monitor.begin(starts.len());

        let words = collect(pairs.iter().map(|_| AtomicU64::new(0))).needed_by(WHAT)?;
        let store = EachRow(|block: &mut dyn Block<u64>, at| {
            let positions = &order[offsets[block.index(at)]..];
            for (&word, &pair) in block.row(at).words().iter().zip(positions) {
                words[pair].store(word, Relaxed);
            }
        });
        let columns = Columns::PerRow { offsets: &offsets, targets: &targets };
        let request = Request { sources: &starts, nearest: false, columns, cutoff };
        self.run(&request, &store, OnSaturation::Pass, self.verifies)?;
        collect(words.into_iter().map(AtomicU64::into_inner)).needed_by(WHAT)
    }

    /// Requires of each route the cost and the path that the core recovers from a checked row.
    pub(super) fn check_routes(
        &mut self,
        pairs: &[(VertexId, VertexId)],
        routes: &Routes,
    ) -> Result<(), SolverError> {
        let (graph, pool, failure) =
            (self.graph.clone(), check::ScratchPool::default(), OnceLock::new());
        let Groups { order, starts, offsets, .. } =
            Groups::of(pairs, graph.split()).needed_by(WHAT)?;
        self.monitor.begin(starts.len());

        let check_row = |block: &mut dyn Block<u64>, at| {
            let (group, row) = (block.index(at), block.row(at));
            order[offsets[group]..offsets[group + 1]].iter().try_for_each(|&pair| {
                let ((source, target), cost) = (pairs[pair], routes.costs[pair]);
                let edges = routes.slots(pair).iter().map(|&slot| EdgeId(graph.ids()[slot as usize]));
                let is_right = if cost != row.words()[target.index()] {
                    false
                } else if source == target || cost >= u64::SATURATED {
                    edges.len() == 0
                } else {
                    pool.with(graph.vertex_count(), |stack, marks| with_graph!(graph.get(), graph => {
                        let path = Recovery::new(graph, row, starts[group], target, stack, marks)?;
                        let taken = path.finish()?.hops().map(|hop| hop.edge);
                        Ok::<_, crate::Error>(taken.filter(|edge| edge.0 != FREE).eq(edges))
                    }))??
                };
                if is_right { Ok(()) } else { Err(SolverError::WrongRoute { source, target }) }
            })
        };
        let sink = EachRow(|block: &mut dyn Block<u64>, at| {
            if let Err(error) = check_row(block, at) {
                failure.get_or_init(|| error);
            }
        });
        let columns = Columns::First(graph.vertex_count());
        let request = Request { sources: &starts, nearest: false, columns, cutoff: None };
        self.run(&request, &sink, OnSaturation::Pass, true)?;
        failure.into_inner().map_or(Ok(()), Err)
    }
}

fn count_sources(pairs: &[(VertexId, VertexId)]) -> Result<usize, OutOfMemory> {
    let mut sources = collect(pairs.iter().map(|pair| pair.0))?;
    sources.sort_unstable();
    Ok(sources.chunk_by(VertexId::eq).count())
}

/// A list of pairs, grouped by source.
struct Groups {
    /// The pairs' positions in the list.
    order: Vec<usize>,
    /// Each group's source, in the split graph.
    starts: Vec<VertexId>,
    /// Where each group begins in `order` and `targets`, and then where the last ends.
    offsets: Vec<usize>,
    targets: Vec<VertexId>,
}

impl Groups {
    fn of(pairs: &[(VertexId, VertexId)], split: &Split) -> Result<Self, OutOfMemory> {
        let mut order = collect(0..pairs.len())?;
        order.sort_unstable_by_key(|&at| pairs[at].0);
        let (mut starts, mut offsets) = (Vec::new(), vec![0]);
        for group in order.chunk_by(|&a, &b| pairs[a].0 == pairs[b].0) {
            offsets.try_push(offsets[starts.len()] + group.len())?;
            starts.try_push(split.start_of(pairs[group[0]].0))?;
        }
        let targets = collect(order.iter().map(|&at| pairs[at].1))?;
        Ok(Self { order, starts, offsets, targets })
    }
}
