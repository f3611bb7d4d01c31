//! Works out one vertex's arcs in the next overlay: the lightest to each neighbour, less those that
//! a witness search shows to be needless.

use std::mem;

use minplus_core::Cost;
use minplus_host::arcs::{Arcs, ArcsBuf};
use minplus_host::memory::{Grow, OutOfMemory};

const NO_ARC: u64 = u64::UNREACHABLE;
/// Going through a hub's arcs from each of its neighbours would take quadratic time. So a witness
/// may go only through a neighbour with up to so many times the tail's arcs,
const MOST_DEGREE_RATIO: usize = 4;
/// and so many more, which lets in every junction of a road network.
const SMALL_DEGREE: usize = 32;

/// One thread's view of the arcs that leave the vertex that it is working on.
#[derive(Default)]
#[repr(align(128))] // So that no two threads write to one cache line.
pub(super) struct Neighbourhood {
    /// The weight of the arc to each head. Between two tails, all are `NO_ARC`.
    weights: Vec<u64>,
    /// How many arcs it has looked at.
    pub(super) work: usize,
}

impl Neighbourhood {
    /// For an overlay of so many vertices.
    pub(super) fn make_room(&mut self, vertex_count: usize) -> Result<(), OutOfMemory> {
        self.weights.try_resize(self.weights.len().max(vertex_count), NO_ARC)
    }

    /// Adds `tail` to `out`, with the lightest arc that `offer_all` offers to each other vertex.
    #[inline(always)]
    pub(super) fn write_lightest(
        &mut self,
        tail: usize,
        out: &mut ArcsBuf,
        offer_all: impl FnOnce(&mut Offers<'_>) -> Result<(), OutOfMemory>,
    ) -> Result<(), OutOfMemory> {
        out.start_vertex(0)?;
        let start = out.heads.len();
        // This keeps self-loops out.
        self.weights[tail] = 0;
        let Self { weights, work } = self;
        offer_all(&mut Offers { weights, heads: &mut out.heads, work })?;
        weights[tail] = NO_ARC;
        let heads = out.heads[start..].iter();
        out.weights.try_extend(heads.map(|&head| mem::replace(&mut weights[head as usize], NO_ARC)))
    }

    /// Adds `tail` to `out`, with those of its arcs that have no witness of two hops.
    ///
    /// A witness is no dearer than the arc, and both its hops are lighter. Then by induction on
    /// weight, every arc dropped has a path of arcs kept, though all vertices drop theirs at once.
    /// A tie with a zero weight in it is no witness: two such arcs could each rely on the other.
    #[inline(always)]
    pub(super) fn witness_search(
        &mut self,
        overlay: Arcs<'_, u64>,
        tail: usize,
        out: &mut ArcsBuf,
    ) -> Result<(), OutOfMemory> {
        let degree = overlay.slots(tail).len();
        out.start_vertex(degree)?;
        let Self { weights, work } = self;
        let weights = weights.as_mut_slice();
        // Inverted, so that `NO_ARC` is as if of weight 0. An arc that has that weight has no witness.
        overlay.edges_of(tail).for_each(|(head, weight)| weights[head] = !weight);
        for (via, first) in overlay.edges_of(tail) {
            let onward = overlay.slots(via).len();
            if onward > MOST_DEGREE_RATIO * degree + SMALL_DEGREE {
                continue;
            }
            *work += onward;
            let slots = overlay.slots(via);
            drop_witnessed(weights, first, &overlay.heads[slots.clone()], &overlay.weights[slots]);
        }
        for (head, weight) in overlay.edges_of(tail) {
            if mem::replace(&mut weights[head], NO_ARC) != NO_ARC || weight == 0 {
                out.push(head as u32, weight);
            }
        }
        Ok(())
    }
}

/// `inverted` has the weights of the tail's arcs, and these arcs go on from one of weight `first`.
#[inline(never)]
fn drop_witnessed(inverted: &mut [u64], first: u64, heads: &[u32], weights: &[u64]) {
    // A hop of 0 counts as 1, so that a tie with one in it drops nothing.
    let first = first.max(1);
    for (&head, &second) in heads.iter().zip(weights) {
        let known = &mut inverted[head as usize];
        // Few arcs pass the first test, which is the second without its care.
        if (!first).wrapping_sub(second) >= *known {
            std::hint::cold_path();
            if !*known >= first.saturating_add(second.max(1)) {
                *known = NO_ARC;
            }
        }
    }
}

/// Collects candidate arcs for [`Neighbourhood::write_lightest`].
pub(super) struct Offers<'a> {
    weights: &'a mut [u64],
    heads: &'a mut Vec<u32>,
    work: &'a mut usize,
}

impl Offers<'_> {
    /// A weight saturates, which keeps every exact cost and all that can be reached.
    #[inline(always)]
    pub(super) fn offer(&mut self, head: usize, weight: u64) -> Result<(), OutOfMemory> {
        *self.work += 1;
        let known = &mut self.weights[head];
        if *known == NO_ARC {
            self.heads.try_push(head as u32)?;
        }
        *known = weight.min(*known).min(u64::SATURATED);
        Ok(())
    }
}
