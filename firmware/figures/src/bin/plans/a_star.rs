//! The peer on grids: A* on `heapless::BinaryHeap`, written for speed alone. Its size and its moves
//! are constants, its map has a byte a cell and a border, and its neighbours are unrolled. It
//! neither saturates nor pauses.

use core::cmp::Ordering;

use heapless::binary_heap::{BinaryHeap, Min};

use crate::floors::{Floor, SIDE};

const STRIDE: usize = SIDE + 2;
const CELLS: usize = STRIDE * STRIDE;
/// A cell's neighbours lie within this many places of it.
const REACH: usize = STRIDE + 1;

/// What waits in the heap. Which is quicker depends on the map, so both are measured.
pub trait Entry: Copy + Ord {
    fn new(cost: u32, estimate: u32, cell: usize) -> Self;
    /// The cell, and its cost given a way to work out its estimate.
    fn open(self, estimate: impl FnOnce(usize) -> u32) -> (usize, u32);
}

/// One word, which is the quickest to move and to compare.
impl Entry for u32 {
    #[inline(always)]
    fn new(cost: u32, estimate: u32, cell: usize) -> Self {
        (cost + estimate) << 16 | cell as u32
    }

    #[inline(always)]
    fn open(self, estimate: impl FnOnce(usize) -> u32) -> (usize, u32) {
        let cell = self as u16 as usize;
        (cell, (self >> 16) - estimate(cell))
    }
}

/// Among equals the nearest to the target is first, which saves most of the work on open floor.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Nearest(u32, usize);

impl Ord for Nearest {
    #[inline(always)]
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.cmp(&other.0)
    }
}

impl PartialOrd for Nearest {
    #[inline(always)]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Entry for Nearest {
    #[inline(always)]
    fn new(cost: u32, estimate: u32, cell: usize) -> Self {
        Self((cost + estimate) << 16 | estimate, cell)
    }

    #[inline(always)]
    fn open(self, _: impl FnOnce(usize) -> u32) -> (usize, u32) {
        (self.1, (self.0 >> 16) - (self.0 & 0xFFFF))
    }
}

pub struct AStar<E> {
    /// 0 for a blocked cell, and else one more than the cost of entering it.
    map: [u8; CELLS],
    costs: [u16; CELLS],
    parents: [u16; CELLS],
    heap: BinaryHeap<E, Min, 8192>,
}

impl<E: Entry> AStar<E> {
    pub fn new(floor: &Floor, cell_costs: &[u8]) -> Self {
        let mut map = [0; CELLS];
        for (at, &is_blocked) in floor.as_flattened().iter().enumerate() {
            let cost = cell_costs.get(at).unwrap_or(&0);
            map[at / SIDE * STRIDE + at % SIDE + REACH] = if is_blocked { 0 } else { 1 + cost };
        }
        Self { map, costs: [0; CELLS], parents: [0; CELLS], heap: BinaryHeap::new() }
    }

    /// Must come before each plan. It is not counted, since stamps on the costs could spare it.
    pub fn clear(&mut self) {
        self.costs.fill(u16::MAX);
    }

    /// The cost, at the weights of `Moves::EIGHT` or `Moves::FOUR`. `visit` is given each cell of
    /// the path, though backward.
    #[inline(never)]
    pub fn plan<const EIGHT: bool, const COSTED: bool>(
        &mut self,
        ends: [(u16, u16); 2],
        mut visit: impl FnMut(u32),
    ) -> Option<u16> {
        let [source, target] = ends.map(|(x, y)| usize::from(y) * STRIDE + usize::from(x) + REACH);
        let gaps = |cell: usize| {
            (
                (cell % STRIDE) as i32 - (target % STRIDE) as i32,
                (cell / STRIDE) as i32 - (target / STRIDE) as i32,
            )
        };
        self.heap.clear();
        self.costs[source] = 0;
        self.heap.push(E::new(0, estimate::<EIGHT>(gaps(source)), source)).ok()?;
        while let Some(entry) = self.heap.pop() {
            let (cell, cost) = entry.open(|cell| estimate::<EIGHT>(gaps(cell)));
            if cell == target {
                let mut cell = target;
                while cell != source {
                    visit(cell as u32);
                    cell = self.parents[cell].into();
                }
                return Some(cost as u16);
            }
            // One check of the bounds serves all the neighbours.
            if !(REACH..CELLS - REACH).contains(&cell) || cost > self.costs[cell].into() {
                continue;
            }
            let (x, y) = gaps(cell);
            macro_rules! relax {
                ($across:literal, $down:literal, $weight:expr) => {{
                    let next = cell.wrapping_add_signed(offset($across, $down));
                    let toll = u32::from(self.map[next]);
                    let offer = cost + $weight + if COSTED { toll.wrapping_sub(1) } else { 0 };
                    if toll != 0 && offer < self.costs[next].into() {
                        (self.costs[next], self.parents[next]) = (offer as u16, cell as u16);
                        let left = estimate::<EIGHT>((x + $across, y + $down));
                        self.heap.push(E::new(offer, left, next)).ok()?;
                    }
                    toll != 0
                }};
            }
            let straight = if EIGHT { 5 } else { 1 };
            let (east, west) = (relax!(1, 0, straight), relax!(-1, 0, straight));
            let (south, north) = (relax!(0, 1, straight), relax!(0, -1, straight));
            if EIGHT {
                _ = south && east && relax!(1, 1, 7);
                _ = south && west && relax!(-1, 1, 7);
                _ = north && east && relax!(1, -1, 7);
                _ = north && west && relax!(-1, -1, 7);
            }
        }
        None
    }
}

#[inline(always)]
fn offset(across: isize, down: isize) -> isize {
    across + down * STRIDE as isize
}

#[inline(always)]
fn estimate<const EIGHT: bool>((x, y): (i32, i32)) -> u32 {
    let (x, y) = (x.unsigned_abs(), y.unsigned_abs());
    if EIGHT { 5 * x.max(y) + 2 * x.min(y) } else { x + y }
}
