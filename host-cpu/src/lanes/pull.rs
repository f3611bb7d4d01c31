//! Sweeps in which each vertex pulls its costs in over its in-edges. A pull only reads at random,
//! so it takes less than half the time of a push, but it cannot skip an edge whose tail is idle.

use fearless_simd::prelude::*;

use super::layout::Scope;
use super::reverse::{Reversed, Stretch};
use crate::Instructions;
use crate::bits::Bits;
use crate::line::{Lane, Line};
use crate::machine::memory::prefetch;
use crate::machine::simd::vectorize;
use crate::schedule::{Halt, Schedule};

pub(super) const EDGES_AHEAD: usize = 96;
const VERTICES_AHEAD: usize = 16;
const POLL_WORK: usize = 1 << 20;

/// The one sweep down through the eliminated vertices, as in PHAST (Delling, Goldberg, Nowatzyk
/// and Werneck, 2011). Each pulls from later positions, which are final by then.
///
/// Only the lines in `ascended` hold anything beforehand, so the others need no clearing.
pub(super) fn descend<T: Lane>(
    instructions: Instructions,
    scope: &Scope<'_>,
    ascended: &Bits,
    lines: &mut [Line],
) {
    let inward = scope.layout.inward.arcs::<T>();
    vectorize!(instructions, simd => {
        let far = T::Vector::splat(simd, T::FAR);
        for &position in &scope.descent {
            let position = position as usize;
            let costs =
                if ascended.contains(position) { lines[position].load::<T, _>(simd) } else { far };
            let slots = inward.slots(scope.layout.depth_of(position));
            let tails = &inward.heads[slots.clone()];
            let ahead = inward.heads.get(slots.start + EDGES_AHEAD..slots.end + EDGES_AHEAD);
            let costs = pull(simd, costs, tails, &inward.weights[slots], ahead.unwrap_or(tails), lines);
            lines[position].store::<T, _>(costs);
        }
    });
}

/// One sweep over the core, which leaves in `changed` the positions whose lines it has lowered.
pub(super) fn sweep_core<T: Lane>(
    instructions: Instructions,
    core: &Reversed,
    lines: &mut [Line],
    changed: &mut Bits,
    cutoff: T,
    schedule: &Schedule<'_>,
) -> Result<(), Halt> {
    changed.clear();
    let mut work = 0;
    for stretch in core.stretches::<T>() {
        vectorize!(instructions, simd => sweep_stretch(simd, &stretch, lines, changed, cutoff));
        work += stretch.positions.len() * stretch.degree;
        if work >= POLL_WORK {
            work = 0;
            schedule.poll()?;
        }
    }
    Ok(())
}

#[inline(always)]
fn sweep_stretch<T: Lane, S: Simd>(
    simd: S,
    &Stretch { positions, degree, tails, weights }: &Stretch<'_, T>,
    lines: &mut [Line],
    changed: &mut Bits,
    cutoff: T,
) {
    let ahead = tails[EDGES_AHEAD..].chunks_exact(degree);
    let edges = tails.chunks_exact(degree).zip(weights.chunks_exact(degree)).zip(ahead);
    for (at, (&position, ((tails, weights), ahead))) in positions.iter().zip(edges).enumerate() {
        if let Some(&later) = positions.get(at + VERTICES_AHEAD) {
            prefetch(lines, later as usize);
        }
        let before = lines[position as usize].load::<T, S>(simd);
        let mut after = pull(simd, before, tails, weights, ahead, lines);
        if cutoff < T::FAR {
            after = after.simd_le(cutoff).select(after, before);
        }
        lines[position as usize].store::<T, S>(after);
        changed.insert_if(position as usize, T::differ(simd, before, after));
    }
}

/// Lowers `costs` by some edges, and prefetches the lines of the tails that lie `ahead`.
#[inline(always)]
fn pull<T: Lane, S: Simd>(
    simd: S,
    mut costs: T::Vector<S>,
    tails: &[u32],
    weights: &[T],
    ahead: &[u32],
    lines: &[Line],
) -> T::Vector<S> {
    for ((&tail, &weight), &later) in tails.iter().zip(weights).zip(ahead) {
        prefetch(lines, later as usize);
        costs = costs.min(T::extend::<S>(lines[tail as usize].load::<T, S>(simd), weight));
    }
    costs
}
