//! Each vertex pulls its costs in over its in-edges. A pull only reads at random, so it takes less than
//! half the time of a push, but it must look at an edge whose tail is idle too.

use minplus_core::Weight;
use minplus_host::memory::prefetch;

use super::cell::Cells;
use crate::line::LINE_BYTES;

/// A tail's line is prefetched this many edges early, which covers a miss to memory.
pub(super) const EDGES_AHEAD: usize = 64;
/// And a vertex's own this many vertices early.
const VERTICES_AHEAD: usize = 16;

/// Consecutive vertices of one in-degree, so that the processor can predict how long each one's loop is.
#[derive(Clone, Copy)]
pub(super) struct Stretch {
    pub(super) len: u32,
    pub(super) degree: u32,
}

/// The in-edges of some stretches, one after another, and whatever follows them.
#[derive(Clone, Copy)]
pub(super) struct InEdges<'a, W> {
    pub(super) tails: &'a [u32],
    pub(super) weights: &'a [W],
}

impl<W: Weight> InEdges<'_, W> {
    /// Fills `offers` with the cells of the next stretch, from `first` on, as its edges lower them, and
    /// moves past those edges. There must be [`EDGES_AHEAD`] more tails.
    #[inline(always)]
    pub(super) fn pull_from_memory<C: Cells>(
        &mut self,
        cells: C,
        degree: usize,
        from: &[C::Cell],
        (first, offers): (usize, &mut [C::Cell]),
    ) {
        let mut ahead = &self.tails[EDGES_AHEAD..];
        for (own, offer) in (first..).zip(offers) {
            prefetch(from, own + VERTICES_AHEAD);
            let (Self { tails, weights }, mut best) = (self.next(degree), cells.load(&from[own]));
            for ((&tail, &weight), &later) in tails.iter().zip(weights).zip(&ahead[..degree]) {
                prefetch(from, later as usize);
                best = cells.lower(best, &from[tail as usize], weight);
            }
            (*offer, ahead) = (cells.cell(best), &ahead[degree..]);
        }
    }

    /// Likewise for vertices that have no cells yet, and tails that are in the cache. There the loops'
    /// own work counts, so the short ones are unrolled.
    #[inline(always)]
    pub(super) fn pull_from_cache<C: Cells>(
        &mut self,
        cells: C,
        degree: usize,
        from: &[C::Cell],
        offers: &mut [C::Cell],
    ) {
        let mut edges = self.next(degree * offers.len());
        match degree {
            1 => edges.pull_unrolled::<C, 1>(cells, from, offers),
            2 => edges.pull_unrolled::<C, 2>(cells, from, offers),
            3 => edges.pull_unrolled::<C, 3>(cells, from, offers),
            4 => edges.pull_unrolled::<C, 4>(cells, from, offers),
            // For whole lines this would gain little, and take long to compile.
            5 if const { size_of::<C::Cell>() < LINE_BYTES } => {
                edges.pull_unrolled::<C, 5>(cells, from, offers)
            }
            6 if const { size_of::<C::Cell>() < LINE_BYTES } => {
                edges.pull_unrolled::<C, 6>(cells, from, offers)
            }
            7 if const { size_of::<C::Cell>() < LINE_BYTES } => {
                edges.pull_unrolled::<C, 7>(cells, from, offers)
            }
            8 if const { size_of::<C::Cell>() < LINE_BYTES } => {
                edges.pull_unrolled::<C, 8>(cells, from, offers)
            }
            _ => {
                for offer in offers {
                    *offer = edges.next(degree).best(cells, from);
                }
            }
        }
    }

    /// Takes the first so many off.
    #[inline(always)]
    pub(super) fn next(&mut self, count: usize) -> Self {
        let first = Self { tails: &self.tails[..count], weights: &self.weights[..count] };
        *self = Self { tails: &self.tails[count..], weights: &self.weights[count..] };
        first
    }

    #[inline(always)]
    fn pull_unrolled<C: Cells, const DEGREE: usize>(
        self,
        cells: C,
        from: &[C::Cell],
        offers: &mut [C::Cell],
    ) {
        let edges =
            self.tails.as_chunks::<DEGREE>().0.iter().zip(self.weights.as_chunks::<DEGREE>().0);
        for (offer, (tails, weights)) in offers.iter_mut().zip(edges) {
            *offer = InEdges { tails, weights }.best(cells, from);
        }
    }

    #[inline(always)]
    fn best<C: Cells>(self, cells: C, from: &[C::Cell]) -> C::Cell {
        let mut best = cells.far();
        for (&tail, &weight) in self.tails.iter().zip(self.weights) {
            best = cells.lower(best, &from[tail as usize], weight);
        }
        cells.cell(best)
    }
}
