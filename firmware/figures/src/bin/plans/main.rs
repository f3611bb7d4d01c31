//! Plans on grids: the instructions of a `Planner` and of a plain A*, and the planner's memory.
#![no_std]
#![no_main]

mod a_star;
mod floors;

use core::hint::black_box;

use fastrand::Rng;
use figures::meter::{Meter, Worst};
use minplus::{Adjacency, Error, Grid, Moves, Planner, VertexId, grid_bytes};
use semihosting::println;

use crate::a_star::{AStar, Nearest};
use crate::floors::{Floor, SIDE};

const PLANS: u32 = 50;
/// The most that leaves room in 48 KiB for the grid and the stack, in round figures.
const FRONTIER: usize = 896;

type Ours = Planner<u16, { SIDE * SIDE }, FRONTIER>;
type Bitmap = Grid<[u8; grid_bytes(SIDE as u16, SIDE as u16)]>;

#[cortex_m_rt::entry]
fn main() -> ! {
    let meter = &mut Meter::start();
    let (rng, mut uniform, mut costed) =
        (&mut Rng::with_seed(1), Worst::default(), Worst::default());
    let floors = [
        ("Rooms", floors::rooms(rng)),
        ("Open_floor,_20%_under_boxes", floors::obstacles(rng, 20, 12)),
        ("Maze,_corridors_of_3", floors::maze(rng, 3)),
        ("Maze,_corridors_of_1", floors::maze(rng, 1)),
        ("Single_cells_blocked,_10%", floors::obstacles(rng, 10, 1)),
        ("Empty", floors::obstacles(rng, 0, 1)),
    ];
    for (name, floor) in &floors {
        race::<true, false>(meter, name, floor, &bitmap(floor, Moves::EIGHT), &[], &mut uniform);
        race::<false, false>(meter, name, floor, &bitmap(floor, Moves::FOUR), &[], &mut uniform);
    }
    let (floor, costs) = (&floors[1].1, [(); SIDE * SIDE].map(|()| rng.u8(..10)));
    let grid = bitmap(floor, Moves::EIGHT);
    let map = grid.with_costs(&costs).unwrap();
    race::<true, true>(meter, "Boxes,_and_cell_costs_of_0_to_9", floor, &map, &costs, &mut costed);

    let bytes = size_of::<Ours>() + size_of::<Bitmap>();
    for (name, bytes, worst) in
        [("Uniform", bytes, uniform), ("With_cell_costs", bytes + costs.len(), costed)]
    {
        println!("planner {name} {bytes} {} {}", worst.stack_bytes, worst.step_instructions);
    }
    semihosting::process::exit(0)
}

fn bitmap(floor: &Floor, moves: Moves) -> Bitmap {
    let mut grid = Bitmap::new(SIDE as u16, SIDE as u16, moves).unwrap();
    for (at, &is_blocked) in floor.as_flattened().iter().enumerate() {
        grid.set_blocked((at % SIDE) as u16, (at / SIDE) as u16, is_blocked).unwrap();
    }
    grid
}

/// The mean instructions of a plan and its path, between random cells that a path joins.
#[inline(never)]
fn race<const EIGHT: bool, const COSTED: bool>(
    meter: &mut Meter,
    name: &str,
    floor: &Floor,
    map: &impl Adjacency,
    costs: &[u8],
    worst: &mut Worst,
) {
    let (rng, mut planner) = (&mut Rng::with_seed(3), Ours::new());
    // A planner of its own, so that the other clears its links as often as it would in use.
    let mut stepped = Ours::new();
    let mut peers = (AStar::<u32>::new(floor, costs), AStar::<Nearest>::new(floor, costs));
    let (mut ours, mut theirs, mut peak, mut plans) = (0, [0; 2], 0, 0);
    let keep = |cell: u32| _ = black_box(cell);
    while plans < PLANS {
        let ends = [(); 2].map(|()| (rng.u16(..SIDE as u16), rng.u16(..SIDE as u16)));
        let [source, target] = ends.map(|(x, y)| VertexId((y * SIDE as u16 + x).into()));
        if floor.as_flattened()[source.index()] || floor.as_flattened()[target.index()] {
            continue;
        }
        let (mut found, mut right) = (Ok(0), [None; 2]);
        let spent = meter.instructions(&mut || {
            found = planner.solve(black_box(map), source, target);
            planner.hops(map).unwrap().for_each(|hop| keep(hop.vertex.0));
        });
        peers.0.clear();
        peers.1.clear();
        let by_peers = [
            meter.instructions(&mut || right[0] = peers.0.plan::<EIGHT, COSTED>(ends, keep)),
            meter.instructions(&mut || right[1] = peers.1.plan::<EIGHT, COSTED>(ends, keep)),
        ];
        assert_eq!([found; 2], right.map(|cost| cost.ok_or(Error::Unreachable(target))));
        peak = peak.max(planner.frontier_peak());
        if found.is_ok() {
            (ours, plans) = (ours + spent, plans + 1);
            theirs = [theirs[0] + by_peers[0], theirs[1] + by_peers[1]];
            worst.measure(meter, &mut |step| {
                stepped.start(map, source, target).unwrap();
                step(&mut |steps| stepped.advance(map, steps).unwrap());
            });
        }
    }
    let (neighbours, theirs) = (if EIGHT { 8 } else { 4 }, theirs[0].min(theirs[1]));
    println!("plan {name} {neighbours} {} {} {peak}", ours / PLANS, theirs / PLANS);
}
