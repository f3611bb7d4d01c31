//! Orders the core so that few sweeps settle it.
//!
//! One sweep carries a cost along a path for as long as its edges lead forward in the order. Most
//! cheapest paths enter a vertex by the same light edge, so that edge's tail gets the *stage* before the
//! vertex's own. On random graphs that saves a third of the sweeps.

use bytemuck::Pod;
use minplus_core::Weight;
use minplus_host::arcs::Arcs;
use minplus_host::memory::{Grow, OutOfMemory, filled, prefetch, zeroed};
use minplus_host::sort::counting_sort;
use minplus_host::threads::in_parallel;
use minplus_host::words::largest;

/// After the last stage comes the first again, so one such edge in this many leads backward.
pub(super) const STAGES: usize = 32;
/// From this degree on, the end of a loop is a small part of its time.
const LARGE_DEGREE: usize = 63;
/// A thread takes so many vertices at a time.
const RUN: usize = 1 << 12;
/// A grandparent is prefetched this many vertices early, and a parent twice as early.
const VERTICES_AHEAD: usize = 8;
const UNKNOWN: u8 = u8::MAX;

/// The vertices by stage, and then by in-degree. `reversed` has their in-edges, and those with none come last.
pub(super) fn order<W: Weight + Pod>(
    reversed: Arcs<'_, W>,
    threads: usize,
) -> Result<Vec<u32>, OutOfMemory> {
    let stages = stages(&parents(reversed, threads)?)?;
    counting_sort(0..stages.len() as u32, |vertex| {
        let degree = reversed.slots(vertex as usize).len().min(LARGE_DEGREE);
        let stage = if degree == 0 { STAGES } else { stages[vertex as usize].into() };
        (stage * (LARGE_DEGREE + 1) + degree) as u32
    })
}

/// For each vertex, the one before it on the lightest walk of two edges that leads to it, or itself.
fn parents<W: Weight + Pod>(
    reversed: Arcs<'_, W>,
    threads: usize,
) -> Result<Vec<u32>, OutOfMemory> {
    let lightest = by_vertex(reversed.starts.len(), threads, |vertex| {
        let weights = reversed.weights[reversed.slots(vertex)].iter();
        // No path goes through a vertex with no way in.
        weights.copied().min().unwrap_or_else(largest)
    })?;
    by_vertex(reversed.starts.len(), threads, |vertex| {
        let mut best = (u64::MAX, vertex);
        for (tail, weight) in reversed.edges_of(vertex) {
            let walk = u64::saturating_add(lightest[tail].into(), weight.into());
            best = std::hint::select_unpredictable(walk < best.0, (walk, tail), best);
        }
        best.1 as u32
    })
}

fn by_vertex<T: Pod + Send>(
    vertex_count: usize,
    threads: usize,
    value: impl Fn(usize) -> T + Sync,
) -> Result<Vec<T>, OutOfMemory> {
    let mut values = zeroed(vertex_count)?;
    let threads = threads.min(vertex_count / RUN).max(1);
    in_parallel(threads, values.chunks_mut(RUN).enumerate(), |(run, values)| {
        values.iter_mut().zip(run * RUN..).for_each(|(slot, vertex)| *slot = value(vertex));
    });
    Ok(values)
}

/// Parents lead into cycles. Each is cut where it is first met.
fn stages(parents: &[u32]) -> Result<Vec<u8>, OutOfMemory> {
    let (mut stages, mut trail) = (filled(parents.len(), UNKNOWN)?, Vec::new());
    for mut vertex in 0..parents.len() {
        if let Some(later) = parents.get(vertex + VERTICES_AHEAD..=vertex + 2 * VERTICES_AHEAD) {
            prefetch(parents, later[VERTICES_AHEAD] as usize);
            prefetch(&stages, later[VERTICES_AHEAD] as usize);
            prefetch(parents, parents[later[0] as usize] as usize);
            prefetch(&stages, parents[later[0] as usize] as usize);
        }
        while stages[vertex] == UNKNOWN {
            stages[vertex] = 0;
            trail.try_push(vertex as u32)?;
            vertex = parents[vertex] as usize;
        }
        let mut stage = stages[vertex];
        while let Some(child) = trail.pop() {
            stage = (stage + 1) % STAGES as u8;
            stages[child as usize] = stage;
        }
    }
    Ok(stages)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ring_of_light_edges_is_swept_forward_whatever_its_numbers() {
        // Vertex v has a heavy edge from v + 1 and a light one from v + 7, around a ring of 20.
        let tails = Vec::from_iter((0..20).flat_map(|at| [(at + 1) % 20, (at + 7) % 20]));
        let (starts, weights) = (Vec::from_iter((0..40).step_by(2)), [9u8, 1].repeat(20));
        let order = order(Arcs { starts: &starts, heads: &tails, weights: &weights }, 1).unwrap();
        assert_eq!(order.len(), 20);
        assert!(order.windows(2).all(|two| two[0] == (two[1] + 7) % 20), "{order:?}");
    }
}
