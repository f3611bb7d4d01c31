//! Edges grouped by vertex, as plain slices for the inner loops.

use std::ops::Range;

use minplus_core::{Graph, Weight};

use crate::machine::memory::with_capacity;

/// The edges of vertex `v` fill the slots from `starts[v]` to the next start, or to the end.
#[derive(Clone, Copy)]
pub(crate) struct Arcs<'a, W> {
    pub(crate) starts: &'a [u32],
    pub(crate) heads: &'a [u32],
    pub(crate) weights: &'a [W],
}

impl<'a, W: Weight> Arcs<'a, W> {
    pub(crate) fn of(graph: Graph<'a, W>) -> Self {
        Self { starts: graph.starts(), heads: graph.heads(), weights: graph.weights() }
    }

    #[inline(always)]
    pub(crate) fn slots(&self, vertex: usize) -> Range<usize> {
        let end = self.starts.get(vertex + 1).map_or(self.heads.len(), |&end| end as usize);
        self.starts[vertex] as usize..end
    }

    #[inline(always)]
    pub(crate) fn heads_of(&self, vertex: usize) -> &'a [u32] {
        &self.heads[self.slots(vertex)]
    }

    #[inline(always)]
    pub(crate) fn edges_of(&self, vertex: usize) -> impl Iterator<Item = (usize, W)> + use<'a, W> {
        let slots = self.slots(vertex);
        let edges = self.heads[slots.clone()].iter().zip(&self.weights[slots]);
        edges.map(|(&head, &weight)| (head as usize, weight))
    }

    pub(crate) fn slots_of_all(&self, vertices: Range<usize>) -> Range<usize> {
        let start = |vertex| self.starts.get(vertex).map_or(self.heads.len(), |&at| at as usize);
        start(vertices.start)..start(vertices.end)
    }

    /// The work of a pass up to `vertex`.
    pub(crate) fn size_before(&self, vertex: usize) -> usize {
        vertex + self.slots_of_all(0..vertex).end
    }

    /// The vertex at which a pass has done `work`, which is less than the whole.
    pub(crate) fn vertex_at(&self, work: usize) -> usize {
        let (mut low, mut len) = (0, self.starts.len());
        while len > 1 {
            let middle = low + len / 2;
            low = std::hint::select_unpredictable(self.size_before(middle) <= work, middle, low);
            len -= len / 2;
        }
        low
    }

    /// Cuts `vertices` into so many parts, of about equal work.
    pub(crate) fn split(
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
    pub(crate) fn size(&self) -> usize {
        self.starts.len() + self.heads.len()
    }
}

/// The arrays behind [`Arcs`] that this crate made.
#[derive(Default)]
pub(crate) struct ArcsBuf {
    pub(crate) starts: Vec<u32>,
    pub(crate) heads: Vec<u32>,
    pub(crate) weights: Vec<u64>,
}

impl ArcsBuf {
    pub(crate) fn with_capacity(vertex_count: usize, edge_count: usize) -> Self {
        let (starts, heads) = (with_capacity(vertex_count), with_capacity(edge_count));
        Self { starts, heads, weights: with_capacity(edge_count) }
    }

    #[inline]
    pub(crate) fn arcs(&self) -> Arcs<'_, u64> {
        Arcs { starts: &self.starts, heads: &self.heads, weights: &self.weights }
    }

    /// Begins the next vertex's edges.
    #[inline]
    pub(crate) fn start_vertex(&mut self) {
        self.starts.push(self.heads.len() as u32);
    }

    #[inline]
    pub(crate) fn push(&mut self, head: u32, weight: u64) {
        self.heads.push(head);
        self.weights.push(weight);
    }

    /// Puts the vertices of `other` after its own.
    pub(crate) fn append(&mut self, other: &Self) {
        let base = self.heads.len() as u32;
        self.starts.extend(other.starts.iter().map(|start| base + start));
        self.heads.extend_from_slice(&other.heads);
        self.weights.extend_from_slice(&other.weights);
    }

    pub(crate) fn clear(&mut self) {
        self.starts.clear();
        self.heads.clear();
        self.weights.clear();
    }
}

/// Evaluates `$body` with `$arcs` bound to the [`Arcs`] of an `AnyGraph`, whatever its weights.
macro_rules! with_arcs {
    ($graph:expr, $arcs:ident => $body:expr) => {{
        use minplus_core::AnyGraph;
        use $crate::arcs::with_arcs;
        match $graph {
            AnyGraph::U8(graph) => with_arcs!(@ graph, $arcs, $body),
            AnyGraph::U16(graph) => with_arcs!(@ graph, $arcs, $body),
            AnyGraph::U32(graph) => with_arcs!(@ graph, $arcs, $body),
            AnyGraph::U64(graph) => with_arcs!(@ graph, $arcs, $body),
        }
    }};
    (@ $graph:ident, $arcs:ident, $body:expr) => {{
        let $arcs = $crate::arcs::Arcs::of($graph);
        $body
    }};
}
pub(crate) use with_arcs;
