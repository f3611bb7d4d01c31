//! The nearest of many sources.

use super::{Solver, SolverError};
use crate::{Query, Reach, Row, VertexId, nearest_sources};

/// Which source is nearest to a target, and how near.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Nearest {
    /// The target.
    pub target: VertexId,
    /// The nearest source, if any reaches the target. Among equally near ones it is the first
    /// listed.
    pub source: Option<VertexId>,
    /// The cost from it.
    pub cost: Reach<u64>,
}

impl Solver {
    /// For each of the query's targets, the nearest of its sources. It takes one search, however
    /// many sources there are.
    ///
    /// ```
    /// use minplus::{Query, Reach, Solver, VertexId};
    ///
    /// let mut solver = Solver::from_edges([(0, 2, 5), (1, 2, 3)])?;
    /// let nearest = solver.nearest(&Query::nearest_of(&[VertexId(0), VertexId(1)]))?;
    /// assert_eq!((nearest[2].source, nearest[2].cost), (Some(VertexId(1)), Reach::Exact(3)));
    /// # Ok::<(), minplus::SolverError>(())
    /// ```
    ///
    /// # Errors
    /// Those of [any query](Self#errors).
    pub fn nearest(&mut self, query: &Query<'_, u64>) -> Result<Vec<Nearest>, SolverError> {
        query.check(self.vertex_count())?;
        self.monitor.begin(1);
        let starts = self.zones.starts_of(query.sources);
        let mut full = Query::nearest_of(&starts);
        full.cutoff = query.cutoff;
        let words = self.split_row(&full)?;

        let (row, mut owners) = (Row::new(&words, query.cutoff), vec![None; words.len()]);
        self.scratch.with(words.len(), |stack, _| {
            with_graph!(self.graph(), graph => nearest_sources(graph, row, &starts, stack, &mut owners))
        })?;
        let answers = (0..query.column_count(self.vertex_count())).map(|column| {
            let target = super::target_at(query, column);
            let source = owners[target.index()].map(|start| self.zones.join(start));
            match Reach::of(words[target.index()], query.cutoff) {
                Reach::Saturated => Err(SolverError::Overflow { source: None, target }),
                cost => Ok(Nearest { target, source, cost }),
            }
        });
        answers.collect()
    }
}
