//! Tells "too large for the lane" from "unreachable", which the sweeps merge.
//!
//! A lane has overflowed exactly when an edge leads from a cost that it holds to one that it
//! does not.

use fearless_simd::prelude::*;

use super::layout::Scope;
use crate::Instructions;
use crate::bits::Bits;
use crate::line::{Lane, Line};
use crate::machine::simd::vectorize;

/// Looks at every edge that the sweeps went along.
pub(super) fn has_overflowed<T: Lane>(
    instructions: Instructions,
    scope: &Scope<'_>,
    ascended: &Bits,
    lines: &[Line],
) -> bool {
    vectorize!(instructions, simd => any_edge_leaves::<T, _>(simd, scope, ascended, lines))
}

#[inline(always)]
fn any_edge_leaves<T: Lane, S: Simd>(
    simd: S,
    scope: &Scope<'_>,
    ascended: &Bits,
    lines: &[Line],
) -> bool {
    let layout = scope.layout;
    let (outward, inward) = (layout.outward.arcs::<T>(), layout.inward.arcs::<T>());
    let climbed = ascended.iter().take_while(|&position| position < layout.eliminated);
    for tail in climbed.chain(layout.eliminated..scope.vertex_count) {
        for &head in outward.heads_of(tail) {
            if leaves::<T, S>(simd, &lines[tail], &lines[head as usize]) {
                return true;
            }
        }
    }
    for &head in &scope.descent {
        for &tail in inward.heads_of(layout.depth_of(head as usize)) {
            if leaves::<T, S>(simd, &lines[tail as usize], &lines[head as usize]) {
                return true;
            }
        }
    }
    false
}

#[inline(always)]
fn leaves<T: Lane, S: Simd>(simd: S, tail: &Line, head: &Line) -> bool {
    let (tail, head) = (tail.load::<T, S>(simd), head.load::<T, S>(simd));
    (!tail.simd_eq(T::FAR) & head.simd_eq(T::FAR)).any_true()
}
