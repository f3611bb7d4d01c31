//! A warehouse shuttle. It routes over a map in flash with no allocator, plans a few steps in each
//! tick of its control loop, and plans again when it finds an aisle blocked.
//!
//! `map.rs` is written by `minplus embed warehouse.csv --undirected --names -o src/map.rs`.
#![no_std]
#![no_main]

mod board;
mod map;
mod planner;

use defmt::{debug, error, info, warn};
use minplus::{EdgeSet, Error, VertexId};

use crate::board::Board;
use crate::planner::Planner;

// A name that the map lacks fails the build.
const HOME: VertexId = map::vertex("Dock").unwrap();
const SHELF: VertexId = map::vertex("E5").unwrap();

#[cortex_m_rt::entry]
fn main() -> ! {
    let result = drive(&mut Board::new(), &mut Planner::new(), HOME, SHELF);
    if let Err(error) = result {
        error!("giving up: {}", error);
    }
    board::halt(result.is_ok())
}

/// Drives to `goal`, round whatever is found in the way.
fn drive(
    board: &mut Board,
    planner: &mut Planner,
    mut here: VertexId,
    goal: VertexId,
) -> Result<(), Error> {
    let mut blocked = EdgeSet::new([0; map::EDGE_SET_WORDS]);
    while here != goal {
        info!("planning from {=str} to {=str}", name(here), name(goal));
        let started = board.ticks();
        let path = planner.plan(map::GRAPH.without(&blocked), here, goal, || board.tick())?;
        info!("checked a route of {} cm in {} ticks", path.cost(), board.ticks() - started);

        for hop in path.hops() {
            debug!("then {=str} by edge {} at {}", name(hop.vertex), hop.edge.0, hop.cost);
        }
        let mut obstacle = None;
        for hop in path.hops() {
            if !board.drive(here, hop.vertex) {
                obstacle = Some(hop);
                break;
            }
            here = hop.vertex;
            info!("at {=str}", name(here));
        }
        if let Some(hop) = obstacle {
            warn!("edge {} to {=str} is blocked", hop.edge.0, name(hop.vertex));
            blocked.insert(hop.edge)?;
        }
    }
    Ok(())
}

fn name(vertex: VertexId) -> &'static str {
    map::NAMES.get(vertex.index()).unwrap_or(&"?")
}
