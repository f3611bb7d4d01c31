//! New weights for the same edges.

use minplus_core::EdgeId;
use minplus_host::memory;

use super::column::Role;
use super::{Column, EdgeList, ListedEdge, Number};
use crate::error::{Result, fault};
use crate::{Notice, NoticeKind, Scale};

/// A program's weights for each way of each edge, scaled.
#[derive(Debug)]
pub struct NewWeights {
    column: Column,
    /// Where in the column those of the ways back start.
    back: u32,
    /// What the user should be told of the scaling.
    pub notice: Option<Notice>,
}

impl NewWeights {
    /// Without `back`, a way back weighs what its edge does.
    ///
    /// # Errors
    /// As [`EdgeList::with_weights`].
    pub fn new<W: Number>(
        forward: &[W],
        back: Option<&[W]>,
        edge_count: usize,
        vertex_count: usize,
    ) -> Result<Self> {
        let mut lengths = [forward].into_iter().chain(back).map(<[W]>::len);
        if let Some(found) = lengths.find(|&found| found != edge_count) {
            return Err(fault!(Malformed, "there are {found} weights for {edge_count} edges"));
        }
        let name = |at: usize| match at.checked_sub(edge_count) {
            None => ("edge", at),
            Some(at) => ("the way back of edge", at),
        };
        let (column, notice) = match back {
            None => Column::of_numbers(forward, vertex_count, Role::Weight, name)?,
            Some(back) => {
                let both = memory::collect(forward.iter().chain(back).copied())?;
                Column::of_numbers(&both, vertex_count, Role::Weight, name)?
            }
        };
        Ok(Self { column, back: back.map_or(0, |_| edge_count as u32), notice })
    }

    /// The weight of one way, or `None` if it is closed.
    #[inline]
    pub fn get(&self, edge: EdgeId, is_back: bool) -> Option<u64> {
        self.column.get(EdgeId(edge.0 + u32::from(is_back) * self.back))
    }

    /// The finite ones.
    pub fn iter(&self) -> impl Iterator<Item = u64> {
        self.column.iter().flatten()
    }

    /// What one unit is worth.
    pub fn scale(&self) -> Scale {
        self.column.scale
    }

    /// What the user should be told of the ways back of the edges that these weights are for.
    pub fn notice_of_ways(&self, edges: impl Iterator<Item = ListedEdge>) -> Option<Notice> {
        if self.back == 0 {
            let has_own =
                |edge: ListedEdge| edge.has_way_back && edge.reverse_weight != edge.weight;
            let message = "a way back had a weight of its own, and now weighs what its edge does";
            return notice_of(edges.map(has_own), message);
        }
        let is_ignored = |(edge, at): (ListedEdge, u32)| {
            !edge.has_way_back && self.get(EdgeId(at), true).is_some()
        };
        let message =
            "an edge that goes one way stays so, despite a finite weight for the way back";
        notice_of(edges.zip(0..).map(is_ignored), message)
    }
}

impl EdgeList {
    /// The same edges with these weights, [by position](Self::by_position), scaled as by
    /// [`new`](Self::new). Infinity closes an edge, and any other weight opens it. An edge that goes
    /// both ways takes its weight for both, with a [notice](Self::notices) if it had one for each.
    ///
    /// # Errors
    /// Unless there is a weight for each position. If that of an [edge](crate::ReadError::edge) is
    /// negative or NaN, or memory runs out.
    pub fn with_weights<W: Number>(self, weights: &[W]) -> Result<Self> {
        let weights = NewWeights::new(weights, None, self.edge_count(), self.ids.len())?;
        let lost = self.has_reverse_weights().then(|| weights.notice_of_ways(self.by_position()));
        Ok(self.weighed_by(&weights.column)?.having(weights, lost.flatten()))
    }

    /// As [`with_weights`](Self::with_weights), with a weight of its own for each way back. An edge
    /// that goes one way stays so, with a notice if its entry in `reverse_weights` is finite.
    ///
    /// # Errors
    /// Likewise.
    pub fn with_weights_each_way<W: Number>(
        self,
        weights: &[W],
        reverse_weights: &[W],
    ) -> Result<Self> {
        let weights =
            NewWeights::new(weights, Some(reverse_weights), self.edge_count(), self.ids.len())?;
        let listed = self.by_position().enumerate().map(|(at, edge)| {
            let [weight, back] = [false, true].map(|is| weights.get(EdgeId(at as u32), is));
            ListedEdge { weight, reverse_weight: back.filter(|_| edge.has_way_back), ..edge }
        });
        let ignored = weights.notice_of_ways(self.by_position());
        Ok(self.with_edges(listed)?.having(weights, ignored))
    }

    /// Whether some way back may differ from its edge, in its weight or in being closed.
    #[doc(hidden)]
    pub fn has_reverse_weights(&self) -> bool {
        !(self.is_made_undirected || self.ways_back.is_empty() && self.closed.halves.is_empty())
    }

    /// Records all of `weights` but the numbers.
    fn having(self, weights: NewWeights, of_ways: Option<Notice>) -> Self {
        let (scale, attributes) = (weights.scale(), self.attributes.reweighted());
        let notices = weights.notice.into_iter().chain(of_ways).collect();
        Self { scale, attributes, notices, ..self }
    }
}

/// Says `message` of the edges, by position, to which it applies.
fn notice_of(mut applies: impl Iterator<Item = bool>, message: &str) -> Option<Notice> {
    let first = applies.position(|applies| applies)?;
    let edges = match applies.filter(|&applies| applies).count() {
        0 => format!("edge {first}"),
        more => format!("edge {first} and {more} more"),
    };
    Some(Notice::new(NoticeKind::Ways, format!("{message}: {edges}")))
}
