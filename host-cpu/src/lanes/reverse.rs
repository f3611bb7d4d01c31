//! Groups the core's edges by head, for the sweeps that pull.
//!
//! A plain counting sort would miss the cache three times for each edge. So the edges are first
//! dealt out to blocks of heads, and each block is then sorted within the cache.

use std::ops::Range;

use super::pull::EDGES_AHEAD;
use crate::arcs::Arcs;
use crate::line::{Lane, Lanes};
use crate::machine::memory::zeroed;
use crate::machine::threads::share_out;

const BLOCK: usize = 1 << 12;

pub(super) struct Reversed {
    /// The core's positions. Within a block they go by in-degree, so that the processor can
    /// predict how long each one's loop is.
    order: Vec<u32>,
    /// Each stretch of `order` that has one in-degree, as its length and that degree.
    stretches: Vec<(u32, u32)>,
    /// Padded by [`EDGES_AHEAD`].
    tails: Vec<u32>,
    weights: Lanes,
}

/// Some positions of one in-degree, and their in-edges.
pub(super) struct Stretch<'a, T> {
    pub(super) positions: &'a [u32],
    pub(super) degree: usize,
    /// These go on past the stretch's own, by [`EDGES_AHEAD`] or more.
    pub(super) tails: &'a [u32],
    pub(super) weights: &'a [T],
}

/// Room for some edges, each with its head's place in the block.
struct Edges<'a, T> {
    tails: &'a mut [u32],
    weights: &'a mut [T],
    places: &'a mut [u16],
}

impl Reversed {
    /// The core is the positions from `first` on, and none of its edges leaves it.
    pub(super) fn new<T: Lane>(outward: Arcs<'_, T>, first: usize, threads: usize) -> Self {
        let core = first..outward.starts.len();
        let shares = Vec::from_iter(outward.split(core.clone(), threads));
        let mut counts = vec![vec![0; core.len().div_ceil(BLOCK)]; shares.len()];
        let team = &mut vec![(); threads];
        share_out(team, shares.iter().zip(&mut counts), |(), (share, counts)| {
            for &head in &outward.heads[outward.slots_of_all(share.clone())] {
                counts[(head as usize - first) / BLOCK] += 1;
            }
        });

        let edge_count = outward.slots_of_all(core.clone()).len();
        let (mut tails, mut places) = (zeroed(edge_count + EDGES_AHEAD), zeroed(edge_count));
        let mut weights = Lanes::zeroed::<T>(edge_count);
        let mut all = Edges { tails: &mut tails, weights: weights.get_mut(), places: &mut places };
        let mut rest = all.reborrow();
        let mut trays = Vec::from_iter(shares.iter().map(|_| Vec::new()));
        for block in 0..core.len().div_ceil(BLOCK) {
            for (trays, counts) in trays.iter_mut().zip(&counts) {
                trays.push((rest.split_off(counts[block]), 0));
            }
        }
        share_out(team, shares.into_iter().zip(trays), |(), (share, mut trays)| {
            deal(outward, share, first, &mut trays);
        });

        let mut order = Vec::from_iter(core.clone().map(|position| position as u32));
        let mut stretches = vec![Vec::new(); core.len().div_ceil(BLOCK)];
        let blocks =
            order.chunks_mut(BLOCK).zip(&mut stretches).enumerate().map(|(block, rest)| {
                (all.split_off(counts.iter().map(|counts| counts[block]).sum()), rest)
            });
        share_out(&mut vec![Vec::new(); threads], blocks, |spare, (edges, (order, stretches))| {
            *stretches = edges.sort(order, spare);
        });
        Self { order, stretches: stretches.concat(), tails, weights }
    }

    /// Vertices and edges together.
    pub(super) fn size(&self) -> usize {
        self.order.len() + self.tails.len() - EDGES_AHEAD
    }

    /// Those that have edges, in the lanes that it was made for.
    #[inline(always)]
    pub(super) fn stretches<T: Lane>(&self) -> impl Iterator<Item = Stretch<'_, T>> {
        let (mut order, mut tails, mut weights) =
            (&self.order[..], &self.tails[..], self.weights.get());
        self.stretches.iter().filter_map(move |&(len, degree)| {
            let (len, degree) = (len as usize, degree as usize);
            let stretch = Stretch { positions: &order[..len], degree, tails, weights };
            (order, tails, weights) =
                (&order[len..], &tails[len * degree..], &weights[len * degree..]);
            (degree > 0).then_some(stretch)
        })
    }
}

/// Puts the edges of `tails` in the tray for each one's block, beside the count of those in it.
fn deal<T: Lane>(
    outward: Arcs<'_, T>,
    tails: Range<usize>,
    first: usize,
    trays: &mut [(Edges<'_, T>, usize)],
) {
    for tail in tails {
        for (head, weight) in outward.edges_of(tail) {
            let (tray, len) = &mut trays[(head - first) / BLOCK];
            (tray.tails[*len], tray.weights[*len]) = (tail as u32, weight);
            tray.places[*len] = ((head - first) % BLOCK) as u16;
            *len += 1;
        }
    }
}

impl<'a, T: Lane> Edges<'a, T> {
    fn reborrow(&mut self) -> Edges<'_, T> {
        Edges { tails: self.tails, weights: self.weights, places: self.places }
    }

    fn split_off(&mut self, len: usize) -> Self {
        let counted = "the edges were counted";
        Self {
            tails: self.tails.split_off_mut(..len).expect(counted),
            weights: self.weights.split_off_mut(..len).expect(counted),
            places: self.places.split_off_mut(..len).expect(counted),
        }
    }

    /// Sorts a block's positions by in-degree, and its edges to match. Returns its stretches.
    fn sort(self, order: &mut [u32], spare: &mut Vec<(u32, T)>) -> Vec<(u32, u32)> {
        let mut cursors = [0u32; BLOCK];
        self.places.iter().for_each(|&place| cursors[usize::from(place) % BLOCK] += 1);
        let first = order[0];
        let degree = |position: &u32| cursors[(position - first) as usize];
        order.sort_by_key(degree);
        let stretches = order.chunk_by(|a, b| degree(a) == degree(b));
        let stretches = stretches.map(|run| (run.len() as u32, degree(&run[0]))).collect();
        let mut next = 0;
        for &position in &*order {
            next += std::mem::replace(&mut cursors[(position - first) as usize], next);
        }

        spare.clear();
        spare.extend(self.tails.iter().copied().zip(self.weights.iter().copied()));
        for (&place, &edge) in self.places.iter().zip(&*spare) {
            let cursor = &mut cursors[usize::from(place) % BLOCK];
            (self.tails[*cursor as usize], self.weights[*cursor as usize]) = edge;
            *cursor += 1;
        }
        stretches
    }
}
