//! Directed edges grouped by tail (compressed sparse rows), as plain slices for the inner loops.
//!
//! *Work* is counted in vertices and edges visited, so one pass over a graph is its [`Arcs::size`].

use std::ops::Range;

use bytemuck::Pod;
use minplus_core::{AnyGraph, Graph, Weight};

use crate::memory::{Grow, OutOfMemory, with_capacity};
use crate::words::{OwnedWords, Words};

/// The edges of vertex `v` fill the slots from `starts[v]` to the next start, or to the end.
#[derive(Clone, Copy)]
pub struct Arcs<'a, W> {
    pub starts: &'a [u32],
    pub heads: &'a [u32],
    pub weights: &'a [W],
}

impl<'a, W: Weight> Arcs<'a, W> {
    #[inline(always)]
    pub fn slots(&self, vertex: usize) -> Range<usize> {
        let end = self.starts.get(vertex + 1).map_or(self.heads.len(), |&end| end as usize);
        self.starts[vertex] as usize..end
    }

    #[inline(always)]
    pub fn heads_of(&self, vertex: usize) -> &'a [u32] {
        &self.heads[self.slots(vertex)]
    }

    #[inline(always)]
    pub fn edges_of(&self, vertex: usize) -> impl Iterator<Item = (usize, W)> + use<'a, W> {
        let slots = self.slots(vertex);
        let edges = self.heads[slots.clone()].iter().zip(&self.weights[slots]);
        edges.map(|(&head, &weight)| (head as usize, weight))
    }

    pub fn slots_of_all(&self, vertices: Range<usize>) -> Range<usize> {
        let start = |vertex| self.starts.get(vertex).map_or(self.heads.len(), |&at| at as usize);
        start(vertices.start)..start(vertices.end)
    }

    /// The work of a pass up to `vertex`.
    pub fn size_before(&self, vertex: usize) -> usize {
        vertex + self.slots_of_all(0..vertex).end
    }

    /// The vertex at which a pass has done `work`, which is less than the whole.
    pub fn vertex_at(&self, work: usize) -> usize {
        let (mut low, mut len) = (0, self.starts.len());
        while len > 1 {
            let middle = low + len / 2;
            low = std::hint::select_unpredictable(self.size_before(middle) <= work, middle, low);
            len -= len / 2;
        }
        low
    }

    /// Cuts `vertices` into so many parts, of about equal work.
    pub fn split(
        &self,
        vertices: Range<usize>,
        parts: usize,
    ) -> impl Iterator<Item = Range<usize>> {
        let (start, end) = (self.size_before(vertices.start), self.size_before(vertices.end));
        let boundary = move |part: usize| match part {
            _ if part == parts || start == end => vertices.end,
            _ => self.vertex_at(start + (end - start) / parts * part),
        };
        (0..parts).map(move |part| boundary(part)..boundary(part + 1))
    }

    /// Vertices and edges together: the work of one pass.
    pub fn size(&self) -> usize {
        self.starts.len() + self.heads.len()
    }
}

/// [`Arcs`] with weights of any width.
#[derive(Clone, Copy)]
pub struct AnyArcs<'a> {
    pub starts: &'a [u32],
    pub heads: &'a [u32],
    pub weights: Words<'a>,
}

impl<'a> AnyArcs<'a> {
    /// The arcs without their weights.
    #[inline]
    pub fn shape(self) -> Arcs<'a, u8> {
        Arcs { starts: self.starts, heads: self.heads, weights: &[] }
    }
}

impl<'a> From<AnyGraph<'a>> for AnyArcs<'a> {
    fn from(graph: AnyGraph<'a>) -> Self {
        fn of<W: Weight + Pod>(graph: Graph<'_, W>) -> AnyArcs<'_> {
            let weights = Words::of(graph.weights());
            AnyArcs { starts: graph.starts(), heads: graph.heads(), weights }
        }
        match graph {
            AnyGraph::U8(graph) => of(graph),
            AnyGraph::U16(graph) => of(graph),
            AnyGraph::U32(graph) => of(graph),
            AnyGraph::U64(graph) => of(graph),
        }
    }
}

/// Evaluates `$body` with `$arcs` bound to the [`Arcs`] in an [`AnyArcs`].
#[macro_export]
macro_rules! with_arcs {
    ($any:expr, $arcs:ident => $body:expr) => {{
        let $crate::arcs::AnyArcs { starts, heads, weights } = $any;
        $crate::with_words!(weights, weights => {
            let $arcs = $crate::arcs::Arcs { starts, heads, weights };
            $body
        })
    }};
}

/// Arcs under construction.
#[derive(Default)]
pub struct ArcsBuf {
    pub starts: Vec<u32>,
    pub heads: Vec<u32>,
    pub weights: Vec<u64>,
}

impl ArcsBuf {
    pub fn with_capacity(vertex_count: usize, arc_count: usize) -> Result<Self, OutOfMemory> {
        let (starts, heads) = (with_capacity(vertex_count)?, with_capacity(arc_count)?);
        Ok(Self { starts, heads, weights: with_capacity(arc_count)? })
    }

    #[inline]
    pub fn arcs(&self) -> Arcs<'_, u64> {
        Arcs { starts: &self.starts, heads: &self.heads, weights: &self.weights }
    }

    /// Begins the next vertex, and makes room for `most_arcs` of its arcs.
    #[inline]
    pub fn start_vertex(&mut self, most_arcs: usize) -> Result<(), OutOfMemory> {
        self.starts.try_push(self.heads.len() as u32)?;
        self.heads.make_room(most_arcs)?;
        self.weights.make_room(most_arcs)
    }

    /// Adds an arc that [`start_vertex`](Self::start_vertex) made room for.
    #[inline]
    pub fn push(&mut self, head: u32, weight: u64) {
        debug_assert!(self.heads.len() < self.heads.capacity());
        self.heads.push(head);
        self.weights.push(weight);
    }

    /// Puts the vertices of `other` after its own.
    pub fn append(&mut self, other: &Self) -> Result<(), OutOfMemory> {
        let base = self.heads.len() as u32;
        self.starts.try_extend(other.starts.iter().map(|start| base + start))?;
        self.heads.try_extend_from_slice(&other.heads)?;
        self.weights.try_extend_from_slice(&other.weights)
    }

    pub fn clear(&mut self) {
        self.starts.clear();
        self.heads.clear();
        self.weights.clear();
    }

    pub fn finish(self) -> Result<OwnedArcs, OutOfMemory> {
        let Self { starts, heads, weights } = self;
        Ok(OwnedArcs { starts, heads, weights: OwnedWords::narrowest(weights)? })
    }
}

/// Finished arcs, with weights as narrow as they can be.
pub struct OwnedArcs {
    starts: Vec<u32>,
    heads: Vec<u32>,
    weights: OwnedWords,
}

impl OwnedArcs {
    pub fn new(starts: Vec<u32>, heads: Vec<u32>, weights: OwnedWords) -> Self {
        Self { starts, heads, weights }
    }

    /// The starts, the heads and the weights.
    pub fn into_parts(self) -> (Vec<u32>, Vec<u32>, OwnedWords) {
        (self.starts, self.heads, self.weights)
    }

    #[inline]
    pub fn arcs(&self) -> AnyArcs<'_> {
        AnyArcs { starts: &self.starts, heads: &self.heads, weights: self.weights.words() }
    }
}
