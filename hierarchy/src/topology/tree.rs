//! The elimination tree of an order. It is all that an image stores of a hierarchy.

use minplus_host::arcs::Arcs;
use minplus_host::memory::{OutOfMemory, collect, filled, zeroed};
use minplus_host::sort::{counting_sort, counts_to_starts, inverse};

pub(crate) const NO_PARENT: u32 = u32::MAX;

/// A forest over a graph's vertices in which every edge joins a vertex and one of its ancestors.
///
/// Ranks are in postorder, so a subtree is a range of them and the depths alone give the shape.
/// Siblings, and the roots, come by falling size.
pub struct Tree {
    /// By vertex.
    pub ranks: Vec<u32>,
    /// By rank. A root has depth 0.
    pub depths: Vec<u32>,
}

impl Tree {
    /// The tree of contracting the vertices in this order.
    ///
    /// # Errors
    /// If memory runs out.
    pub fn of(graph: Arcs<'_, u8>, order: &[u32]) -> Result<Self, OutOfMemory> {
        let steps = inverse(order)?;
        let parents = parents(graph, &steps)?;
        let mut sizes = filled(order.len(), 1u32)?;
        for (step, &parent) in parents.iter().enumerate().filter(|(_, at)| **at != NO_PARENT) {
            sizes[parent as usize] += sizes[step];
        }

        // By step: the first rank in its subtree that no child has taken. In the end that is its own.
        let mut cursors = zeroed::<u32>(order.len())?;
        let (mut depths, mut roots_cursor) = (zeroed::<u32>(order.len())?, 0);
        let count = order.len() as u32;
        for step in counting_sort(0..count, |step| count - sizes[step as usize])? {
            let (size, parent) = (sizes[step as usize], parents[step as usize]);
            let cursor = cursors.get_mut(parent as usize).unwrap_or(&mut roots_cursor);
            let first = std::mem::replace(cursor, *cursor + size);
            cursors[step as usize] = first;
            depths[step as usize] = depths.get(parent as usize).map_or(0, |depth| depth + 1);
        }
        let mut by_rank = sizes;
        cursors.iter().zip(depths).for_each(|(&rank, depth)| by_rank[rank as usize] = depth);
        Ok(Self { ranks: collect(steps.iter().map(|&at| cursors[at as usize]))?, depths: by_rank })
    }

    pub(crate) fn height(&self) -> usize {
        self.depths.iter().max().map_or(0, |&deepest| (deepest as usize).saturating_add(1))
    }

    pub(crate) fn try_clone(&self) -> Result<Self, OutOfMemory> {
        let copy = |words: &[u32]| collect(words.iter().copied());
        Ok(Self { ranks: copy(&self.ranks)?, depths: copy(&self.depths)? })
    }

    /// The size of each rank's subtree, unless the ranks and depths are not those of a tree of at
    /// most `most_height` levels. The edges are not looked at.
    pub(super) fn sizes(&self, most_height: usize) -> Result<Option<Vec<u32>>, OutOfMemory> {
        let mut sizes = zeroed::<u32>(self.depths.len())?;
        let mut is_new = |&rank: &u32| {
            sizes.get_mut(rank as usize).is_some_and(|seen| std::mem::replace(seen, 1) == 0)
        };
        if self.ranks.len() != self.depths.len() || !self.ranks.iter().all(&mut is_new) {
            return Ok(None);
        }
        // By depth: the sizes of the subtrees that wait for their parent, and that of the last.
        let mut waiting = filled(most_height + 1, (0, u32::MAX))?;
        let mut least_depth = 0;
        for (size, &depth) in sizes.iter_mut().zip(&self.depths) {
            let depth = depth as usize;
            if !(least_depth..most_height).contains(&depth) {
                return Ok(None);
            }
            *size += std::mem::replace(&mut waiting[depth + 1], (0, u32::MAX)).0;
            let (total, last) = waiting[depth];
            if *size > last {
                return Ok(None);
            }
            (waiting[depth], least_depth) = ((total + *size, *size), depth.saturating_sub(1));
        }
        Ok(self.depths.last().is_none_or(|&depth| depth == 0).then_some(sizes))
    }
}

/// Liu's algorithm (1990). Vertices go by their `steps` in the order.
fn parents(graph: Arcs<'_, u8>, steps: &[u32]) -> Result<Vec<u32>, OutOfMemory> {
    let for_each_edge = |visit: &mut dyn FnMut(u32, usize)| {
        for (tail, &from) in steps.iter().enumerate() {
            for &head in graph.heads_of(tail) {
                let to = steps[head as usize];
                visit(from.min(to), from.max(to) as usize);
            }
        }
    };
    let (mut ends, mut earlier) = (zeroed::<u32>(steps.len())?, zeroed(graph.heads.len())?);
    for_each_edge(&mut |_, last| ends[last] += 1);
    counts_to_starts(&mut ends);
    for_each_edge(&mut |first, last| {
        earlier[ends[last] as usize] = first;
        ends[last] += 1;
    });

    let mut parents = filled(steps.len(), NO_PARENT)?;
    // Some ancestor of each vertex, which shortens the way to its root.
    let mut ancestors = filled(steps.len(), NO_PARENT)?;
    let mut start = 0;
    for (step, &end) in (0..).zip(&ends) {
        for &neighbour in &earlier[std::mem::replace(&mut start, end as usize)..end as usize] {
            let mut at = neighbour;
            while at < step {
                let next = std::mem::replace(&mut ancestors[at as usize], step);
                if next == NO_PARENT {
                    parents[at as usize] = step;
                }
                at = next;
            }
        }
    }
    Ok(parents)
}
