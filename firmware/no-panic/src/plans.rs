//! Grids, and the guided search.

use minplus::{
    Adjacency, Cost, Error, FrontierSlot, Grid, GuidedSearch, Moves, Planner, QueueIndex, Subgraph,
    Weight, grid_bytes,
};

use crate::{any, keep};

type Floor = Grid<[u8; grid_bytes(128, 128)]>;

/// All that a robot on a grid needs: to block cells, to plan a bounded number of steps at a time,
/// and to follow the path.
pub fn on_a_grid() -> Result<(), Error> {
    let (floor, planner): (&mut Floor, &mut Planner<u16, { 128 * 128 }, 768>) = (any(), any());
    floor.set_blocked(any(), any(), any())?;
    planner.start(floor, floor.vertex(any(), any())?, any())?;
    while planner.advance(floor, any())?.is_pending() {}
    while let Some(hop) = planner.next_hop(floor)? {
        keep(floor.cell(hop.vertex));
    }
    Ok(())
}

pub fn grids() -> Result<(), Error> {
    keep((Moves::new(any(), any()), Floor::new(any(), any(), any()), grid_bytes(any(), any())));
    let mut grid = Grid::with_memory(any::<&mut [u8]>(), any(), any(), any())?;
    keep((grid.set_blocked(any(), any(), any()), grid.is_blocked(any(), any())));
    keep(Planner::<u16, 8, 4>::new());
    Ok(())
}

pub fn on_any_map<W: Weight, C: Cost, I: QueueIndex>() -> Result<(), Error> {
    let grid: Grid<&[u8]> = any();
    plan::<C, I>(&grid)?;
    plan::<C, I>(&grid.with_costs(any())?)?;
    plan::<C, I>(&any::<Subgraph<'_, W>>())
}

fn plan<C: Cost, I: QueueIndex>(map: &impl Adjacency) -> Result<(), Error> {
    let search: &mut GuidedSearch<C, I, &mut [I], &mut [FrontierSlot<C, I>]> = any();
    keep((search.advance(map, any()), search.solve(map, any(), any())));
    search.hops(map)?.for_each(keep);
    keep((search.next_hop(map), search.cost(), search.frontier_peak()));
    Ok(())
}
