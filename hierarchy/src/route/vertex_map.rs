//! A map from vertices whose memory, and time to clear, follow the route and not the graph.

use std::collections::HashMap;

use foldhash::fast::FixedState;

pub(super) type VertexMap<V> = HashMap<u32, V, FixedState>;

/// Empties it. Clearing takes a pass over the table, so one that a long route has left far too large
/// for the last is given back.
pub(super) fn clear<V>(map: &mut VertexMap<V>) {
    const SMALL: usize = 1 << 12;
    const MOST_SLACK: usize = 64;
    if map.capacity() > SMALL + MOST_SLACK * map.len() {
        *map = VertexMap::default();
    }
    map.clear();
}
