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
use minplus_host::handover::{Failure, Halt};
use minplus_host::memory::collect;

use self::graph::Graph;
use crate::Team;

/// No vertex.
const NONE: u32 = u32::MAX;

/// A part of the graph has no separator that is small enough.
struct NoSeparator;

/// The vertices, the first to be contracted first. `None` if the graph has no small separators.
///
/// The directions of edges are ignored.
///
/// # Errors
/// If memory runs out, or the work is cancelled.
pub fn order(graph: Arcs<'_, u8>, team: Team<'_>) -> Result<Option<Vec<u32>>, Halt> {
    team.poll()?;
    // Both ends of every edge must have a 32-bit position.
    if graph.size() > (u32::MAX / 2) as usize || expander::is_expander(graph)? {
        return Ok(None);
    }
    let len = graph.starts.len();
    let mut order = collect(0..len as u32)?;
    let core = reduce::reduce(Graph::undirected(graph, team)?, &mut order, team)?;
    let mut last = match dissect::dissect(&core, most_separator(len), team) {
        Ok(last) => last,
        Err(Failure::Own(NoSeparator)) => return Ok(None),
        Err(Failure::Halt(halt)) => return Err(halt),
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

/// Polls at least once a millisecond or so in a loop over vertices.
#[inline]
fn poll_at(step: usize, team: Team<'_>) -> Result<(), Halt> {
    const STEPS: usize = 1 << 13;
    if step % STEPS == STEPS - 1 { team.poll() } else { Ok(()) }
}
