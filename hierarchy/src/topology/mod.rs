//! The part of a customizable hierarchy that no weight changes: the elimination tree, and the arcs
//! that contraction adds with no witness search.
//!
//! Every arc leads from a vertex to one of its ancestors, so a head can be named by its *depth*.
//! Arrays as long as the tree is high then stand in for arrays over all vertices.

mod ancestry;
mod pieces;
mod tree;

use std::ops::Range;

use minplus_host::arcs::Arcs;
use minplus_host::memory::{Grow, OutOfMemory, collect, filled, with_capacity, zeroed};
use minplus_host::sort::counts_to_starts;

use self::ancestry::Ancestry;
pub(crate) use self::pieces::{Pass, Piece, share_pieces};
use self::tree::NO_PARENT;
pub use self::tree::Tree;
use crate::metric::LANES;

/// Customization takes memory in the square of the height: at this, up to 270 MB for each thread.
const MOST_HEIGHT: usize = 1 << 12;
/// So many arcs for each vertex and edge keep memory linear. A large grid has about 8.
const MOST_ARCS_PER_ITEM: usize = 24;
/// However small the graph, so many arcs take no memory to speak of.
const HARMLESS_ARCS: usize = 1 << 16;
/// A reference to an arc or an edge keeps two of its 32 bits for its kind, and one for a direction.
const MOST_REFERENCES: usize = 1 << 29;
/// A subtree gets labels from this size on, or from half the tree's height if that is less.
/// More labels would shorten the climbs to them, and slow down new weights.
const CELL_SIZE: usize = 64;
/// A tall tree's labels are long. They get at most this many words for each vertex and direction.
const MOST_LABEL_WORDS: usize = 40;
/// A piece has about one part in this many of the vertices: enough to keep sixteen threads busy.
const PIECE_SHARE: usize = 48;

const UNLABELLED: u32 = u32::MAX;

/// Indexes what an arc has two of: from its lower end to its higher, and back.
pub(crate) const UP: usize = 0;
pub(crate) const DOWN: usize = 1;

/// A vertex of the tree.
#[derive(Clone, Copy)]
pub struct Node {
    first_arc: u32,
    /// The first block of its labels.
    label: u32,
    /// By rank. A root has `u32::MAX`.
    pub parent: u32,
    depth: u16,
    degree: u16,
}

impl Node {
    #[inline(always)]
    pub fn depth(self) -> usize {
        self.depth.into()
    }

    /// By rising depth, so the last leads to the parent.
    #[inline(always)]
    pub fn arcs(self) -> Range<usize> {
        self.first_arc as usize..self.first_arc as usize + usize::from(self.degree)
    }

    /// Where its labels begin, if it is known to have them.
    #[inline(always)]
    pub(crate) fn first_block(self) -> usize {
        self.label as usize
    }

    /// The blocks of its labels. Vertices with large subtrees have them, and the subtrees below
    /// those are called *cells*.
    #[inline(always)]
    pub(crate) fn label(self) -> Option<Range<usize>> {
        let start = self.label as usize;
        (self.label != UNLABELLED).then(|| start..start + self.depth() / LANES + 1)
    }
}

/// The graph's edges, without self-loops, grouped by their lower end and otherwise in order.
pub(crate) struct Edges {
    /// By rank, and then where the last one's end.
    pub(crate) starts: Vec<u32>,
    pub(crate) slots: Vec<u32>,
    /// The depth of the higher end, doubled, plus the direction.
    pub(crate) ends: Vec<u16>,
}

/// The shape of a customizable contraction hierarchy (Dibbelt, Strasser and Wagner, 2016).
pub struct Topology {
    /// By vertex.
    pub ranks: Vec<u32>,
    /// By rank, which is a postorder: a subtree has consecutive ranks, and its root the last.
    pub nodes: Vec<Node>,
    /// By arc: the rank of its higher end, and that one's depth.
    pub heads: Vec<u32>,
    pub head_depths: Vec<u16>,
    pub(crate) edges: Edges,
    pub(crate) ancestry: Ancestry,
    pub(crate) pieces: Vec<Piece>,
    /// The most vertices on a path to a root.
    pub height: usize,
    /// The most arcs that the vertices on such a path have.
    pub longest_climb: usize,
}

