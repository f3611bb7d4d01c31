//! Basic customization: contracts the vertices in postorder, as a frontal solver eliminates them.
//!
//! The arcs among the vertices on the current path to the root wait in one dense matrix, indexed by
//! depth. When a vertex's turn comes, its row and column are final. It then offers each path through
//! itself to the matrix, a block of depths at a time.

use std::hint::select_unpredictable;

use minplus_host::handover::Failure;
use minplus_host::memory::{Grow, OutOfMemory, filled, with_capacity, zeroed};
use minplus_host::words::Words;
use minplus_host::{vectorize, with_words};

use super::{Block, CLOSED, EDGE, LANES, PLAIN, TIED, TooHeavy, Word, reference};
use crate::Team;
use crate::topology::{DOWN, Pass, Piece, Topology, UP, share_pieces};

/// Up to this many arcs, a vertex's paths are quicker offered one by one than in blocks.
const SMALL_DEGREE: usize = 3;

/// The cheapest path so far between two vertices, and references to its halves.
#[derive(Clone, Copy)]
struct Entry<C> {
    cost: C,
    halves: [u32; 2],
}

/// A block of entries.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
struct Entries<C> {
    costs: Block<C>,
    first: Block<u32>,
    second: Block<u32>,
}

/// One thread's matrix, from each depth to each other, and its scratch memory.
#[derive(Default)]
struct Front<C> {
    matrix: Matrix<C>,
    /// The weight and the reference of each edge of a piece.
    edges: Vec<(C, u32)>,
    /// Room for the upward arcs of a vertex.
    onward: Vec<Onward<C>>,
}

/// A block of upward arcs, and its place in a row.
#[derive(Clone, Copy)]
struct Onward<C> {
    costs: Block<C>,
    references: Block<u32>,
    place: usize,
}

#[derive(Default)]
struct Matrix<C> {
    blocks: Vec<Entries<C>>,
    stride: usize,
}

/// A piece's part of the result.
struct Part<'a, C> {
    first_arc: usize,
    weights: &'a mut [[C; 2]],
    halves: &'a mut [[[u32; 2]; 2]],
}

#[expect(clippy::type_complexity)]
pub(super) fn customize<C: Word>(
    topology: &Topology,
    weights: Words<'_>,
    open_slots: Option<&[u32]>,
    team: Team<'_>,
) -> Result<(Vec<[C; 2]>, Vec<[[u32; 2]; 2]>), Failure<TooHeavy>> {
    let pieces = &topology.pieces;
    let mut result = (zeroed(topology.heads.len())?, zeroed(topology.heads.len())?);
    let mut rest = (result.0.as_mut_slice(), result.1.as_mut_slice());
    let parts = pieces.iter().map(|piece| topology.arcs_of(piece)).map(|arcs| Part {
        first_arc: arcs.start,
        weights: rest.0.split_off_mut(..arcs.len()).expect("pieces cover the arcs"),
        halves: rest.1.split_off_mut(..arcs.len()).expect("pieces cover the arcs"),
    });
    let fronts = &mut Vec::from_iter((0..team.threads).map(|_| Front::default()));
    // Each piece leaves the entries among its boundary for the piece above it.
    share_pieces(pieces, Pass::FromLeaves, fronts, parts, |front, at, mut part, entries| {
        let piece = &pieces[at];
        front.begin(topology, piece, weights, open_slots)?;
        for &child in &piece.children {
            let entries: &Vec<_> = entries.of(child);
            front.matrix.merge(topology.boundary_of(&pieces[child]), entries);
        }
        vectorize!(team.instructions, _simd => front.contract(topology, piece, &mut part, team))?;
        Ok::<_, Failure<TooHeavy>>(front.matrix.take_all(topology.boundary_of(piece))?)
    })?;
    Ok(result)
}

