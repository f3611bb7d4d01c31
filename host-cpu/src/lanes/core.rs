//! The core as its sweeps need it. Each vertex has a *place* in their order, and its in-edges lie there.

use std::ops::Range;

use bytemuck::Pod;
use minplus_core::Weight;
use minplus_host::arcs::{AnyArcs, Arcs};
use minplus_host::bits::Bits;
use minplus_host::memory::{Grow, OutOfMemory, prefetch, with_capacity, zeroed};
use minplus_host::threads::in_parallel;
use minplus_host::with_arcs;
use minplus_host::words::{OwnedWords, Words};

use super::cell::Cells;
use super::pull::{EDGES_AHEAD, InEdges, Stretch};
use super::reverse::Reversed;
use super::stages;
use crate::profile::sample_by_work;

/// A sweep takes so many places at a time, which have one word of a set between them.
pub(super) const PIECE: usize = 64;
/// Pushing along an edge takes about as long as pulling along this many.
const PULLS_PER_PUSH: usize = 3;
/// A pull also carries costs further, so it pays once the tails of one edge in this many have changed.
const PULLING_SHARE: usize = 6;
/// So many lines no longer stay in the shared cache beside their edges.
const UNCACHED_LINES: usize = 1 << 18;
/// A thread lays out so many pieces at a time.
const RUN: usize = 64;
/// It prefetches a vertex's edges this many vertices early, and their offset twice as early.
const VERTICES_AHEAD: usize = 16;

pub(super) struct Core {
    /// The core's lowest rank.
    pub(super) first: usize,
    /// By place, and counted from `first`.
    pub(super) ranks: Vec<u32>,
    /// The other way round.
    pub(super) places: Vec<u32>,
    /// By piece, and one more: its first stretch and its first edge.
    pieces: Vec<(u32, u32)>,
    stretches: Vec<Stretch>,
    /// Places, padded by [`EDGES_AHEAD`].
    tails: Vec<u32>,
    weights: OwnedWords,
    /// Places, in proportion to their edges.
    sample: Vec<u32>,
}

impl Core {
    /// The core is the ranks from `first` on, and none of its edges leaves it.
    pub(super) fn new(
        upward: AnyArcs<'_>,
        first: usize,
        threads: usize,
    ) -> Result<Self, OutOfMemory> {
        let mut core = with_arcs!(upward, arcs => {
            Self::of(Reversed::new(arcs, first, threads)?.arcs(), first, threads)
        })?;
        core.sample = sample_by_work(upward, first);
        core.sample.iter_mut().for_each(|rank| *rank = core.places[*rank as usize - first]);
        Ok(core)
    }

    fn of<W: Weight + Pod>(
        reversed: Arcs<'_, W>,
        first: usize,
        threads: usize,
    ) -> Result<Self, OutOfMemory> {
        let ranks = stages::order(reversed, threads)?;
        let (mut places, mut stretches) = (zeroed(ranks.len())?, Vec::<Stretch>::new());
        let (mut pieces, mut edge_count) = (with_capacity(ranks.len().div_ceil(PIECE) + 1)?, 0);
        for (place, &rank) in ranks.iter().enumerate() {
            places[rank as usize] = place as u32;
            let degree = reversed.slots(rank as usize).len() as u32;
            if place % PIECE == 0 {
                pieces.push((stretches.len() as u32, edge_count));
            }
            match stretches.last_mut() {
                Some(last) if last.degree == degree && place % PIECE > 0 => last.len += 1,
                _ => stretches.try_push(Stretch { len: 1, degree })?,
            }
            edge_count += degree;
        }
        pieces.push((stretches.len() as u32, edge_count));

        let edge_count = edge_count as usize;
        let (mut tails, mut weights) = (zeroed(edge_count + EDGES_AHEAD)?, zeroed(edge_count)?);
        let (mut rest_of_tails, mut rest_of_weights) = (&mut tails[..], &mut weights[..]);
        let runs = ranks.chunks(RUN * PIECE).zip((0..).step_by(RUN)).map(|(ranks, piece)| {
            let len = ..(pieces[piece + ranks.len().div_ceil(PIECE)].1 - pieces[piece].1) as usize;
            (ranks, rest_of_tails.split_off_mut(len).zip(rest_of_weights.split_off_mut(len)))
        });
        let threads = threads.min(ranks.len() / (RUN * PIECE)).max(1);
        in_parallel(threads, runs, |(ranks, edges)| {
            let (tails, weights) = edges.expect("the edges were counted");
            copy_edges(reversed, ranks, tails, weights);
            tails.iter_mut().for_each(|tail| *tail = places[*tail as usize]);
        });
        let (weights, sample) = (OwnedWords::of(weights), Vec::new());
        Ok(Self { first, ranks, places, pieces, stretches, tails, weights, sample })
    }

