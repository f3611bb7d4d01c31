//! Chooses the vertices that a round contracts.

use std::hint::select_unpredictable;

use minplus_host::arcs::Arcs;
use minplus_host::memory::{OutOfMemory, collect};
use minplus_host::sample::spread;

/// A vertex that could need more shortcuts than this stays in the core.
const MOST_SHORTCUTS: u64 = 1 << 12;
/// Enough vertices to place a percentile, and few enough to sort in every round.
const SAMPLE_SIZE: usize = 255;
/// Vertices that need more shortcuts than this share of all wait for a later round, when they may
/// need fewer. A lower share makes for more rounds.
const ELIGIBLE_PERCENT: usize = 70;
/// From this mean degree on, one pass chooses few vertices and a round is dear,
const DENSE_DEGREE: usize = 7;
/// so there are this many, each among the vertices with no chosen neighbour (Luby, 1986).
const DENSE_PASSES: usize = 4;

/// Marks vertices of the overlay, no two of them neighbours, that need fewer shortcuts than most.
/// `vertices` has their numbers in the original graph, which break ties.
pub(super) fn independent_set(
    overlay: Arcs<'_, u64>,
    vertices: &[u32],
    in_degrees: &[u32],
) -> Result<Vec<bool>, OutOfMemory> {
    let keys = collect((0..vertices.len()).map(|at| {
        let shortcuts = u64::from(in_degrees[at]) * overlay.slots(at).len() as u64;
        shortcuts.min(MOST_SHORTCUTS + 1) << 32 | u64::from(scramble(vertices[at]))
    }))?;

    let mut sample = Vec::from_iter(spread(keys.len(), SAMPLE_SIZE).map(|at| keys[at] >> 32));
    sample.sort_unstable();
    let most_shortcuts = sample
        .get(sample.len() * ELIGIBLE_PERCENT / 100)
        .map_or(0, |&shortcuts| shortcuts.min(MOST_SHORTCUTS));

    let mut open = collect(keys.iter().map(|key| key >> 32 <= most_shortcuts))?;
    let mut chosen = least_among(overlay, &keys, &open)?;
    if overlay.heads.len() >= DENSE_DEGREE * keys.len() {
        for _ in 1..DENSE_PASSES {
            close_around(overlay, &chosen, &mut open);
            let more = least_among(overlay, &keys, &open)?;
            chosen.iter_mut().zip(more).for_each(|(is_chosen, is_new)| *is_chosen |= is_new);
        }
    }
    Ok(chosen)
}

/// Marks each `open` vertex whose key is less than those of all its open neighbours.
fn least_among(
    overlay: Arcs<'_, u64>,
    keys: &[u64],
    open: &[bool],
) -> Result<Vec<bool>, OutOfMemory> {
    let mut least = collect(open.iter().copied())?;
    for (tail, &key) in keys.iter().enumerate().filter(|&(tail, _)| open[tail]) {
        for head in overlay.heads_of(tail).iter().map(|&head| head as usize) {
            least[select_unpredictable((key < keys[head]) | !open[head], head, tail)] = false;
        }
    }
    Ok(least)
}

/// Takes the chosen vertices and their neighbours out of `open`.
fn close_around(overlay: Arcs<'_, u64>, chosen: &[bool], open: &mut [bool]) {
    for (tail, &is_chosen) in chosen.iter().enumerate() {
        let mut heads = overlay.heads_of(tail).iter().map(|&head| head as usize);
        if is_chosen {
            heads.chain([tail]).for_each(|vertex| open[vertex] = false);
        } else if open[tail] {
            open[tail] = !heads.any(|head| chosen[head]);
        }
    }
}

/// A bijection that breaks ties, so that a chain loses a share of its vertices in each round and
/// not just its first.
fn scramble(vertex: u32) -> u32 {
    let mixed = vertex.wrapping_mul(0x9E37_79B1);
    (mixed ^ mixed >> 15).wrapping_mul(0x85EB_CA6B)
}
