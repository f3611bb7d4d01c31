//! The validated graph, and the ways to make one.

mod arrange;
mod buf;
mod closed;

use core::ops::Range;

pub use buf::GraphBuf;
pub use closed::{EdgeSet, Subgraph, edge_set_words};

use crate::id::to_index;
use crate::{Buffer, EdgeId, Error, VertexId, Weight};

/// The most vertices, and the most edges, that a graph can have. `u32::MAX` is never an id or a
/// count, so a back end may use it as a marker.
const MOST_IDS: u64 = u32::MAX as u64 - 1;

/// A directed graph in borrowed arrays, validated once so that no search can leave them.
///
/// The edges are grouped by tail, and an edge's *slot* is its position in that order. Zero
/// weights, self-loops and parallel edges are all legal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Graph<'a, W> {
    starts: &'a [u32],
    heads: &'a [u32],
    weights: &'a [W],
    /// Empty if each edge's id is its slot.
    ids: &'a [u32],
}

/// One edge of a graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Edge<W> {
    /// Which edge it is.
    pub id: EdgeId,
    /// Where it starts.
    pub tail: VertexId,
    /// Where it ends.
    pub head: VertexId,
    /// What it costs.
    pub weight: W,
}

/// Makes a [`Graph`] at compile time, from the arguments of [`Graph::new`] and, optionally, that
/// of [`Graph::with_edge_ids`].
///
/// ```
/// use minplus_core::{Graph, const_graph};
///
/// static MAP: Graph<'static, u8> = const_graph!(&[0, 1, 1], &[1], &[5]);
/// assert_eq!(MAP.vertex_count(), 2);
/// ```
///
/// Bad arrays fail the build:
///
/// ```compile_fail,E0080
/// # use minplus_core::{Graph, const_graph};
/// static MAP: Graph<'static, u8> = const_graph!(&[0, 1, 1], &[2], &[5]);
/// ```
#[macro_export]
macro_rules! const_graph {
    ($offsets:expr, $heads:expr, $weights:expr $(, $ids:expr)? $(,)?) => {
        const {
            let ::core::result::Result::Ok(graph) = $crate::Graph::new($offsets, $heads, $weights)
            else {
                ::core::panic!("these offsets, heads and weights are not a graph")
            };
            $(let ::core::result::Result::Ok(graph) = graph.with_edge_ids($ids) else {
                ::core::panic!("there must be one id for each edge")
            };)?
            graph
        }
    };
}

impl<'a, W: Weight> Graph<'a, W> {
    /// Validates a graph in compressed sparse rows: the edges of vertex `v` are the slots
    /// `offsets[v]..offsets[v + 1]` of `heads` and `weights`.
    ///
    /// # Errors
    /// [`Error::BadOffset`], [`Error::BadHead`], [`Error::WrongLength`] or [`Error::TooManyIds`].
    pub const fn new(
        offsets: &'a [u32],
        heads: &'a [u32],
        weights: &'a [W],
    ) -> Result<Self, Error> {
        let [starts @ .., end] = offsets else { return Err(Error::BadOffset { position: 0 }) };
        if let Err(error) = check_counts(starts.len(), heads.len()) {
            return Err(error);
        }
        if let Err(error) = Buffer::Weights.expect_length(heads.len(), weights.len()) {
            return Err(error);
        }
        if let Some(position) = first_offset_out_of_order(offsets) {
            return Err(Error::BadOffset { position });
        }
        if *end as u64 != heads.len() as u64 {
            return Err(Error::BadOffset { position: starts.len() });
        }
        match first_unknown_head(heads, starts.len()) {
            Some(error) => Err(error),
            None => Ok(Self { starts, heads, weights, ids: &[] }),
        }
    }

    /// Gives the edge in each slot the id that its owner knows it by. Without this, an edge's id
    /// is its slot. The two directions of a two-way road may share an id, and then close together.
    ///
    /// # Errors
    /// [`Error::WrongLength`] unless there is one id for each edge.
    pub const fn with_edge_ids(self, ids: &'a [u32]) -> Result<Self, Error> {
        match Buffer::EdgeIds.expect_length(self.heads.len(), ids.len()) {
            Ok(()) => Ok(Self { ids, ..self }),
            Err(error) => Err(error),
        }
    }

    /// The same edges with other weights, by slot. For `minplus-hal`, as are the other hidden methods.
    #[doc(hidden)]
    pub const fn with_weights(self, weights: &'a [W]) -> Result<Self, Error> {
        match Buffer::Weights.expect_length(self.heads.len(), weights.len()) {
            Ok(()) => Ok(Self { weights, ..self }),
            Err(error) => Err(error),
        }
    }

    /// The number of vertices.
    #[inline]
    pub const fn vertex_count(&self) -> usize {
        self.starts.len()
    }

    /// The number of edges.
    #[inline]
    pub const fn edge_count(&self) -> usize {
        self.heads.len()
    }

