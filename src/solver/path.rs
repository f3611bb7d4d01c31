//! Cheapest paths, of one pair or of many.

use std::fmt;
use std::sync::Arc;

use minplus_host::memory::{OutOfMemory, collect};
use minplus_host::with_arcs;
use minplus_host::words::widen;

use super::error::NeededBy;
use super::graph::SplitGraph;
use super::routing::{Routes, Unpack, Wanted};
use super::{Solver, SolverError};
use crate::{Cost, EdgeId, Hop, VertexId};

/// A cheapest path. Among equally cheap ones it is always the same, on every back end.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct OwnedPath {
    source: VertexId,
    hops: Vec<Hop<u64>>,
}

impl OwnedPath {
    /// The sum of its weights, and of any penalties for its turns.
    pub fn cost(&self) -> u64 {
        self.hops.last().map_or(0, |hop| hop.cost)
    }

    /// Its vertices, from the source to the target.
    pub fn vertices(&self) -> impl Iterator<Item = VertexId> + Clone {
        std::iter::once(self.source).chain(self.hops.iter().map(|hop| hop.vertex))
    }

    /// Its edges, which tell parallel ones apart. From a vertex to itself there are none.
    pub fn edges(&self) -> impl ExactSizeIterator<Item = EdgeId> + Clone {
        self.hops.iter().map(|hop| hop.edge)
    }

    /// Each edge, with the vertex that it leads to and the cost so far.
    pub fn hops(&self) -> &[Hop<u64>] {
        &self.hops
    }
}

/// The cheapest paths of a list of pairs, at four bytes an edge. Pairs go by their position in the
/// list.
///
/// # Panics
/// Its methods do if there is no pair at a position.
#[derive(Clone)]
pub struct Paths {
    graph: Arc<SplitGraph>,
    sources: Vec<VertexId>,
    routes: Routes,
}

impl Paths {
    /// The number of pairs.
    pub fn len(&self) -> usize {
        self.sources.len()
    }

    /// Whether there are no pairs.
    pub fn is_empty(&self) -> bool {
        self.sources.is_empty()
    }

    /// A pair's cost, or `None` if it has no path.
    pub fn cost(&self, pair: usize) -> Option<u64> {
        Some(self.routes.costs[pair]).filter(|&cost| cost != u64::UNREACHABLE)
    }

    /// The edges of a pair's path. There are none if it has no path.
    pub fn edges(&self, pair: usize) -> impl ExactSizeIterator<Item = EdgeId> + Clone {
        let ids = self.graph.ids();
        self.routes.slots(pair).iter().map(|&slot| EdgeId(ids[slot as usize]))
    }

    /// A pair's path, with its vertices and the costs along it, or `None` if it has none.
    ///
    /// # Errors
    /// [`SolverError::TooLarge`].
    pub fn path(&self, pair: usize) -> Result<Option<OwnedPath>, SolverError> {
        let path = |_| self.graph.path(self.sources[pair], self.routes.slots(pair));
        self.cost(pair).map(path).transpose().needed_by("the path")
    }
}

impl fmt::Debug for Paths {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Paths").field("len", &self.len()).finish_non_exhaustive()
    }
}

impl Solver {
    /// A cheapest path, or `None` if there is none. Its time follows the route, not the graph.
    ///
    /// # Errors
    /// Those of [any query](Self#errors).
    pub fn path(
        &mut self,
        source: impl Into<VertexId>,
        target: impl Into<VertexId>,
    ) -> Result<Option<OwnedPath>, SolverError> {
        let source = source.into();
        let routes = self.checked_routes(&[(source, target.into())])?;
        let path = || self.graph.path(source, routes.slots(0)).needed_by("the path");
        (routes.costs[0] != u64::UNREACHABLE).then(path).transpose()
    }

    /// The [`path`](Self::path) of each `(source, target)` pair, found on all threads.
    ///
    /// ```
    /// use minplus::{EdgeId, Solver, VertexId};
    ///
    /// let mut solver = Solver::from_edges([(0, 1, 4), (1, 2, 3), (0, 2, 9)])?;
    /// let paths = solver.paths(&[(VertexId(0), VertexId(2)), (VertexId(2), VertexId(0))])?;
    /// assert!(paths.edges(0).eq([EdgeId(0), EdgeId(1)]));
    /// assert_eq!((paths.cost(0), paths.cost(1)), (Some(7), None));
    /// # Ok::<(), minplus::SolverError>(())
    /// ```
    ///
    /// # Errors
    /// Those of [any query](Self#errors).
    pub fn paths(&mut self, pairs: &[(VertexId, VertexId)]) -> Result<Paths, SolverError> {
        let routes = self.checked_routes(pairs)?;
        let sources = collect(pairs.iter().map(|pair| pair.0)).needed_by("the list of pairs")?;
        Ok(Paths { graph: self.graph.clone(), sources, routes })
    }

    fn checked_routes(&mut self, pairs: &[(VertexId, VertexId)]) -> Result<Routes, SolverError> {
        self.check_pairs(pairs)?;
        let wanted = Wanted {
            paths: Unpack::Keep,
            cutoff: u64::MAX,
            most_work: usize::MAX,
            searches: pairs.len(),
        };
        let routes = self.route_all(pairs, wanted)?.expect("their work has no limit");
        if self.verifies {
            self.check_routes(pairs, &routes)?;
        }
        refuse_saturation(pairs, &routes.costs, None)?;
        Ok(routes)
    }

    pub(super) fn check_pairs(&self, pairs: &[(VertexId, VertexId)]) -> Result<(), SolverError> {
        let mut vertices = pairs.iter().flat_map(|&(source, target)| [source, target]);
        Ok(vertices.try_for_each(|vertex| vertex.check(self.vertex_count()))?)
    }
}

#[inline]
pub(super) fn refuse_saturation(
    pairs: &[(VertexId, VertexId)],
    costs: &[u64],
    cutoff: Option<u64>,
) -> Result<(), SolverError> {
    let is_saturated = |&cost: &u64| cost == u64::SATURATED && cost <= cutoff.unwrap_or(cost);
    match costs.iter().position(is_saturated).map(|at| pairs[at]) {
        Some((source, target)) => Err(SolverError::Overflow { source: Some(source), target }),
        None => Ok(()),
    }
}

impl SplitGraph {
    /// The path along these slots.
    pub(super) fn path(&self, source: VertexId, slots: &[u32]) -> Result<OwnedPath, OutOfMemory> {
        let (ids, split, mut cost) = (self.ids(), self.split(), 0);
        let hops = with_arcs!(self.arcs(), arcs => collect(slots.iter().map(|&slot| {
            let slot = slot as usize;
            cost += widen(arcs.weights[slot]);
            Hop::new(EdgeId(ids[slot]), split.join(VertexId(arcs.heads[slot])), cost)
        })));
        Ok(OwnedPath { source, hops: hops? })
    }
}
