//! The tree cut into pieces that threads can work on at once.

use std::ops::Range;

use minplus_host::memory::{Grow, OutOfMemory};

use super::{NO_PARENT, Node};

/// A subtree without the pieces below it. The last piece may hold many small trees instead.
pub(crate) struct Piece {
    pub(crate) ranks: Range<usize>,
    /// The pieces just below, by their place in the list.
    pub(crate) children: Vec<usize>,
    /// 0 with no children, and otherwise above all of theirs. A wave's pieces are independent.
    pub(crate) wave: usize,
}

impl Piece {
    /// Its highest rank, whose arcs lead to all the ancestors that any of its arcs do.
    pub(crate) fn root(&self) -> usize {
        self.ranks.end - 1
    }
}

/// Cuts wherever two subtrees of `grain` vertices meet. Large siblings come first, so what is left
/// of a subtree is a range.
pub(super) fn cut(nodes: &[Node], sizes: &[u32], grain: u32) -> Result<Vec<Piece>, OutOfMemory> {
    let (mut pieces, mut orphans) = (Vec::<Piece>::new(), Vec::new());
    for (rank, node) in nodes.iter().enumerate() {
        let size = sizes[rank] as usize;
        let is_last = rank + 1 == nodes.len();
        if size < grain as usize && !is_last {
            continue;
        }
        let is_cut = node.parent == NO_PARENT || {
            let child_before = |child: usize| child.checked_sub(sizes[child] as usize);
            let children =
                std::iter::successors(Some(node.parent as usize - 1), |&at| child_before(at));
            let children = children.take_while(|&child| nodes[child].parent == node.parent);
            children.filter(|&child| sizes[child] >= grain).nth(1).is_some()
        };
        if is_cut {
            let below = orphans.partition_point(|&at: &usize| pieces[at].root() + size <= rank);
            let children = orphans.split_off(below);
            let wave = children.iter().map(|&child| pieces[child].wave + 1).max().unwrap_or(0);
            let start = pieces.last().map_or(0, |last| last.ranks.end);
            orphans.try_push(pieces.len())?;
            pieces.try_push(Piece { ranks: start..rank + 1, children, wave })?;
        }
    }
    Ok(pieces)
}

/// Each piece's `work` with its place in the list, by wave from the bottom up. A wave has its
/// largest pieces first, so that threads end together.
pub(crate) fn in_waves<T>(
    pieces: &[Piece],
    work: impl IntoIterator<Item = T>,
) -> Vec<Vec<(usize, T)>> {
    let mut waves = Vec::new();
    waves.resize_with(pieces.iter().map(|piece| piece.wave + 1).max().unwrap_or(0), Vec::new);
    work.into_iter().enumerate().for_each(|(at, work)| waves[pieces[at].wave].push((at, work)));
    for wave in &mut waves {
        wave.sort_by_key(|&(at, _)| std::cmp::Reverse(pieces[at].ranks.len()));
    }
    waves
}
