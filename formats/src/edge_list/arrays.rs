//! An edge list from a program's own arrays.

use std::sync::Arc;

use minplus_host::memory::Grow;

use super::column::{Role, first_that_is_not};
use super::{Attributes, Closed, ClosedEdge, Column, Direction, EdgeList, Number, Weights};
use crate::error::{Result, fault};
use crate::{Coordinates, Ids, Scale};

impl EdgeList {
    /// One-way edges from `tails[i]` to `heads[i]`, between the vertices of `ids`.
    ///
    /// Integers are their own units. Floats are scaled to whole numbers, exactly if all are short
    /// decimals, and otherwise within [`Scale::rounding`]. An infinite weight closes its edge.
    ///
    /// ```
    /// use minplus_formats::{EdgeList, Ids};
    ///
    /// let edges = EdgeList::new(Ids::range(0, 3), vec![0, 1], vec![1, 2], &[0.1, 0.2])?;
    /// assert_eq!(edges.scale().to_f64(edges.weights().sum()), 0.3);
    /// # Ok::<(), minplus_formats::ReadError>(())
    /// ```
    ///
    /// # Errors
    /// If the arrays differ in length, or memory runs out. If an [edge](crate::ReadError::edge)
    /// has an unknown vertex, or a weight that is negative or NaN.
    pub fn new<W: Number>(
        ids: Ids,
        tails: Vec<u32>,
        heads: Vec<u32>,
        weights: &[W],
    ) -> Result<Self> {
        let lengths = [tails.len(), heads.len(), weights.len()];
        if lengths != [tails.len(); 3] {
            return Err(fault!(Malformed, "the edges' arrays differ in length: {lengths:?}"));
        }
        if tails.len() >= u32::MAX as usize {
            return Err(fault!(Limit, "there are more edges than 32 bits can number"));
        }
        check_vertices(&tails, &ids)?;
        check_vertices(&heads, &ids)?;
        let (column, notice) =
            Column::of_numbers(weights, ids.len(), Role::Weight, |at| ("edge", at))?;
        let edges = Self::one_way(ids, tails, heads, column.units.clone());
        Self { notices: notice.into_iter().collect(), ..edges }.weighed_by(&column)
    }

    /// Checks nothing.
    pub(crate) fn one_way(
        ids: Ids,
        tails: Vec<u32>,
        heads: Vec<u32>,
        weights: Arc<Weights>,
    ) -> Self {
        Self {
            tails: tails.into(),
            heads: heads.into(),
            weights,
            direction: Direction::Directed,
            both_ways: Arc::default(),
            is_made_undirected: false,
            closed: Arc::default(),
            ways_back: Arc::default(),
            ids,
            scale: Scale::default(),
            zones: Vec::new(),
            attributes: Attributes::default(),
            order: None,
            notices: Vec::new(),
        }
    }

    /// Lets every edge be taken both ways.
    #[must_use]
    pub fn undirected(self) -> Self {
        Self { direction: Direction::Undirected, is_made_undirected: true, ..self }
    }

    /// Lets paths pass through the vertices that a file made zones.
    #[must_use]
    #[doc(hidden)]
    pub fn without_zones(self) -> Self {
        Self { zones: Vec::new(), ..self }
    }

    /// Says what one unit of the weights is worth, as for whole cents or milliseconds.
    #[must_use]
    pub fn with_scale(self, scale: Scale) -> Self {
        Self { scale, ..self }
    }

    /// Gives the vertices other ids, in the same order.
    ///
    /// # Errors
    /// Unless there is one for each vertex.
    pub fn with_ids(self, ids: Ids) -> Result<Self> {
        let (found, expected) = (ids.len(), self.ids.len());
        if found != expected {
            return Err(fault!(Malformed, "there are {found} ids for {expected} vertices"));
        }
        Ok(Self { ids, ..self })
    }

    /// Says where the vertices lie, for an image to keep.
    #[must_use]
    pub fn with_coordinates(mut self, mut coordinates: Coordinates) -> Self {
        // They may be those of another graph's edges.
        coordinates.shapes.take_if(|shapes| shapes.ends.len() != self.edge_count());
        self.attributes.coordinates = Some(coordinates);
        self
    }

    /// Gives each open edge its [`edge_id`](Self::edge_id), as a pickle of version 1 holds them.
    /// The ids that are skipped count as closed edges. Their ends are not known, so each is a loop.
    /// All else that goes by position is dropped: other [columns](Self::columns), labels, shapes and turn rules.
    ///
    /// # Errors
    /// Unless there is an id for each edge and the ids ascend. Only the
    /// [way back](Self::is_way_back) of the edge before it may repeat that edge's id.
    #[doc(hidden)]
    pub fn with_edge_ids(mut self, ids: &[u32]) -> Result<Self> {
        if ids.len() != self.len() {
            return Err(fault!(Malformed, "there are {} ids for {} edges", ids.len(), self.len()));
        }
        let (mut closed, mut ways_back) = (Closed::default(), Vec::<u32>::new());
        let mut next = 0;
        for (at, &id) in ids.iter().enumerate() {
            let is_way_back = u64::from(id) + 1 == next
                && ways_back.last() != Some(&(at as u32 - 1))
                && (self.tails[at], self.heads[at]) == (self.heads[at - 1], self.tails[at - 1]);
            if is_way_back {
                ways_back.try_push(at as u32)?;
            } else if let Some(skipped) = u64::from(id).checked_sub(next) {
                let (open_before, tail) = (at as u32, self.tails[at]);
                let edge = ClosedEdge { open_before, tail, head: tail, has_way_back: false };
                closed.edges.try_resize(closed.edges.len() + skipped as usize, edge)?;
            } else {
                return Err(fault!(Malformed, "edge {at} has an id out of order").of_edge(at));
            }
            next = u64::from(id) + 1;
        }
        let attributes = &mut self.attributes;
        (attributes.columns, attributes.labels, attributes.turns) = Default::default();
        attributes.coordinates.iter_mut().for_each(|coordinates| coordinates.shapes = None);
        Ok(Self { closed: closed.into(), ways_back: ways_back.into(), ..self })
    }
}

pub(crate) fn check_vertices(ends: &[u32], ids: &Ids) -> Result<()> {
    let count = ids.len() as u32;
    let Some(at) = first_that_is_not(ends, |&vertex| vertex < count) else { return Ok(()) };
    let error = fault!(
        UnknownId,
        "edge {at} has the vertex {}, but the graph has {count} vertices, numbered from 0",
        ends[at]
    );
    Err(error.of_edge(at))
}
