// Written by `minplus embed`, in format 1. Do not edit.

#[allow(unused_imports)]
pub use self::embedded::*;

#[rustfmt::skip]
#[allow(dead_code, unused_imports, long_running_const_eval, clippy::all, clippy::pedantic)]
mod embedded {
    use ::minplus::{Graph, QueueSlot, VertexId};

    /// The narrowest type that holds every weight.
    pub type Weight = u8;
    /// No cheapest path costs more than 95, whichever edges are closed.
    pub type Cost = u16;
    /// A `QueueSearch` needs a `Cost` and a `Slot` for each vertex.
    pub type Slot = QueueSlot<u16>;

    /// The number of vertices.
    pub const VERTICES: usize = 10;
    /// The number of edges. One that goes both ways counts twice.
    pub const EDGES: usize = 15;
    /// The words of an `EdgeSet` that can hold every edge.
    pub const EDGE_SET_WORDS: usize = 1;
    /// Weights and costs are whole numbers of this decimal place.
    pub const DECIMALS: u32 = 1;

    /// Vertices are in the order of `minplus info --vertices`. An edge's id is its position among
    /// the file's edges. Both count from 0.
    pub static GRAPH: Graph<'static, Weight> = ::minplus::const_graph!(
        // Offsets
        &[
            0, 0, 0, 0, 1, 2, 2, 4, 8, 11, 15,
        ],
        // Heads
        &[
            4, 9, 8, 0, 2, 3, 5, 1, 1, 3, 5, 1, 2, 3, 5,
        ],
        // Weights
        &[
            10, 10, 10, 0, 10, 10, 20, 0, 0, 10, 25, 0, 10, 10, 20,
        ],
        // Edge ids
        &[
            3, 4, 0, 4294967295, 1, 2, 5, 4294967295, 4294967295, 2, 5, 4294967295, 1, 2, 5,
        ],
    );

    /// The source for paths from `vertex`. So that no path goes through a zone, the edges out of it
    /// belong to a second vertex, which has a free edge of id `u32::MAX` to the first.
    pub const fn start(vertex: VertexId) -> VertexId {
        match vertex.0 {
            0 => VertexId(6),
            1 => VertexId(7),
            _ => vertex,
        }
    }

    /// The file's own vertex for one of a path's. A junction with turn rules has a `start` as a zone
    /// does, and further vertices that paths pass through, each with a free edge to the first.
    pub const fn junction(vertex: VertexId) -> VertexId {
        match vertex.0.checked_sub(6) {
            Some(added) if (added as usize) < JUNCTIONS.len() => VertexId(JUNCTIONS[added as usize]),
            _ => vertex,
        }
    }

    static JUNCTIONS: [u32; VERTICES - 6] = [
        0, 1, 1, 1,
    ];

    /// Each vertex's id, as the file spells it.
    pub static NAMES: [&str; VERTICES] = [
        "West", "Cross", "North", "East", "Ring", "South", "West", "Cross", "Cross", "Cross",
    ];

    /// The vertex whose id is spelled so. It can be called in a `const`.
    pub const fn vertex(name: &str) -> Option<VertexId> {
        VertexId::named(name, &NAMES)
    }
}
