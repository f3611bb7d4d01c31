//! The costs to every vertex of a graph.

use core::ffi::c_void;

use minplus::{Cost, QueueSearch, QueueSlot, Search as _, Stop};

use crate::graph::Graph;
use crate::memory::{Memory, Watch};
use crate::raw;
use crate::status::{Status, done, status_of};

/// The part of `MINPLUS_SEARCH_BYTES` that does not grow.
pub const MINPLUS_SEARCH_BASE_BYTES: usize = 1280;
/// Its part for each vertex.
pub const MINPLUS_SEARCH_VERTEX_BYTES: usize = 8;

/// Among a search's costs: no path leads there, or none within the cutoff.
pub const MINPLUS_COST_UNREACHABLE: u32 = 4_294_967_295;
/// Among a search's costs: a path leads there, and costs this or more. All lower costs are exact.
pub const MINPLUS_COST_SATURATED: u32 = 4_294_967_294;
/// As a search's cutoff: look for every cost.
pub const MINPLUS_NO_CUTOFF: u32 = 4_294_967_295;

const _: () = assert!(MINPLUS_COST_UNREACHABLE == u32::UNREACHABLE);
const _: () = assert!(MINPLUS_COST_SATURATED == u32::SATURATED);

pub(crate) fn cutoff_of(cutoff: u32) -> Option<u32> {
    (cutoff != MINPLUS_NO_CUTOFF).then_some(cutoff)
}

/// Finds the cost to every vertex of a graph, a few steps at a time.
pub struct Search {
    /// Lent to each job in turn.
    queue: *mut [QueueSlot],
    job: Option<(Watch, QueueSearch<'static, u32, u32>)>,
}

/// Makes a search for graphs of at most `vertices`, in `MINPLUS_SEARCH_BYTES` of memory.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minplus_search_init(
    memory: *mut c_void,
    bytes: usize,
    vertices: usize,
    search: *mut *mut Search,
) -> Status {
    status_of(|| {
        // SAFETY: the header's rules.
        let (search, mut memory) = unsafe { (raw::handle(search)?, Memory::new(memory, bytes)?) };
        let head = memory.head::<_, MINPLUS_SEARCH_BASE_BYTES>()?;
        let queue = memory.array::<_, MINPLUS_SEARCH_VERTEX_BYTES>(vertices, QueueSlot::EMPTY)?;
        *search = head.write(Search { queue, job: None });
        Ok(())
    })
}

/// Begins a search from the nearest of `sources`, for the costs up to and including `cutoff`.
///
/// It keeps the graph. `costs` needs an entry for each vertex, which this call clears. Leave it
/// alone until `advance` returns `MINPLUS_OK`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minplus_search_start(
    search: *mut Search,
    graph: *const Graph,
    sources: *const u32,
    source_count: usize,
    cutoff: u32,
    costs: *mut u32,
    capacity: usize,
) -> Status {
    status_of(|| {
        // SAFETY: the header's rules.
        let search = unsafe { raw::unique(search) }?;
        search.job = None;
        // SAFETY: the header's rules, and the job that had the queue is gone.
        let ((graph, watch), sources, costs, queue) = unsafe {
            (
                Graph::watched(graph)?,
                raw::vertices(sources, source_count)?,
                raw::buffer(costs, capacity)?,
                &mut *search.queue,
            )
        };
        let costs = costs.get_mut(..graph.vertex_count()).ok_or(Status::TooSmall)?;
        let mut job = QueueSearch::new(graph.open(), raw::filled(costs, u32::UNREACHABLE), queue)?;
        job.start(sources, cutoff_of(cutoff).map_or(Stop::NEVER, Stop::at_cutoff))?;
        search.job = Some((watch, job));
        Ok(())
    })
}

/// Takes at most so many steps. `MINPLUS_OK` means that the costs are there.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minplus_search_advance(search: *mut Search, steps: usize) -> Status {
    status_of(|| {
        // SAFETY: the header's rules.
        let (watch, job) =
            unsafe { raw::unique(search) }?.job.as_mut().ok_or(Status::NotStarted)?;
        watch.check()?;
        done(job.advance(steps))
    })
}
