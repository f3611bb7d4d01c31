//! Whether a search's costs are right.

use core::ffi::c_void;

use minplus::Row;

use crate::graph::Graph;
use crate::memory::{Memory, Watch};
use crate::raw;
use crate::search::cutoff_of;
use crate::status::{Status, done, status_of};

/// The part of `MINPLUS_CHECKER_BYTES` that does not grow.
pub const MINPLUS_CHECKER_BASE_BYTES: usize = 384;
/// Its part for each vertex.
pub const MINPLUS_CHECKER_VERTEX_BYTES: usize = 5;

/// Tells whether the costs to every vertex are right. It shares no code with the searches.
pub struct Checker {
    /// These two are lent to each job in turn.
    stack: *mut [u32],
    marks: *mut [bool],
    job: Option<(Watch, minplus::Checker<'static, u32, u32>)>,
}

/// Makes a checker for graphs of at most `vertices`, in `MINPLUS_CHECKER_BYTES` of memory.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minplus_checker_init(
    memory: *mut c_void,
    bytes: usize,
    vertices: usize,
    checker: *mut *mut Checker,
) -> Status {
    status_of(|| {
        // SAFETY: the header's rules.
        let (checker, mut memory) = unsafe { (raw::handle(checker)?, Memory::new(memory, bytes)?) };
        let head = memory.head::<_, MINPLUS_CHECKER_BASE_BYTES>()?;
        let stack = memory.array::<_, { MINPLUS_CHECKER_VERTEX_BYTES - 1 }>(vertices, 0)?;
        let marks = memory.array::<_, 1>(vertices, false)?;
        *checker = head.write(Checker { stack, marks, job: None });
        Ok(())
    })
}

/// Begins to check that `costs` has, for each vertex, what a search with these arguments gives. It
/// keeps the graph and both arrays. This call too may find `MINPLUS_WRONG_COSTS`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minplus_checker_start(
    checker: *mut Checker,
    graph: *const Graph,
    sources: *const u32,
    source_count: usize,
    cutoff: u32,
    costs: *const u32,
    cost_count: usize,
) -> Status {
    status_of(|| {
        // SAFETY: the header's rules.
        let checker = unsafe { raw::unique(checker) }?;
        checker.job = None;
        // SAFETY: the header's rules, and the job that had the stack and the marks is gone.
        let ((graph, watch), sources, costs, stack, marks) = unsafe {
            (
                Graph::watched(graph)?,
                raw::vertices(sources, source_count)?,
                raw::array(costs, cost_count)?,
                &mut *checker.stack,
                &mut *checker.marks,
            )
        };
        let costs = costs.get(..graph.vertex_count()).ok_or(Status::TooSmall)?;
        let row = Row::new(costs, cutoff_of(cutoff));
        checker.job =
            Some((watch, minplus::Checker::new(graph.open(), row, sources, stack, marks)?));
        Ok(())
    })
}

/// Takes at most so many steps. It ends in `MINPLUS_OK` or `MINPLUS_WRONG_COSTS`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minplus_checker_advance(checker: *mut Checker, steps: usize) -> Status {
    status_of(|| {
        // SAFETY: the header's rules.
        let checker = unsafe { raw::unique(checker) }?;
        let (watch, job) = checker.job.as_mut().ok_or(Status::NotStarted)?;
        watch.check()?;
        done(job.advance(steps)?)
    })
}
