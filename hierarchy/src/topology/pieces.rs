//! The tree cut into pieces that threads can work on at once.

use std::cmp::Reverse;
use std::ops::Range;
use std::sync::OnceLock;

use minplus_host::memory::{Grow, OutOfMemory};
use minplus_host::threads::try_share_out;

use super::{NO_PARENT, Node};

/// A subtree without the pieces below it. The last piece may hold many small trees instead.
pub(crate) struct Piece {
    pub(crate) ranks: Range<usize>,
    /// The pieces just below, by their place in the list.
    pub(crate) children: Vec<usize>,
    pub(crate) parent: Option<usize>,
    /// 0 with no children, and otherwise above all of theirs.
    level: usize,
}

impl Piece {
    /// Its highest rank, whose arcs lead to every rank outside it that any of its arcs do.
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
            let level = children.iter().map(|&child| pieces[child].level + 1).max().unwrap_or(0);
            let parent = Some(pieces.len());
            children.iter().for_each(|&child| pieces[child].parent = parent);
            let start = pieces.last().map_or(0, |last| last.ranks.end);
            orphans.try_push(pieces.len())?;
            pieces.try_push(Piece { ranks: start..rank + 1, children, parent: None, level })?;
        }
    }
    Ok(pieces)
}

/// Which pieces wait for which.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Pass {
    FromLeaves,
    FromRoots,
}

/// What the pieces have left for those that wait for them.
pub(crate) struct Results<R>(Vec<OnceLock<Option<R>>>);

impl<R> Results<R> {
    pub(crate) fn of(&self, piece: usize) -> &R {
        self.0[piece].get().and_then(Option::as_ref).expect("it came before")
    }
}

/// Runs `work` on each piece's place and part, on a thread for each of `states`. It can look up the
/// results of the pieces that come before it in the `pass`.
pub(crate) fn share_pieces<S: Send, P: Send, R: Send + Sync, E: Send>(
    pieces: &[Piece],
    pass: Pass,
    states: &mut [S],
    parts: impl Iterator<Item = P>,
    work: impl Fn(&mut S, usize, P, &Results<R>) -> Result<R, E> + Sync,
) -> Result<(), E> {
    /// Leaves no result, unless there is one by then. So no thread waits for a piece that failed.
    struct Finish<'a, R>(&'a OnceLock<Option<R>>);
    impl<R> Drop for Finish<'_, R> {
        fn drop(&mut self) {
            self.0.get_or_init(|| None);
        }
    }

    // Pieces are claimed in this order, so each waits only for those that have been begun.
    let mut parts = Vec::from_iter(parts.enumerate());
    parts.sort_by_key(|&(at, _)| (pieces[at].level, Reverse(pieces[at].ranks.len())));
    if pass == Pass::FromRoots {
        parts.sort_by_key(|&(at, _)| Reverse(pieces[at].level));
    }
    let results = Results(pieces.iter().map(|_| OnceLock::new()).collect());
    try_share_out(states, parts.into_iter(), |state, (at, part)| {
        let (finish, piece) = (Finish(&results.0[at]), &pieces[at]);
        let before =
            if pass == Pass::FromRoots { piece.parent.as_slice() } else { &piece.children };
        if before.iter().all(|&at| results.0[at].wait().is_some()) {
            let result = work(state, at, part, &results)?;
            finish.0.get_or_init(|| Some(result));
        }
        Ok(())
    })
}
