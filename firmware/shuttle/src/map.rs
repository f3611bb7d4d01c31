// Written by `minplus embed`, in format 1. Do not edit.

#[allow(unused_imports)]
pub use self::embedded::*;

#[rustfmt::skip]
#[allow(dead_code, unused_imports, long_running_const_eval, clippy::all, clippy::pedantic)]
mod embedded {
    use ::minplus::{Graph, QueueSlot, VertexId};

    /// The narrowest type that holds every weight.
    pub type Weight = u16;
    /// No cheapest path costs more than 10690, whichever edges are closed.
    pub type Cost = u16;
    /// A `QueueSearch` needs a `Cost` and a `Slot` for each vertex.
    pub type Slot = QueueSlot<u16>;

    /// The number of vertices.
    pub const VERTICES: usize = 33;
    /// The number of edges. One that goes both ways counts twice.
    pub const EDGES: usize = 84;
    /// The words of an `EdgeSet` that can hold every edge.
    pub const EDGE_SET_WORDS: usize = 2;
    /// Weights and costs are whole numbers of this decimal place.
    pub const DECIMALS: u32 = 0;

    /// Vertices are in the order of `minplus info --vertices`. An edge's id is its position among
    /// the file's edges. Both count from 0.
    pub static GRAPH: Graph<'static, Weight> = ::minplus::const_graph!(
        // Offsets
        &[
            0, 3, 6, 8, 12, 14, 18, 20, 22, 24, 26, 28, 30, 34, 36, 39, 42, 44, 46, 50, 52, 55, 58,
            60, 62, 66, 68, 71, 73, 75, 77, 80, 82, 84,
        ],
        // Heads
        &[
            1, 2, 4, 0, 6, 3, 0, 3, 2, 10, 1, 15, 0, 5, 4, 7, 8, 12, 1, 7, 6, 5, 5, 9, 8, 14, 3, 11,
            10, 12, 11, 13, 5, 18, 12, 14, 13, 9, 20, 16, 3, 21, 15, 17, 16, 18, 17, 19, 12, 24, 18,
            20, 19, 14, 26, 22, 15, 27, 21, 23, 22, 24, 23, 25, 18, 30, 24, 26, 25, 20, 32, 28, 21,
            27, 29, 28, 30, 29, 31, 24, 30, 32, 31, 26,
        ],
        // Weights
        &[
            350, 200, 600, 350, 250, 320, 200, 420, 420, 250, 320, 350, 600, 380, 380, 240, 280,
            300, 250, 260, 260, 240, 280, 280, 280, 320, 250, 240, 240, 240, 240, 240, 300, 350,
            240, 280, 280, 320, 350, 260, 350, 350, 260, 240, 240, 250, 250, 260, 350, 320, 260,
            260, 260, 350, 300, 250, 350, 320, 250, 240, 240, 260, 260, 250, 320, 350, 250, 240,
            240, 300, 300, 260, 320, 260, 260, 260, 250, 250, 250, 350, 250, 260, 260, 300,
        ],
        // Edge ids
        &[
            0, 1, 3, 0, 5, 30, 1, 2, 2, 10, 30, 31, 3, 4, 4, 7, 8, 34, 5, 6, 6, 7, 8, 9, 9, 38, 10,
            11, 11, 12, 12, 13, 34, 35, 13, 14, 14, 38, 39, 15, 31, 32, 15, 16, 16, 17, 17, 18, 35,
            36, 18, 19, 19, 39, 40, 20, 32, 33, 20, 21, 21, 22, 22, 23, 36, 37, 23, 24, 24, 40, 41,
            25, 33, 25, 26, 26, 27, 27, 28, 37, 28, 29, 29, 41,
        ],
    );

    /// Each vertex's id, as the file spells it.
    pub static NAMES: [&str; VERTICES] = [
        "Dock", "A1", "Charger", "B1", "Packing", "A4", "A2", "A3", "A5", "A6", "B2", "B3", "B4",
        "B5", "B6", "C1", "C2", "C3", "C4", "C5", "C6", "D1", "D2", "D3", "D4", "D5", "D6", "E1",
        "E2", "E3", "E4", "E5", "E6",
    ];

    /// The vertex whose id is spelled so. It can be called in a `const`.
    pub const fn vertex(name: &str) -> Option<VertexId> {
        VertexId::named(name, &NAMES)
    }
}