impl<C: Word> Front<C> {
    fn begin(
        &mut self,
        topology: &Topology,
        piece: &Piece,
        weights: Words<'_>,
        open_slots: Option<&[u32]>,
    ) -> Result<(), OutOfMemory> {
        if self.matrix.blocks.is_empty() {
            let stride = topology.height.div_ceil(LANES);
            self.matrix =
                Matrix { blocks: filled(stride * topology.height, Entries::FAR)?, stride };
            let empty = Onward { costs: [C::FAR; LANES], references: [0; LANES], place: 0 };
            self.onward = filled(stride, empty)?;
        }
        // In a loop of their own, the weights' cache misses overlap.
        let slots = &topology.edges.slots[topology.edges.of_ranks(piece.ranks.clone())];
        self.edges.clear();
        with_words!(weights, weights => self.edges.try_extend(slots.iter().map(|&slot| {
            match open_slots.map_or(slot, |open| open[slot as usize]) {
                CLOSED => (C::FAR, EDGE),
                slot => (C::of(Into::<u64>::into(weights[slot as usize])), EDGE | slot),
            }
        })))
    }

    #[inline(always)]
    fn contract(
        &mut self,
        topology: &Topology,
        piece: &Piece,
        part: &mut Part<'_, C>,
        team: Team<'_>,
    ) -> Result<(), Failure<TooHeavy>> {
        let Self { matrix, edges, onward } = self;
        let mut edges = edges.as_slice();
        // No climb within a cell costs more than all its edges together.
        let (mut cell_weight, mut is_too_heavy) = (C::zero(), false);
        for rank in piece.ranks.clone() {
            let node = topology.nodes[rank];
            let (depth, arcs) = (node.depth(), node.arcs());
            let ends = &topology.edges.ends[topology.edges.of_ranks(rank..rank + 1)];
            let own = edges.split_off(..ends.len()).expect("they were gathered");
            for (&end, &(weight, edge)) in ends.iter().zip(own) {
                let (above, is_up) = (usize::from(end / 2), usize::from(end % 2) == UP);
                let (from, to) = select_unpredictable(is_up, (depth, above), (above, depth));
                matrix.offer_edge(from, to, weight, edge);
                let weight = select_unpredictable(weight == C::FAR, C::zero(), weight);
                cell_weight = cell_weight.plus(weight).min(C::LIMIT);
            }
            is_too_heavy |= node.label().is_none() & cell_weight.is_too_heavy();
            let is_in_cell = |at: u32| topology.nodes[at as usize].label().is_none();
            if arcs.is_empty() || !is_in_cell(node.parent) {
                cell_weight = C::zero();
            }

            let (depths, heads) =
                (&topology.head_depths[arcs.clone()], &topology.heads[arcs.clone()]);
            let local = arcs.start - part.first_arc..arcs.end - part.first_arc;
            let (weights, halves) = (&mut part.weights[local.clone()], &mut part.halves[local]);
            for (at, &above) in depths.iter().enumerate() {
                let up = matrix.take(depth, above.into()).ending_at(heads[at]);
                let down = matrix.take(above.into(), depth).ending_at(rank as u32);
                (weights[at], halves[at]) = ([up.cost, down.cost], [up.halves, down.halves]);
                is_too_heavy |= up.cost.is_too_heavy() | down.cost.is_too_heavy();
            }
            let arc = |at: usize, direction: usize| {
                (
                    weights[at][direction],
                    reference(arcs.start + at, direction, halves[at][direction]),
                )
            };
            if depths.len() <= SMALL_DEGREE {
                matrix.offer_each(depths, arc);
            } else {
                matrix.offer_blocks(depths, arc, onward);
            }

            if is_too_heavy {
                return Err(Failure::Own(TooHeavy));
            }
            team.poll_at(rank, depths.len())?;
        }
        Ok(())
    }
}

impl<C: Word> Entry<C> {
    #[inline(always)]
    fn ending_at(self, rank: u32) -> Self {
        let [first, second] = self.halves;
        Self { halves: [first, select_unpredictable(first == TIED, rank, second)], ..self }
    }
}

impl<C: Word> Entries<C> {
    const FAR: Self = Self { costs: [C::FAR; LANES], first: [0; LANES], second: [0; LANES] };

