//! From an edge list to a solver, and back. Only the solver holds the edges in between.

use std::path::Path;
use std::sync::Arc;

use minplus_formats::write::PackedFile;
use minplus_formats::{Direction, EdgeList, ListedEdge, Order, Penalties};
use minplus_host::memory;
use minplus_host::turns::Way;

use super::{Network, NetworkError};
use crate::{EdgeId, Solver, SolverBuilder, SolverError};

/// `penalties` are those of the list's turn rules.
pub(super) fn build(
    edges: &EdgeList,
    penalties: Option<Penalties>,
    builder: SolverBuilder,
) -> Result<Solver, SolverError> {
    let mut builder = builder.vertex_count(edges.ids().len()).zones(edges.zones().iter().copied());
    if let Some(Order(order)) = edges.order() {
        builder = builder.order(order.clone());
    }
    let factor = penalties.as_ref().map_or(1, |penalties| penalties.factor);
    if let Some((turns, penalties)) = edges.attributes().turns().zip(penalties) {
        builder = builder.turns(turns.rules().clone(), penalties.units);
    }
    let is_plain = edges.is_plain() && factor == 1;
    match edges.direction() {
        Direction::Directed if is_plain => build_plain(edges, builder),
        Direction::Undirected if is_plain => build_plain(edges, builder.undirected(true)),
        _ => {
            let listed = edges.by_position().zip(0..);
            let listed = listed.flat_map(|(edge, id)| ways(edge, EdgeId(id), factor));
            let ways = memory::collect(listed.clone().map(|(way, _)| way))
                .map_err(|lack| SolverError::too_large("the network", lack))?;
            builder.build_ways(listed.map(|(_, arc)| arc), |at| ways[at as usize])
        }
    }
}

/// A small graph takes about as long to build as to search, so this reads the arrays directly.
fn build_plain(edges: &EdgeList, builder: SolverBuilder) -> Result<Solver, SolverError> {
    let arcs = edges.tails().iter().zip(edges.heads()).zip(edges.weights());
    let arcs = arcs.map(|((&tail, &head), weight)| (tail, head, Some(weight)));
    builder.build_ways(arcs, |at| Way { edge: EdgeId(at), is_back: false })
}

/// An edge's one or two ways, each with its start, its end and so many times its weight.
#[inline]
fn ways(
    listed: ListedEdge,
    edge: EdgeId,
    factor: u64,
) -> impl Iterator<Item = (Way, (u32, u32, Option<u64>))> + Clone {
    let (tail, head) = (listed.tail.0, listed.head.0);
    let [weight, back] = [listed.weight, listed.reverse_weight].map(|it| Some(it? * factor));
    let there = (Way { edge, is_back: false }, (tail, head, weight));
    let back = (Way { edge, is_back: true }, (head, tail, back));
    std::iter::once(there).chain(listed.has_way_back.then_some(back))
}

impl Network {
    /// The number of the user's edges, closed ones too. One that goes both ways counts once.
    pub fn edge_count(&self) -> usize {
        self.solver.edge_id_count()
    }

    /// A copy of the edges as they are searched, so with their present weights, and turned round if
    /// the solver is reversed. [`EdgeList::by_position`] lists them.
    ///
    /// The list has all that an image of this network holds, its preparation included.
    ///
    /// # Errors
    /// If memory runs out.
    pub fn edges(&self) -> Result<EdgeList, NetworkError> {
        let zones = memory::collect(self.solver.zones().iter().map(|zone| zone.0))?;
        let order = self.solver.order().map_err(|error| self.namer.error(error))?;
        let order = order.map(|order| Order(Arc::new(order)));
        let (ids, mut attributes) = (self.ids.clone(), self.attributes.clone());
        if self.solver.is_reversed() {
            attributes = attributes.reversed()?;
        }
        Ok(EdgeList::of_parts(ids, self.scale, zones, attributes, order)
            .with_edges(self.listed()?.into_iter())?)
    }

    /// The edges by position, as they are searched.
    pub(super) fn listed(&self) -> Result<Vec<ListedEdge>, NetworkError> {
        let mut listed = memory::filled(self.edge_count(), ListedEdge::new(0, 0, None, false))?;
        let is_reversed = self.solver.is_reversed();
        self.solver.for_each_way(|way, tail, head, weight| {
            let edge = &mut listed[way.edge.index()];
            (edge.tail, edge.head) = if is_reversed { (head, tail) } else { (tail, head) };
            edge.has_way_back |= way.is_back;
            // A builder that is undirected doubles the ways of an edge that has two already.
            let known = if way.is_back { &mut edge.reverse_weight } else { &mut edge.weight };
            *known = known.iter().copied().chain(weight).min();
        });
        Ok(listed)
    }

    /// [Prepares](Self::prepare) if need be, and writes an image, which [`open`](Self::open) and
    /// every other reader of graphs takes. The file appears whole or not at all, and is gzipped if
    /// its name ends in `.gz`.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("town.minplus");
    /// minplus::Network::open("examples/town.csv")?.save(&path)?;
    /// let mut town = minplus::Network::open(&path)?;
    /// let (depot, quay) = (town.vertex("Depot")?, town.vertex("Quay")?);
    /// assert_eq!(town.solve(|solver| solver.path(depot, quay))?.map(|it| it.cost()), Some(91));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// [`NetworkError::Write`], or as [`prepare`](Self::prepare).
    pub fn save(&mut self, path: impl AsRef<Path>) -> Result<(), NetworkError> {
        // A bad name is refused before the work.
        let mut file = PackedFile::create(path.as_ref())?;
        self.prepare()?;
        self.edges()?.write_image(&mut file)?;
        Ok(file.commit()?)
    }
}