    pub(super) fn len(&self) -> usize {
        self.ranks.len()
    }

    /// Vertices and edges together.
    pub(super) fn size(&self) -> usize {
        self.len() + self.tails.len() - EDGES_AHEAD
    }

    pub(super) fn piece_count(&self) -> usize {
        self.pieces.len() - 1
    }

    /// How many pieces have in-edges. They come first.
    pub(super) fn entered_pieces(&self) -> usize {
        self.pieces.partition_point(|&(_, edge)| edge < self.pieces[self.piece_count()].1)
    }

    /// Of some pieces.
    pub(super) fn edge_count(&self, pieces: Range<usize>) -> usize {
        (self.pieces[pieces.end].1 - self.pieces[pieces.start].1) as usize
    }

    pub(super) fn weights(&self) -> Words<'_> {
        self.weights.words()
    }

    /// Whether so many threads pull along all edges sooner than one pushes along those of `changed`.
    pub(super) fn pulling_pays(&self, changed: &Bits, threads: usize) -> bool {
        self.sampled(changed) * PULLING_SHARE * threads > self.sample.len()
    }

    /// Whether so few tails have `changed` that looking each up takes less than reading its line.
    pub(super) fn skipping_pays(&self, changed: &Bits) -> bool {
        self.len() >= UNCACHED_LINES && 2 * self.sampled(changed) < self.sample.len()
    }

    fn sampled(&self, changed: &Bits) -> usize {
        self.sample.iter().filter(|&&place| changed.contains(place as usize)).count()
    }

    /// The work of pulling along all edges, counted as pushes are.
    pub(super) fn pull_work(&self) -> usize {
        self.size() / PULLS_PER_PUSH + 1
    }

    #[inline(always)]
    pub(super) fn stretches(&self, piece: usize) -> &[Stretch] {
        &self.stretches[self.pieces[piece].0 as usize..self.pieces[piece + 1].0 as usize]
    }

    /// Those of the edges of some pieces, and [`EDGES_AHEAD`] more.
    #[inline(always)]
    pub(super) fn tails(&self, pieces: Range<usize>) -> &[u32] {
        let (first, end) = (self.pieces[pieces.start].1, self.pieces[pieces.end].1);
        &self.tails[first as usize..end as usize + EDGES_AHEAD]
    }

    /// Fills `offers` with the cells of the pieces from `first` on, as their in-edges lower them. It is
    /// given their [`tails`](Self::tails), and the core's own [`weights`](Self::weights).
    #[inline(always)]
    pub(super) fn pull<C: Cells, W: Weight>(
        &self,
        cells: C,
        (first, tails, weights): (usize, &[u32], &[W]),
        from: &[C::Cell],
        mut offers: &mut [C::Cell],
    ) {
        let ((stretch, edge), mut place) = (self.pieces[first], first * PIECE);
        let end = self.pieces[first + offers.len().div_ceil(PIECE)].0;
        let mut edges = InEdges { tails, weights: &weights[edge as usize..] };
        for stretch in &self.stretches[stretch as usize..end as usize] {
            let own;
            (own, offers) = offers.split_at_mut(stretch.len as usize);
            edges.pull_from_memory(cells, stretch.degree as usize, from, (place, own));
            place += stretch.len as usize;
        }
    }
}

fn copy_edges<W: Weight>(from: Arcs<'_, W>, ranks: &[u32], tails: &mut [u32], weights: &mut [W]) {
    let mut slots = tails.iter_mut().zip(weights);
    for (at, &rank) in ranks.iter().enumerate() {
        if let Some(later) = ranks.get(at + VERTICES_AHEAD..=at + 2 * VERTICES_AHEAD) {
            let edges = from.slots(later[0] as usize);
            prefetch(from.heads, edges.start);
            prefetch(from.heads, edges.end);
            prefetch(from.weights, edges.start);
            prefetch(from.starts, later[VERTICES_AHEAD] as usize);
        }
        for ((end, weight), slot) in from.edges_of(rank as usize).zip(&mut slots) {
            (*slot.0, *slot.1) = (end as u32, weight);
        }
    }
}
