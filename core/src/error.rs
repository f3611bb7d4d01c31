//! Everything that can go wrong, with the place and the cause.

use core::fmt;

use crate::{EdgeId, ImageFault, VertexId};

/// Why a call was refused. Whatever it was called on stays usable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Error {
    /// The graph has no such vertex.
    UnknownVertex {
        /// The vertex asked for.
        vertex: VertexId,
        /// How many the graph has.
        vertex_count: usize,
    },
    /// The graph has no such edge.
    UnknownEdge(EdgeId),
    /// A buffer cannot hold what it must.
    TooSmall {
        /// Which one.
        buffer: Buffer,
        /// A length that is enough, or `usize::MAX` if none is.
        needed: usize,
        /// Its length.
        capacity: usize,
    },
    /// An array that needs one entry per edge or per vertex has another length.
    WrongLength {
        /// Which one.
        buffer: Buffer,
        /// The length that it must have.
        expected: usize,
        /// Its length.
        found: usize,
    },
    /// The offsets do not rise from 0 to the number of edges without ever falling.
    BadOffset {
        /// The position of the first that is out of place.
        position: usize,
    },
    /// An edge leads to a vertex that the graph has not.
    BadHead {
        /// The edge's position in the array of heads.
        position: usize,
        /// Where it leads.
        head: VertexId,
    },
    /// The vertices or the edges are too many for 32-bit ids.
    TooManyIds,
    /// No path leads to this target.
    Unreachable(VertexId),
    /// This target's cost is saturated, so the row does not tell which path is cheapest.
    Saturated(VertexId),
    /// This target is not within the row's cutoff.
    BeyondCutoff(VertexId),
    /// The row is not the cheapest costs from its sources.
    WrongRow(Flaw),
    /// The row is from several sources, and has the target's cost from another than the one asked
    /// for.
    NearerSource {
        /// Where a path of the target's cost starts: a source, or a vertex that one reaches at no
        /// cost, since the row does not tell them apart.
        source: VertexId,
        /// The target.
        target: VertexId,
    },
    /// A plan was given another map than the one that it was started on, or one that has lost its next edge.
    MapChanged,
    /// The grid has no such cell.
    UnknownCell {
        /// The column asked for.
        x: u16,
        /// The row asked for.
        y: u16,
        /// How many columns the grid has.
        width: u16,
        /// How many rows it has.
        height: u16,
    },
    /// An image is damaged, cannot be read, or lacks what was asked for.
    Image(ImageFault),
}

/// What is wrong with a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Flaw {
    /// This source's cost is not 0.
    SourceNotZero(VertexId),
    /// An edge offers its head a lower cost than the row gives it.
    Improvable {
        /// The edge.
        edge: EdgeId,
        /// Where it starts.
        tail: VertexId,
        /// The vertex whose cost is too high.
        head: VertexId,
    },
    /// No path has the cost that the row gives this vertex.
    Unfounded(VertexId),
    /// Its costs were still falling after a round for each vertex.
    Unsettled,
}

/// The arrays that an [`Error`] can name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Buffer {
    /// A graph's vertices or their offsets, or a planner's entry for each vertex.
    Vertices,
    /// A graph's edges, or their heads.
    Edges,
    /// A graph's weights.
    Weights,
    /// A graph's edge ids.
    EdgeIds,
    /// The words of an [`EdgeSet`](crate::EdgeSet).
    EdgeSet,
    /// A row of costs.
    Costs,
    /// The kernels' updating costs.
    UpdatingCosts,
    /// The kernels' mask.
    Mask,
    /// The priority queue.
    Queue,
    /// The vertices that the queue's index type can number.
    QueueIndex,
    /// A [`Stack`](crate::Stack).
    Stack,
    /// The marks of a walk.
    Marks,
    /// The array that receives an answer.
    Results,
    /// A guided search's frontier, which most often needs far less than is sure to be enough.
    Frontier,
    /// The bytes of a [`Grid`](crate::Grid).
    Bitmap,
    /// The costs of a grid's cells.
    CellCosts,
    /// The slots of an [`ImageRouter`](crate::ImageRouter).
    RouteSlots,
    /// The values that a skim sums, by edge.
    Values,
    /// The amounts of some trips.
    Amounts,
}

