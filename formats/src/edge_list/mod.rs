//! A graph as a file or a program gave it.

mod amounts;
mod arrays;
mod attributes;
mod column;
mod floats;
mod new_weights;
mod positions;
mod predecessors;
mod shapes;
mod turns;

use std::sync::Arc;

pub use amounts::Amounts;
pub(crate) use arrays::check_vertices;
pub(crate) use attributes::Labels;
pub use attributes::{Attributes, Order};
pub(crate) use column::Heading;
pub use column::{Column, Number};
use minplus_core::{EdgeId, VertexId};
use minplus_host::memory::{self, OutOfMemory};
pub use new_weights::NewWeights;
pub use positions::ListedEdge;
pub(crate) use positions::{Closed, ClosedEdge};
#[cfg(feature = "osm")]
pub(crate) use shapes::Position;
pub(crate) use shapes::{Shapes, in_degrees};
pub use turns::{Penalties, Turns};

use crate::{Coordinates, Format, Ids, Notice, ReadError, Scale};

/// The open edges of a file or of [some arrays](Self::new), in their order, with what is needed to
/// speak of them in the user's terms. Clones share the edges and the ids.
///
/// An edge of weight `inf` is closed and left out. Its ends are still vertices, it still counts in
/// [`edge_id`](Self::edge_id), and [`by_position`](Self::by_position) lists it. Methods that take
/// `at`, a position among the open edges, panic if there is no such edge.
///
/// A row that goes only backward is turned round. A way back with a weight of its own
/// [follows its row](Self::is_way_back) as one more edge, and shares the row's `edge_id`.
#[derive(Clone, Debug)]
pub struct EdgeList {
    pub(crate) tails: Arc<Vec<u32>>,
    pub(crate) heads: Arc<Vec<u32>>,
    pub(crate) weights: Arc<Weights>,
    pub(crate) direction: Direction,
    /// Read only if the direction is mixed.
    pub(crate) both_ways: Arc<Vec<bool>>,
    /// Whether every edge goes both ways whatever the other fields say, closed ones too.
    pub(crate) is_made_undirected: bool,
    pub(crate) closed: Arc<Closed>,
    /// The edges that are the way back of the one before them, in ascending order.
    pub(crate) ways_back: Arc<Vec<u32>>,
    pub(crate) ids: Ids,
    pub(crate) scale: Scale,
    pub(crate) zones: Vec<u32>,
    pub(crate) attributes: Attributes,
    pub(crate) order: Option<Order>,
    pub(crate) notices: Vec<Notice>,
}

/// Which of a file's edges go both ways.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// None.
    Directed,
    /// All.
    Undirected,
    /// Some, but not all: [`EdgeList::goes_both_ways`] tells which.
    Mixed,
}

impl Direction {
    pub(crate) fn of(both_ways: &[bool]) -> Self {
        match both_ways {
            _ if !both_ways.contains(&true) => Self::Directed,
            _ if !both_ways.contains(&false) => Self::Undirected,
            _ => Self::Mixed,
        }
    }
}

/// In 32 bits where that is known to be enough.
#[derive(Clone, Debug)]
pub(crate) enum Weights {
    U32(Vec<u32>),
    U64(Vec<u64>),
}

impl Weights {
    pub fn narrowest(weights: Vec<u64>) -> Result<Self, OutOfMemory> {
        if weights.iter().fold(0, |all, weight| all | weight) > u32::MAX.into() {
            return Ok(Self::U64(weights));
        }
        memory::collect(weights.iter().map(|&weight| weight as u32)).map(Self::U32)
    }

    #[inline]
    pub fn get(&self, at: usize) -> u64 {
        match self {
            Self::U32(weights) => weights[at].into(),
            Self::U64(weights) => weights[at],
        }
    }

    pub fn len(&self) -> usize {
        match self {
            Self::U32(weights) => weights.len(),
            Self::U64(weights) => weights.len(),
        }
    }

    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = u64> + Clone {
        let (narrow, wide): (&[u32], &[u64]) = match self {
            Self::U32(weights) => (weights, &[]),
            Self::U64(weights) => (&[], weights),
        };
        // By index, since a chain of the two would be slow to zip with other slices.
        (0..self.len()).map(move |at| if wide.is_empty() { narrow[at].into() } else { wide[at] })
    }
}

impl EdgeList {
    /// The number of open edges. One that goes both ways counts once.
    pub fn len(&self) -> usize {
        self.tails.len()
    }

    /// Whether there are no open edges.
    pub fn is_empty(&self) -> bool {
        self.tails.is_empty()
    }

    /// The vertex that each edge leaves.
    pub fn tails(&self) -> &[u32] {
        &self.tails
    }

    /// The vertex that each edge enters.
    pub fn heads(&self) -> &[u32] {
        &self.heads
    }