impl Topology {
    /// `None` if `tree` is no tree of `graph`, or its hierarchy would be too large. So a tree from
    /// anywhere will do: it can make queries slow, but not wrong.
    pub(crate) fn new(graph: Arcs<'_, u8>, tree: Tree) -> Result<Option<Self>, OutOfMemory> {
        if tree.ranks.len() != graph.starts.len() || graph.size() >= MOST_REFERENCES {
            return Ok(None);
        }
        let Some(sizes) = tree.sizes(MOST_HEIGHT)? else { return Ok(None) };
        let Some(edges) = Edges::of(graph, &tree, &sizes)? else { return Ok(None) };
        let height = tree.height();
        let most_arcs = graph.size().saturating_mul(MOST_ARCS_PER_ITEM);
        let most_arcs = most_arcs.clamp(HARMLESS_ARCS, MOST_REFERENCES);
        let Some((mut nodes, head_depths)) = fill_in(&tree.depths, &edges, height, most_arcs)?
        else {
            return Ok(None);
        };
        let heads = link(&mut nodes, &head_depths, height)?;
        let least_labelled = label(&mut nodes, &sizes, height)?;
        // No cell is cut in two.
        let grain = least_labelled.max((nodes.len() / PIECE_SHARE) as u32);
        let (pieces, ancestry) =
            (pieces::cut(&nodes, &sizes, grain)?, Ancestry::new(&tree.depths)?);
        let (ranks, longest_climb) = (tree.ranks, longest_climb(&nodes, height)?);
        Ok(Some(Self {
            ranks,
            nodes,
            heads,
            head_depths,
            edges,
            ancestry,
            pieces,
            height,
            longest_climb,
        }))
    }

    /// The tree that it was made from.
    pub(crate) fn tree(&self) -> Result<Tree, OutOfMemory> {
        let depths = collect(self.nodes.iter().map(|node| node.depth.into()))?;
        Ok(Tree { ranks: collect(self.ranks.iter().copied())?, depths })
    }

    pub(crate) fn arcs_of(&self, piece: &Piece) -> Range<usize> {
        self.nodes[piece.ranks.start].arcs().start..self.nodes[piece.root()].arcs().end
    }

    /// The depths of the ancestors that a piece has arcs to.
    pub(crate) fn boundary_of(&self, piece: &Piece) -> &[u16] {
        &self.head_depths[self.nodes[piece.root()].arcs()]
    }
}

impl Edges {
    /// `None` if an edge joins two vertices of which neither is the other's ancestor.
    fn of(graph: Arcs<'_, u8>, tree: &Tree, sizes: &[u32]) -> Result<Option<Self>, OutOfMemory> {
        let mut starts = zeroed::<u32>(sizes.len() + 2)?;
        let head_ranks = collect(graph.heads.iter().map(|&head| tree.ranks[head as usize]))?;
        for (tail, &from) in tree.ranks.iter().enumerate() {
            for &to in &head_ranks[graph.slots(tail)] {
                starts[from.min(to) as usize + 1] += u32::from(from != to);
            }
        }
        let count = counts_to_starts(&mut starts) as usize;
        let (mut slots, mut ends, mut fits) = (zeroed(count)?, zeroed(count)?, true);
        for (tail, &from) in tree.ranks.iter().enumerate() {
            for slot in graph.slots(tail).filter(|&slot| head_ranks[slot] != from) {
                let to = head_ranks[slot];
                let (lower, higher) = (from.min(to) as usize, from.max(to) as usize);
                fits &= higher - lower < sizes[higher] as usize;
                let end = 2 * tree.depths[higher] as usize + if from < to { UP } else { DOWN };
                let cursor = &mut starts[lower + 1];
                (slots[*cursor as usize], ends[*cursor as usize]) = (slot as u32, end as u16);
                *cursor += 1;
            }
        }
        starts.pop();
        Ok(fits.then_some(Self { starts, slots, ends }))
    }

    #[inline(always)]
    pub(crate) fn of_ranks(&self, ranks: Range<usize>) -> Range<usize> {
        self.starts[ranks.start] as usize..self.starts[ranks.end] as usize
    }
}

