//! Jump point search (Harabor and Grastien), which queues few of a grid's cells.
//!
//! Where all cells cost the same, many paths are equally cheap, and it is enough to follow those
//! that go diagonally first. With four neighbours, vertical moves take the part of diagonal ones.
//! So from a settled cell a *ray* goes each way that the cell before it could not serve as well:
//!
//! - A straight ray scans to the next cell where a path may have to turn, and offers that.
//! - A *sweep* goes diagonally, a cell at a time, and sends two straight rays from each.
//! - In a corridor one cell wide there is no choice, so a ray follows it round its corners.

use core::ops::ControlFlow::{self, Break, Continue};

use super::Grid;
use super::bitmap::{Bend, Scan};
use super::moves::{Cell, STRAIGHT, Way, Ways};
use crate::adjacency::{Cursor, Leg, Offers};
use crate::budget::{Budget, Spent};
use crate::{EdgeId, VertexId};

/// After so many steps a ray waits for its turn in the queue, lest it go far the wrong way. To
/// queue it costs about two steps.
const STEPS_A_RAY: u32 = 8;

/// The same for a ray in a corridor, whose steps are far cheaper.
const STEPS_A_CORRIDOR: u32 = 64;

/// The rays of the cell last settled.
#[derive(Debug)]
pub(crate) struct Jumps {
    pub(super) origin: Cell,
    pub(super) target: Cell,
    /// The rays not yet begun.
    pub(super) ways: Ways,
    /// The ways into a corridor.
    narrow: Ways,
    ray: Ray,
    /// Whether the ray is in a corridor.
    is_narrow: bool,
}

#[derive(Clone, Copy, Debug)]
struct Ray {
    cell: Cell,
    way: Way,
    /// Its cost from the origin.
    weight: u32,
    /// The last settled cell on it.
    parent: VertexId,
    steps_left: u32,
}

impl Jumps {
    pub(crate) const ZEROED: Self = {
        let cell = Cell { x: 0, y: 0 };
        let ray = Ray { cell, way: Way::EAST, weight: 0, parent: VertexId(0), steps_left: 0 };
        Self { origin: cell, target: cell, ways: 0, narrow: 0, ray, is_narrow: false }
    };
}

impl<Bytes: AsRef<[u8]>> Grid<Bytes> {
    /// Chooses the rays of the cursor's tail. `onward` is given its parent, itself and its open
    /// neighbours, and tells which ways a path may have to go on.
    #[inline(always)]
    pub(super) fn aim(
        &self,
        cursor: &mut Cursor,
        parent: VertexId,
        onward: impl FnOnce(Cell, Cell, Ways) -> Ways,
    ) {
        let (origin, jumps) = (self.locate(cursor.tail), &mut cursor.jumps);
        let open = self.around(origin);
        let wanted = if parent == cursor.tail {
            jumps.target = self.locate(cursor.target);
            if self.is_open(origin) { Ways::MAX } else { 0 }
        } else {
            onward(self.locate(parent), origin, open)
        };
        (jumps.origin, jumps.ways) = (origin, wanted & self.moves.among(open));
        jumps.narrow = STRAIGHT & !(open.rotate_left(1) | open.rotate_right(1));
        jumps.ray.steps_left = 0;
    }

    /// The last move of a jump.
    #[inline(always)]
    pub(super) fn arrival(&self, from: Cell, to: Cell) -> Way {
        let (across, down) = (from.x.abs_diff(to.x), from.y.abs_diff(to.y));
        let down = if across == 0 || self.moves.has_diagonals() { down } else { 0 };
        heading(from, to, across >= down, down >= across)
    }

    /// The ways that a path which came by `way` may have to go on.
    #[inline(always)]
    pub(super) fn onward(&self, way: Way, open: Ways) -> Ways {
        // These sets are turned so that bit 0 is straight on.
        let ways: Ways = if self.sweeps(way) {
            if self.moves.has_diagonals() { 0b1000_0011 } else { 0b0100_0101 }
        } else {
            // A side is served by the cell before, unless a wall stands beside that one.
            let open = open.rotate_right(way.0);
            let right = if open & 0b0000_1000 == 0 { 0b0000_0110 } else { 0 };
            let left = if open & 0b0010_0000 == 0 { 0b1100_0000 } else { 0 };
            left | 1 | right
        };
        ways.rotate_left(way.0)
    }

    #[inline(always)]
    fn sweeps(&self, way: Way) -> bool {
        if self.moves.has_diagonals() { way.is_diagonal() } else { way.is_vertical() }
    }

