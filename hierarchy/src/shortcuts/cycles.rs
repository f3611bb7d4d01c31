//! Finds the cycles of zero cost.

use minplus_core::Weight;
use minplus_host::arcs::Arcs;
use minplus_host::memory::{Grow, OutOfMemory};

use crate::strong_components;

/// The slots of the edges on such cycles, rising. Self-loops do not count.
///
/// # Errors
/// If memory runs out.
pub fn edges_on_free_cycles<W: Weight>(arcs: Arcs<'_, W>) -> Result<Vec<u32>, OutOfMemory> {
    let (components, mut found) =
        (strong_components(arcs, |tail, slot| is_free(arcs, tail, slot))?, Vec::new());
    for tail in 0..arcs.starts.len() {
        let is_inside = |&slot: &usize| components[arcs.heads[slot] as usize] == components[tail];
        let slots = arcs.slots(tail).filter(|&slot| is_free(arcs, tail, slot)).filter(is_inside);
        found.try_extend(slots.map(|slot| slot as u32))?;
    }
    Ok(found)
}

fn is_free<W: Weight>(arcs: Arcs<'_, W>, tail: usize, slot: usize) -> bool {
    arcs.weights[slot].into() == 0 && arcs.heads[slot] as usize != tail
}
