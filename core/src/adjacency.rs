//! What a guided search needs of a graph, which need not be stored.

use core::ops::Range;

use crate::budget::{Budget, Spent, finished};
use crate::grid::Jumps;
use crate::{EdgeId, Graph, Subgraph, VertexId, Weight};

/// A graph that can tell the edges of a vertex: a [`Grid`](crate::Grid), a [`Graph`], a
/// [`Subgraph`], or one of yours that is worked out as it is searched.
///
/// ```
/// use minplus_core::{Adjacency, EdgeId, Planner, VertexId};
///
/// /// A turntable of 360 positions, which turns by 1 or by 10.
/// struct Turntable;
///
/// impl Adjacency for Turntable {
///     type Weight = u8;
///
///     fn vertex_count(&self) -> usize {
///         360
///     }
///
///     fn for_each_edge(&self, tail: VertexId, mut visit: impl FnMut(EdgeId, VertexId, u8)) {
///         visit(EdgeId(0), VertexId((tail.0 + 1) % 360), 1);
///         visit(EdgeId(1), VertexId((tail.0 + 10) % 360), 4);
///     }
/// }
///
/// let mut planner = Planner::<u16, 360, 32>::new();
/// assert_eq!(planner.solve(&Turntable, VertexId(355), VertexId(16))?, 9);
/// assert_eq!(planner.hops(&Turntable)?.filter(|hop| hop.edge == EdgeId(1)).count(), 2);
/// # Ok::<(), minplus_core::Error>(())
/// ```
pub trait Adjacency {
    /// Holds the weight of an edge, and an estimate.
    type Weight: Weight;

    /// The number of vertices, which are numbered from 0.
    fn vertex_count(&self) -> usize;

    /// Calls `visit` with the id, head and weight of each edge that leaves `tail`. The id is
    /// yours to choose, and comes back in a [`Hop`](crate::Hop). One call is one step of a search.
    fn for_each_edge(&self, tail: VertexId, visit: impl FnMut(EdgeId, VertexId, Self::Weight));

    /// A lower bound on the cost from `vertex` to `target`. The closer, the quicker the search.
    ///
    /// It must be *consistent*, as a distance is: 0 at the target, and falling along no edge by
    /// more than its weight. With any other, a search still finds a path, but may miss the cheapest.
    #[inline]
    fn estimate(&self, vertex: VertexId, target: VertexId) -> Self::Weight {
        let _ = (vertex, target);
        Self::Weight::default()
    }

    // The rest is how a search sees this crate's graphs, which pause within a vertex, and whose
    // edges may be jumps. No other crate can name these types, and so none can override it.

    /// A plan keeps this, to refuse any other view of its map.
    #[doc(hidden)]
    #[inline]
    fn view(&self) -> View {
        View::Custom
    }

    /// A plan keeps this too. If it differs later, each hop is checked, as a leg may pass a blocked cell.
    #[doc(hidden)]
    #[inline]
    fn blockings(&self) -> Blockings {
        Blockings(0)
    }

    /// Whether it is plain, with no search, that no edge leads to the cursor's target.
    #[doc(hidden)]
    #[inline]
    fn is_cut_off(&self, _cursor: &Cursor) -> bool {
        false
    }

    /// Prepares to offer the edges of the cursor's tail, which was reached from `parent`. If that
    /// is the tail itself, no edge may be left out.
    #[doc(hidden)]
    #[inline]
    fn take_up(&self, _cursor: &mut Cursor, _parent: VertexId) {}

    /// Offers the edges that are left.
    #[doc(hidden)]
    #[inline]
    fn offer_edges(
        &self,
        cursor: &mut Cursor,
        offers: &mut impl Offers,
        budget: &mut Budget,
    ) -> Result<(), Spent> {
        budget.spend()?;
        let Cursor { tail, target, .. } = *cursor;
        self.for_each_edge(tail, |_, head, weight| {
            offers.offer(tail, head, weight, || self.estimate(head, target));
        });
        Ok(())
    }

