//! An edge list by position, closed edges included: the form in which it is changed and stored.

use minplus_core::{EdgeId, VertexId};
use minplus_host::memory::{self, Grow};

use super::{Column, Direction, EdgeList, Weights};
use crate::error::{Result, fault};

/// What an [`EdgeList`] has at one position. A row that goes only backward is turned round.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ListedEdge {
    /// The vertex that it leaves.
    pub tail: VertexId,
    /// The vertex that it enters.
    pub head: VertexId,
    /// From tail to head, in units of the scale. `None` if that way is closed.
    pub weight: Option<u64>,
    /// Whether it also goes from head to tail, when that way is open.
    pub has_way_back: bool,
    /// From head to tail. `None` if that way is closed, or there is none.
    pub reverse_weight: Option<u64>,
}

impl ListedEdge {
    /// A way back, if it has one, weighs the same.
    #[doc(hidden)]
    #[inline]
    pub fn new(tail: u32, head: u32, weight: Option<u64>, has_way_back: bool) -> Self {
        let reverse_weight = weight.filter(|_| has_way_back);
        Self { tail: VertexId(tail), head: VertexId(head), weight, has_way_back, reverse_weight }
    }

    /// With this weight for every way that it has.
    #[inline]
    pub(crate) fn weighing(self, weight: Option<u64>) -> Self {
        Self::new(self.tail.0, self.head.0, weight, self.has_way_back)
    }
}

/// What the open edges leave out, and new weights may open.
#[derive(Debug, Default)]
pub(crate) struct Closed {
    /// The rows with no open way.
    pub edges: Vec<ClosedEdge>,
    /// The open edges whose row has a closed way too, in ascending order. With each, whether it is
    /// the row's way back.
    pub halves: Vec<(u32, bool)>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct ClosedEdge {
    /// How many open edges come before it.
    pub open_before: u32,
    pub tail: u32,
    pub head: u32,
    pub has_way_back: bool,
}

impl EdgeList {
    /// The number of the user's edges, closed ones too, where [`len`](Self::len) counts the open ones.
    /// One that goes both ways counts once.
    pub fn edge_count(&self) -> usize {
        self.len() + self.closed.edges.len() - self.ways_back.len()
    }

    /// Each of the user's edges, closed ones too, so that the nth has the id n.
    ///
    /// ```
    /// use minplus_formats::{EdgeList, Ids};
    ///
    /// let edges = EdgeList::new(Ids::range(0, 3), vec![0, 1], vec![1, 2], &[f64::INFINITY, 4.0])?;
    /// let listed = edges.by_position().map(|edge| (edge.tail.0, edge.head.0, edge.weight));
    /// assert!(listed.eq([(0, 1, None), (1, 2, Some(4))]));
    /// # Ok::<(), minplus_formats::ReadError>(())
    /// ```
    pub fn by_position(&self) -> impl ExactSizeIterator<Item = ListedEdge> + Clone {
        let mut rest = Rest {
            open: 0,
            closed: &self.closed.edges,
            halves: &self.closed.halves,
            ways_back: &self.ways_back,
        };
        (0..self.edge_count()).map(move |_| {
            let edge = rest.take(self);
            if !self.is_made_undirected {
                return edge;
            }
            let lighter = edge.weight.into_iter().chain(edge.reverse_weight).min();
            ListedEdge::new(edge.tail.0, edge.head.0, lighter, true)
        })
    }

    /// Closes the edges at these positions, both ways, as a weight of `inf` would.
    ///
    /// # Errors
    /// If there is no such [edge](crate::ReadError::edge), or memory runs out.
    pub fn without(self, edges: &[EdgeId]) -> Result<Self> {
        let count = self.edge_count();
        let mut is_closed = memory::filled(count, false)?;
        for edge in edges.iter().map(|edge| edge.index()) {
            let unknown = || {
                fault!(UnknownId, "there is no edge {edge} among {count}, numbered from 0")
                    .of_edge(edge)
            };
            *is_closed.get_mut(edge).ok_or_else(unknown)? = true;
        }
        let listed = self.by_position().zip(is_closed);
        self.with_edges(listed.map(|(edge, shut)| if shut { edge.weighing(None) } else { edge }))
    }

