//! Groups the core's edges by head, for the sweeps that pull.
//!
//! A plain counting sort would miss the cache three times for each edge. So the edges are first
//! scattered to blocks of heads, and each block is then sorted within the cache.

use std::ops::Range;

use bytemuck::Pod;
use minplus_core::Weight;
use minplus_host::arcs::Arcs;
use minplus_host::memory::{Grow, OutOfMemory, with_capacity, zeroed};
use minplus_host::sort::counts_to_starts;
use minplus_host::threads::{in_parallel, try_share_out};

/// So many heads' cursors fit the first-level cache, and their edges the second.
const BLOCK: usize = 1 << 12;

/// Its vertices count from the first of the core.
pub(super) struct Reversed<W> {
    starts: Vec<u32>,
    tails: Vec<u32>,
    weights: Vec<W>,
}

/// Room for some edges, each with its head's place in the block.
struct Edges<'a, W> {
    tails: &'a mut [u32],
    weights: &'a mut [W],
    places: &'a mut [u16],
}

impl<W: Weight + Pod> Reversed<W> {
    /// The core is the ranks from `first` on, and none of its edges leaves it.
    pub(super) fn new(
        upward: Arcs<'_, W>,
        first: usize,
        threads: usize,
    ) -> Result<Self, OutOfMemory> {
        let core = first..upward.starts.len();
        let (edge_count, block_count) =
            (upward.slots_of_all(core.clone()).len(), core.len().div_ceil(BLOCK));
        let threads = threads.min(edge_count / BLOCK).max(1);
        let shares = Vec::from_iter(upward.split(core.clone(), threads));
        let counts = shares.iter().map(|_| zeroed::<usize>(block_count));
        let mut counts = counts.collect::<Result<Vec<_>, _>>()?;
        in_parallel(threads, shares.iter().zip(&mut counts), |(share, counts)| {
            for &head in &upward.heads[upward.slots_of_all(share.clone())] {
                counts[(head as usize - first) / BLOCK] += 1;
            }
        });

        let (mut tails, mut places) = (zeroed(edge_count)?, zeroed(edge_count)?);
        let mut weights = zeroed(edge_count)?;
        let mut all = Edges { tails: &mut tails, weights: &mut weights, places: &mut places };
        let mut rest = all.reborrow();
        let buckets = shares.iter().map(|_| with_capacity(block_count));
        let mut buckets = buckets.collect::<Result<Vec<_>, _>>()?;
        for block in 0..block_count {
            for (buckets, counts) in buckets.iter_mut().zip(&counts) {
                buckets.push((rest.split_off(counts[block]), 0));
            }
        }
        in_parallel(threads, shares.into_iter().zip(buckets), |(share, mut buckets)| {
            scatter(upward, share, first, &mut buckets);
        });

        let (mut starts, mut end) = (zeroed(core.len())?, 0);
        let blocks = starts.chunks_mut(BLOCK).enumerate().map(|(block, starts)| {
            let len: usize = counts.iter().map(|counts| counts[block]).sum();
            end += len;
            (all.split_off(len), starts, end - len)
        });
        let spares = &mut vec![Vec::new(); threads];
        try_share_out(spares, blocks, |spare, (edges, starts, base)| {
            edges.sort(starts, base as u32, spare)
        })?;
        Ok(Self { starts, tails, weights })
    }

    /// Their `heads` are the tails.
    pub(super) fn arcs(&self) -> Arcs<'_, W> {
        Arcs { starts: &self.starts, heads: &self.tails, weights: &self.weights }
    }
}

/// Puts the edges of `tails` in the bucket for each one's block, beside the count of those in it.
fn scatter<W: Weight>(
    upward: Arcs<'_, W>,
    tails: Range<usize>,
    first: usize,
    buckets: &mut [(Edges<'_, W>, usize)],
) {
    for tail in tails {
        for (head, weight) in upward.edges_of(tail) {
            let (bucket, len) = &mut buckets[(head - first) / BLOCK];
            (bucket.tails[*len], bucket.weights[*len]) = ((tail - first) as u32, weight);
            bucket.places[*len] = ((head - first) % BLOCK) as u16;
            *len += 1;
        }
    }
}

impl<'a, W: Weight> Edges<'a, W> {
    fn reborrow(&mut self) -> Edges<'_, W> {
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

    /// Sorts a block's edges, which have `base` others before them, and says where each head's begin.
    fn sort(
        self,
        starts: &mut [u32],
        base: u32,
        spare: &mut Vec<(u32, W)>,
    ) -> Result<(), OutOfMemory> {
        let mut cursors = [0u32; BLOCK];
        self.places.iter().for_each(|&place| cursors[usize::from(place) % BLOCK] += 1);
        counts_to_starts(&mut cursors);
        starts.iter_mut().zip(cursors).for_each(|(start, cursor)| *start = base + cursor);

        spare.clear();
        spare.try_extend(self.tails.iter().copied().zip(self.weights.iter().copied()))?;
        for (&place, &edge) in self.places.iter().zip(&*spare) {
            let cursor = &mut cursors[usize::from(place) % BLOCK];
            (self.tails[*cursor as usize], self.weights[*cursor as usize]) = edge;
            *cursor += 1;
        }
        Ok(())
    }
}