    /// How the path from `tail` to `head`, the next vertex that the search settled on it, begins.
    #[doc(hidden)]
    fn leg(&self, tail: VertexId, head: VertexId) -> Option<Leg> {
        let mut cheapest = None::<Leg>;
        self.for_each_edge(tail, |edge, end, weight| {
            let weight = weight.into();
            if end == head && cheapest.is_none_or(|leg| weight < leg.weight) {
                cheapest = Some(Leg { edge, stride: head.0.wrapping_sub(tail.0), weight, hops: 1 });
            }
        });
        cheapest
    }
}

/// What kind of map a search is given. A graph with and without its closed edges, or a grid with and
/// without its costs, has the same vertices, so the one would pass for the other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum View {
    Custom,
    Graph,
    Subgraph,
    Grid,
    Costed,
}

/// How often a grid has had a cell blocked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Blockings(pub(crate) u32);

/// A search's place among the edges of the vertex that it last settled.
#[derive(Debug)]
pub struct Cursor {
    pub(crate) tail: VertexId,
    pub(crate) target: VertexId,
    slots: Range<usize>,
    pub(crate) jumps: Jumps,
}

impl Cursor {
    pub(crate) const fn at(tail: VertexId, target: VertexId) -> Self {
        Self { tail, target, slots: 0..0, jumps: Jumps::ZEROED }
    }
}

/// What a graph tells a search. A `parent` is the cursor's tail, or a vertex passed since.
pub trait Offers {
    /// A path leads by way of `parent` to `head`, and costs `weight` more than the cursor's tail.
    fn offer<W: Weight>(
        &mut self,
        parent: VertexId,
        head: VertexId,
        weight: W,
        estimate: impl FnOnce() -> W,
    );

    /// Settles a vertex without queueing it, unless the search has met it, and tells whether it
    /// did. No path that matters may lead to it but from `parent`.
    fn pass(&mut self, parent: VertexId, vertex: VertexId) -> bool;

    fn is_settled(&self, vertex: VertexId) -> bool;
}

/// A run of like edges, each of which adds `stride` to the vertex's number.
#[derive(Clone, Copy, Debug)]
pub struct Leg {
    pub(crate) edge: EdgeId,
    pub(crate) stride: u32,
    pub(crate) weight: u64,
    pub(crate) hops: u32,
}

impl Leg {
    pub(crate) const NONE: Self = Self { edge: EdgeId(0), stride: 0, weight: 0, hops: 0 };
}

macro_rules! stored {
    ($($graph:ident),*) => {$(
        /// A search takes a step for each edge, and has no estimate to guide it.
        impl<W: Weight> Adjacency for $graph<'_, W> {
            type Weight = W;

            #[inline]
            fn vertex_count(&self) -> usize {
                Subgraph::from(*self).whole.vertex_count()
            }

            #[inline]
            fn for_each_edge(&self, tail: VertexId, visit: impl FnMut(EdgeId, VertexId, W)) {
                let graph = Subgraph::from(*self);
                visit_open(graph, graph.whole.slots(tail), visit);
            }

            #[inline]
            fn view(&self) -> View {
                View::$graph
            }

            #[inline]
            fn take_up(&self, cursor: &mut Cursor, _: VertexId) {
                cursor.slots = Subgraph::from(*self).whole.slots(cursor.tail);
            }

            #[inline]
            fn offer_edges(
                &self,
                cursor: &mut Cursor,
                offers: &mut impl Offers,
                budget: &mut Budget,
            ) -> Result<(), Spent> {
                visit_open((*self).into(), budget.afford(&mut cursor.slots), |_, head, weight| {
                    offers.offer(cursor.tail, head, weight, W::zero);
                });
                finished(&cursor.slots)
            }
        }
    )*};
}
stored!(Graph, Subgraph);

#[inline(always)]
fn visit_open<W: Weight>(
    graph: Subgraph<'_, W>,
    slots: Range<usize>,
    mut visit: impl FnMut(EdgeId, VertexId, W),
) {
    for (slot, head, weight) in graph.whole.arcs(slots) {
        if graph.is_open(slot) {
            visit(graph.whole.id_in(slot), head, weight);
        }
    }
}