impl Buffer {
    /// The first `needed` entries of a lent slice.
    ///
    /// # Errors
    /// [`Error::TooSmall`], naming this buffer, if it has fewer.
    #[inline]
    pub fn take<T>(self, slice: &mut [T], needed: usize) -> Result<&mut [T], Error> {
        let capacity = slice.len();
        slice.get_mut(..needed).ok_or(Error::TooSmall { buffer: self, needed, capacity })
    }

    #[inline]
    pub(crate) const fn expect_length(self, expected: usize, found: usize) -> Result<(), Error> {
        if expected == found {
            Ok(())
        } else {
            Err(Error::WrongLength { buffer: self, expected, found })
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::UnknownVertex { vertex, vertex_count } => {
                write!(f, "no vertex {vertex}: the graph has {vertex_count}, numbered from 0")
            }
            Self::UnknownEdge(edge) => write!(f, "the graph has no edge {edge}"),
            Self::TooSmall { buffer: Buffer::Frontier, needed, capacity } => write!(
                f,
                "the frontier is full at {capacity}: it needs more room, and at most {needed}"
            ),
            Self::TooSmall { buffer, needed, capacity } => {
                write!(f, "the {buffer} has room for {capacity} and needs {needed}")
            }
            Self::WrongLength { buffer, expected, found } => {
                write!(f, "the {buffer} has {found} entries and must have {expected}")
            }
            Self::BadOffset { position } => write!(
                f,
                "offset {position} is out of place: offsets rise from 0 to the number of edges"
            ),
            Self::BadHead { position, head } => {
                write!(f, "the edge at position {position} leads to the unknown vertex {head}")
            }
            Self::TooManyIds => f.write_str("the graph is too large for 32-bit ids"),
            Self::Unreachable(vertex) => write!(f, "no path leads to vertex {vertex}"),
            Self::Saturated(vertex) => {
                write!(f, "the cost of vertex {vertex} is too large for the cost type")
            }
            Self::BeyondCutoff(vertex) => write!(f, "vertex {vertex} is not within the cutoff"),
            Self::Image(fault) => fault.fmt(f),
            Self::WrongRow(flaw) => write!(f, "the row is wrong: {flaw}"),
            Self::NearerSource { source, target } if source == target => {
                write!(f, "vertex {target} has cost 0, so it is another source or the row is wrong")
            }
            Self::NearerSource { source, target } => write!(
                f,
                "the row is from several sources, and the cost of vertex {target} is from vertex {source}"
            ),
            Self::MapChanged => f.write_str(
                "the map has changed since the plan, or is not the map that was planned on",
            ),
            Self::UnknownCell { x, y, width, height } => {
                write!(f, "no cell ({x}, {y}): the grid is {width} by {height}, numbered from 0")
            }
        }
    }
}

impl fmt::Display for Flaw {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::SourceNotZero(source) => write!(f, "the cost of source {source} is not 0"),
            Self::Improvable { edge, tail, head } => {
                write!(f, "edge {edge}, from vertex {tail}, lowers the cost of vertex {head}")
            }
            Self::Unfounded(vertex) => write!(f, "no path to vertex {vertex} has its cost"),
            Self::Unsettled => f.write_str("costs still fall after a round for each vertex"),
        }
    }
}

impl fmt::Display for Buffer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Vertices => "vertex array",
            Self::Edges => "edge array",
            Self::Weights => "weight array",
            Self::EdgeIds => "edge id array",
            Self::EdgeSet => "edge set's word array",
            Self::Costs => "cost array",
            Self::UpdatingCosts => "updating cost array",
            Self::Mask => "mask array",
            Self::Queue => "queue",
            Self::QueueIndex => "queue's index type",
            Self::RouteSlots => "route slot array",
            Self::Values => "list of values",
            Self::Amounts => "list of amounts",
            Self::Stack => "stack",
            Self::Marks => "mark array",
            Self::Results => "result array",
            Self::Frontier => "frontier",
            Self::Bitmap => "bitmap",
            Self::CellCosts => "cell cost array",
        })
    }
}

impl core::error::Error for Error {}

impl From<Flaw> for Error {
    fn from(flaw: Flaw) -> Self {
        Self::WrongRow(flaw)
    }
}
