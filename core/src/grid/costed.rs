//! A grid with a cost for each cell, which is searched cell by cell.

use super::Grid;
use super::moves::{Way, Ways};
use crate::adjacency::{Cursor, Offers, View};
use crate::budget::{Budget, Spent};
use crate::{Adjacency, EdgeId, VertexId};

pub(super) struct Costed<'a, Bytes> {
    pub(super) grid: &'a Grid<Bytes>,
    pub(super) costs: &'a [u8],
}

impl<Bytes> Costed<'_, Bytes> {
    #[inline(always)]
    fn cost(&self, cell: VertexId) -> u32 {
        self.costs.get(cell.index()).copied().unwrap_or_default().into()
    }

    /// The ways worth trying after a move by `way`. One move weighs less than any two, so the cell
    /// before has a better offer for each neighbour that it shares.
    #[inline(always)]
    fn onward(&self, way: Way, open: Ways) -> Ways {
        // These sets are turned so that bit 0 is straight on.
        let mut ways: Ways = 0b1100_0111;
        if self.grid.moves.has_diagonals() && !way.is_diagonal() {
            // It shares a side, unless a wall stands beside it.
            let open = open.rotate_right(way.0);
            ways &= !((open & 0b0000_1000) >> 1 | (open & 0b0010_0000) << 1);
        }
        ways.rotate_left(way.0)
    }
}

impl<Bytes: AsRef<[u8]>> Adjacency for Costed<'_, Bytes> {
    type Weight = u32;

    fn vertex_count(&self) -> usize {
        self.costs.len()
    }

    #[inline]
    fn for_each_edge(&self, tail: VertexId, mut visit: impl FnMut(EdgeId, VertexId, u32)) {
        self.grid.for_each_edge(tail, |edge, head, weight| {
            visit(edge, head, weight.wrapping_add(self.cost(head)));
        });
    }

    #[inline]
    fn estimate(&self, vertex: VertexId, target: VertexId) -> u32 {
        self.grid.estimate(vertex, target)
    }

    #[inline]
    fn view(&self) -> View {
        View::Costed
    }

    #[inline]
    fn is_cut_off(&self, cursor: &Cursor) -> bool {
        self.grid.is_cut_off(cursor)
    }

    #[inline(always)]
    fn take_up(&self, cursor: &mut Cursor, parent: VertexId) {
        self.grid
            .aim(cursor, parent, |from, to, open| self.onward(self.grid.arrival(from, to), open));
    }

    #[inline(always)]
    fn offer_edges(
        &self,
        cursor: &mut Cursor,
        offers: &mut impl Offers,
        budget: &mut Budget,
    ) -> Result<(), Spent> {
        budget.spend()?;
        let (grid, jumps) = (self.grid, &cursor.jumps);
        let mut ways = jumps.ways;
        while ways != 0 {
            let way = Way::take_from(&mut ways);
            let cell = jumps.origin.moved(way, 1);
            let head = grid.number(cell);
            let weight = grid.moves.weight(way).wrapping_add(self.cost(head));
            offers.offer(cursor.tail, head, weight, || grid.moves.distance(cell, jumps.target));
        }
        Ok(())
    }
}
