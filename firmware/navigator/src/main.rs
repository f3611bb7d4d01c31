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

/// `minplus info` gives a map's `route_slots`. Bremen's is 88. These take 24 KiB, so that any map
/// can be tried.
const SLOTS: usize = 1024;
const NAME_BYTES: usize = 128;
/// A step is a few thousand instructions at most, so this leaves most of a tick to other work.
const STEPS_PER_TICK: usize = 4;
/// Likewise. Each checks 32 bytes of the map.
const CHECKS_PER_TICK: usize = 32;

#[entry]
fn main() -> ! {
    let result = board::start(run);
    if let Err(error) = result {
        error!("giving up: {}", error);
    }
    board::halt(result == Ok(true))
}

/// Tells whether the map has both places.
fn run(board: &mut Board, chip: Chip, [from, to]: [&str; 2]) -> Result<bool, Error> {
    // An update may have been cut short, so the map is checked at every start.
    let mut map = Image::open_unverified(Flash::<_>::new(chip, board::MAP_ADDRESS))?;
    while map.verify(CHECKS_PER_TICK)?.is_pending() {
        board.tick();
    }
    info!("checked a map of {} junctions in {} bytes", map.vertex_count(), map.size());

    let start = map.vertex(from)?;
    let (Some(mut here), Some(goal)) = (start, map.vertex(to)?) else {
        error!("the map lacks {}", if start.is_none() { from } else { to });
        return Ok(false);
    };
    let mut slots = [RouteSlot::EMPTY; SLOTS];
    let mut router = ImageRouter::new(map, &mut slots)?;
    while here != goal {
        here = guide(board, &mut router, here, goal)?;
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
    let cost = router.cost().unwrap_or_default();
    info!("found a route that costs {}", in_own_unit(router.image(), cost));

    let mut heading = None;
    while let Some(hop) = router.next_hop()? {
        let map = router.image();
        let next = direction(map, here, hop.vertex)?;
        if let Some(turn) = heading.zip(next).and_then(turn) {
            info!("turn {} at {}", turn, map.name(here, name)?);
        }
        let cost = in_own_unit(map, hop.cost);
        debug!("edge {} at {} to {}", hop.edge.0, cost, map.name(hop.vertex, name)?);
        let reached = board.drive(map.name(hop.vertex, name)?);
        (here, heading) = (map.vertex(reached)?.unwrap_or(hop.vertex), next);
        if here != hop.vertex {
            warn!("off the route");
            break;
        }
    }
    Ok(here)
}

/// In the unit of the weights that the map was prepared from, such as seconds.
fn in_own_unit(map: &Image<impl Storage>, cost: u32) -> f64 {
    let per_unit = (0..map.decimals()).fold(1.0, |power, _| power * 10.0);
    f64::from(cost) * map.unit().unwrap_or(1.0) / per_unit
}

/// East and north along the straight line, if both ends have places and those differ.
fn direction(
    map: &mut Image<impl Storage>,
    from: VertexId,
    to: VertexId,
) -> Result<Option<[f32; 2]>, Error> {
    let (Some(from), Some(to)) = (map.place(from)?, map.place(to)?) else { return Ok(None) };
    let [east, north] = [0, 1].map(|axis| (i64::from(to[axis]) - i64::from(from[axis])) as f32);
    // Meridians draw together by the cosine of the latitude, here in Bhaskara's approximation.
    let latitude = if map.place_decimals() == 7 { from[1] as f32 / 1e7 } else { 0.0 };
    let cosine = (32_400.0 - 4.0 * latitude * latitude) / (32_400.0 + latitude * latitude);
    Ok((from != to).then_some([east * cosine.abs(), north]))
}

/// A bend of less than 45 degrees is no turn.
fn turn(([x, y], [next_x, next_y]): ([f32; 2], [f32; 2])) -> Option<&'static str> {
    let (ahead, left) = (x * next_x + y * next_y, x * next_y - y * next_x);
    let side = if left > 0.0 { "left" } else { "right" };
    (left.abs() >= ahead).then_some(if left.abs() < -ahead / 100.0 { "round" } else { side })
}
