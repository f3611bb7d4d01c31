//! A bit for each cell, set if it is open. The bits are kept twice, by rows and by columns, so that
//! a scan in any direction reads a word of cells at a time.
//!
//! Each line ends in at least one blocked bit, and a blocked line lies before the first and after
//! the last. So whatever moves from an open cell is stopped at the edge with no test of its own.

use super::moves::{Cell, Way, Ways};

/// Bytes before and after a plane, so that a whole word can be read at any of its bits.
const MARGIN: usize = size_of::<u32>();

/// A word read at any byte has this many cells that the word before it had not.
const FRESH_CELLS: u32 = 24;

/// A scan ends after this many words, so that its time does not grow with the grid. Most rooms
/// are narrower, and where one is not, the search merely queues a cell in the middle.
const WORDS_A_SCAN: u32 = 8;

/// Likewise for a straight stretch of a corridor, which is gone through a cell at a time.
const CELLS_A_STRETCH: u32 = 48;

/// The rows, or the columns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Plane {
    /// The first byte of the first line.
    origin: usize,
    /// The bytes of a line.
    stride: usize,
}

/// Where a scan ended.
#[derive(Clone, Copy)]
pub(super) struct Scan {
    /// How many open cells it went through.
    pub(super) cells: u32,
    /// Whether it was a wall that ended it.
    pub(super) is_dead_end: bool,
}

/// What ends a straight stretch of a corridor.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Bend {
    DeadEnd,
    /// A corner, toward the lower coordinate.
    Backward,
    /// A corner, toward the higher coordinate.
    Forward,
    /// A fork, or a cell where it goes on as before.
    Other,
}

impl Plane {
    /// A plane that starts at this byte, and the byte after its end.
    pub(super) const fn at(start: usize, length: u16, lines: u16) -> (Self, usize) {
        let stride = (length as usize / 8).wrapping_add(1);
        let origin = start.saturating_add(MARGIN).saturating_add(stride);
        let rest = (lines as usize).saturating_add(1).saturating_mul(stride);
        (Self { origin, stride }, origin.saturating_add(rest).saturating_add(MARGIN))
    }

    /// The byte that holds a cell, and its bit there. Either coordinate may have wrapped to -1.
    #[inline(always)]
    pub(super) const fn locate(self, along: u32, line: u32) -> (usize, u32) {
        let start = self.origin.wrapping_add((line as i32 as usize).wrapping_mul(self.stride));
        (start.wrapping_add((along as i32 >> 3) as usize), along % 8)
    }

    /// Opens every cell, in bytes that are all zeros.
    pub(super) const fn open_all(self, bytes: &mut [u8], length: u16, lines: u16) {
        let Some((_, mut rest)) = bytes.split_at_mut_checked(self.origin) else { return };
        let (mut lines, mut unopened) = (lines, length);
        // Iterators are not available in a `const fn`, so this peels the slice.
        while let (1.., [byte, after @ ..]) = (lines, rest) {
            if let Some(more) = unopened.checked_sub(8) {
                (*byte, unopened) = (u8::MAX, more);
            } else {
                *byte = !u8::MAX.wrapping_shl(unopened as u32);
                (lines, unopened) = (lines.wrapping_sub(1), length);
            }
            rest = after;
        }
    }

    /// The words at `byte` in the line before, the line itself and the line after.
    #[inline(always)]
    fn words(self, bytes: &[u8], byte: usize) -> [u32; 3] {
        let (before, after) = (byte.wrapping_sub(self.stride), byte.wrapping_add(self.stride));
        match (word(bytes, before), word(bytes, byte), word(bytes, after)) {
            (Some(before), Some(line), Some(after)) => [before, line, after],
            _ => [0; 3],
        }
    }

    /// The open neighbours of a cell, if this is the plane of rows.
    #[inline(always)]
    pub(super) fn around(self, bytes: &[u8], cell: Cell) -> Ways {
        /// Each number of three bits, backward, in four bits each.
        const MIRRORED: u32 = 0x7351_6240;
        let (byte, bit) = self.locate(cell.x, cell.y);
        let [above, row, below] = self.words(bytes, byte.wrapping_sub(1));
        let west = bit.wrapping_add(7);
        let (above, row, below) = (above >> west, row >> west, below >> west);
        let below = MIRRORED >> ((below & 7) << 2) & 7;
        (above << 5 | (row & 1) << Way::WEST.0 | below << 1 | row >> 2 & 1) as Ways
    }

