//! A navigator with no allocator and no `unsafe`. It reads its map from a flash chip, gives directions
//! a junction at a time, and finds a new route when the driver misses a turn.
#![no_std]
#![no_main]
#![forbid(unsafe_code)]

mod board;

use cortex_m_rt::entry;
use defmt::{debug, error, info, warn};
use minplus::{Error, Flash, Image, ImageRouter, RouteSlot, Storage, VertexId};

use crate::board::{Board, Chip};

const HOME: &str = "Alder & 1st";
const WORK: &str = "Larch & 11th";

/// `minplus info` gives a map's `route_slots`. Those to spare are for the maps of later updates.
const SLOTS: usize = 32;
const NAME_BYTES: usize = 32;
/// A step is a few thousand instructions at most, so this leaves most of a tick to other work.
const STEPS_PER_TICK: usize = 4;

#[entry]
fn main() -> ! {
    let result = run(&mut Board::new());
    if let Err(error) = result {
        error!("giving up: {}", error);
    }
    board::halt(result == Ok(true))
}

/// Tells whether the map has both places.
fn run(board: &mut Board) -> Result<bool, Error> {
    // An update may have been cut short, so the map is checked at every start.
    let mut map = Image::open_unverified(Flash::<_>::new(Chip, board::MAP_ADDRESS))?;
    while map.verify(STEPS_PER_TICK)?.is_pending() {
        board.tick();
    }
    info!("checked a map of {} junctions in {} bytes", map.vertex_count(), map.size());

    let (Some(home), Some(work)) = (map.vertex(HOME)?, map.vertex(WORK)?) else {
        error!("the map lacks {} or {}", HOME, WORK);
        return Ok(false);
    };
    let mut slots = [RouteSlot::EMPTY; SLOTS];
    let mut router = ImageRouter::new(map, &mut slots)?;
    let mut here = home;
    while here != work {
        here = guide(board, &mut router, here, work)?;
    }
    info!("arrived");
    Ok(true)
}

/// Gives directions until the car arrives or leaves the route, and tells where it then is.
fn guide(
    board: &mut Board,
    router: &mut ImageRouter<'_, impl Storage, u32>,
    mut here: VertexId,
    goal: VertexId,
) -> Result<VertexId, Error> {
    let [name, other] = &mut [[0; NAME_BYTES]; 2];
    let map = router.image();
    info!("routing from {} to {}", map.name(here, name)?, map.name(goal, other)?);
    router.start(here, goal)?;
    while router.advance(STEPS_PER_TICK)?.is_pending() {
        board.tick();
    }
    info!("found a route of {} s", router.cost().unwrap_or_default());

    let mut heading = None;
    while let Some(hop) = router.next_hop()? {
        let map = router.image();
        let next = direction(map.place(here)?, map.place(hop.vertex)?);
        if let Some(turn) = heading.zip(next).and_then(turn) {
            info!("turn {} at {}", turn, map.name(here, name)?);
        }
        debug!("edge {} at {} to {}", hop.edge.0, hop.cost, map.name(hop.vertex, name)?);
        let reached = board.drive(map.name(hop.vertex, name)?);
        (here, heading) = (map.vertex(reached)?.unwrap_or(hop.vertex), next);
        if here != hop.vertex {
            warn!("off the route");
            break;
        }
    }
    Ok(here)
}

fn direction(from: Option<[i32; 2]>, to: Option<[i32; 2]>) -> Option<[f32; 2]> {
    let (from, to) = (from?, to?);
    Some([0, 1].map(|axis| (i64::from(to[axis]) - i64::from(from[axis])) as f32))
}

/// A bend of less than 45 degrees is no turn.
fn turn(([x, y], [next_x, next_y]): ([f32; 2], [f32; 2])) -> Option<&'static str> {
    let (ahead, left) = (x * next_x + y * next_y, x * next_y - y * next_x);
    (left.abs() >= ahead).then_some(if left > 0.0 { "left" } else { "right" })
}
