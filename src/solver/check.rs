//! The core's checker, with memory and the split taken care of.

use std::sync::Mutex;

use minplus_host::memory::{with_capacity, zeroed};
use minplus_host::threads::lock;

use super::Solver;
use super::error::{NeededBy, SolverError};
use super::graph::{SplitGraph, with_graph};
use super::shape::FREE;
use super::split::Split;
use crate::{Buffer, Checker, Cost, Edge, Error, Flaw, Row, VertexId};

const WHAT: &str = "a walk over the graph";

/// A stack and marks for each thread that is walking the graph, kept from row to row.
#[derive(Default)]
pub(super) struct ScratchPool(Mutex<Vec<(Vec<u32>, Vec<bool>)>>);

impl ScratchPool {
    pub fn with<T>(
        &self,
        len: usize,
        walk: impl FnOnce(&mut [u32], &mut [bool]) -> T,
    ) -> Result<T, SolverError> {
        let spare = lock(&self.0).pop();
        let (mut stack, mut marks) = match spare {
            Some(spare) => spare,
            None => (zeroed(len).needed_by(WHAT)?, zeroed(len).needed_by(WHAT)?),
        };
        let result = walk(&mut stack, &mut marks);
        lock(&self.0).push((stack, marks));
        Ok(result)
    }
}

impl Solver {
    /// Checks that a full row, wherever it comes from, has the costs from the nearest of
    /// `sources`. It takes linear time, and no search unless the graph has turn rules.
    ///
    /// ```
    /// use minplus::{Row, Solver, VertexId};
    ///
    /// let solver = Solver::from_edges([(0, 1, 4), (1, 2, 3), (0, 2, 9)])?;
    /// assert!(solver.check(&[VertexId(0)], Row::new(&[0, 4, 7], None)).is_ok());
    /// assert!(solver.check(&[VertexId(0)], Row::new(&[0, 4, 9], None)).is_err());
    /// # Ok::<(), minplus::SolverError>(())
    /// ```
    ///
    /// # Errors
    /// [`SolverError::WrongRow`] with the first flaw found, [`SolverError::Invalid`] if a
    /// source is unknown or the row is not full, or [`SolverError::TooLarge`].
    pub fn check(&self, sources: &[VertexId], row: Row<'_, u64>) -> Result<(), SolverError> {
        let (expected, found) = (self.vertex_count(), row.words().len());
        if found != expected {
            return Err(Error::WrongLength { buffer: Buffer::Costs, expected, found }.into());
        }
        sources.iter().try_for_each(|source| source.check(expected))?;
        let starts = self.graph.split().starts_of(sources)?;
        if self.graph.split().added() == 0 {
            return check_split(&self.graph, &starts, row, &self.scratch);
        } else if self.graph.split().has_turns() {
            return self.compare(&starts, row);
        }
        let mut words = with_capacity(self.graph.vertex_count()).needed_by("a row")?;
        words.extend_from_slice(row.words());
        words.resize(self.graph.vertex_count(), u64::UNREACHABLE);
        for start in starts.iter().filter(|start| start.index() >= expected) {
            words[start.index()] = 0;
        }
        check_split(&self.graph, &starts, Row::new(&words, row.cutoff()), &self.scratch)
    }

    /// A row lacks the costs of the approaches, which the checker needs. So it is compared with one
    /// that has them, and that the checker has passed.
    fn compare(&self, starts: &[VertexId], row: Row<'_, u64>) -> Result<(), SolverError> {
        let mut solver = Self { verifies: true, ..self.clone() };
        let right = solver.split_row(starts, None, row.cutoff())?;
        let differs = |(claimed, right): (&u64, &u64)| claimed != right;
        let Some(at) = row.words().iter().zip(&right).position(differs) else { return Ok(()) };
        let vertex = VertexId(at as u32);
        let flaw = with_graph!(self.graph(), graph => {
            let is_tight = |edge: &Edge<_>| {
                right[edge.tail.index()].extend(edge.weight) == right[edge.head.index()]
            };
            let mut last = graph.edges().filter(|edge| edge.id.0 != FREE).filter(is_tight);
            let is_last = |head: VertexId| {
                self.graph.split().join(head) == vertex && right[head.index()] == right[at]
            };
            match last.find(|edge| is_last(edge.head)) {
                _ if row.words()[at] < right[at] => Flaw::Unfounded(vertex),
                Some(edge) => Flaw::Improvable { edge: edge.id, tail: edge.tail, head: vertex },
                None => Flaw::SourceNotZero(vertex),
            }
        });
        Err(blame(self.graph.split(), starts, flaw.into()))
    }
}

/// Checks a full row of the split graph.
pub(super) fn check_split(
    graph: &SplitGraph,
    sources: &[VertexId],
    row: Row<'_, u64>,
    pool: &ScratchPool,
) -> Result<(), SolverError> {
    let verdict = pool.with(graph.vertex_count(), |stack, marks| {
        with_graph!(graph.get(), graph => Checker::new(graph, row, sources, stack, marks)?.finish())
    })?;
    verdict.map_err(|error| blame(graph.split(), sources, error))
}

/// An error from a walk over the row of `sources` in the split graph, in the caller's terms.
pub(super) fn blame(split: &Split, sources: &[VertexId], error: Error) -> SolverError {
    match error {
        Error::WrongRow(flaw) => SolverError::WrongRow {
            source: only_source(split, sources),
            flaw: split.join_flaw(flaw),
        },
        // A solver walks only rows that it asked from one source, so a second 0 is a wrong cost.
        Error::NearerSource { source, .. } => blame(split, sources, Flaw::Unfounded(source).into()),
        other => other.into(),
    }
}

/// The source that an error about a row can name.
pub(super) fn only_source(split: &Split, sources: &[VertexId]) -> Option<VertexId> {
    if let &[source] = sources { Some(split.join(source)) } else { None }
}
