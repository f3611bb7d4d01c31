//! Groups edges by tail with a counting sort, which keeps their input order.

use super::{Graph, check_counts};
use crate::id::to_index;
use crate::{Buffer, Error, VertexId, Weight};

impl<'a, W: Weight> Graph<'a, W> {
    /// Arranges `(tail, head, weight)` edges, given in any order, into lent arrays, in linear time.
    /// An edge's id is its position in `edges`.
    ///
    /// The graph has a vertex for each entry of `starts`. The other three arrays need an entry for
    /// each edge. `edges` is gone through twice.
    ///
    /// # Errors
    /// [`Error::UnknownVertex`], [`Error::TooSmall`] or [`Error::TooManyIds`].
    pub fn arrange(
        edges: impl Iterator<Item = (u32, u32, W)> + Clone,
        starts: &'a mut [u32],
        heads: &'a mut [u32],
        weights: &'a mut [W],
        ids: &'a mut [u32],
    ) -> Result<Self, Error> {
        let edge_count = count_by_tail(edges.clone(), starts)?;
        let heads = Buffer::Edges.take(heads, edge_count)?;
        let weights = Buffer::Weights.take(weights, edge_count)?;
        let ids = Buffer::EdgeIds.take(ids, edge_count)?;

        let mut next_start = 0u32;
        for start in starts.iter_mut() {
            next_start = next_start.wrapping_add(core::mem::replace(start, next_start));
        }
        for (id, (tail, head, weight)) in (0..edge_count as u32).zip(edges) {
            let Some(cursor) = starts.get_mut(to_index(tail)) else { continue };
            let slot = to_index(*cursor);
            *cursor = cursor.wrapping_add(1);
            if let (Some(h), Some(w), Some(i)) =
                (heads.get_mut(slot), weights.get_mut(slot), ids.get_mut(slot))
            {
                (*h, *w, *i) = (head, weight, id);
            }
        }
        // Each cursor has moved to the start of the vertex after its own.
        let mut end = 0;
        for start in starts.iter_mut() {
            core::mem::swap(start, &mut end);
        }

        // Nothing obliges an iterator's clone to yield the same edges, and back ends rely on a
        // graph being valid.
        if let Some(position) = super::first_offset_out_of_order(starts).filter(|&at| at > 0) {
            return Err(Error::BadOffset { position });
        }
        if to_index(end) != edge_count || starts.last().is_some_and(|&last| last > end) {
            return Err(Error::BadOffset { position: starts.len() });
        }
        super::first_unknown_head(heads, starts.len())
            .map_or(Ok(Self { starts, heads, weights, ids }), Err)
    }
}

/// Leaves each vertex's number of edges in `degrees`, and returns their sum.
fn count_by_tail<W>(
    edges: impl Iterator<Item = (u32, u32, W)>,
    degrees: &mut [u32],
) -> Result<usize, Error> {
    let vertex_count = degrees.len();
    check_counts(vertex_count, 0)?;
    degrees.fill(0);
    let mut edge_count = 0usize;
    for (tail, head, _) in edges {
        let unknown = Error::UnknownVertex { vertex: VertexId(tail), vertex_count };
        let degree = degrees.get_mut(to_index(tail)).ok_or(unknown)?;
        VertexId(head).check(vertex_count)?;
        edge_count = edge_count.checked_add(1).ok_or(Error::TooManyIds)?;
        check_counts(vertex_count, edge_count)?;
        *degree = degree.wrapping_add(1);
    }
    Ok(edge_count)
}
