//! A grid of open and blocked cells, searched as a graph that is never stored.

mod bitmap;
mod costed;
mod jumps;
mod moves;

use core::num::NonZeroU32;

use bitmap::Plane;
use costed::Costed;
pub(crate) use jumps::Jumps;
pub use moves::Moves;
use moves::{Cell, Way, Ways};

use crate::adjacency::{Blockings, Cursor, Leg, Offers, View};
use crate::budget::{Budget, Spent};
use crate::id::to_index;
use crate::{Adjacency, Buffer, EdgeId, Error, VertexId};

/// How many bytes a [`Grid`] of this size needs: a little over two bits a cell.
pub const fn grid_bytes(width: u16, height: u16) -> usize {
    Plane::at(Plane::at(0, width, height).1, height, width).1
}

/// An occupancy grid, in an array, a slice or a vector of [`grid_bytes`] bytes.
///
/// The cell at (`x`, `y`) is the vertex `y * width + x`. An edge leads from an open cell to each
/// open neighbour, and a diagonal one only if both cells beside it are open too. Its id is its
/// direction, in eighths of a turn from that of `x` toward that of `y`.
///
/// A search jumps over open floor, a word of cells at a time. It prepares nothing, so cells may
/// change between plans at no cost.
///
/// ```
/// use minplus_core::{Grid, Moves, Planner, grid_bytes};
///
/// let mut floor = Grid::<[u8; grid_bytes(8, 4)]>::new(8, 4, Moves::EIGHT).unwrap();
/// floor.set_blocked(1, 0, true)?;
///
/// let mut planner = Planner::<u16, { 8 * 4 }, 16>::new();
/// assert_eq!(planner.solve(&floor, floor.vertex(0, 0)?, floor.vertex(2, 2)?)?, 5 + 7 + 5);
/// let cells = planner.hops(&floor)?.filter_map(|hop| floor.cell(hop.vertex));
/// assert!(cells.eq([(0, 1), (1, 2), (2, 2)]));
/// # Ok::<(), minplus_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Grid<Bytes> {
    width: u16,
    height: u16,
    /// The width, as a divisor.
    pitch: NonZeroU32,
    moves: Moves,
    rows: Plane,
    columns: Plane,
    blockings: u32,
    bytes: Bytes,
}

#[cfg(feature = "defmt")]
impl<Bytes> defmt::Format for Grid<Bytes> {
    fn format(&self, f: defmt::Formatter<'_>) {
        let Self { width, height, moves, .. } = self;
        defmt::write!(f, "Grid {{ width: {}, height: {}, moves: {}, .. }}", width, height, moves);
    }
}

impl<const BYTES: usize> Grid<[u8; BYTES]> {
    /// A grid of open cells in an array of its own, unless that is too small. In a `static`,
    /// `unwrap` makes that fail the build.
    pub const fn new(width: u16, height: u16, moves: Moves) -> Option<Self> {
        if BYTES < grid_bytes(width, height) {
            return None;
        }
        let mut grid = Self::laid_out([0; BYTES], width, height, moves);
        grid.rows.open_all(&mut grid.bytes, width, height);
        grid.columns.open_all(&mut grid.bytes, height, width);
        Some(grid)
    }
}

impl<Bytes: AsMut<[u8]>> Grid<Bytes> {
    /// A grid of open cells in any memory, whose contents do not matter.
    ///
    /// # Errors
    /// [`Error::TooSmall`] if it has less than [`grid_bytes`].
    pub fn with_memory(bytes: Bytes, width: u16, height: u16, moves: Moves) -> Result<Self, Error> {
        let mut grid = Self::laid_out(bytes, width, height, moves);
        let bytes = Buffer::Bitmap.take(grid.bytes.as_mut(), grid_bytes(width, height))?;
        bytes.fill(0);
        grid.rows.open_all(bytes, width, height);
        grid.columns.open_all(bytes, height, width);
        Ok(grid)
    }

    /// Blocks a cell, or opens it.
    ///
    /// # Errors
    /// [`Error::UnknownCell`].
    pub fn set_blocked(&mut self, x: u16, y: u16, is_blocked: bool) -> Result<(), Error> {
        self.vertex(x, y)?;
        self.blockings = self.blockings.wrapping_add(is_blocked.into());
        let (x, y) = (x.into(), y.into());
        for (byte, bit) in [self.rows.locate(x, y), self.columns.locate(y, x)] {
            if let Some(byte) = self.bytes.as_mut().get_mut(byte) {
                *byte = if is_blocked { *byte & !(1 << bit) } else { *byte | 1 << bit };
            }
        }
        Ok(())
    }
}

