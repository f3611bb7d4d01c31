//! The tie rule on shortcuts: of equally cheap paths, the first when they are compared edge by edge.

use std::cmp::Ordering;

use minplus_host::handover::Halt;
use minplus_host::memory::{OutOfMemory, filled, with_capacity};

use super::{Shortcuts, Way};
use crate::Team;

/// The way of a shortcut that no cheapest path takes.
const NO_WAY: Way = Way::Edge { slot: u32::MAX };

/// By shortcut: the way of its first path.
pub(super) fn first_ways(shortcuts: &Shortcuts<'_>, team: Team<'_>) -> Result<Vec<Way>, Halt> {
    let mut firsts = filled(shortcuts.costs.len(), NO_WAY)?;
    let mut comparer = Comparer::new(shortcuts)?;
    shortcuts.for_each_way(true, team, |shortcut, way| {
        let first = firsts[shortcut];
        if first == NO_WAY || comparer.compare(&firsts, [way], [first]).is_lt() {
            firsts[shortcut] = way;
        }
    })?;
    Ok(firsts)
}

/// Memory for two paths: what is left of each, with its next part on top.
pub(super) struct Comparer([Vec<Way>; 2]);

impl Comparer {
    pub fn new(shortcuts: &Shortcuts<'_>) -> Result<Self, OutOfMemory> {
        // The parts on a stack end at falling ranks, all on one path to the root.
        let stack = || with_capacity(2 * shortcuts.topology.height + 2);
        Ok(Self([stack()?, stack()?]))
    }

    /// Compares two paths from one vertex. It unpacks them only as far as they run together.
    pub fn compare(
        &mut self,
        firsts: &[Way],
        a: impl IntoIterator<Item = Way>,
        b: impl IntoIterator<Item = Way>,
    ) -> Ordering {
        let [left, right] = &mut self.0;
        left.clear();
        left.extend(a);
        left.reverse();
        right.clear();
        right.extend(b);
        right.reverse();
        while let (Some(&a), Some(&b)) = (left.last(), right.last()) {
            // The way with the higher middle may begin with the other, but not the other with it.
            let (stack, higher) = if a > b { (&mut *left, a) } else { (&mut *right, b) };
            match higher {
                _ if a == b => drop((left.pop(), right.pop())),
                Way::Edge { .. } => return a.cmp(&b),
                Way::Via { halves: [down, up], .. } => {
                    stack.pop();
                    stack.extend([firsts[up as usize], firsts[down as usize]]);
                }
            }
        }
        Ordering::Equal
    }
}
