//! The tie rule on shortcuts: of equally cheap paths, the first when they are compared edge by edge.

use std::cmp::Ordering;

use minplus_host::handover::Halt;
use minplus_host::memory::filled;

use super::{Shortcuts, Via};
use crate::Team;

/// The via of a shortcut that no cheapest path takes.
const NO_VIA: Via = Via::Edge { slot: u32::MAX };

/// By shortcut: the via of its first path.
pub(super) fn first_vias(shortcuts: &Shortcuts, team: Team<'_>) -> Result<Vec<Via>, Halt> {
    let mut firsts = filled(shortcuts.costs.len(), NO_VIA)?;
    shortcuts.for_each_via(true, team, |shortcut, via| {
        let first = firsts[shortcut];
        if first == NO_VIA || compare(via, first, |half| firsts[half as usize]).is_lt() {
            firsts[shortcut] = via;
        }
    })?;
    Ok(firsts)
}

/// Compares two paths from one vertex, of which neither passes through the other's end.
///
/// They part before the higher middle, as only one of them reaches it. If their middles are the same, so
/// are their first halves, and they part after it.
#[inline]
pub(super) fn compare(mut a: Via, mut b: Via, via_of: impl Fn(u32) -> Via) -> Ordering {
    loop {
        match (a, b) {
            (Via::Middle { middle, halves }, Via::Middle { middle: other, halves: others })
                if middle == other =>
            {
                (a, b) = (via_of(halves[1]), via_of(others[1]));
            }
            (Via::Middle { halves, .. }, _) if a > b => a = via_of(halves[0]),
            (_, Via::Middle { halves, .. }) => b = via_of(halves[0]),
            _ => return a.cmp(&b),
        }
    }
}
