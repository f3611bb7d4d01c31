//! Queries whose sources and targets may be the user's own points. Those are numbered after the vertices.
//! The network's writers take them, and the solver gets the vertices that they stand for.

use std::borrow::Cow;

use minplus_formats::{Ends, Ids, Input, Notice, Snap, read_ends};
use minplus_host::memory::{self, Grow, OutOfMemory};
use minplus_host::sort::equal_range;

use super::{Network, NetworkError};
use crate::{Nearest, Query, Reach, VertexId};

/// For the command.
#[doc(hidden)]
impl Network {
    /// Reads a list of vertices or of points, or the two ends of each pair in a table of them. Also gives
    /// what the user should be told.
    pub fn read_ends(
        &mut self,
        input: Input<'_>,
        are_pairs: bool,
    ) -> Result<(Vec<VertexId>, Vec<Notice>), NetworkError> {
        let (table, coordinates) = match read_ends(input, are_pairs, &self.ids, self.coordinates())?
        {
            Ends::Vertices(vertices, notice) => return Ok((vertices, Vec::from_iter(notice))),
            Ends::Points(table) => (table, self.coordinates().expect("or it has no points")),
        };
        let mut snaps = self.snap(&table.places)?;
        for ((snap, name), &place) in snaps.iter_mut().zip(table.names()).zip(&table.places) {
            // A list of vertices with their places means those vertices, even on an island.
            if let Some(vertex) =
                self.ids.find(name).filter(|&it| coordinates.get(it) == Some(place))
            {
                *snap = Snap::at(vertex);
            }
        }
        let (notices, first) = (table.notices(&snaps, coordinates.is_geographic()), self.ids.end());
        self.ids = self.ids.with_points(table.names().zip(snaps.iter().map(|snap| snap.vertex)))?;
        Ok((memory::collect((first as u32..self.ids.end() as u32).map(VertexId))?, notices))
    }

    /// As [`solve`](Self::solve), and `ask` is given `query` with each point's vertex in its place.
    pub fn solve_for<T>(
        &mut self,
        query: &Query<'_, u64>,
        ask: impl FnOnce(&mut crate::Solver, &Query<'_, u64>) -> Result<T, crate::SolverError>,
    ) -> Result<T, NetworkError> {
        at_vertices(&self.ids.clone(), query, |query| self.solve(|solver| ask(solver, query)))
    }

    /// As [`Solver::pairs`](crate::Solver::pairs).
    pub fn pairs(
        &mut self,
        pairs: &[(VertexId, VertexId)],
        cutoff: Option<u64>,
    ) -> Result<Vec<Reach<u64>>, NetworkError> {
        let pairs = pairs_at_vertices(&self.ids, pairs)?;
        self.solve(|solver| solver.pairs(&pairs, cutoff))
    }

    /// As [`Solver::k_nearest`](crate::Solver::k_nearest). Points at one vertex each count.
    pub fn k_nearest(
        &mut self,
        query: &Query<'_, u64>,
        k: usize,
    ) -> Result<Vec<Nearest>, NetworkError> {
        let mut nearest = self.solve_for(query, |solver, query| solver.k_nearest(query, k))?;
        if self.ids.end() == self.ids.len() || k == 0 {
            return Ok(nearest);
        }
        let (sources, mut offers) = (ByVertex::new(&self.ids, query.sources)?, Vec::new());
        for (column, entries) in nearest.chunks_mut(k).enumerate() {
            offers.clear();
            for (vertex, cost) in entries.iter().filter_map(|it| it.source.zip(it.cost.exact())) {
                offers.try_extend(sources.at(vertex).take(k).map(|position| (cost, position)))?;
            }
            offers.sort_unstable();
            for (entry, &(cost, position)) in entries.iter_mut().zip(&offers) {
                (entry.source, entry.cost) = (Some(query.sources[position]), Reach::Exact(cost));
            }
            if let Some(targets) = query.targets {
                entries.iter_mut().for_each(|entry| entry.target = targets[column]);
            }
        }
        Ok(nearest)
    }
}

/// Finds which in a list stand for a vertex. One that is listed twice counts once.
pub(super) struct ByVertex(Vec<(VertexId, usize)>);

impl ByVertex {
    pub fn new(ids: &Ids, list: &[VertexId]) -> Result<Self, OutOfMemory> {
        let mut listed = memory::collect(list.iter().copied().zip(0..))?;
        listed.sort_unstable();
        listed.dedup_by_key(|(point, _)| *point);
        listed.iter_mut().for_each(|(point, _)| *point = ids.vertex_of(*point));
        listed.sort_unstable();
        Ok(Self(listed))
    }

    /// Their positions, rising.
    pub fn at(&self, vertex: VertexId) -> impl Iterator<Item = usize> {
        self.0[equal_range(&self.0, vertex, |it| it.0)].iter().map(|&(_, position)| position)
    }
}

/// Calls `ask` with each point's vertex in its place.
pub(super) fn at_vertices<T>(
    ids: &Ids,
    query: &Query<'_, u64>,
    ask: impl FnOnce(&Query<'_, u64>) -> Result<T, NetworkError>,
) -> Result<T, NetworkError> {
    if ids.end() == ids.len() {
        return ask(query);
    }
    let vertices = |list: &[VertexId]| memory::collect(list.iter().map(|&it| ids.vertex_of(it)));
    let (sources, targets) = (vertices(query.sources)?, query.targets.map(vertices).transpose()?);
    let mut query = *query;
    (query.sources, query.targets) = (&sources, targets.as_deref());
    ask(&query)
}

pub(super) fn pairs_at_vertices<'a>(
    ids: &Ids,
    pairs: &'a [(VertexId, VertexId)],
) -> Result<Cow<'a, [(VertexId, VertexId)]>, OutOfMemory> {
    if ids.end() == ids.len() {
        return Ok(pairs.into());
    }
    memory::collect(pairs.iter().map(|&(from, to)| (ids.vertex_of(from), ids.vertex_of(to))))
        .map(Cow::Owned)
}