    /// Follows the rays that are left. A step scans one line, or the two of a sweep's next cell.
    #[inline(always)]
    pub(super) fn cast(
        &self,
        cursor: &mut Cursor,
        offers: &mut impl Offers,
        budget: &mut Budget,
    ) -> Result<(), Spent> {
        let jumps = &mut cursor.jumps;
        loop {
            if jumps.ray.steps_left == 0 {
                if jumps.ways == 0 {
                    return Ok(());
                }
                let (cell, way) = (jumps.origin, Way::take_from(&mut jumps.ways));
                jumps.is_narrow = jumps.narrow >> way.0 & 1 != 0;
                let steps_left = if jumps.is_narrow { STEPS_A_CORRIDOR } else { STEPS_A_RAY };
                jumps.ray = Ray { cell, way, weight: 0, parent: cursor.tail, steps_left };
            }
            if jumps.is_narrow {
                self.follow(jumps, offers, budget)?;
            } else if self.sweeps(jumps.ray.way) {
                self.sweep(jumps, offers, budget)?;
            } else {
                budget.spend()?;
                self.jump(jumps, jumps.ray.way, offers);
            }
            jumps.ray.steps_left = 0;
        }
    }

    /// Follows a corridor to its end, at a step for each straight stretch. The origin is settled
    /// and is the only way in from this side, so each corner can be settled as it is passed.
    #[inline(always)]
    fn follow(
        &self,
        jumps: &mut Jumps,
        offers: &mut impl Offers,
        budget: &mut Budget,
    ) -> Result<(), Spent> {
        // Copies, which can stay in registers.
        let (mut ray, mut steps, target) = (jumps.ray, Budget(budget.0), jumps.target);
        let end = loop {
            // Stretches alternate, so each axis has code of its own.
            if !ray.way.is_vertical()
                && let Break(end) = self.stretch::<false>(&mut ray, target, offers, &mut steps)
            {
                break end;
            }
            if let Break(end) = self.stretch::<true>(&mut ray, target, offers, &mut steps) {
                break end;
            }
        };
        (jumps.ray, *budget) = (ray, steps);
        if end? {
            self.offer(jumps, ray.cell, 0, offers);
        }
        Ok(())
    }

    /// Takes a ray to the next corner and round it. Where it ends instead, this tells whether
    /// there is a way on from there.
    #[inline(always)]
    fn stretch<const VERTICAL: bool>(
        &self,
        ray: &mut Ray,
        target: Cell,
        offers: &mut impl Offers,
        budget: &mut Budget,
    ) -> ControlFlow<Result<bool, Spent>> {
        if budget.spend().is_err() {
            return Break(Err(Spent));
        }
        let Cell { x, y } = &mut ray.cell;
        let (plane, along, across, target_along, target_across) = if VERTICAL {
            (self.rows, y, *x, target.y, target.x)
        } else {
            (self.columns, x, *y, target.x, target.y)
        };
        let sign = if ray.way.0 < Way::WEST.0 { 1 } else { u32::MAX };
        let (cells, bend) = plane.cross(self.bytes.as_ref(), across, *along, sign);
        if across == target_across && target_along.wrapping_sub(*along).wrapping_mul(sign) <= cells
        {
            let cells = target_along.abs_diff(*along);
            (ray.cell, ray.weight) = (target, ray.weight.wrapping_add(self.moves.straight(cells)));
            return Break(Ok(true));
        }
        *along = along.wrapping_add(cells.wrapping_mul(sign));
        ray.weight = ray.weight.wrapping_add(self.moves.straight(cells));
        ray.way = match (bend, VERTICAL) {
            (Bend::Forward, true) => Way::EAST,
            (Bend::Backward, true) => Way::WEST,
            (Bend::Forward, false) => Way::SOUTH,
            (Bend::Backward, false) => Way::NORTH,
            _ => return Break(Ok(bend != Bend::DeadEnd)),
        };
        ray.steps_left = ray.steps_left.wrapping_sub(1);
        let corner = self.number(ray.cell);
        if VERTICAL && ray.steps_left > 0 && !self.moves.has_diagonals() {
            // With four neighbours any jump may turn this way, so the path needs no link here.
            return Continue(());
        }
        if ray.steps_left == 0 || !offers.pass(ray.parent, corner) {
            return Break(Ok(true));
        }
        ray.parent = corner;
        Continue(())
    }

