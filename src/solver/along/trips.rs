//! A trip table, as a matrix or as a list.

use crate::{Buffer, Error, SolverError, VertexId};

/// How much travels from sources to targets, in any whole unit. Repeats add up.
#[derive(Clone, Copy, Debug)]
pub struct Trips<'a> {
    pub(super) ends: Ends<'a>,
    pub(super) amounts: &'a [u64],
    pub(super) cutoff: Option<u64>,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Ends<'a> {
    Matrix { sources: &'a [VertexId], targets: &'a [VertexId] },
    List(&'a [(VertexId, VertexId)]),
}

impl<'a> Trips<'a> {
    /// An amount for each source and target, row after row.
    pub const fn matrix(
        sources: &'a [VertexId],
        targets: &'a [VertexId],
        amounts: &'a [u64],
    ) -> Self {
        Self { ends: Ends::Matrix { sources, targets }, amounts, cutoff: None }
    }

    /// An amount for each `(source, target)` pair.
    pub const fn list(pairs: &'a [(VertexId, VertexId)], amounts: &'a [u64]) -> Self {
        Self { ends: Ends::List(pairs), amounts, cutoff: None }
    }

    /// Takes a trip that would cost more than `cutoff` to have no path.
    #[must_use]
    pub const fn cutoff(self, cutoff: u64) -> Self {
        Self { cutoff: Some(cutoff), ..self }
    }

    pub(super) fn check(&self, vertex_count: usize) -> Result<(), SolverError> {
        let check = |vertex: &VertexId| vertex.check(vertex_count);
        let expected = match self.ends {
            Ends::Matrix { sources, targets } => {
                sources.iter().chain(targets).try_for_each(check)?;
                sources.len().saturating_mul(targets.len())
            }
            Ends::List(pairs) => {
                pairs.iter().flat_map(|(source, target)| [source, target]).try_for_each(check)?;
                pairs.len()
            }
        };
        let found = self.amounts.len();
        if found != expected {
            return Err(Error::WrongLength { buffer: Buffer::Amounts, expected, found }.into());
        }
        Ok(())
    }

    /// The ends of the trip whose amount is at a position.
    #[inline]
    pub(super) fn pair(&self, position: usize) -> (VertexId, VertexId) {
        match self.ends {
            Ends::Matrix { sources, targets } => {
                (sources[position / targets.len()], targets[position % targets.len()])
            }
            Ends::List(pairs) => pairs[position],
        }
    }
}
