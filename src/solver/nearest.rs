//! The nearest of many sources.

use minplus_host::memory::{filled, with_capacity};

use super::error::NeededBy;
use super::graph::with_graph;
use super::{Solver, SolverError};
use crate::{Query, Reach, Row, VertexId, nearest_sources};

const WHAT: &str = "the list of nearest sources";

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
        let starts = self.graph.zones().starts_of(query.sources)?;
        let words = self.split_row(&starts, None, query.cutoff)?;

        let row = Row::new(&words, query.cutoff);
        let mut owners = filled(words.len(), None).needed_by(WHAT)?;
        self.scratch.with(words.len(), |stack, _| {
            with_graph!(self.graph(), graph => nearest_sources(graph, row, &starts, stack, &mut owners))
        })??;
        let column_count = query.column_count(self.vertex_count());
        let mut answers = with_capacity(column_count).needed_by(WHAT)?;
        for column in 0..column_count {
            let target = query.targets.map_or(VertexId(column as u32), |targets| targets[column]);
            let source = owners[target.index()].map(|start| self.graph.zones().join(start));
            match Reach::of(words[target.index()], query.cutoff) {
                Reach::Saturated => return Err(SolverError::Overflow { source: None, target }),
                cost => answers.push(Nearest { target, source, cost }),
            }
        }
        Ok(answers)
    }
}