    /// Goes along a line until a wall, or to the first cell that has an open one beside it where
    /// the cell before had none. Only there can a cheapest path need to turn.
    #[inline(always)]
    pub(super) fn scan<const FORWARD: bool>(self, bytes: &[u8], along: u32, line: u32) -> Scan {
        let on = on::<FORWARD>;
        let (mut byte, mut behind) = self.locate(along, line);
        if !FORWARD {
            (byte, behind) = (byte.wrapping_sub(3), behind ^ 7);
        }
        let mut cells = behind.wrapping_neg();
        // Most scans end in their first word, and so are spared what a loop would set up.
        if let Some(scan) = self.stop::<FORWARD>(bytes, byte, on(on(u32::MAX, 1), behind), cells) {
            return scan;
        }
        loop {
            cells = cells.wrapping_add(FRESH_CELLS);
            if cells > (WORDS_A_SCAN - 1) * FRESH_CELLS {
                return Scan { cells, is_dead_end: false };
            }
            byte = if FORWARD { byte.wrapping_add(3) } else { byte.wrapping_sub(3) };
            let ahead = on(u32::MAX, u32::BITS - FRESH_CELLS);
            if let Some(scan) = self.stop::<FORWARD>(bytes, byte, ahead, cells) {
                return scan;
            }
        }
    }

    /// The end of a scan, if that is among the cells `ahead` in this word, which starts so many
    /// `cells` into it.
    #[inline(always)]
    fn stop<const FORWARD: bool>(
        self,
        bytes: &[u8],
        byte: usize,
        ahead: u32,
        cells: u32,
    ) -> Option<Scan> {
        let on = on::<FORWARD>;
        let [left, line, right] = self.words(bytes, byte);
        let stops = (!line | (left & !on(left, 1)) | (right & !on(right, 1))) & ahead;
        if stops == 0 {
            return None;
        }
        let at = if FORWARD { stops.trailing_zeros() } else { stops.leading_zeros() };
        let is_dead_end = line & on(if FORWARD { 1 } else { 1 << 31 }, at) == 0;
        Some(Scan { cells: cells.wrapping_add(at).wrapping_sub(is_dead_end.into()), is_dead_end })
    }

    /// Goes through a corridor that crosses the lines, by `sign` lines at a time, and counts its
    /// cells. One read gives a cell and both its sides, which beats a scan where
    /// bends are close.
    #[inline(always)]
    pub(super) fn cross(self, bytes: &[u8], along: u32, line: u32, sign: u32) -> (u32, Bend) {
        let (mut byte, bit) = self.locate(along.wrapping_sub(1), line);
        let stride = self.stride.wrapping_mul(sign as i32 as usize);
        let mut next = || {
            byte = byte.wrapping_add(stride);
            Some(word(bytes, byte)? >> bit & 0b111)
        };
        let is_open = |three: Option<u32>| three.is_some_and(|three| three & 0b010 != 0);
        let mut cells = 1u32;
        let last = loop {
            let three = next();
            match three {
                Some(0b010) if cells < CELLS_A_STRETCH => cells = cells.wrapping_add(1),
                Some(0b011) if !is_open(next()) => return (cells, Bend::Backward),
                Some(0b110) if !is_open(next()) => return (cells, Bend::Forward),
                _ => break three,
            }
        };
        if is_open(last) { (cells, Bend::Other) } else { (cells.wrapping_sub(1), Bend::DeadEnd) }
    }
}

/// Moves a word's cells on. Going backward is the mirror image: a word is read from its last bit to
/// its first.
#[inline(always)]
fn on<const FORWARD: bool>(word: u32, cells: u32) -> u32 {
    if FORWARD { word << cells } else { word >> cells }
}

#[inline(always)]
fn word(bytes: &[u8], at: usize) -> Option<u32> {
    // The compiler makes one test of this and the two below.
    if at > bytes.len().checked_sub(size_of::<u32>())? {
        return None;
    }
    bytes.get(at..)?.first_chunk().map(|&word| u32::from_le_bytes(word))
}
