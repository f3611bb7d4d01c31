//! The last edge of each cheapest path.

use minplus_host::handover::SharedRows;
use minplus_host::memory::{OutOfMemory, filled, zeroed};

use super::grow::{Grown, Visitor};
use super::rows::Stop;
use crate::solver::error::NeededBy;
use crate::solver::shape::FREE;
use crate::{EdgeId, Query, Solver, SolverError, VertexId};

/// For each source of a query, the edge by which its path comes into each target.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Trees {
    words: Vec<u32>,
    row_count: usize,
    column_count: usize,
}

impl Trees {
    /// The number of sources.
    pub fn row_count(&self) -> usize {
        self.row_count
    }

    /// The number of targets.
    pub fn column_count(&self) -> usize {
        self.column_count
    }

    /// The last edge from the source at position `row` to the target at position `column`. There is
    /// none if no path leads there, or if they are the same vertex.
    ///
    /// # Panics
    /// If there is no such row or column.
    pub fn get(&self, row: usize, column: usize) -> Option<EdgeId> {
        let word = self.words[row * self.column_count..][..self.column_count][column];
        (word != FREE).then_some(EdgeId(word))
    }

    /// The edge ids, row after row. `u32::MAX` is none.
    pub fn into_words(self) -> Vec<u32> {
        self.words
    }
}

impl Solver {
    /// The tree of each source: for each target, the last edge of the [`path`](Self::path) to it.
    /// Followed back from a vertex, those edges make its whole path, unless a turn rule has it come
    /// to some junction by another edge than the junction's own path does.
    ///
    /// ```
    /// use minplus::{EdgeId, Query, Solver, VertexId};
    ///
    /// let mut solver = Solver::from_edges([(0, 1, 4), (1, 2, 3), (0, 2, 9)])?;
    /// let trees = solver.trees(&Query::new(&[VertexId(0)]))?;
    /// assert_eq!([0, 1, 2].map(|to| trees.get(0, to)), [None, Some(EdgeId(0)), Some(EdgeId(1))]);
    /// # Ok::<(), minplus::SolverError>(())
    /// ```
    ///
    /// # Errors
    /// Those of [any query](Self#errors).
    pub fn trees(&mut self, query: &Query<'_, u64>) -> Result<Trees, SolverError> {
        query.check(self.vertex_count())?;
        let (row_count, column_count) =
            (query.row_count(), query.column_count(self.vertex_count()));
        let what = format_args!("{row_count} trees of {column_count} edges");
        let mut words = zeroed(row_count.saturating_mul(column_count)).needed_by(what)?;
        let rows = SharedRows::new(&mut words, column_count).needed_by(what)?;
        let root = self.graph.vertex_count();
        self.grow(query, &LastEdges { rows, targets: query.targets, root })?;
        Ok(Trees { words, row_count, column_count })
    }
}

struct LastEdges<'a> {
    rows: SharedRows<'a, u32>,
    targets: Option<&'a [VertexId]>,
    root: usize,
}

impl Visitor for LastEdges<'_> {
    /// By vertex.
    type Scratch = Vec<u32>;

    fn scratch(&self, _: usize) -> Result<Vec<u32>, OutOfMemory> {
        filled(self.root + 1, FREE)
    }

    fn visit<const N: usize>(
        &self,
        last_edges: &mut Vec<u32>,
        grown: &Grown<'_, N>,
    ) -> Result<(), Stop> {
        grown.refuse_saturation(self.targets)?;
        let row = self.rows.take(grown.index);
        grown.down(|branch| {
            last_edges[branch.child] = match grown.graph.ids().get(branch.slot) {
                Some(&FREE) => last_edges[branch.parent],
                id => id.copied().unwrap_or(FREE),
            };
        });
        let edge_into =
            |vertex: usize| if grown.cost(vertex) == u64::MAX { FREE } else { last_edges[vertex] };
        match self.targets {
            Some(targets) => {
                row.iter_mut().zip(targets).for_each(|(edge, to)| *edge = edge_into(to.index()))
            }
            None => row.iter_mut().enumerate().for_each(|(to, edge)| *edge = edge_into(to)),
        }
        Ok(())
    }
}