    /// Each edge's weight, in units of the [`scale`](Self::scale). One too large for 64 bits is
    /// `u64::MAX`, and a cost that needs it saturates.
    pub fn weights(&self) -> impl Iterator<Item = u64> + Clone {
        self.weights.iter()
    }

    /// One edge's weight.
    #[inline]
    pub fn weight(&self, at: usize) -> u64 {
        self.weights.get(at)
    }

    /// Which edges also go from head to tail.
    pub fn direction(&self) -> Direction {
        self.direction
    }

    /// Whether an edge also goes from its head to its tail.
    #[inline]
    pub fn goes_both_ways(&self, at: usize) -> bool {
        self.expect_edge(at);
        match self.direction {
            Direction::Directed => false,
            Direction::Undirected => true,
            Direction::Mixed => self.both_ways[at],
        }
    }

    /// Whether an edge is the way back of the one before it, with the other weight of the same
    /// row, as [`reverse_weight_column`](crate::ReadOptions::reverse_weight_column) makes them.
    pub fn is_way_back(&self, at: usize) -> bool {
        self.expect_edge(at);
        self.ways_back.binary_search(&(at as u32)).is_ok()
    }

    /// An edge's position among all the file's edges, closed ones too, from 0.
    #[inline]
    pub fn edge_id(&self, at: usize) -> EdgeId {
        self.expect_edge(at);
        let closed = self.closed.edges.partition_point(|edge| edge.open_before as usize <= at);
        let ways_back = self.ways_back.partition_point(|&back| back as usize <= at);
        EdgeId((at + closed - ways_back) as u32)
    }

    /// How many of the file's edges are closed.
    pub fn closed_count(&self) -> usize {
        self.closed.edges.len()
    }

    /// The vertices, isolated ones included.
    pub fn ids(&self) -> &Ids {
        &self.ids
    }

    /// Keeps the vertices and frees the rest.
    pub fn into_ids(self) -> Ids {
        self.ids
    }

    /// What one unit of weight is worth.
    pub fn scale(&self) -> Scale {
        self.scale
    }

    /// The vertices that may start or end a path but not be passed through, in ascending order.
    pub fn zones(&self) -> &[u32] {
        &self.zones
    }

    /// Where trips start and end, in ascending order. In a TNTP file those are the nodes up to
    /// `<NUMBER OF ZONES>`, even if they may be passed through. Otherwise, and if the reader was
    /// given other [`zones`](Self::zones), they are the zones.
    pub fn centroids(&self) -> impl Iterator<Item = VertexId> + Clone {
        self.attributes.centroids(self.zones.iter().copied().map(VertexId))
    }

    /// The format that was read. Arrays count as a table, [`Format::Csv`], and an image as the file
    /// that it was made from.
    pub fn format(&self) -> Format {
        self.attributes.format
    }

    /// Whether the weights come from the file. If not, each is 1.
    pub fn is_weighted(&self) -> bool {
        self.attributes.is_weighted
    }

    /// The name of the column that the weights come from, if it has one.
    pub fn weight_column(&self) -> Option<&str> {
        self.attributes.weight_column()
    }

    /// The file's other columns, if they were [kept](crate::ReadOptions::keep_columns).
    pub fn columns(&self) -> &[Column] {
        self.attributes.columns()
    }

    /// The one of the [`columns`](Self::columns) that has this name, or this position in the file
    /// from 1. `None` if it is the column of the weights.
    ///
    /// # Errors
    /// If no such column was kept, or several could be meant.
    pub fn column(&self, name: &str) -> Result<Option<&Column>, ReadError> {
        self.attributes.column(name)
    }

    /// How many turns are banned or have a penalty, from a map or [a table](crate::read_turns).
    pub fn turn_rule_count(&self) -> usize {
        self.attributes.turns().map_or(0, |turns| turns.rules.len())
    }

    /// What the file calls the edge at a position: the id of its OpenStreetMap way, which other edges
    /// may share, or the `link_id` of its row.
    pub fn label(&self, edge: EdgeId) -> Option<&str> {
        self.attributes.label(edge)
    }

    /// The positions of all the edges that have one of these [labels](Self::label), in ascending order.
    ///
    /// # Errors
    /// If no edge has one of them.
    pub fn labelled(&self, labels: &[impl AsRef<str>]) -> Result<Vec<EdgeId>, ReadError> {
        self.attributes.labelled(labels)
    }

    /// Where the vertices lie, if the file or [the caller](Self::with_coordinates) has said.
    pub fn coordinates(&self) -> Option<&Coordinates> {
        self.attributes.coordinates()
    }

    /// What the user should be told.
    pub fn notices(&self) -> &[Notice] {
        &self.notices
    }

    #[inline]
    fn expect_edge(&self, at: usize) {
        assert!(at < self.len(), "there is no edge {at} among {}", self.len());
    }
}
