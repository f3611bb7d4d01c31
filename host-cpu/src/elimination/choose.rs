//! Chooses the vertices for a round.

use crate::arcs::Arcs;

/// A vertex that would need more shortcuts than this stays in the core.
const MOST_SHORTCUTS: u64 = 1 << 12;

/// Marks each vertex that is cheaper to eliminate than all its neighbours, and than most others.
pub(super) fn choose(graph: Arcs<'_, u64>, names: &[u32], in_degrees: &[u32]) -> Vec<bool> {
    let keys: Vec<u64> = (0..names.len())
        .map(|vertex| {
            let shortcuts = u64::from(in_degrees[vertex]) * graph.slots(vertex).len() as u64;
            shortcuts.min(MOST_SHORTCUTS + 1) << 32 | u64::from(scramble(names[vertex]))
        })
        .collect();

    let mut sample: Vec<u64> =
        crate::profile::spread(keys.len(), 255).map(|at| keys[at] >> 32).collect();
    sample.sort_unstable();
    let typical = sample
        .get((sample.len() as f64 * 0.7) as usize)
        .map_or(0, |&typical| typical.min(MOST_SHORTCUTS));

    let mut chosen: Vec<bool> = keys.iter().map(|key| key >> 32 <= typical).collect();
    for (tail, &key) in keys.iter().enumerate() {
        for &head in graph.heads_of(tail) {
            let head = head as usize;
            chosen[std::hint::select_unpredictable(key < keys[head], head, tail)] = false;
        }
    }
    chosen
}

/// A bijection that breaks ties, so that a chain loses a share of its vertices in each round and
/// not just its first.
fn scramble(name: u32) -> u32 {
    let mixed = name.wrapping_mul(0x9E37_79B1);
    (mixed ^ mixed >> 15).wrapping_mul(0x85EB_CA6B)
}
