//! A trip table, as a matrix or as a list, and its trips by source or by target.

use std::array::from_fn;
use std::ops::Range;

use minplus_host::bits::Bits;
use minplus_host::memory::{Grow, OutOfMemory, collect, prefetch};

use crate::{Buffer, Error, SolverError, VertexId};

/// How much travels from sources to targets, in any whole unit. Repeats add up.
#[derive(Clone, Copy, Debug)]
pub struct Trips<'a> {
    ends: Ends<'a>,
    pub(super) amounts: &'a [u64],
    pub(super) cutoff: Option<u64>,
}

#[derive(Clone, Copy, Debug)]
enum Ends<'a> {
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

    /// No fewer than the different targets, on a graph of so many vertices.
    pub(super) fn target_count(&self, vertex_count: usize) -> Result<usize, OutOfMemory> {
        let pairs = match self.ends {
            Ends::Matrix { targets, .. } => return Ok(targets.len()),
            Ends::List(pairs) => pairs,
        };
        let mut targets = Bits::new(vertex_count)?;
        pairs.iter().for_each(|pair| targets.insert(pair.1.index()));
        Ok(targets.iter().count())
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

/// Which end trips are grouped by.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum By {
    Source,
    Target,
}

/// Some trips in groups that share an end.
pub(super) struct Groups<'a> {
    trips: &'a Trips<'a>,
    by: By,
    /// The end that each group shares. It has a trip whose amount is not 0.
    pub ends: Vec<VertexId>,
    /// Where each group lies: the row or the column of a matrix, or some of `order`.
    spans: Vec<Range<usize>>,
    /// The positions in a list, by the shared end.
    order: Vec<usize>,
}

impl<'a> Groups<'a> {
    pub fn new(trips: &'a Trips<'a>, by: By) -> Result<Self, OutOfMemory> {
        let mut groups = Self { trips, by, ends: Vec::new(), spans: Vec::new(), order: Vec::new() };
        match trips.ends {
            Ends::Matrix { sources, targets } => {
                let ends = if by == By::Source { sources } else { targets };
                (0..).zip(ends).try_for_each(|(at, &end)| groups.push(end, at..at + 1))?;
            }
            Ends::List(pairs) => {
                let end_of = |at: usize| if by == By::Source { pairs[at].0 } else { pairs[at].1 };
                groups.order = collect(0..pairs.len())?;
                groups.order.sort_unstable_by_key(|&at| end_of(at));
                let mut first = 0;
                while let Some(end) = groups.order.get(first).map(|&at| end_of(at)) {
                    let len = groups.order[first..].partition_point(|&at| end_of(at) == end);
                    groups.push(end, first..first + len)?;
                    first += len;
                }
            }
        }
        Ok(groups)
    }

    /// Visits the position, the other end and the amount of each trip of a group.
    #[inline(always)]
    pub fn try_for_each<E>(
        &self,
        group: usize,
        visit: impl FnMut(usize, VertexId, u64) -> Result<(), E>,
    ) -> Result<(), E> {
        self.try_for_each_in(self.spans[group].clone(), visit)
    }

    /// Visits the trips of up to `N` groups by target: a source, the position of each lane's trip from it,
    /// and their amounts, which are 0 where there is none.
    #[inline(always)]
    pub fn for_each_source<const N: usize>(
        &self,
        groups: Range<usize>,
        mut visit: impl FnMut(VertexId, &dyn Fn(usize) -> usize, [u64; N]),
    ) {
        /// A matrix is read down some columns, so its rows are asked for this many ahead.
        const AHEAD: usize = 16;
        let (spans, amounts) = (&self.spans[groups], self.trips.amounts);
        match self.trips.ends {
            Ends::Matrix { sources, targets } => {
                for (first, &source) in (0..).step_by(targets.len()).zip(sources) {
                    let position = |lane: usize| first + spans[lane].start;
                    for lane in [0, spans.len() - 1] {
                        prefetch(amounts, position(lane) + AHEAD * targets.len());
                    }
                    let amount =
                        |lane| if lane < spans.len() { amounts[position(lane)] } else { 0 };
                    visit(source, &position, from_fn(amount));
                }
            }
            Ends::List(pairs) => {
                for (own, span) in spans.iter().enumerate() {
                    for &at in &self.order[span.clone()] {
                        let amount = |lane| if lane == own { amounts[at] } else { 0 };
                        visit(pairs[at].0, &|_| at, from_fn(amount));
                    }
                }
            }
        }
    }

    fn push(&mut self, end: VertexId, span: Range<usize>) -> Result<(), OutOfMemory> {
        let is_zero = |_, _, amount| if amount == 0 { Ok(()) } else { Err(()) };
        if self.try_for_each_in(span.clone(), is_zero).is_ok() {
            return Ok(());
        }
        self.ends.try_push(end)?;
        self.spans.try_push(span)
    }

    #[inline(always)]
    fn try_for_each_in<E>(
        &self,
        span: Range<usize>,
        mut visit: impl FnMut(usize, VertexId, u64) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut visit = |at: usize, other| visit(at, other, self.trips.amounts[at]);
        match (self.trips.ends, self.by) {
            (Ends::Matrix { targets, .. }, By::Source) => {
                (span.start * targets.len()..).zip(targets).try_for_each(|(at, &to)| visit(at, to))
            }
            (Ends::Matrix { sources, targets }, By::Target) => (span.start..)
                .step_by(targets.len())
                .zip(sources)
                .try_for_each(|(at, &from)| visit(at, from)),
            (Ends::List(pairs), By::Source) => {
                self.order[span].iter().try_for_each(|&at| visit(at, pairs[at].1))
            }
            (Ends::List(pairs), By::Target) => {
                self.order[span].iter().try_for_each(|&at| visit(at, pairs[at].0))
            }
        }
    }
}
