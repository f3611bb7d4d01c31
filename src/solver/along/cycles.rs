//! Finds a cycle of zero cost.

use minplus_host::arcs::Arcs;
use minplus_host::memory::{Grow, OutOfMemory, filled};

use crate::Weight;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mark {
    New,
    OnTrail,
    Done,
}

/// The slot of an edge on such a cycle, other than a self-loop.
pub(super) fn edge_of_free_cycle<W: Weight>(
    arcs: Arcs<'_, W>,
) -> Result<Option<usize>, OutOfMemory> {
    let (mut marks, mut trail) = (filled(arcs.starts.len(), Mark::New)?, Vec::new());
    for first in 0..marks.len() {
        if marks[first] == Mark::New {
            trail.try_push((first, arcs.slots(first)))?;
        }
        while let Some((tail, untried)) = trail.last_mut() {
            let tail = *tail;
            let is_free =
                |&slot: &usize| arcs.weights[slot].into() == 0 && arcs.heads[slot] as usize != tail;
            let Some(slot) = untried.find(is_free) else {
                marks[tail] = Mark::Done;
                trail.pop();
                continue;
            };
            marks[tail] = Mark::OnTrail;
            let head = arcs.heads[slot] as usize;
            match marks[head] {
                Mark::New => trail.try_push((head, arcs.slots(head)))?,
                Mark::OnTrail => return Ok(Some(slot)),
                Mark::Done => {}
            }
        }
    }
    Ok(None)
}