    /// Gives every way of each edge the column's number for it.
    pub(crate) fn weighed_by(mut self, column: &Column) -> Result<Self> {
        self.scale = column.scale;
        if self.is_plain() && column.is_infinite.is_empty() {
            return Ok(Self { weights: column.units.clone(), ..self });
        }
        let listed = self.by_position().zip(column.iter());
        self.with_edges(listed.map(|(edge, weight)| edge.weighing(weight)))
    }

    /// Whether each position is one open edge, with one weight.
    #[doc(hidden)]
    pub fn is_plain(&self) -> bool {
        self.closed.edges.is_empty() && self.closed.halves.is_empty() && self.ways_back.is_empty()
    }

    /// The same graph in all else, with these edges, whose ends must be among its vertices.
    #[doc(hidden)]
    pub fn with_edges(&self, edges: impl ExactSizeIterator<Item = ListedEdge>) -> Result<Self> {
        let count = edges.len();
        let (mut tails, mut heads) = (memory::with_capacity(count)?, memory::with_capacity(count)?);
        let mut weights = memory::with_capacity(count)?;
        let mut both_ways = memory::with_capacity(count)?;
        let (mut closed, mut ways_back) = (Closed::default(), Vec::new());
        for edge in edges {
            let (at, tail, head) = (tails.len() as u32, edge.tail.0, edge.head.0);
            let mut open = |tail, head, weight, goes_both_ways| {
                tails.try_push(tail)?;
                heads.try_push(head)?;
                weights.try_push(weight)?;
                both_ways.try_push(goes_both_ways)
            };
            match (edge.weight, edge.reverse_weight) {
                (None, None) => {
                    let has_way_back = edge.has_way_back;
                    closed.edges.try_push(ClosedEdge {
                        open_before: at,
                        tail,
                        head,
                        has_way_back,
                    })?;
                }
                (Some(weight), None) => {
                    open(tail, head, weight, false)?;
                    closed.halves.try_extend(edge.has_way_back.then_some((at, false)))?;
                }
                (None, Some(back)) => {
                    open(head, tail, back, false)?;
                    closed.halves.try_push((at, true))?;
                }
                (Some(weight), Some(back)) if weight == back => open(tail, head, weight, true)?,
                (Some(weight), Some(back)) => {
                    open(tail, head, weight, false)?;
                    open(head, tail, back, false)?;
                    ways_back.try_push(at + 1)?;
                }
            }
        }
        let is_undirected = || count > 0 && closed.edges.iter().all(|edge| edge.has_way_back);
        let direction = if both_ways.is_empty() && is_undirected() {
            Direction::Undirected
        } else {
            Direction::of(&both_ways)
        };
        Ok(Self {
            tails: tails.into(),
            heads: heads.into(),
            weights: Weights::narrowest(weights)?.into(),
            direction,
            both_ways: both_ways.into(),
            is_made_undirected: false,
            closed: closed.into(),
            ways_back: ways_back.into(),
            ..self.clone()
        })
    }
}

/// What is left of each of a list's arrays, in a walk over its positions.
#[derive(Clone)]
struct Rest<'a> {
    /// The next open edge.
    open: usize,
    closed: &'a [ClosedEdge],
    halves: &'a [(u32, bool)],
    ways_back: &'a [u32],
}

impl Rest<'_> {
    #[inline]
    fn take(&mut self, list: &EdgeList) -> ListedEdge {
        let at = self.open;
        if let [edge, rest @ ..] = self.closed
            && edge.open_before as usize == at
        {
            self.closed = rest;
            return ListedEdge::new(edge.tail, edge.head, None, edge.has_way_back);
        }
        self.open += 1;
        let (tail, head, weight) = (list.tails[at], list.heads[at], Some(list.weight(at)));
        if let [back, rest @ ..] = self.ways_back
            && *back as usize == at + 1
        {
            (self.open, self.ways_back) = (at + 2, rest);
            let reverse_weight = Some(list.weight(at + 1));
            return ListedEdge { reverse_weight, ..ListedEdge::new(tail, head, weight, true) };
        }
        if let [(half, is_back), rest @ ..] = self.halves
            && *half as usize == at
        {
            self.halves = rest;
            return if *is_back {
                ListedEdge { reverse_weight: weight, ..ListedEdge::new(head, tail, None, true) }
            } else {
                ListedEdge { reverse_weight: None, ..ListedEdge::new(tail, head, weight, true) }
            };
        }
        ListedEdge::new(tail, head, weight, list.goes_both_ways(at))
    }
}
