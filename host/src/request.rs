//! What a solver asks of a back end. It says more than a [`Query`] can, which lets a back end that
//! understands it do less.

use minplus_core::{Cost, VertexId};
use minplus_hal::Query;

/// The rows that are wanted. Its vertices have been checked against the graph.
#[derive(Clone, Copy, Debug)]
pub struct Request<'a> {
    pub sources: &'a [VertexId],
    /// Whether to make a single row, of the costs from the nearest source.
    pub nearest: bool,
    pub columns: Columns<'a>,
    pub cutoff: Option<u64>,
}

/// The vertices that each row has the costs to.
#[derive(Clone, Copy, Debug)]
pub enum Columns<'a> {
    /// The first so many. That is all of them, or all but those that splitting zones has added.
    First(usize),
    /// The same targets in every row.
    Listed(&'a [VertexId]),
    /// Targets of its own in each row, as a list of pairs has: those of row `i` lie from
    /// `offsets[i]` to `offsets[i + 1]`.
    PerRow { offsets: &'a [usize], targets: &'a [VertexId] },
}

impl<'a> Request<'a> {
    /// What `query` asks of a graph with so many vertices.
    pub fn of<C: Cost>(query: &Query<'a, C>, vertex_count: usize) -> Self {
        Self {
            sources: query.sources,
            nearest: query.nearest,
            columns: query.targets.map_or(Columns::First(vertex_count), Columns::Listed),
            cutoff: binding(query.cutoff).map(Into::into),
        }
    }

    /// The cutoff, unless it leaves no cost out.
    pub fn binding_cutoff(&self) -> Option<u64> {
        binding(self.cutoff)
    }

    pub fn row_count(&self) -> usize {
        if self.nearest { 1 } else { self.sources.len() }
    }

    /// The vertices at cost 0 in a row.
    pub fn sources_of(&self, row: usize) -> &'a [VertexId] {
        if self.nearest { self.sources } else { &self.sources[row..=row] }
    }
}

/// A cutoff that takes in saturated costs takes in every cost.
fn binding<C: Cost>(cutoff: Option<C>) -> Option<C> {
    cutoff.filter(|&cutoff| cutoff < C::SATURATED)
}

impl<'a> Columns<'a> {
    /// A row's targets, unless they are the first vertices.
    pub fn targets_of(self, row: usize) -> Option<&'a [VertexId]> {
        match self {
            Self::First(_) => None,
            Self::Listed(targets) => Some(targets),
            Self::PerRow { offsets, targets } => Some(&targets[offsets[row]..offsets[row + 1]]),
        }
    }

    /// The length of a row.
    pub fn count_of(self, row: usize) -> usize {
        match self {
            Self::First(count) => count,
            _ => self.targets_of(row).unwrap_or_default().len(),
        }
    }

    pub fn vertex_at(self, row: usize, column: usize) -> VertexId {
        self.targets_of(row).map_or(VertexId(column as u32), |targets| targets[column])
    }
}

/// The vertex of one of a query's columns.
#[inline]
pub fn target_of<C>(query: &Query<'_, C>, column: usize) -> VertexId {
    query.targets.map_or(VertexId(column as u32), |targets| targets[column])
}
