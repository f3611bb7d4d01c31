//! Tells "too large for the lane" from "unreachable", which the sweeps merge.
//!
//! If a target can be reached but its cost is too large, then some arc on the way to it *leaves*: it
//! leads from a cost that the lane holds to one that it does not.

use fearless_simd::prelude::*;
use minplus_host::vectorize;

use super::climb::Climb;
use super::core::PIECE;
use super::job::Job;
use super::pull::Stretch;
use crate::line::{Lane, Line};

/// Whether no arc can leave, given the `largest` cost that any line holds.
pub(super) fn leaves_room<T: Lane>(job: &Job<'_>, largest: u64) -> bool {
    // Where every vertex has its true cost, the graph's own edges will do for the argument.
    let is_whole = job.selection.descent().is_whole();
    let heaviest = if is_whole { job.context.heaviest() } else { u64::MAX };
    largest.saturating_add(heaviest.min(job.layout.heaviest_arc)) < T::WIDTH.far()
}

pub(super) fn leaves_climb<T: Lane>(
    job: &Job<'_>,
    climb: &mut Climb<Line>,
    core: &mut [Line],
) -> bool {
    let upward = job.layout.upward(job.context.graph).shape();
    vectorize!(job.context.instructions, simd => {
        for at in 0..climb.ranks.len() {
            let tail = climb.cells[at];
            for &head in upward.heads_of(climb.ranks[at] as usize) {
                if leaves::<T, _>(simd, &tail, climb.cell_of(job, head as usize, core)) {
                    return true;
                }
            }
        }
        false
    })
}

pub(super) fn leaves_core<T: Lane>(job: &Job<'_>, lines: &[Line]) -> bool {
    let core = &job.layout.core;
    (0..core.piece_count()).any(|piece| {
        let (stretches, tails) = (core.stretches(piece), core.tails(piece..piece + 1));
        any_leaves::<T>(job, stretches, tails, lines, piece * PIECE)
    })
}

/// Of the band that has just been swept.
pub(super) fn leaves_band<T: Lane>(job: &Job<'_>, band: usize, lines: &[Line]) -> bool {
    let descent = job.selection.descent();
    let (stretches, arcs) = descent.band(band);
    any_leaves::<T>(job, stretches, &descent.tails[arcs], lines, descent.band_start)
}

/// The heads' lines begin at `first`.
fn any_leaves<T: Lane>(
    job: &Job<'_>,
    stretches: &[Stretch],
    tails: &[u32],
    lines: &[Line],
    first: usize,
) -> bool {
    let (mut heads, mut tails) = (lines[first..].iter(), tails);
    vectorize!(job.context.instructions, simd => {
        for stretch in stretches {
            for head in heads.by_ref().take(stretch.len as usize) {
                let own;
                (own, tails) = tails.split_at(stretch.degree as usize);
                if head.load::<T, _>(simd).simd_eq(T::FAR).any_true() {
                    for &tail in own {
                        if leaves::<T, _>(simd, &lines[tail as usize], head) {
                            return true;
                        }
                    }
                }
            }
        }
        false
    })
}

#[inline(always)]
fn leaves<T: Lane, S: Simd>(simd: S, tail: &Line, head: &Line) -> bool {
    let (tail, head) = (tail.load::<T, S>(simd), head.load::<T, S>(simd));
    (!tail.simd_eq(T::FAR) & head.simd_eq(T::FAR)).any_true()
}
