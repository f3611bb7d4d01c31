//! One path on a graph or a grid.

use core::ffi::c_void;
use core::mem::MaybeUninit;

use minplus::{Adjacency, FrontierSlot, GuidedSearch, VertexId};

use crate::graph::Graph;
use crate::grid::Grid;
use crate::memory::{Memory, Watch};
use crate::raw;
use crate::status::{Outcome, Status, done, status_of};

/// The part of `MINPLUS_PLANNER_BYTES` that does not grow.
pub const MINPLUS_PLANNER_BASE_BYTES: usize = 1408;
/// Its part for each vertex.
pub const MINPLUS_PLANNER_VERTEX_BYTES: usize = 4;
/// Its part for each place on the frontier.
pub const MINPLUS_PLANNER_FRONTIER_BYTES: usize = 24;

/// One edge of a path.
#[repr(C)]
pub struct Hop {
    /// The id of the edge.
    pub edge: u32,
    /// The vertex that it leads to.
    pub vertex: u32,
    /// The cost from the source to that vertex.
    pub cost: u32,
}

pub(crate) fn give_hop(hop: Option<minplus::Hop<u32>>, out: &mut MaybeUninit<Hop>) -> Outcome {
    let hop = hop.ok_or(Status::End)?;
    out.write(Hop { edge: hop.edge.0, vertex: hop.vertex.0, cost: hop.cost });
    Ok(())
}

type Guided = GuidedSearch<u32, u32, &'static mut [u32], &'static mut [FrontierSlot<u32>]>;

/// Finds one cheapest path on a graph or a grid, a few steps at a time.
pub struct Planner {
    map: Option<Map>,
    search: Guided,
}

/// What a plan was started on.
#[derive(Clone, Copy)]
struct Map {
    handle: *const c_void,
    cell_costs: &'static [u8],
    watch: Watch,
    /// Knows what `handle` is. By this pointer, a program links only the searches that it starts.
    serve: unsafe fn(&Map, &mut Guided, Call<'_>) -> Outcome,
}

enum Call<'a> {
    Start(u32, u32),
    Advance(usize),
    NextHop(&'a mut MaybeUninit<Hop>),
}

fn serve(map: &impl Adjacency, search: &mut Guided, call: Call<'_>) -> Outcome {
    match call {
        Call::Start(source, target) => Ok(search.start(map, VertexId(source), VertexId(target))?),
        Call::Advance(steps) => done(search.advance(map, steps)?),
        Call::NextHop(out) => give_hop(search.next_hop(map)?, out),
    }
}

unsafe fn serve_graph(map: &Map, search: &mut Guided, call: Call<'_>) -> Outcome {
    // SAFETY: the caller vouches that it is a graph.
    serve(&unsafe { &*map.handle.cast::<Graph>() }.open(), search, call)
}

unsafe fn serve_grid(map: &Map, search: &mut Guided, call: Call<'_>) -> Outcome {
    // SAFETY: the caller vouches that it is a grid.
    serve(&unsafe { &*map.handle.cast::<Grid>() }.cells, search, call)
}

unsafe fn serve_costed_grid(map: &Map, search: &mut Guided, call: Call<'_>) -> Outcome {
    // SAFETY: the caller vouches that it is a grid.
    let grid = unsafe { &*map.handle.cast::<Grid>() };
    serve(&grid.cells.with_costs(map.cell_costs)?, search, call)
}

impl Planner {
    /// The map's `serve` must be that for its `handle`, which must last as long as the plan.
    unsafe fn start(planner: *mut Self, source: u32, target: u32, map: Outcome<Map>) -> Outcome {
        // SAFETY: the header's rules.
        let planner = unsafe { raw::unique(planner) }?;
        planner.map = None;
        let map = map?;
        // SAFETY: vouched for.
        unsafe { (map.serve)(&map, &mut planner.search, Call::Start(source, target)) }?;
        planner.map = Some(map);
        Ok(())
    }

    fn ask(&mut self, call: Call<'_>) -> Outcome {
        let map = self.map.as_ref().ok_or(Status::NotStarted)?;
        map.watch.check()?;
        // SAFETY: vouched for in `start`.
        unsafe { (map.serve)(map, &mut self.search, call) }
    }

