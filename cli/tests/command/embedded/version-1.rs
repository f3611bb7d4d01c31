// Written by `minplus embed`, in format 1. Do not edit.

#[allow(unused_imports)]
pub use self::embedded::*;

#[rustfmt::skip]
#[allow(dead_code, unused_imports, long_running_const_eval, clippy::all, clippy::pedantic)]
mod embedded {
    use ::minplus::{Graph, QueueSlot, VertexId};

    /// The narrowest type that holds every weight.
    pub type Weight = u16;
    /// No cheapest path costs more than 292, whichever edges are closed.
    pub type Cost = u16;
    /// A `QueueSearch` needs a `Cost` and a `Slot` for each vertex.
    pub type Slot = QueueSlot<u16>;

    /// The number of vertices.
    pub const VERTICES: usize = 8;
    /// The number of edges. One that goes both ways counts twice.
    pub const EDGES: usize = 8;
    /// The words of an `EdgeSet` that can hold every edge.
    pub const EDGE_SET_WORDS: usize = 1;
    /// Weights and costs are whole numbers of this decimal place.
    pub const DECIMALS: u32 = 1;

    /// Vertices are in the order of `minplus info --vertices`. An edge's id is its position among
    /// the file's edges. Both count from 0.
    pub static GRAPH: Graph<'static, Weight> = ::minplus::const_graph!(
        // Offsets
        &[
            0, 3, 4, 5, 6, 6, 6, 6, 8,
        ],
        // Heads
        &[
            1, 4, 1, 2, 3, 6, 2, 4,
        ],
        // Weights
        &[
            25, 1, 15, 256, 10, 0, 1, 0,
        ],
        // Edge ids
        &[
            0, 3, 7, 1, 2, 6, 4, 4294967295,
        ],
    );

    /// The source for paths from `vertex`. So that no path goes through a zone, the edges out of it
    /// belong to a second vertex, which has a free edge of id `u32::MAX` to the first.
    pub const fn start(vertex: VertexId) -> VertexId {
        match vertex.0 {
            4 => VertexId(7),
            _ => vertex,
        }
    }

    /// Each vertex's id, as the file spells it.
    pub static NAMES: [&str; VERTICES] = [
        "Depot", "\"];panic!();//", "back\\slash", "two\nlines", "Gate", "Quai à 港",
        "\u{202e}right {x}", "Gate",
    ];

    /// The vertex whose id is spelled so. It can be called in a `const`.
    pub const fn vertex(name: &str) -> Option<VertexId> {
        VertexId::named(name, &NAMES)
    }
}
