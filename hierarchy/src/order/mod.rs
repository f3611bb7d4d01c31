//! The order in which vertices are contracted, by nested dissection. It needs neither coordinates nor
//! weights, and is the same on any number of threads.
//!
//! Vertices of low degree go first (`reduce`). The rest is cut again and again (`dissect`) at a
//! `separator`, which a `flow` finds between the ends of one of several `axes`, until each part is a
//! `leaf`.

mod axes;
mod dissect;
mod expander;
mod flow;
mod graph;
mod leaf;
mod level;
mod reduce;
mod separator;

use minplus_host::arcs::Arcs;
use minplus_host::memory::{OutOfMemory, collect};

use graph::Graph;

/// No vertex.
const NONE: u32 = u32::MAX;

type Poll<'a, E> = &'a (dyn Fn() -> Result<(), E> + Sync);

/// Why a dissection ended early.
enum Stop<E> {
    Failed(E),
    NoSeparator,
}

impl<E: From<OutOfMemory>> From<OutOfMemory> for Stop<E> {
    fn from(error: OutOfMemory) -> Self {
        Self::Failed(error.into())
    }
}

/// The vertices, the first to be contracted first. `None` if the graph has no small separators.
///
/// The directions of edges are ignored. `poll` is asked every few milliseconds, and its error ends
/// the work.
pub fn order<E: From<OutOfMemory> + Send>(
    graph: Arcs<'_, u8>,
    threads: usize,
    poll: &(dyn Fn() -> Result<(), E> + Sync),
) -> Result<Option<Vec<u32>>, E> {
    poll()?;
    // Both ends of every edge must have a 32-bit position.
    if graph.size() > (u32::MAX / 2) as usize || expander::is_expander(graph)? {
        return Ok(None);
    }
    let len = graph.starts.len();
    let mut order = collect(0..len as u32)?;
    let core = reduce::reduce(Graph::undirected(graph, poll)?, &mut order, poll)?;
    let poll = || poll().map_err(Stop::Failed);
    let mut last = match dissect::dissect(&core, most_separator(len), threads.max(1), &poll) {
        Ok(last) => last,
        Err(Stop::NoSeparator) => return Ok(None),
        Err(Stop::Failed(error)) => return Err(error),
    };
    let ids = &mut order[len - core.len()..];
    last.iter_mut().for_each(|vertex| *vertex = ids[*vertex as usize]);
    ids.copy_from_slice(&last);
    Ok(Some(order))
}

/// The largest separator that is worth a hierarchy. A square grid needs a quarter of it, and a small
/// graph is never refused.
fn most_separator(vertex_count: usize) -> usize {
    4 * vertex_count.isqrt() + 200
}

/// Asks `poll` at least once a millisecond or so in a loop over vertices.
#[inline]
fn poll_at<E>(step: usize, poll: Poll<E>) -> Result<(), E> {
    const STEPS: usize = 1 << 13;
    if step % STEPS == STEPS - 1 { poll() } else { Ok(()) }
}