    /// Follows a sweep, whose next move is known to be open.
    #[inline(never)]
    fn sweep(
        &self,
        jumps: &mut Jumps,
        offers: &mut impl Offers,
        budget: &mut Budget,
    ) -> Result<(), Spent> {
        let (way, has_diagonals) = (jumps.ray.way, self.moves.has_diagonals());
        let (left, right) =
            if has_diagonals { (way.turned(-1), way.turned(1)) } else { (Way::EAST, Way::WEST) };
        loop {
            budget.spend()?;
            let ray = &mut jumps.ray;
            let cell = ray.cell.moved(way, 1);
            (ray.cell, ray.weight) = (cell, ray.weight.wrapping_add(self.moves.weight(way)));
            ray.steps_left = ray.steps_left.wrapping_sub(1);
            // A settled cell was reached as cheaply, and has had its rays.
            if offers.is_settled(self.number(cell)) {
                return Ok(());
            }
            if ray.steps_left == 0 || cell == jumps.target {
                self.offer(jumps, cell, 0, offers);
                return Ok(());
            }
            let has_room = self.jump(jumps, left, offers) & self.jump(jumps, right, offers);
            if (has_diagonals && !has_room) || !self.is_open(cell.moved(way, 1)) {
                return Ok(());
            }
        }
    }

    /// Sends a straight ray from the ray's cell, and tells whether the first cell was open.
    #[inline(never)]
    fn jump(&self, jumps: &Jumps, way: Way, offers: &mut impl Offers) -> bool {
        match way {
            Way::EAST => self.scan::<false, true>(jumps, offers),
            Way::SOUTH => self.scan::<true, true>(jumps, offers),
            Way::WEST => self.scan::<false, false>(jumps, offers),
            _ => self.scan::<true, false>(jumps, offers),
        }
    }

    /// A jump, in code of its own for each way. It stops at the target if that is on its line.
    #[inline(never)]
    fn scan<const VERTICAL: bool, const FORWARD: bool>(
        &self,
        jumps: &Jumps,
        offers: &mut impl Offers,
    ) -> bool {
        let (Cell { x, y }, target) = (jumps.ray.cell, jumps.target);
        let (plane, along, line, target_along, target_line) = if VERTICAL {
            (self.columns, y, x, target.y, target.x)
        } else {
            (self.rows, x, y, target.x, target.y)
        };
        let Scan { mut cells, is_dead_end } =
            plane.scan::<FORWARD>(self.bytes.as_ref(), along, line);
        let sign = if FORWARD { 1 } else { u32::MAX };
        let gap = target_along.wrapping_sub(along).wrapping_mul(sign);
        if line == target_line && gap <= cells {
            cells = gap;
        } else if is_dead_end {
            return cells > 0;
        }
        let along = along.wrapping_add(cells.wrapping_mul(sign));
        let end = if VERTICAL { Cell { x, y: along } } else { Cell { x: along, y } };
        self.offer(jumps, end, cells, offers);
        cells > 0
    }

    /// Offers a cell that lies so many straight moves past the ray's.
    #[inline(never)]
    fn offer(&self, jumps: &Jumps, cell: Cell, cells: u32, offers: &mut impl Offers) {
        let weight = jumps.ray.weight.wrapping_add(self.moves.straight(cells));
        let estimate = || self.moves.distance(cell, jumps.target);
        offers.offer(jumps.ray.parent, self.number(cell), weight, estimate);
    }

    /// The first run of like moves in the jump from `tail` to `head`.
    #[inline(always)]
    pub(super) fn first_leg(&self, tail: VertexId, head: VertexId) -> Leg {
        let (from, to) = (self.locate(tail), self.locate(head));
        let (across, down) = (from.x.abs_diff(to.x), from.y.abs_diff(to.y));
        let leg = |way: Way, hops| {
            let (x, y) = way.offsets();
            let (stride, weight) = (self.number(Cell { x, y }).0, self.moves.weight(way).into());
            Leg { edge: EdgeId(way.0), stride, weight, hops }
        };
        match (across, down) {
            (_, 0) if to.x > from.x => leg(Way::EAST, across),
            (_, 0) => leg(Way::WEST, across),
            (1.., _) if self.moves.has_diagonals() => {
                leg(heading(from, to, true, true), across.min(down))
            }
            _ if to.y > from.y => leg(Way::SOUTH, down),
            _ => leg(Way::NORTH, down),
        }
    }
}

/// The way toward a cell, along the axes named.
#[inline(always)]
fn heading(from: Cell, to: Cell, along_x: bool, along_y: bool) -> Way {
    let (is_east, is_south) = (to.x > from.x, to.y > from.y);
    let vertical = if is_south { Way::SOUTH } else { Way::NORTH };
    match (along_x, along_y) {
        (false, _) => vertical,
        (true, false) => {
            if is_east {
                Way::EAST
            } else {
                Way::WEST
            }
        }
        (true, true) => vertical.turned(if is_east == is_south { -1 } else { 1 }),
    }
}
