//! A robot on an occupancy grid, with no allocator and no `unsafe`. A timer interrupt does its
//! planning, a few steps in each tick, and it plans again whenever it sees a new obstacle.
#![no_std]
#![no_main]
#![forbid(unsafe_code)]

mod board;

use core::cell::RefCell;

use cortex_m_rt::{entry, exception};
use critical_section::{CriticalSection, Mutex};
use defmt::{debug, error, info};
use minplus::{Error, Grid, Moves, Planner, grid_bytes};

use crate::board::{Cell, HEIGHT, WIDTH};

const DOCK: Cell = Cell(2, 2);
const SHELF: Cell = Cell(61, 17);

/// A step is at most about 1,000 instructions, so this leaves most of a tick to other work. All
/// interrupts are masked meanwhile, for up to about 8,000: take fewer steps if one cannot wait.
const STEPS_PER_TICK: usize = 8;
const CELLS: usize = WIDTH as usize * HEIGHT as usize;
/// `Planner::frontier_peak` tells what a plan needed.
const FRONTIER: usize = 64;

type Shared<T> = Mutex<RefCell<T>>;

static FLOOR: Shared<Grid<[u8; grid_bytes(WIDTH, HEIGHT)]>> =
    Mutex::new(RefCell::new(Grid::new(WIDTH, HEIGHT, Moves::EIGHT).unwrap()));
/// It is all zeros, so in a `static` of its own it takes no flash.
static PLANNER: Shared<Planner<u16, CELLS, FRONTIER>> = Mutex::new(RefCell::new(Planner::new()));
/// The ticks that the last plan took.
static TICKS: Shared<u32> = Mutex::new(RefCell::new(0));

#[exception]
fn SysTick() {
    critical_section::with(|lock| {
        let (mut planner, floor) = (PLANNER.borrow_ref_mut(lock), FLOOR.borrow_ref(lock));
        // An error stays until the next plan, for `plan` to find.
        if planner.advance(&*floor, STEPS_PER_TICK).is_ok_and(|progress| progress.is_pending()) {
            *TICKS.borrow_ref_mut(lock) += 1;
        }
    });
}

#[entry]
fn main() -> ! {
    board::start_timer();
    let result = drive(DOCK, SHELF);
    if let Err(error) = result {
        error!("giving up: {}", error);
    }
    board::halt(result.is_ok())
}

/// Drives to `goal`, round whatever is found in the way.
fn drive(mut here: Cell, goal: Cell) -> Result<(), Error> {
    for wall in board::walls() {
        critical_section::with(|lock| block(lock, wall))?;
    }
    look(here)?;
    plan(here, goal)?;
    while let Some(next) = critical_section::with(next_cell)? {
        board::move_to(next);
        here = next;
        debug!("at {}", here);
        if look(here)? {
            plan(here, goal)?;
        }
    }
    info!("arrived at {}", here);
    Ok(())
}

/// Starts a plan, and sleeps while the interrupt makes it.
fn plan(from: Cell, to: Cell) -> Result<(), Error> {
    info!("planning from {} to {}", from, to);
    critical_section::with(|lock| {
        let floor = FLOOR.borrow_ref(lock);
        let (source, target) = (floor.vertex(from.0, from.1)?, floor.vertex(to.0, to.1)?);
        TICKS.replace(lock, 1);
        PLANNER.borrow_ref_mut(lock).start(&*floor, source, target)
    })?;
    loop {
        let (cost, ticks) = critical_section::with(|lock| {
            // To take no steps is to ask how the plan stands.
            let mut planner = PLANNER.borrow_ref_mut(lock);
            let progress = planner.advance(&*FLOOR.borrow_ref(lock), 0);
            progress.map(|_| (planner.cost(), *TICKS.borrow_ref(lock)))
        })?;
        if let Some(cost) = cost {
            info!("found a route of {} in {} ticks", cost, ticks);
            return Ok(());
        }
        cortex_m::asm::wfi();
    }
}

fn next_cell(lock: CriticalSection<'_>) -> Result<Option<Cell>, Error> {
    let floor = FLOOR.borrow_ref(lock);
    let hop = PLANNER.borrow_ref_mut(lock).next_hop(&*floor)?;
    Ok(hop.and_then(|hop| floor.cell(hop.vertex)).map(|(x, y)| Cell(x, y)))
}

/// Blocks the cells in which the sensor sees something, and tells whether any was news.
fn look(here: Cell) -> Result<bool, Error> {
    let mut has_news = false;
    for cell in board::obstacles_near(here) {
        if critical_section::with(|lock| block(lock, cell))? {
            debug!("sees {}", cell);
            has_news = true;
        }
    }
    Ok(has_news)
}

/// Blocks a cell, and tells whether it was open.
fn block(lock: CriticalSection<'_>, Cell(x, y): Cell) -> Result<bool, Error> {
    let mut floor = FLOOR.borrow_ref_mut(lock);
    let was_open = !floor.is_blocked(x, y);
    floor.set_blocked(x, y, true).map(|()| was_open)
}
