//! The graph as the lanes see it, and the part of it that a query needs.

use std::borrow::Cow;
use std::sync::OnceLock;

use minplus_core::{AnyGraph, VertexId, Weight};

use super::reverse::Reversed;
use super::thin::thin;
use crate::arcs::{Arcs, ArcsBuf, with_arcs};
use crate::bits::Bits;
use crate::elimination::Hierarchy;
use crate::line::{Lane, Lanes, Width, with_lane};
use crate::machine::threads::share_out;
use crate::profile::{Context, sample_by_work};
use crate::schedule::{Halt, Schedule};

/// How many weights a thread clamps at a time.
const CLAMP_RUN: usize = 1 << 20;

/// Each vertex has a *position*. The eliminated ones come first, in the order of elimination, and
/// the rest are the *core*. With none eliminated this is just the graph.
pub(crate) struct Layout<'g> {
    pub(super) eliminated: usize,
    /// By vertex. Empty if each vertex's position is its number.
    positions: Vec<u32>,
    /// By position: the edges to later positions, and all those within the core.
    pub(super) outward: Edges<'g>,
    /// By [`Self::depth_of`]: the edges into an eliminated vertex from later positions.
    pub(super) inward: Edges<'g>,
    /// By the width of a lane: the core's edges, grouped by head.
    reversed: [OnceLock<Reversed>; Width::ALL.len()],
    /// Positions in the core, in proportion to their edges.
    pub(super) core_sample: Vec<u32>,
    threads: usize,
}

impl<'g> Layout<'g> {
    /// The graph with every vertex in the core. If it `thins`, needless edges may be left out.
    pub(crate) fn plain(
        context: &Context<'g>,
        thins: bool,
        threads: usize,
        schedule: &Schedule<'_>,
    ) -> Result<Self, Halt> {
        let sample = if thins { context.work_sample() } else { &[] };
        let thinned = with_arcs!(context.graph, arcs => thin(arcs, sample, threads, schedule))?;
        let outward = thinned.map_or(Source::Graph(context.graph), Source::Made);
        Ok(Self::new(Vec::new(), outward, ArcsBuf::default(), threads))
    }

    pub(crate) fn ranked(hierarchy: Hierarchy, threads: usize) -> Self {
        Self::new(hierarchy.positions, Source::Made(hierarchy.upward), hierarchy.downward, threads)
    }

    fn new(positions: Vec<u32>, outward: Source<'g>, inward: ArcsBuf, threads: usize) -> Self {
        let eliminated = inward.starts.len();
        let core_sample = match &outward {
            Source::Graph(graph) => with_arcs!(*graph, arcs => sample_by_work(arcs, eliminated)),
            Source::Made(made) => sample_by_work(made.arcs(), eliminated),
        };
        let (outward, inward) =
            (Edges::new(outward, threads), Edges::new(Source::Made(inward), threads));
        let reversed = Default::default();
        Self { eliminated, positions, outward, inward, reversed, core_sample, threads }
    }

    pub(crate) fn prepare_to_pull(&self, width: Width) {
        with_lane!(width, T => self.reversed::<T>());
    }

    pub(super) fn reversed<T: Lane>(&self) -> &Reversed {
        let reverse = || Reversed::new(self.outward.arcs::<T>(), self.eliminated, self.threads);
        self.reversed[T::WIDTH as usize].get_or_init(reverse)
    }

    #[inline]
    pub(super) fn position_of(&self, vertex: VertexId) -> usize {
        self.positions.get(vertex.index()).map_or(vertex.index(), |&position| position as usize)
    }

    /// Counts eliminated positions from the last, so that the sweep down reads its edges forward.
    #[inline(always)]
    pub(super) fn depth_of(&self, position: usize) -> usize {
        self.eliminated - 1 - position
    }

    /// Works out what a query for `targets` must compute.
    pub(crate) fn scope(&self, vertex_count: usize, targets: Option<&[VertexId]>) -> Scope<'_> {
        let Some(targets) = targets else {
            let columns =
                (!self.positions.is_empty()).then_some(Cow::Borrowed(&self.positions[..]));
            let descent = (0..self.eliminated as u32).rev().collect();
            return Scope { layout: self, vertex_count, columns, is_full: true, descent };
        };
        let columns: Vec<u32> =
            targets.iter().map(|&target| self.position_of(target) as u32).collect();
        let mut needed = Bits::default();
        needed.reset(vertex_count);
        columns.iter().for_each(|&position| needed.insert(position as usize));
        let mut descent = Vec::new();
        if let Source::Made(inward) = &self.inward.source {
            self.close(&mut needed, |position| {
                descent.push(position as u32);
                inward.arcs().heads_of(self.depth_of(position))
            });
        }
        descent.reverse();
        Scope { layout: self, vertex_count, columns: Some(columns.into()), is_full: false, descent }
    }

    /// Adds to `set` all that its eliminated members lead to, going through them in rising order.
    /// One pass is enough, because their edges all lead to later positions.
    #[inline]
    pub(super) fn close<'e>(&self, set: &mut Bits, mut later: impl FnMut(usize) -> &'e [u32]) {
        let mut from = 0;
        while let Some(position) = set.next_from(from).filter(|&next| next < self.eliminated) {
            later(position).iter().for_each(|&next| set.insert(next as usize));
            from = position + 1;
        }
    }
}

/// The part of a layout that one query needs.
pub(crate) struct Scope<'a> {
    pub(super) layout: &'a Layout<'a>,
    pub(super) vertex_count: usize,
    /// The position of each column, unless that is its number.
    pub(super) columns: Option<Cow<'a, [u32]>>,
    /// Whether the columns are the vertices.
    pub(super) is_full: bool,
    /// The eliminated positions that the columns depend on, falling.
    pub(super) descent: Vec<u32>,
}

impl Scope<'_> {
    /// The positions of the targets, if the query has any.
    pub(super) fn targets(&self) -> Option<&[u32]> {
        self.columns.as_deref().filter(|_| !self.is_full)
    }
}

enum Source<'g> {
    Graph(AnyGraph<'g>),
    Made(ArcsBuf),
}

/// Edges whose weights are clamped to a lane's width when it is first used.
pub(super) struct Edges<'g> {
    source: Source<'g>,
    threads: usize,
    clamped: [OnceLock<Lanes>; Width::ALL.len()],
}

impl<'g> Edges<'g> {
    fn new(source: Source<'g>, threads: usize) -> Self {
        Self { source, threads, clamped: Default::default() }
    }

    pub(super) fn arcs<T: Lane>(&self) -> Arcs<'_, T> {
        match &self.source {
            Source::Graph(graph) => with_arcs!(*graph, arcs => self.clamp(arcs)),
            Source::Made(made) => self.clamp(made.arcs()),
        }
    }

    fn clamp<'a, W: Weight, T: Lane>(&'a self, arcs: Arcs<'a, W>) -> Arcs<'a, T> {
        let Arcs { starts, heads, weights } = arcs;
        let words = self.clamped[T::WIDTH as usize].get_or_init(|| {
            let mut words = Lanes::zeroed::<T>(weights.len());
            let chunks = words.get_mut().chunks_mut(CLAMP_RUN).zip(weights.chunks(CLAMP_RUN));
            let threads = weights.len().div_ceil(CLAMP_RUN).min(self.threads);
            share_out(&mut vec![(); threads], chunks, |(), (words, weights)| {
                for (clamped, &weight) in words.iter_mut().zip(weights) {
                    *clamped = T::clamped(weight.into());
                }
            });
            words
        });
        Arcs { starts, heads, weights: words.get() }
    }
}
