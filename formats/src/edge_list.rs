//! A graph as a file gave it.

use crate::{Format, Ids, Notice, Scale};

/// The open edges of a file, in its order, with what is needed to speak of them in its terms.
///
/// `tails`, `heads` and `weights` have one entry for each edge. An edge of weight `inf` is closed
/// and left out, but its ends are vertices and it keeps its place in [`positions`](Self::positions).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct EdgeList {
    /// The vertex that each edge leaves, as an index into `ids`.
    pub tails: Vec<u32>,
    /// The vertex that each edge enters.
    pub heads: Vec<u32>,
    /// Each edge's weight, in units of `scale`.
    pub weights: Weights,
    /// Which edges also go from head to tail.
    pub directions: Directions,
    /// Where each edge stands among the file's edges.
    pub positions: Positions,
    /// The vertices, isolated ones included.
    pub ids: Ids,
    /// What one unit of weight is worth.
    pub scale: Scale,
    /// The vertices that may start or end a path but not be passed through, in ascending order.
    pub zones: Vec<u32>,
    /// The format that was read.
    pub format: Format,
    /// Whether the weights come from the file. If not, each is 1.
    pub weighted: bool,
    /// The name of the column that the weights come from, if it has one.
    pub weight_column: Option<String>,
    /// What the user should be told.
    pub notices: Vec<Notice>,
}

/// Whole-number weights, in 32 bits unless one of them needs 64.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Weights {
    /// Every weight fits 32 bits.
    U32(Vec<u32>),
    /// Some weight does not.
    U64(Vec<u64>),
}

impl Weights {
    /// The number of weights.
    pub fn len(&self) -> usize {
        match self {
            Self::U32(weights) => weights.len(),
            Self::U64(weights) => weights.len(),
        }
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The weight of an edge, or `None` past the last.
    pub fn get(&self, edge: usize) -> Option<u64> {
        match self {
            Self::U32(weights) => weights.get(edge).copied().map(u64::from),
            Self::U64(weights) => weights.get(edge).copied(),
        }
    }

    /// The weights in order, widened.
    pub fn iter(&self) -> impl Iterator<Item = u64> + '_ {
        let (narrow, wide): (&[u32], &[u64]) = match self {
            Self::U32(weights) => (weights, &[]),
            Self::U64(weights) => (&[], weights),
        };
        narrow.iter().copied().map(u64::from).chain(wide.iter().copied())
    }
}

/// Which edges go both ways.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Directions {
    /// None.
    Directed,
    /// All.
    Undirected,
    /// Those marked `true`: some, but not all.
    Mixed(Vec<bool>),
}

impl Directions {
    /// Whether an edge also goes from its head to its tail.
    pub fn both_ways(&self, edge: usize) -> bool {
        match self {
            Self::Directed => false,
            Self::Undirected => true,
            Self::Mixed(both_ways) => both_ways.get(edge) == Some(&true),
        }
    }
}

/// Maps the open edges to their places among all of a file's edges. The default has none closed.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Positions {
    /// For each closed edge, how many open ones come before it.
    open_before: Vec<u32>,
}

impl Positions {
    /// `closed` holds ascending indices among all edges.
    pub(crate) fn without(mut closed: Vec<u32>) -> Self {
        closed.iter_mut().zip(0..).for_each(|(index, earlier)| *index -= earlier);
        Self { open_before: closed }
    }

    /// The position in the file, counted from 1, of the open edge with this index.
    pub fn get(&self, edge: usize) -> usize {
        edge + 1 + self.open_before.partition_point(|&open| open as usize <= edge)
    }

    /// How many of the file's edges are closed.
    pub fn closed(&self) -> usize {
        self.open_before.len()
    }
}
