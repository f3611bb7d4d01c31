//! What a file may hold. Past these, reading fails with [`Limit`](crate::ReadErrorKind::Limit).

use crate::error::{Result, counted, fault};

/// The most vertices. Splitting each in two, as zones need, still fits 32 bits.
pub const VERTICES: u32 = 1_000_000_000;

/// The most edges. Taking each both ways still fits 32 bits.
pub const EDGES: u32 = 2_000_000_000;

/// The most vertices that a header may declare beyond two for each edge.
///
/// Every vertex costs a search memory, so a file of a few bytes must not be able to claim gigabytes.
pub const SPARE_VERTICES: u32 = 50_000_000;

/// The most zones that a header may declare beyond two for each edge. Each takes memory to read.
pub const SPARE_ZONES: u32 = 100_000;

/// The most bytes in a line, or in a row whose quoted cells span lines.
pub const LINE_BYTES: usize = 16 << 20;

/// The most columns in a table.
pub const COLUMNS: usize = 16_384;

/// The most edges that one turn restriction may span.
pub const TURN_EDGES: usize = 256;

/// The most nodes in one road of a map. OpenStreetMap itself allows 2,000.
pub const WAY_NODES: usize = 100_000;

/// The most decimal places in a [`Scale`](crate::Scale).
pub const DECIMALS: u32 = 60;

/// Checks the size that a header declares.
pub(crate) fn check_size(vertices: u64, edges: u64) -> Result<()> {
    Err(if vertices > u64::from(VERTICES) {
        fault!(Limit, "{vertices} vertices pass the limit of {VERTICES}")
    } else if edges > u64::from(EDGES) {
        fault!(Limit, "{edges} edges pass the limit of {EDGES}")
    } else if vertices > 2 * edges + u64::from(SPARE_VERTICES) {
        let (edges, limit) = (counted(edges, "edge"), SPARE_VERTICES);
        fault!(Limit, "{vertices} vertices for {edges} pass the limit of {limit} isolated vertices")
    } else {
        return Ok(());
    })
}
