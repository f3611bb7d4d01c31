//! Labels: for each vertex with a large subtree, what a climb from it would find.

use minplus_host::handover::Failure;
use minplus_host::memory::filled;
use minplus_host::simd::Simd;
use minplus_host::vectorize;

use super::word::any_too_heavy;
use super::{Block, Blocks, LANES, TooHeavy, Word, lower};
use crate::Team;
use crate::topology::{Pass, Piece, Topology, share_pieces};

/// Up to this many blocks, a label is quicker read than a branch on whether it is needed.
const SHORT_LABEL: usize = 4;

/// Makes them from the root down, each from those of its arcs' heads.
pub(super) fn labels<C: Word>(
    topology: &Topology,
    weights: &[[C; 2]],
    team: Team<'_>,
) -> Result<[Blocks<C>; 2], Failure<TooHeavy>> {
    let Topology { nodes, pieces, .. } = topology;
    // Where each piece's labels end. Only the last piece can have none.
    let mut ends = Vec::<usize>::new();
    for piece in pieces {
        let last = nodes[piece.ranks.clone()].iter().rev().find_map(|node| node.label());
        ends.push(last.map_or(ends.last().copied().unwrap_or(0), |label| label.end));
    }
    let start_of = |piece: usize| piece.checked_sub(1).map_or(0, |before| ends[before]);
    let count = start_of(pieces.len());
    let mut labels = [Blocks::zeroed(count)?, Blocks::zeroed(count)?];
    let mut rest = labels.each_mut().map(Blocks::get_mut);
    let parts = (0..pieces.len()).map(|at| {
        let len = ends[at] - start_of(at);
        rest.each_mut().map(|rest| rest.split_off_mut(..len).expect("pieces cover the labels"))
    });

    let threads = &mut vec![(); team.threads];
    share_pieces(pieces, Pass::FromRoots, threads, parts, |(), at, mut parts, done| {
        for (direction, part) in parts.iter_mut().enumerate() {
            team.poll()?;
            let mut path = filled::<&[Block<C>]>(topology.height, &[])?;
            for &head in &topology.heads[nodes[pieces[at].root()].arcs()] {
                let (node, head) = (nodes[head as usize], head as usize);
                let above = pieces.partition_point(|piece| piece.root() < head);
                let label = node.label().expect("it lies above a piece");
                let done: &[&mut [Block<C>]; 2] = done.of(above);
                path[node.depth()] =
                    &done[direction][label.start - start_of(above)..][..label.len()];
            }
            let labelling = Labelling { topology, weights, direction, team };
            vectorize!(team.instructions, simd => labelling.run(simd, &pieces[at], part, &mut path))?;
        }
        Ok::<_, Failure<TooHeavy>>(parts)
    })?;
    Ok(labels)
}

struct Labelling<'a, C> {
    topology: &'a Topology,
    weights: &'a [[C; 2]],
    direction: usize,
    team: Team<'a>,
}

impl<C: Word> Labelling<'_, C> {
    /// `path` has, by depth, the labels that the piece has arcs to.
    #[inline(always)]
    fn run<'a>(
        &self,
        simd: impl Simd,
        piece: &Piece,
        mut part: &'a mut [Block<C>],
        path: &mut [&'a [Block<C>]],
    ) -> Result<(), Failure<TooHeavy>> {
        let mut is_too_heavy = false;
        for node in self.topology.nodes[piece.ranks.clone()].iter().rev() {
            let Some(blocks) = node.label() else { continue };
            let label = part.split_off_mut(part.len() - blocks.len()..).expect("it was counted");
            label.fill([C::FAR; LANES]);
            let depths = self.topology.head_depths[node.arcs()].iter();
            for (&depth, weights) in depths.zip(&self.weights[node.arcs()]).rev() {
                let (depth, weight) = (usize::from(depth), weights[self.direction]);
                // Otherwise a deeper ancestor leads there as cheaply, and its label has all of this one.
                if blocks.len() <= SHORT_LABEL || weight < label.as_flattened()[depth] {
                    lower(simd, label, weight, path[depth]);
                }
            }
            label.as_flattened_mut()[node.depth()] = C::zero();
            is_too_heavy |= any_too_heavy(simd, label);
            path[node.depth()] = label;
            self.team.poll_at(blocks.start, node.arcs().len())?;
        }
        if is_too_heavy { Err(Failure::Own(TooHeavy)) } else { Ok(()) }
    }
}
