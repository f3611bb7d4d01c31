//! The core's checker, with memory and zones taken care of.

use std::borrow::Cow;
use std::sync::{Mutex, PoisonError};

use super::{Solver, SolverError, Zones};
use crate::{AnyGraph, Buffer, Checker, Cost, Error, Row, VertexId};

/// A stack and marks for each thread that is walking the graph, kept from row to row.
#[derive(Default)]
pub(super) struct ScratchPool(Mutex<Vec<(Vec<u32>, Vec<bool>)>>);

impl ScratchPool {
    pub fn with<T>(&self, len: usize, walk: impl FnOnce(&mut [u32], &mut [bool]) -> T) -> T {
        let idle = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let spare = idle().pop();
        let (mut stack, mut marks) = spare.unwrap_or_else(|| (vec![0; len], vec![false; len]));
        let result = walk(&mut stack, &mut marks);
        idle().push((stack, marks));
        result
    }
}

impl Solver {
    /// Checks that a full row, wherever it comes from, has the costs from the nearest of
    /// `sources`. It takes linear time, and no search.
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
    /// [`SolverError::WrongRow`] with the first flaw found, or [`SolverError::Invalid`] if a
    /// source is unknown or the row is not full.
    pub fn check(&self, sources: &[VertexId], row: Row<'_, u64>) -> Result<(), SolverError> {
        let (expected, found) = (self.vertex_count(), row.words().len());
        if found != expected {
            return Err(Error::WrongLength { buffer: Buffer::Costs, expected, found }.into());
        }
        sources.iter().try_for_each(|source| source.check(expected))?;
        let starts = self.zones.starts_of(sources);
        let mut words = Cow::from(row.words());
        if self.zones.count() > 0 {
            let words = words.to_mut();
            words.resize(expected + self.zones.count(), u64::UNREACHABLE);
            starts.iter().filter(|start| start.index() >= expected).for_each(|start| {
                words[start.index()] = 0;
            });
        }
        let row = Row::new(&words, row.cutoff());
        check_split(self.graph(), &self.zones, &starts, row, &self.scratch)
    }
}

/// Checks a full row of the split graph.
pub(super) fn check_split(
    graph: AnyGraph<'_>,
    zones: &Zones,
    sources: &[VertexId],
    row: Row<'_, u64>,
    pool: &ScratchPool,
) -> Result<(), SolverError> {
    let verdict = with_graph!(graph, graph => pool.with(graph.vertex_count(), |stack, marks| {
        Checker::new(graph, row, sources, stack, marks)?.finish()
    }));
    verdict.map_err(|error| blame(zones, sources, error))
}

/// An error from a walk over the row of `sources` in the split graph, in the caller's terms.
pub(super) fn blame(zones: &Zones, sources: &[VertexId], error: Error) -> SolverError {
    match error {
        Error::WrongRow(flaw) => SolverError::WrongRow {
            source: only_source(zones, sources),
            flaw: zones.join_flaw(flaw),
        },
        other => other.into(),
    }
}

/// The source that an error about a row can name.
pub(super) fn only_source(zones: &Zones, sources: &[VertexId]) -> Option<VertexId> {
    if let &[source] = sources { Some(zones.join(source)) } else { None }
}
