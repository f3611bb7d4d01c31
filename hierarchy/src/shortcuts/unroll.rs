//! Unrolls the cycles of zero cost, so that the tie rule's paths are still the first, and all are simple.
//!
//! Where a path leaves such a cycle depends on where it came in. So each way in gets its own copy of the
//! depth-first tree that the tie rule walks from there, and every other edge leads to a way in.

use minplus_core::Weight;
use minplus_host::arcs::{Arcs, ArcsBuf, OwnedArcs};
use minplus_host::memory::{Grow, OutOfMemory, collect, filled};

/// The graph's own vertices keep their numbers, and paths start there.
pub(super) struct Unrolled {
    pub arcs: OwnedArcs,
    /// By vertex: the one that it is a copy of.
    pub originals: Vec<u32>,
    /// By original vertex: the one at which paths to it end. Each copy has an edge to that.
    pub ends: Vec<u32>,
    /// By slot: the original one, or one past the last for an edge to an end.
    pub slots: Vec<u32>,
}

impl Unrolled {
    /// `cyclic` lists the slots on cycles, rising. `None` if they are so many that the copies would
    /// outgrow the graph.
    pub fn new<W: Weight>(graph: Arcs<'_, W>, cyclic: &[u32]) -> Result<Option<Self>, OutOfMemory> {
        /// However small the graph, so many edges take no time to speak of.
        const HARMLESS_EDGES: usize = 1 << 12;
        let (count, spare) = (graph.starts.len() as u32, graph.heads.len() as u32);
        let (mut originals, mut ends) = (collect(0..count)?, collect(0..count)?);
        for head in cyclic.iter().map(|&slot| graph.heads[slot as usize]) {
            if ends[head as usize] == head {
                ends[head as usize] = originals.len() as u32;
                originals.try_push(head)?;
            }
        }
        // Tails, original slots and heads.
        let (mut edges, mut trail) = (Vec::<[u32; 3]>::new(), Vec::new());
        let (mut last_entries, mut work) = (filled(count as usize, u32::MAX)?, 0);
        for entry in 0..count {
            last_entries[entry as usize] = entry;
            trail.try_push((entry, graph.slots(entry as usize)))?;
            while let Some(&mut (copy, ref mut untried)) = trail.last_mut() {
                work += 1;
                if work > 2 * graph.size() + HARMLESS_EDGES {
                    return Ok(None);
                }
                let tail = originals[copy as usize];
                let Some(slot) = untried.next().map(|slot| slot as u32) else {
                    let end = ends[tail as usize];
                    edges.try_extend((end != tail).then_some([copy, spare, end]))?;
                    trail.pop();
                    continue;
                };
                let head = graph.heads[slot as usize];
                if ends[tail as usize] == tail || cyclic.binary_search(&slot).is_err() {
                    edges.try_extend((head != tail).then_some([copy, slot, head]))?;
                } else if std::mem::replace(&mut last_entries[head as usize], entry) != entry {
                    edges.try_push([copy, slot, originals.len() as u32])?;
                    trail.try_push((originals.len() as u32, graph.slots(head as usize)))?;
                    originals.try_push(head)?;
                }
            }
        }
        edges.sort_unstable();
        let (mut arcs, mut rest) =
            (ArcsBuf::with_capacity(originals.len(), edges.len())?, &edges[..]);
        for copy in 0..originals.len() as u32 {
            arcs.start_vertex(0)?;
            while let Some(&[_, slot, head]) = rest.first().filter(|edge| edge[0] == copy) {
                arcs.push(
                    head,
                    graph.weights.get(slot as usize).map_or(0, |&weight| weight.into()),
                );
                rest = &rest[1..];
            }
        }
        let slots = collect(edges.iter().map(|edge| edge[1]))?;
        Ok(Some(Self { arcs: arcs.finish()?, originals, ends, slots }))
    }
}
