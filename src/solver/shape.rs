//! What no new weights change: every edge, open or closed, grouped by tail and with the zones split.

use std::sync::Arc;

use minplus_hierarchy::Whole;
use minplus_host::arcs::Arcs;
use minplus_host::bits::Bits;

use super::zones::Zones;
use crate::{EdgeId, VertexId};

/// The id of a zone's free edge, which is none of the user's.
pub(super) const FREE: u32 = u32::MAX;

/// One direction of one of the user's edges.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Way {
    pub edge: EdgeId,
    /// Whether it leads from the edge's head to its tail.
    pub is_back: bool,
}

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
    pub zones: Zones,
    /// Whether the builder turned every edge round.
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

    /// `None` for a zone's free edge.
    #[inline]
    pub fn way_in(&self, slot: usize) -> Option<Way> {
        let id = self.slots.ids[slot];
        (id != FREE).then(|| Way { edge: EdgeId(id), is_back: self.ways_back.contains(slot) })
    }

    /// Each of the user's ways, with its slot and the tail and the head of its edge.
    pub fn for_each_way(&self, mut visit: impl FnMut(Way, usize, VertexId, VertexId)) {
        let arcs = self.arcs();
        for tail in 0..arcs.starts.len() {
            let from = self.zones.join(VertexId(tail as u32));
            for slot in arcs.slots(tail) {
                let (Some(way), to) = (self.way_in(slot), VertexId(arcs.heads[slot])) else {
                    continue;
                };
                let (tail, head) =
                    if way.is_back == self.is_reversed { (from, to) } else { (to, from) };
                visit(way, slot, tail, head);
            }
        }
    }
}
