//! The graph as the lanes see it, and the part of it that a query needs.

use std::borrow::Cow;
use std::sync::OnceLock;

use minplus_core::{AnyGraph, VertexId, Weight};

use super::line::{Lane, Width};
use crate::arcs::{Arcs, ArcsBuf, with_arcs};
use crate::bits::Bits;
use crate::elimination::Hierarchy;
use crate::machine::memory::with_capacity;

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
    /// The largest weight in the graph itself.
    pub(super) heaviest: u64,
}

impl<'g> Layout<'g> {
    pub(crate) fn plain(graph: AnyGraph<'g>) -> Self {
        Self {
            eliminated: 0,
            positions: Vec::new(),
            outward: Edges::new(Source::Graph(graph)),
            inward: Edges::new(Source::Made(ArcsBuf::default())),
            heaviest: heaviest_in(graph),
        }
    }

    pub(crate) fn ranked(graph: AnyGraph<'g>, hierarchy: Hierarchy) -> Self {
        Self {
            eliminated: hierarchy.downward.starts.len(),
            positions: hierarchy.positions,
            outward: Edges::new(Source::Made(hierarchy.upward)),
            inward: Edges::new(Source::Made(hierarchy.downward)),
            heaviest: heaviest_in(graph),
        }
    }

    pub(crate) fn heaviest(&self) -> u64 {
        self.heaviest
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

fn heaviest_in(graph: AnyGraph<'_>) -> u64 {
    fn heaviest<W: Weight>(weights: &[W]) -> u64 {
        weights.iter().fold(W::zero(), |most, &weight| most.max(weight)).into()
    }
    with_arcs!(graph, arcs => heaviest(arcs.weights))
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
    clamped: [OnceLock<Vec<u64>>; Width::ALL.len()],
}

impl<'g> Edges<'g> {
    fn new(source: Source<'g>) -> Self {
        Self { source, clamped: Default::default() }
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
            let len = (weights.len() * size_of::<T>()).div_ceil(size_of::<u64>());
            let mut words = with_capacity(len);
            words.resize(len, 0u64);
            for (clamped, &weight) in bytemuck::cast_slice_mut(&mut words).iter_mut().zip(weights) {
                *clamped = T::clamped(weight.into());
            }
            words
        });
        Arcs { starts, heads, weights: &bytemuck::cast_slice(words)[..heads.len()] }
    }
}