impl<Bytes> Grid<Bytes> {
    const fn laid_out(bytes: Bytes, width: u16, height: u16, moves: Moves) -> Self {
        let (rows, end) = Plane::at(0, width, height);
        let pitch = match NonZeroU32::new(width as u32) {
            Some(width) => width,
            None => NonZeroU32::MIN,
        };
        Self {
            width,
            height,
            pitch,
            moves,
            rows,
            columns: Plane::at(end, height, width).0,
            blockings: 0,
            bytes,
        }
    }

    /// The number of columns.
    pub const fn width(&self) -> u16 {
        self.width
    }

    /// The number of rows.
    pub const fn height(&self) -> u16 {
        self.height
    }

    /// The vertex of a cell.
    ///
    /// # Errors
    /// [`Error::UnknownCell`].
    pub fn vertex(&self, x: u16, y: u16) -> Result<VertexId, Error> {
        let Self { width, height, .. } = *self;
        if x < width && y < height {
            Ok(self.number(Cell { x: x.into(), y: y.into() }))
        } else {
            Err(Error::UnknownCell { x, y, width, height })
        }
    }

    /// The `x` and `y` of a vertex, if the grid has it.
    pub fn cell(&self, vertex: VertexId) -> Option<(u16, u16)> {
        let Cell { x, y } = self.locate(vertex);
        (vertex.0 < self.cell_count()).then_some((x as u16, y as u16))
    }

    fn cell_count(&self) -> u32 {
        u32::from(self.width).wrapping_mul(self.height.into())
    }

    #[inline(always)]
    fn number(&self, cell: Cell) -> VertexId {
        VertexId(cell.y.wrapping_mul(self.pitch.get()).wrapping_add(cell.x))
    }

    #[inline(always)]
    fn locate(&self, vertex: VertexId) -> Cell {
        Cell { x: vertex.0 % self.pitch, y: vertex.0 / self.pitch }
    }
}

impl<Bytes: AsRef<[u8]>> Grid<Bytes> {
    /// Whether a cell is blocked, as all are that lie off the grid.
    pub fn is_blocked(&self, x: u16, y: u16) -> bool {
        self.vertex(x, y).is_err() || !self.is_open(Cell { x: x.into(), y: y.into() })
    }

    /// This grid with a cost for each cell, by vertex, which adds to the weight of a move into it.
    /// A search of it cannot jump, and takes a step for each cell.
    ///
    /// # Errors
    /// [`Error::WrongLength`] unless there is one cost for each cell.
    pub fn with_costs<'a>(
        &'a self,
        costs: &'a [u8],
    ) -> Result<impl Adjacency<Weight = u32> + 'a, Error> {
        Buffer::CellCosts.expect_length(self.vertex_count(), costs.len())?;
        Ok(Costed { grid: self, costs })
    }

    /// The cell must be on the grid, or next to it.
    #[inline(always)]
    fn is_open(&self, cell: Cell) -> bool {
        let (byte, bit) = self.rows.locate(cell.x, cell.y);
        self.bytes.as_ref().get(byte).is_some_and(|byte| byte >> bit & 1 != 0)
    }

    #[inline(always)]
    fn around(&self, cell: Cell) -> Ways {
        self.rows.around(self.bytes.as_ref(), cell)
    }
}

impl<Bytes: AsRef<[u8]>> Adjacency for Grid<Bytes> {
    type Weight = u32;

    fn vertex_count(&self) -> usize {
        to_index(self.cell_count())
    }

    #[inline]
    fn for_each_edge(&self, tail: VertexId, mut visit: impl FnMut(EdgeId, VertexId, u32)) {
        let cell = self.locate(tail);
        if tail.0 < self.cell_count() && self.is_open(cell) {
            let mut ways = self.moves.among(self.around(cell));
            while ways != 0 {
                let way = Way::take_from(&mut ways);
                visit(EdgeId(way.0), self.number(cell.moved(way, 1)), self.moves.weight(way));
            }
        }
    }

    #[inline]
    fn estimate(&self, vertex: VertexId, target: VertexId) -> u32 {
        self.moves.distance(self.locate(vertex), self.locate(target))
    }

    #[inline]
    fn view(&self) -> View {
        View::Grid
    }

    #[inline]
    fn blockings(&self) -> Blockings {
        Blockings(self.blockings)
    }

    #[inline]
    fn is_cut_off(&self, cursor: &Cursor) -> bool {
        !self.is_open(self.locate(cursor.target))
    }

    #[inline(always)]
    fn take_up(&self, cursor: &mut Cursor, parent: VertexId) {
        self.aim(cursor, parent, |from, to, open| self.onward(self.arrival(from, to), open));
    }

    #[inline(always)]
    fn offer_edges(
        &self,
        cursor: &mut Cursor,
        offers: &mut impl Offers,
        budget: &mut Budget,
    ) -> Result<(), Spent> {
        self.cast(cursor, offers, budget)
    }

    #[inline(always)]
    fn leg(&self, tail: VertexId, head: VertexId) -> Option<Leg> {
        Some(self.first_leg(tail, head))
    }
}
