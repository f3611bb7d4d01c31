//! What no new weights change: every edge, open or closed, grouped by tail and [split](super::split).

use std::sync::Arc;

use minplus_hierarchy::Whole;
use minplus_host::arcs::Arcs;
use minplus_host::bits::Bits;
use minplus_host::memory::{OutOfMemory, zeroed};
use minplus_host::turns::Way;

use super::split::Split;
use crate::{EdgeId, VertexId};

/// The id of a free edge to a split vertex's end, which is none of the user's.
pub(super) const FREE: u32 = u32::MAX;

/// Edges grouped by tail. A place in `heads` and `ids` is a *slot*.
pub(super) struct Slots {
    pub offsets: Vec<u32>,
    pub heads: Vec<u32>,
    pub ids: Vec<u32>,
}

pub(super) struct Shape {
    pub slots: Arc<Slots>,
    /// The slots that hold a way back.
    pub ways_back: Bits,
    pub split: Split,
    /// A slot among those of the approaches, and a turn rule whose penalty it pays.
    pub charges: Vec<(usize, usize)>,
    /// Whether the builder reversed every edge.
    pub is_reversed: bool,
    /// One more than the largest edge id.
    pub id_count: usize,
}

impl Whole for Slots {
    fn arcs(&self) -> Arcs<'_, u8> {
        Arcs { starts: &self.offsets[..self.offsets.len() - 1], heads: &self.heads, weights: &[] }
    }
}

impl Shape {
    pub fn arcs(&self) -> Arcs<'_, u8> {
        self.slots.arcs()
    }

    /// `None` for a free edge.
    #[inline]
    pub fn way_in(&self, slot: usize) -> Option<Way> {
        let id = self.slots.ids[slot];
        (id != FREE).then(|| Way { edge: EdgeId(id), is_back: self.ways_back.contains(slot) })
    }

    /// Where the slots of the approaches begin.
    #[inline]
    pub fn first_turn(&self) -> usize {
        self.slots.offsets[self.split.first_approach()] as usize
    }

    /// What each of those pays, given the penalty of each rule.
    pub fn charged(&self, penalties: &[Option<u64>]) -> Result<Vec<u64>, OutOfMemory> {
        let mut sums = zeroed::<u64>(self.charges.last().map_or(0, |&(slot, _)| slot + 1))?;
        for &(slot, rule) in &self.charges {
            sums[slot] = sums[slot].saturating_add(penalties[rule].unwrap_or(0));
        }
        Ok(sums)
    }

    /// Each of the user's ways, with its slot and the tail and the head of its edge. One that leaves a
    /// junction with turn rules has several slots.
    pub fn for_each_way(&self, mut visit: impl FnMut(Way, usize, VertexId, VertexId)) {
        let arcs = self.arcs();
        for tail in 0..arcs.starts.len() {
            let from = self.split.join(VertexId(tail as u32));
            for slot in arcs.slots(tail) {
                let Some(way) = self.way_in(slot) else { continue };
                let to = self.split.join(VertexId(arcs.heads[slot]));
                let (tail, head) =
                    if way.is_back == self.is_reversed { (from, to) } else { (to, from) };
                visit(way, slot, tail, head);
            }
        }
    }
}
