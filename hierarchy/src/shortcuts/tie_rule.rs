//! The tie rule on shortcuts: of equally cheap paths, the first when they are compared edge by edge.

use std::cmp::Ordering;

use minplus_host::handover::Halt;
use minplus_host::memory::filled;

use super::{Shortcuts, Way};
use crate::Team;

/// The way of a shortcut that no cheapest path takes.
const NO_WAY: Way = Way::Edge { slot: u32::MAX };

/// By shortcut: the way of its first path.
pub(super) fn first_ways(shortcuts: &Shortcuts, team: Team<'_>) -> Result<Vec<Way>, Halt> {
    let mut firsts = filled(shortcuts.costs.len(), NO_WAY)?;
    shortcuts.for_each_way(true, team, |shortcut, way| {
        let first = firsts[shortcut];
        if first == NO_WAY || compare(way, first, |half| firsts[half as usize]).is_lt() {
            firsts[shortcut] = way;
        }
    })?;
    Ok(firsts)
}

/// Compares two paths from one vertex, of which neither passes through the other's end.
///
/// They part before the higher middle, as only one of them reaches it. If their middles are the same, so
/// are their first halves, and they part after it.
#[inline]
pub(super) fn compare(mut a: Way, mut b: Way, way_of: impl Fn(u32) -> Way) -> Ordering {
    loop {
        match (a, b) {
            (Way::Via { middle, halves }, Way::Via { middle: other, halves: others })
                if middle == other =>
            {
                (a, b) = (way_of(halves[1]), way_of(others[1]));
            }
            (Way::Via { halves, .. }, _) if a > b => a = way_of(halves[0]),
            (_, Way::Via { halves, .. }) => b = way_of(halves[0]),
            _ => return a.cmp(&b),
        }
    }
}