    /// The cost, or else why there is none.
    fn cost(&mut self) -> Outcome<u32> {
        self.ask(Call::Advance(0))?;
        self.search.cost().ok_or(Status::Pending)
    }
}

/// Makes a planner for maps of at most `vertices`, in `MINPLUS_PLANNER_BYTES` of memory.
///
/// At most `frontier` vertices can wait at once, or else a plan fails with `MINPLUS_TOO_SMALL`. A
/// place for every vertex is always enough, and most maps need far fewer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minplus_planner_init(
    memory: *mut c_void,
    bytes: usize,
    vertices: usize,
    frontier: usize,
    planner: *mut *mut Planner,
) -> Status {
    status_of(|| {
        // SAFETY: the header's rules.
        let (planner, mut memory) = unsafe { (raw::handle(planner)?, Memory::new(memory, bytes)?) };
        let head = memory.head::<_, MINPLUS_PLANNER_BASE_BYTES>()?;
        let links = memory.array::<_, MINPLUS_PLANNER_VERTEX_BYTES>(vertices, 0)?;
        let slots =
            memory.array::<_, MINPLUS_PLANNER_FRONTIER_BYTES>(frontier, FrontierSlot::EMPTY)?;
        *planner = head.write(Planner { map: None, search: Guided::with_memory(links, slots) });
        Ok(())
    })
}

/// Begins a plan on a graph, which it keeps.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minplus_planner_start_on_graph(
    planner: *mut Planner,
    graph: *const Graph,
    source: u32,
    target: u32,
) -> Status {
    let map = |(_, watch)| Map { handle: graph.cast(), cell_costs: &[], watch, serve: serve_graph };
    // SAFETY: the header's rules, and the handle is a graph.
    status_of(|| unsafe { Planner::start(planner, source, target, Graph::watched(graph).map(map)) })
}

/// Begins a plan on a grid, which it keeps.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minplus_planner_start_on_grid(
    planner: *mut Planner,
    grid: *const Grid,
    source: u32,
    target: u32,
) -> Status {
    let map = |watch| Map { handle: grid.cast(), cell_costs: &[], watch, serve: serve_grid };
    // SAFETY: the header's rules, and the handle is a grid.
    status_of(|| unsafe { Planner::start(planner, source, target, Grid::watch(grid).map(map)) })
}

/// Begins a plan on a grid with a cost for each cell, by vertex, which adds to the weight of a move
/// into it. It keeps both. Such a plan takes a step for each cell, and so is slower.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minplus_planner_start_on_costed_grid(
    planner: *mut Planner,
    grid: *const Grid,
    cell_costs: *const u8,
    cell_count: usize,
    source: u32,
    target: u32,
) -> Status {
    // SAFETY: the header's rules, and the handle is a grid.
    status_of(|| unsafe {
        let map = Grid::watch(grid).and_then(|watch| {
            let cell_costs = raw::array(cell_costs, cell_count)?;
            Ok(Map { handle: grid.cast(), cell_costs, watch, serve: serve_costed_grid })
        });
        Planner::start(planner, source, target, map)
    })
}

/// Takes at most so many steps. `MINPLUS_OK` means that the path is found.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minplus_planner_advance(planner: *mut Planner, steps: usize) -> Status {
    // SAFETY: the header's rules.
    status_of(|| unsafe { raw::unique(planner) }?.ask(Call::Advance(steps)))
}

/// Gives the cost of the whole path. Until that is found, it returns what `advance` did.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minplus_planner_cost(planner: *mut Planner, cost: *mut u32) -> Status {
    status_of(|| {
        // SAFETY: the header's rules.
        let (planner, cost) = unsafe { (raw::unique(planner)?, raw::out(cost)?) };
        cost.write(planner.cost()?);
        Ok(())
    })
}

/// Takes the next edge off the path, or returns `MINPLUS_END`. Until the path is found, it returns
/// what `advance` did.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minplus_planner_next_hop(planner: *mut Planner, hop: *mut Hop) -> Status {
    status_of(|| {
        // SAFETY: the header's rules.
        let (planner, hop) = unsafe { (raw::unique(planner)?, raw::out(hop)?) };
        planner.cost()?;
        planner.ask(Call::NextHop(hop))
    })
}

/// Gives the most vertices that have waited at once in the last plan: the frontier that it needs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minplus_planner_frontier_peak(
    planner: *const Planner,
    peak: *mut usize,
) -> Status {
    status_of(|| {
        // SAFETY: the header's rules.
        let (planner, peak) = unsafe { (raw::shared(planner)?, raw::out(peak)?) };
        peak.write(planner.search.frontier_peak());
        Ok(())
    })
}
