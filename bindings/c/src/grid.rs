//! An occupancy grid.

use core::ffi::c_void;

use minplus::{Moves, grid_bytes};

use crate::memory::{Memory, Watch};
use crate::raw;
use crate::status::{Outcome, Status, status_of};

/// The part of `MINPLUS_GRID_BYTES` that does not grow.
pub const MINPLUS_GRID_BASE_BYTES: usize = 128;

/// A grid of open and blocked cells. The cell at (`x`, `y`) is the vertex `y * width + x`. An edge's
/// id is its direction, in eighths of a turn from `x` toward `y`. No move cuts a corner.
pub struct Grid {
    pub(crate) cells: minplus::Grid<&'static mut [u8]>,
    revision: u64,
}

impl Grid {
    /// The grid must last as long as the watch.
    pub(crate) unsafe fn watch(grid: *const Self) -> Outcome<Watch> {
        raw::check(grid)?;
        // SAFETY: checked, and vouched for.
        Ok(unsafe { Watch::new(&raw const (*grid).revision) })
    }
}

/// Makes a grid of open cells, in `MINPLUS_GRID_BYTES` of memory.
///
/// `straight` and `diagonal` are the weights of its moves: 5 and 7, say. A diagonal weighs at least
/// one straight move and less than two, or is 0 for a grid of four neighbours.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minplus_grid_init(
    memory: *mut c_void,
    bytes: usize,
    width: u16,
    height: u16,
    straight: u16,
    diagonal: u16,
    grid: *mut *mut Grid,
) -> Status {
    status_of(|| {
        // SAFETY: the header's rules.
        let (grid, mut memory) = unsafe { (raw::handle(grid)?, Memory::new(memory, bytes)?) };
        let moves = Moves::new(straight, (diagonal > 0).then_some(diagonal));
        let moves = moves.ok_or(Status::InvalidArgument)?;
        let head = memory.head::<_, MINPLUS_GRID_BASE_BYTES>()?;
        let bitmap = memory.array::<u8, 1>(grid_bytes(width, height), 0)?;
        let cells = minplus::Grid::with_memory(bitmap, width, height, moves)?;
        *grid = head.write(Grid { cells, revision: 0 });
        Ok(())
    })
}

/// Blocks a cell, or opens it again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minplus_grid_set_blocked(
    grid: *mut Grid,
    x: u16,
    y: u16,
    is_blocked: bool,
) -> Status {
    status_of(|| {
        // SAFETY: the header's rules.
        let grid = unsafe { raw::unique(grid) }?;
        let was_blocked = grid.cells.is_blocked(x, y);
        grid.cells.set_blocked(x, y, is_blocked)?;
        grid.revision = grid.revision.wrapping_add((was_blocked != is_blocked).into());
        Ok(())
    })
}

/// Tells whether a cell is blocked.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minplus_grid_is_blocked(
    grid: *const Grid,
    x: u16,
    y: u16,
    is_blocked: *mut bool,
) -> Status {
    status_of(|| {
        // SAFETY: the header's rules.
        let (grid, is_blocked) = unsafe { (raw::shared(grid)?, raw::out(is_blocked)?) };
        grid.cells.vertex(x, y)?;
        is_blocked.write(grid.cells.is_blocked(x, y));
        Ok(())
    })
}
