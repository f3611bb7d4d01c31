//! One row at a time, by Δ-stepping (Meyer and Sanders, 2003) with a Δ that tunes itself.
//!
//! Vertices wait in buckets by cost, and a whole bucket is relaxed at once, which lets misses
//! overlap. It needs no preparation, and its work follows what it reaches.

mod queue;
mod relax;
mod search;

use std::ops::Range;

use bytemuck::Pod;
use minplus_core::{Cost, Summary, VertexId, Weight};

use self::search::Search;
use crate::arcs::with_arcs;
use crate::batch::{Batch, RawRow, Words};
use crate::machine::memory::AtomicWord;
use crate::profile::Context;
use crate::schedule::{Halt, Schedule};

/// The word that a search keeps its costs in.
trait Word: Cost + AtomicWord + Pod {
    /// [`Cost::extend`] for a cost that is known to be reached.
    #[inline(always)]
    fn plus<W: Weight>(self, weight: W) -> Self {
        Self::saturating_from(self.into().saturating_add(weight.into()))
    }
}

impl Word for u32 {}
impl Word for u64 {}

/// What a search is for, and so where it may stop.
#[derive(Clone, Copy)]
pub(crate) struct Goal<'a> {
    pub(crate) sources: &'a [VertexId],
    pub(crate) targets: Option<&'a [VertexId]>,
    pub(crate) cutoff: Option<u64>,
    /// It is broken off after about this many edges and vertices.
    pub(crate) most_work: usize,
    pub(crate) sharing: Option<Sharing>,
    pub(crate) schedule: &'a Schedule<'a>,
}

/// When a bucket is shared among threads.
#[derive(Clone, Copy)]
pub(crate) struct Sharing {
    pub(crate) threads: usize,
    pub(crate) work_per_thread: usize,
}

/// How far a search got.
#[derive(Clone, Copy)]
pub(crate) struct Ending {
    /// In edges and vertices.
    pub(crate) work: usize,
    /// If it was broken off: the costs up to this one are final.
    pub(crate) settled_to: Option<u64>,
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
                with_arcs!(context.graph, arcs => search.run(arcs, context.bucket_shift, goal))
            });
            match ending? {
                Some(ending) => return Ok(ending),
                None => self.search = AnySearch::Wide(Search::new()),
            }
        }
    }

    /// Visits each vertex that the last search gave a cost of at most `most`, with that cost.
    pub(crate) fn for_each_within(&mut self, most: u64, mut visit: impl FnMut(usize, u64)) {
        fn each<C: Word>(search: &mut Search<C>, most: u64, mut visit: impl FnMut(usize, u64)) {
            let (costs, touched) = search.results();
            let most = C::saturating_from(most);
            let check = |vertex: usize| {
                if costs[vertex] <= most {
                    visit(vertex, costs[vertex].into());
                }
            };
            match touched {
                Some(touched) => touched.iter().map(|&vertex| vertex as usize).for_each(check),
                None => (0..costs.len()).for_each(check),
            }
        }
        with_search!(&mut self.search, search => each(search, most, &mut visit));
    }

    /// What the last search found, as row `index` of a query for `targets`.
    pub(crate) fn found(&mut self, index: usize, targets: Option<&[VertexId]>) -> Found<'_> {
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

        let row = with_search!(&mut self.search, search => match targets {
            Some(targets) => {
                select(search, targets, &mut self.selected);
                RawRow { words: Words::U64(&self.selected), far: u64::MAX, reached: None }
            }
            None => full(search),
        });
        Found { index, row }
    }
}

/// A batch of one row.
pub(crate) struct Found<'a> {
    index: usize,
    row: RawRow<'a>,
}

impl Batch for Found<'_> {
    fn rows(&self) -> Range<usize> {
        self.index..self.index + 1
    }

    fn row(&mut self, _: usize) -> RawRow<'_> {
        self.row
    }

    fn summary(&mut self, _: usize) -> Summary {
        self.row.summary()
    }
}
