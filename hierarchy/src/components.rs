//! Strongly connected components.

use minplus_core::Weight;
use minplus_host::arcs::Arcs;
use minplus_host::memory::{Grow, OutOfMemory, zeroed};

/// By vertex: a number for its strongly connected component over the edges that `counts` is true of,
/// given their tails and slots (Tarjan, 1972). The numbers count down from `u32::MAX`.
///
/// # Errors
/// If memory runs out.
pub fn strong_components<W: Weight>(
    arcs: Arcs<'_, W>,
    counts: impl Fn(usize, usize) -> bool,
) -> Result<Vec<u32>, OutOfMemory> {
    // 0 at first, then the least place in `open` that it reaches, from 1, and then its component. Those
    // count down from the top, so that they lower no place.
    let mut marks = zeroed::<u32>(arcs.starts.len())?;
    let (mut open, mut trail, mut component) = (Vec::new(), Vec::new(), u32::MAX);
    for first in 0..marks.len() {
        let mut entered = (marks[first] == 0).then_some(first);
        loop {
            if let Some(vertex) = entered.take() {
                open.try_push(vertex)?;
                marks[vertex] = open.len() as u32;
                trail.try_push((vertex, open.len(), arcs.slots(vertex)))?;
            }
            let Some(&mut (tail, place, ref mut untried)) = trail.last_mut() else { break };
            let Some(slot) = untried.find(|&slot| counts(tail, slot)) else {
                if marks[tail] as usize == place {
                    open.drain(place - 1..).for_each(|member| marks[member] = component);
                    component -= 1;
                }
                trail.pop();
                continue;
            };
            let head = arcs.heads[slot] as usize;
            match marks[head] {
                // The edge is tried again on the way back.
                0 => (entered, untried.start) = (Some(head), slot),
                mark => marks[tail] = marks[tail].min(mark),
            }
        }
    }
    Ok(marks)
}
