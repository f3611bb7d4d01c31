//! One row at a time. It needs no preparation, and its work follows what it reaches.
//!
//! A search begins and ends in [`buckets`], and in a small world spends its middle in [`scans`].

mod buckets;
mod queue;
mod relax;
mod scans;

use std::ops::Range;

use minplus_core::{Cost, Summary, VertexId, Weight};

use self::buckets::Search;
use crate::Instructions;
use crate::arcs::with_arcs;
use crate::batch::{Batch, RawRow, Words};
use crate::line::Lane;
use crate::profile::Context;
use crate::schedule::{Halt, Schedule};

/// The word that a search keeps its costs in.
trait Word: Cost + Lane {
    /// The low bits of `number`.
    fn truncated(number: u64) -> Self;

    /// [`Cost::extend`] for a cost that is known to be reached.
    #[inline(always)]
    fn plus<W: Weight>(self, weight: W) -> Self {
        Self::saturating_from(self.into().saturating_add(weight.into()))
    }
}

impl Word for u32 {
    #[inline(always)]
    fn truncated(number: u64) -> Self {
        number as Self
    }
}

impl Word for u64 {
    #[inline(always)]
    fn truncated(number: u64) -> Self {
        number
    }
}

/// What a search is for, and so where it may stop.
#[derive(Clone, Copy)]
pub(crate) struct Goal<'a> {
    pub(crate) sources: &'a [VertexId],
    pub(crate) targets: Option<&'a [VertexId]>,
    pub(crate) cutoff: Option<u64>,
    /// It is broken off after about this many edges and vertices.
    pub(crate) most_work: usize,
    pub(crate) scanning: Option<Scanning>,
    pub(crate) schedule: &'a Schedule<'a>,
}

/// Lets a search turn to scans.
#[derive(Clone, Copy)]
pub(crate) struct Scanning {
    pub(crate) threads: usize,
    /// Whether to do so even where they are unlikely to pay.
    pub(crate) is_forced: bool,
}

/// How far a search got.
#[derive(Clone, Copy)]
pub(crate) struct Ending {
    /// In edges and vertices.
    pub(crate) work: usize,
    /// Then its costs are those of real paths, but not all of the cheapest.
    pub(crate) is_broken_off: bool,
    pub(crate) has_scanned: bool,
}

enum AnySearch {
    Narrow(Search<u32>),
    Wide(Search<u64>),
}

macro_rules! with_search {
    ($any:expr, $search:ident => $body:expr) => {
        match $any {
            AnySearch::Narrow($search) => $body,
            AnySearch::Wide($search) => $body,
        }
    };
}

/// One thread's search. It keeps 32-bit costs until one proves too large.
pub(crate) struct Searcher {
    search: AnySearch,
    selected: Vec<u64>,
}

impl Searcher {
    pub(crate) fn new() -> Self {
        Self { search: AnySearch::Narrow(Search::new()), selected: Vec::new() }
    }

    pub(crate) fn run(&mut self, context: &Context<'_>, goal: &Goal<'_>) -> Result<Ending, Halt> {
        loop {
            let ending = with_search!(&mut self.search, search => {
                with_arcs!(context.graph, arcs => search.run(context, arcs, goal))
            });
            match ending? {
                Some(ending) => return Ok(ending),
                None => self.search = AnySearch::Wide(Search::new()),
            }
        }
    }

    /// Lists in `reached` the vertices that the last search gave a cost, some more than once, each
    /// with that cost. A saturated one is left out, as no path may be that cheap.
    pub(crate) fn list_reached(&mut self, reached: &mut Vec<(u32, u64)>) {
        fn list<C: Word>(search: &mut Search<C>, reached: &mut Vec<(u32, u64)>) {
            let (costs, touched) = search.results();
            let entry = |vertex: u32| {
                let cost = costs[vertex as usize];
                (cost < C::SATURATED).then(|| (vertex, cost.into()))
            };
            match touched {
                Some(touched) => reached.extend(touched.iter().copied().filter_map(entry)),
                None => reached.extend((0..costs.len() as u32).filter_map(entry)),
            }
        }
        reached.clear();
        with_search!(&mut self.search, search => list(search, reached));
    }

    /// What the last search found, as a row of a query for `targets`.
    pub(crate) fn found(&mut self, targets: Option<&[VertexId]>) -> RawRow<'_> {
        fn select<C: Word>(search: &mut Search<C>, targets: &[VertexId], selected: &mut Vec<u64>) {
            let (costs, _) = search.results();
            let widen = |cost: C| if cost == C::UNREACHABLE { u64::MAX } else { cost.into() };
            selected.clear();
            selected.extend(targets.iter().map(|target| widen(costs[target.index()])));
        }
        fn full<C: Word>(search: &mut Search<C>) -> RawRow<'_> {
            let (costs, touched) = search.results();
            let reached = touched.map(|touched| {
                touched.sort_unstable();
                touched.dedup();
                touched.as_slice()
            });
            RawRow { words: Words::of(costs), far: C::UNREACHABLE.into(), reached }
        }

        with_search!(&mut self.search, search => match targets {
            Some(targets) => {
                select(search, targets, &mut self.selected);
                RawRow { words: Words::U64(&self.selected), far: u64::MAX, reached: None }
            }
            None => full(search),
        })
    }
}

/// A batch of one row.
pub(crate) struct Found<'a> {
    pub(crate) index: usize,
    pub(crate) row: RawRow<'a>,
    pub(crate) instructions: Instructions,
}

impl Batch for Found<'_> {
    fn rows(&self) -> Range<usize> {
        self.index..self.index + 1
    }

    fn row(&mut self, _: usize) -> RawRow<'_> {
        self.row
    }

    fn summary(&mut self, _: usize) -> Summary {
        self.row.summary(self.instructions)
    }
}