    /// The cheapest offer wins, and equal ones are a tie. So their order does not matter.
    #[inline(always)]
    fn offer(&mut self, lane: usize, cost: C, [first, second]: [u32; 2]) {
        let (is_lower, is_equal) = (cost < self.costs[lane], cost == self.costs[lane]);
        let kept = select_unpredictable(is_equal, TIED, self.first[lane]);
        self.first[lane] = select_unpredictable(is_lower, first, kept);
        // A tie has no second half yet. Keeping the old one would compile to a masked store, which is
        // slow on AMD's processors.
        let kept = select_unpredictable(is_equal, 0, self.second[lane]);
        self.second[lane] = select_unpredictable(is_lower, second, kept);
        self.costs[lane] = select_unpredictable(is_lower, cost, self.costs[lane]);
    }
}

impl<C: Word> Matrix<C> {
    #[inline(always)]
    fn at(&mut self, from: usize, to: usize) -> (&mut Entries<C>, usize) {
        (&mut self.blocks[from * self.stride + to / LANES], to % LANES)
    }

    #[inline(always)]
    fn take(&mut self, from: usize, to: usize) -> Entry<C> {
        let (block, lane) = self.at(from, to);
        let cost = std::mem::replace(&mut block.costs[lane], C::FAR);
        Entry { cost, halves: [block.first[lane], block.second[lane]] }
    }

    /// Edges come last, and in their order. Among equal parallel ones the first wins, with no tie.
    #[inline(always)]
    fn offer_edge(&mut self, from: usize, to: usize, weight: C, edge: u32) {
        let (block, lane) = self.at(from, to);
        let is_repeat = (block.first[lane] == PLAIN) & (block.costs[lane] == weight);
        if !is_repeat {
            block.offer(lane, weight, [PLAIN, edge]);
        }
    }

    /// Offers each path down one of a vertex's arcs and up another. `arc` gives the weight and the
    /// reference for a place in `depths` and a direction.
    #[inline(always)]
    fn offer_each(&mut self, depths: &[u16], arc: impl Fn(usize, usize) -> (C, u32)) {
        for i in 1..depths.len() {
            for j in 0..i {
                for (from, to) in [(i, j), (j, i)] {
                    let ((down, first), (up, second)) = (arc(from, DOWN), arc(to, UP));
                    let (block, lane) = self.at(depths[from].into(), depths[to].into());
                    block.offer(lane, down.plus(up), [first, second]);
                }
            }
        }
    }

    /// As [`offer_each`](Self::offer_each). It also writes the diagonal, which is never read.
    #[inline(always)]
    fn offer_blocks(
        &mut self,
        depths: &[u16],
        arc: impl Fn(usize, usize) -> (C, u32),
        onward: &mut [Onward<C>],
    ) {
        let (mut count, mut last) = (0, usize::MAX);
        for (at, depth) in depths.iter().map(|&depth| usize::from(depth)).enumerate() {
            count += usize::from(depth / LANES != last);
            last = depth / LANES;
            let block = &mut onward[count - 1];
            (block.costs[depth % LANES], block.references[depth % LANES]) = arc(at, UP);
            block.place = last;
        }
        let onward = &mut onward[..count];
        for (at, &depth) in depths.iter().enumerate() {
            let (down, first) = arc(at, DOWN);
            if down == C::FAR {
                continue;
            }
            let row = &mut self.blocks[usize::from(depth) * self.stride..][..self.stride];
            for &Onward { costs, references, place } in &*onward {
                let mut block = row[place];
                for lane in 0..LANES {
                    block.offer(lane, down.plus(costs[lane]), [first, references[lane]]);
                }
                row[place] = block;
            }
        }
        onward.iter_mut().for_each(|block| block.costs = [C::FAR; LANES]);
    }

    /// Takes the entries among `depths`, which leaves the matrix empty after a piece.
    fn take_all(&mut self, depths: &[u16]) -> Result<Vec<Entry<C>>, OutOfMemory> {
        let mut entries = with_capacity(depths.len() * depths.len())?;
        for &from in depths {
            entries.extend(depths.iter().map(|&to| self.take(from.into(), to.into())));
        }
        Ok(entries)
    }

    fn merge(&mut self, depths: &[u16], entries: &[Entry<C>]) {
        for (&from, entries) in depths.iter().zip(entries.chunks(depths.len().max(1))) {
            for (&to, entry) in depths.iter().zip(entries) {
                let (block, lane) = self.at(from.into(), to.into());
                block.offer(lane, entry.cost, entry.halves);
            }
        }
    }
}
