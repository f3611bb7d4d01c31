//! The grids that are measured, each drawn from a seed.

use fastrand::Rng;
use heapless::Vec;

pub const SIDE: usize = 128;

/// Whether each cell is blocked, by row and then by column.
pub type Floor = [[bool; SIDE]; SIDE];

/// Rooms of 15 by 15 cells. Four walls in five have a door, of one to three cells.
pub fn rooms(rng: &mut Rng) -> Floor {
    const PITCH: usize = 16;
    let is_wall = |at| at % PITCH == PITCH - 1;
    let mut floor: Floor =
        core::array::from_fn(|y| core::array::from_fn(|x| is_wall(x) || is_wall(y)));
    for wall in (PITCH - 1..SIDE - 1).step_by(PITCH) {
        for room in (0..SIDE).step_by(PITCH) {
            for is_upright in [false, true] {
                let width = if rng.u8(..5) == 0 { 0 } else { rng.usize(1..=3) };
                let start = room + rng.usize(..PITCH - width);
                for at in start..start + width {
                    let (x, y) = if is_upright { (wall, at) } else { (at, wall) };
                    floor[y][x] = false;
                }
            }
        }
    }
    floor
}

/// Open floor, of which so many percent are under boxes with sides of 1 to `longest` cells.
pub fn obstacles(rng: &mut Rng, percent: usize, longest: usize) -> Floor {
    let (mut floor, mut covered) = ([[false; SIDE]; SIDE], 0);
    while covered < SIDE * SIDE * percent / 100 {
        let [width, height] = [(); 2].map(|()| rng.usize(1..=longest));
        let (x, y) = (rng.usize(..=SIDE - width), rng.usize(..=SIDE - height));
        for cell in floor[y..y + height].iter_mut().flat_map(|row| &mut row[x..x + width]) {
            covered += usize::from(!core::mem::replace(cell, true));
        }
    }
    floor
}

/// A maze with one way between any two places, dug depth first, with walls of one cell.
pub fn maze(rng: &mut Rng, corridor: usize) -> Floor {
    let (mut floor, pitch) = ([[true; SIDE]; SIDE], corridor + 1);
    let mut trail = Vec::<(usize, usize), { SIDE * SIDE / 4 }>::from_iter([(0, 0)]);
    while let Some(&(x, y)) = trail.last() {
        let mut ways = [
            (x + pitch, y),
            (x, y + pitch),
            (x.wrapping_sub(pitch), y),
            (x, y.wrapping_sub(pitch)),
        ];
        rng.shuffle(&mut ways);
        let is_new = |&(x, y): &(usize, usize)| x.max(y) <= SIDE - corridor && floor[y][x];
        let Some(next) = ways.into_iter().find(is_new) else {
            trail.pop();
            continue;
        };
        for row in &mut floor[y.min(next.1)..y.max(next.1) + corridor] {
            row[x.min(next.0)..x.max(next.0) + corridor].fill(false);
        }
        trail.push(next).unwrap();
    }
    floor
}