/// A vertex has an arc to its parent, and to each ancestor that an edge or a child's arc leads to.
/// Gives the nodes and their arcs' depths, unless those are more than `most_arcs`.
#[expect(clippy::type_complexity)]
fn fill_in(
    depths: &[u32],
    edges: &Edges,
    height: usize,
    most_arcs: usize,
) -> Result<Option<(Vec<Node>, Vec<u16>)>, OutOfMemory> {
    // For each vertex on the path to the root, the depths that it has arcs to so far, a bit each.
    let words = height.div_ceil(64);
    let mut sets = zeroed::<u64>(words * height)?;
    let mut nodes = with_capacity(depths.len())?;
    let mut head_depths = with_capacity::<u16>(2 * edges.slots.len())?;
    for (rank, &depth) in depths.iter().enumerate() {
        let (depth, first_arc) = (depth as usize, head_depths.len());
        if let Some(above) = depth.checked_sub(1) {
            let (parent, own) = sets[above * words..][..2 * words].split_at_mut(words);
            for &end in &edges.ends[edges.of_ranks(rank..rank + 1)] {
                own[usize::from(end) / 2 / 64] |= 1 << (end / 2 % 64);
            }
            own[above / 64] &= !(1 << (above % 64));
            head_depths.make_room(depth)?;
            for (at, (own, parent)) in own[..=above / 64].iter_mut().zip(parent).enumerate() {
                let mut word = std::mem::take(own);
                *parent |= word;
                while word != 0 {
                    head_depths.push(at as u16 * 64 + word.trailing_zeros() as u16);
                    word &= word - 1;
                }
            }
            head_depths.push(above as u16);
        }
        if head_depths.len() > most_arcs {
            return Ok(None);
        }
        nodes.push(Node {
            first_arc: first_arc as u32,
            label: UNLABELLED,
            parent: NO_PARENT,
            depth: depth as u16,
            degree: (head_depths.len() - first_arc) as u16,
        });
    }
    // Shrinking in place could abort.
    Ok(Some((nodes, collect(head_depths.iter().copied())?)))
}

/// Sets the parents, and gives the rank of each arc's head.
fn link(nodes: &mut [Node], head_depths: &[u16], height: usize) -> Result<Vec<u32>, OutOfMemory> {
    let (mut heads, mut path) = (zeroed(head_depths.len())?, filled(height, NO_PARENT)?);
    for (rank, node) in nodes.iter_mut().enumerate().rev() {
        path[node.depth()] = rank as u32;
        node.parent = node.depth().checked_sub(1).map_or(NO_PARENT, |above| path[above]);
        for (head, &depth) in heads[node.arcs()].iter_mut().zip(&head_depths[node.arcs()]) {
            *head = path[usize::from(depth)];
        }
    }
    Ok(heads)
}

fn longest_climb(nodes: &[Node], height: usize) -> Result<usize, OutOfMemory> {
    // From the root down, after an entry for no vertex at all.
    let mut path = zeroed::<usize>(height + 1)?;
    let climbs = nodes.iter().rev().map(|node| {
        path[node.depth() + 1] = path[node.depth()] + node.arcs().len();
        path[node.depth() + 1]
    });
    Ok(climbs.max().unwrap_or(0))
}

/// Gives labels to the large subtrees, and returns the least size of those.
fn label(nodes: &mut [Node], sizes: &[u32], height: usize) -> Result<u32, OutOfMemory> {
    /// Sizes are counted in this many classes. Those past the last are too few to matter.
    const CLASSES: usize = 1 << 14;
    let blocks_of = |node: &Node| node.depth() / LANES + 1;
    let classes = CLASSES.min(nodes.len() + 1);
    let mut blocks = zeroed::<usize>(classes)?;
    for (node, &size) in nodes.iter().zip(sizes) {
        blocks[(size as usize).min(classes - 1)] += blocks_of(node);
    }
    let mut budget = nodes.len() * MOST_LABEL_WORDS / LANES;
    let fits = |&blocks: &usize| budget.checked_sub(blocks).map(|left| budget = left).is_some();
    let least = match blocks.iter().rev().copied().take_while(fits).count() {
        0 => u32::MAX,
        count => (classes - count).max(CELL_SIZE.min(height / 2).max(2)) as u32,
    };
    let mut next = 0;
    for (node, _) in nodes.iter_mut().zip(sizes).filter(|(_, size)| **size >= least) {
        node.label = next;
        next += blocks_of(node) as u32;
    }
    Ok(least)
}