    /// Each vertex's first slot. The last vertex's edges end at [`edge_count`](Self::edge_count).
    #[inline]
    pub const fn starts(&self) -> &'a [u32] {
        self.starts
    }

    /// The head of the edge in each slot.
    #[inline]
    pub const fn heads(&self) -> &'a [u32] {
        self.heads
    }

    /// The weight of the edge in each slot.
    #[inline]
    pub const fn weights(&self) -> &'a [W] {
        self.weights
    }

    /// The slots of the edges that leave `tail`. An unknown vertex has none.
    #[inline]
    pub fn slots(&self, tail: VertexId) -> Range<usize> {
        match self.starts.get(tail.index()..) {
            Some(&[start, end, ..]) => to_index(start)..to_index(end),
            Some(&[start]) => to_index(start)..self.heads.len(),
            _ => 0..0,
        }
    }

    /// The edges that leave `tail`, in input order. An unknown vertex has none.
    pub fn edges_from(&self, tail: VertexId) -> impl Iterator<Item = Edge<W>> + Clone + use<'a, W> {
        let graph = *self;
        graph.arcs(graph.slots(tail)).map(move |(slot, head, weight)| Edge {
            id: graph.id_in(slot),
            tail,
            head,
            weight,
        })
    }

    /// Every edge, by tail and then in input order.
    pub fn edges(&self) -> impl Iterator<Item = Edge<W>> + Clone + use<'a, W> {
        let graph = *self;
        (0..graph.starts.len() as u32).flat_map(move |tail| graph.edges_from(VertexId(tail)))
    }

    /// The slot, head and weight of each edge in `slots`.
    #[inline]
    pub(crate) fn arcs(
        &self,
        slots: Range<usize>,
    ) -> impl Iterator<Item = (usize, VertexId, W)> + Clone + use<'a, W> {
        // With the end clamped, the compiler drops both bounds checks from a loop.
        let (graph, end) = (*self, slots.end.min(self.heads.len().min(self.weights.len())));
        (slots.start..end).map_while(move |slot| {
            let (head, weight) = graph.arc(slot)?;
            Some((slot, head, weight))
        })
    }

    /// The head and weight of the edge in `slot`. They are read side by side, here and nowhere
    /// else, so a weight is never looked up by anything but its slot.
    #[inline]
    pub(crate) fn arc(&self, slot: usize) -> Option<(VertexId, W)> {
        Some((VertexId(*self.heads.get(slot)?), *self.weights.get(slot)?))
    }

    #[doc(hidden)]
    #[inline]
    pub fn id_in(&self, slot: usize) -> EdgeId {
        EdgeId(self.ids.get(slot).copied().unwrap_or(slot as u32))
    }

    /// This takes a pass over the edges if they have ids of their own.
    #[doc(hidden)]
    pub fn slots_with_id(&self, edge: EdgeId) -> impl Iterator<Item = usize> + Clone + use<'a, W> {
        let (graph, count) = (*self, self.heads.len());
        let own = edge.index()..edge.index().saturating_add(1).min(count);
        let candidates = if self.ids.is_empty() { own } else { 0..count };
        candidates.filter(move |&slot| graph.id_in(slot) == edge)
    }
}

const fn check_counts(vertex_count: usize, edge_count: usize) -> Result<(), Error> {
    if vertex_count as u64 > MOST_IDS || edge_count as u64 > MOST_IDS {
        return Err(Error::TooManyIds);
    }
    Ok(())
}

// Iterators are not available in a `const fn`, so these two peel the slice.

const fn first_offset_out_of_order(offsets: &[u32]) -> Option<usize> {
    let [0, ..] = offsets else { return Some(0) };
    let mut rest = offsets;
    while let [before, after @ ..] = rest {
        if matches!(after, [next, ..] if *next < *before) {
            return Some(offsets.len().wrapping_sub(after.len()));
        }
        rest = after;
    }
    None
}

const fn first_unknown_head(heads: &[u32], vertex_count: usize) -> Option<Error> {
    let mut rest = heads;
    while let [head, after @ ..] = rest {
        if to_index(*head) >= vertex_count {
            let position = heads.len().wrapping_sub(rest.len());
            return Some(Error::BadHead { position, head: VertexId(*head) });
        }
        rest = after;
    }
    None
}

/// A [`Graph`] whose weight type is known only at run time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum AnyGraph<'a> {
    /// Weights of 8 bits.
    U8(Graph<'a, u8>),
    /// Weights of 16 bits.
    U16(Graph<'a, u16>),
    /// Weights of 32 bits.
    U32(Graph<'a, u32>),
    /// Weights of 64 bits.
    U64(Graph<'a, u64>),
}

impl<'a, W: Weight> From<Graph<'a, W>> for AnyGraph<'a> {
    fn from(graph: Graph<'a, W>) -> Self {
        W::erase(graph)
    }
}

#[cfg(test)]
mod tests {
    use super::{Error, check_counts};

    /// Arrays this long take 16 GiB, so the limit is tested apart from them.
    #[test]
    fn the_largest_32_bit_number_is_never_a_count() {
        const MOST: usize = u32::MAX as usize - 1;
        assert_eq!(check_counts(MOST, MOST), Ok(()));
        assert_eq!(check_counts(MOST + 1, 0), Err(Error::TooManyIds));
        assert_eq!(check_counts(0, MOST + 1), Err(Error::TooManyIds));
    }
}
