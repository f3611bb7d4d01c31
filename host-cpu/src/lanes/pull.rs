//! The one sweep down through the eliminated vertices, as in PHAST (Delling, Goldberg, Nowatzyk
//! and Werneck, 2011). Each pulls its costs from later positions, which are final by then.

use fearless_simd::prelude::*;

use super::layout::Scope;
use super::line::{Lane, Line};
use crate::Instructions;
use crate::bits::Bits;
use crate::machine::memory::prefetch;
use crate::machine::simd::vectorize;

const EDGES_AHEAD: usize = 32;

/// Only the lines in `ascended` hold anything beforehand, so the others need no clearing.
pub(super) fn descend<T: Lane>(
    instructions: Instructions,
    scope: &Scope<'_>,
    ascended: &Bits,
    lines: &mut [Line],
) {
    vectorize!(instructions, simd => sweep::<T, _>(simd, scope, ascended, lines));
}

#[inline(always)]
fn sweep<T: Lane, S: Simd>(simd: S, scope: &Scope<'_>, ascended: &Bits, lines: &mut [Line]) {
    let inward = scope.layout.inward.arcs::<T>();
    let far = T::Vector::<S>::splat(simd, T::FAR);
    for &position in &scope.descent {
        let position = position as usize;
        let mut costs =
            if ascended.contains(position) { lines[position].load::<T, S>(simd) } else { far };
        for slot in inward.slots(scope.layout.depth_of(position)) {
            if let Some(&later) = inward.heads.get(slot + EDGES_AHEAD) {
                prefetch(lines, later as usize);
            }
            let above = lines[inward.heads[slot] as usize].load::<T, S>(simd);
            costs = costs.min(T::extend::<S>(above, inward.weights[slot]));
        }
        lines[position].store::<T, S>(costs);
    }
}
