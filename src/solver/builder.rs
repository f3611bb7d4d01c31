//! The settings of a solver, and how they shape its graph.

#[cfg(feature = "formats")]
use std::sync::Arc;

use minplus_host::memory::{Grow, OutOfMemory, collect};
#[cfg(feature = "formats")]
use minplus_host::turns::TurnRules;
use minplus_host::turns::Way;

use super::error::NeededBy;
use super::graph::SplitGraph;
use super::hardware::Hardware;
use super::split::{InputArc, Turning};
use super::{Backend, Solver, SolverError};
use crate::{EdgeId, VertexId};

/// The settings of a [`Solver`].
///
/// ```
/// use minplus::Solver;
///
/// let roads = [(0, 1, 1), (1, 2, 1), (0, 2, 5)];
/// let mut solver = Solver::builder().undirected(true).zones([1]).vertex_count(4).build(roads)?;
/// assert_eq!(solver.costs_from(2)?, [Some(5), Some(1), Some(0), None]);
/// # Ok::<(), minplus::SolverError>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct SolverBuilder {
    backend: Backend,
    threads: usize,
    #[cfg(feature = "wgpu")]
    gpu: Option<crate::wgpu::Gpu>,
    vertex_count: Option<usize>,
    undirected: bool,
    reverse: bool,
    zones: Vec<VertexId>,
    turning: Option<Turning>,
    /// Set if there was no room for the zones, which `build` reports.
    failure: Option<OutOfMemory>,
    verify: bool,
    #[cfg(feature = "formats")]
    order: Option<Arc<Vec<u32>>>,
}

impl SolverBuilder {
    /// Chooses the back end.
    pub fn backend(mut self, backend: Backend) -> Self {
        self.backend = backend;
        self
    }

    /// Uses this device wherever the back end would open one, so that solvers can share it, or an
    /// app can lend its own.
    #[cfg(feature = "wgpu")]
    pub fn gpu(mut self, gpu: crate::wgpu::Gpu) -> Self {
        self.gpu = Some(gpu);
        self
    }

    /// Uses at most this many threads. 0, the default, means one for each core.
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = threads;
        self
    }

    /// Sets the number of vertices, for a graph whose last ones have no edges.
    pub fn vertex_count(self, vertex_count: usize) -> Self {
        Self { vertex_count: Some(vertex_count), ..self }
    }

    /// Lets every edge be taken both ways, under one id.
    pub fn undirected(self, undirected: bool) -> Self {
        Self { undirected, ..self }
    }

    /// Reverses every edge, so that a source's row has the costs *to* it.
    pub fn reverse(self, reverse: bool) -> Self {
        Self { reverse, ..self }
    }

    /// Adds zones: vertices that may start or end a path but not be passed through.
    pub fn zones(mut self, zones: impl IntoIterator<Item = impl Into<VertexId>>) -> Self {
        let added = self.zones.try_extend(zones.into_iter().map(Into::into));
        self.failure = self.failure.or(added.err());
        self
    }

    /// Has the [`Checker`](crate::Checker) pass every row before any of it is used. Only a full
    /// row can be checked, so searches no longer stop early at their targets. Each route is
    /// compared with the path that such a row gives.
    pub fn verify(self, verify: bool) -> Self {
        Self { verify, ..self }
    }

    /// Makes the solver for `(tail, head, weight)` edges, in any order. An edge's id is its
    /// position in the list.
    ///
    /// # Errors
    /// [`SolverError::Invalid`] if an edge or a zone lies past the vertex count or ids need more
    /// than 32 bits, [`SolverError::TooLarge`], or [`SolverError::Backend`] if the back end
    /// cannot be had.
    pub fn build(
        self,
        edges: impl IntoIterator<Item = (u32, u32, u64)>,
    ) -> Result<Solver, SolverError> {
        let edges = collect(edges).needed_by("the list of edges")?;
        let edges = edges.iter().map(|&(tail, head, weight)| (tail, head, Some(weight)));
        self.build_ways(edges, |position| Way { edge: EdgeId(position), is_back: false })
    }

    /// Takes a stored [order](Solver::order), which saves finding one. One that does not fit the graph
    /// is passed over.
    #[cfg(feature = "formats")]
    pub(crate) fn order(self, order: Arc<Vec<u32>>) -> Self {
        Self { order: Some(order), ..self }
    }

    /// Takes rules for the edges as they are given, and a penalty for each. `None` is a ban.
    #[cfg(feature = "formats")]
    pub(crate) fn turns(self, rules: Arc<TurnRules>, penalties: Vec<Option<u64>>) -> Self {
        Self { turning: Some(Turning { rules, penalties: penalties.into() }), ..self }
    }

    /// As [`build`](Self::build), without a copy of the edges. One with no weight is closed, and
    /// `way_of` tells what the one at each position is. A way back is given from its own start.
    pub(crate) fn build_ways(
        self,
        edges: impl Iterator<Item = InputArc> + Clone,
        way_of: impl Fn(u32) -> Way,
    ) -> Result<Solver, SolverError> {
        let reverse = self.reverse;
        let edges = edges.map(move |(a, b, w)| if reverse { (b, a, w) } else { (a, b, w) });
        if self.undirected {
            let arcs = edges.flat_map(|(a, b, weight)| [(a, b, weight), (b, a, weight)]);
            self.build_directed(arcs, |position| {
                let way = way_of(position / 2);
                Way { is_back: way.is_back != (position % 2 == 1), ..way }
            })
        } else {
            self.build_directed(edges, way_of)
        }
    }

    fn build_directed(
        self,
        arcs: impl Iterator<Item = InputArc> + Clone,
        way_of: impl Fn(u32) -> Way,
    ) -> Result<Solver, SolverError> {
        self.failure.map_or(Ok(()), Err).needed_by("the list of zones")?;
        let mut turning = self.turning;
        if let Some(Turning { rules, .. }) = turning.as_mut().filter(|_| self.reverse) {
            *rules = rules.reversed().needed_by("the turn rules")?.into();
        }
        let (zones, turning) = (self.zones, turning.as_ref());
        let graph =
            SplitGraph::new((arcs, way_of), self.vertex_count, zones, turning, self.reverse)?;
        #[cfg(feature = "formats")]
        if let Some(order) = self.order {
            graph.adopt(&order).needed_by(super::stored::HIERARCHY)?;
        }
        let hardware = Hardware {
            backend: self.backend,
            threads: self.threads,
            #[cfg(feature = "wgpu")]
            device: super::gpu::Device::new(self.gpu),
        };
        Solver::bind(graph.into(), hardware, self.verify)
    }
}
