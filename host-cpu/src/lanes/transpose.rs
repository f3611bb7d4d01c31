//! Turns lines, which hold a vertex's costs, into rows, which hold a source's.

use std::ops::Range;

use fearless_simd::prelude::*;
use minplus_host::memory::prefetch;
use minplus_host::simd::Instructions;
use minplus_host::vectorize;

use crate::line::{LINE_BYTES, Lane, Line, Width};

/// The most words in a quarter of a line.
const MOST_SIDE: usize = 16;
/// A line is prefetched this many columns early, as the order of the sweeps scatters them.
const COLUMNS_AHEAD: usize = 64;

/// How many lines a row takes. It is odd, so that the rows do not all fall in one cache set.
pub(super) fn row_stride(width: Width, column_count: usize) -> usize {
    column_count.div_ceil(width.lane_count()) | 1
}

/// Writes some `lanes` of the lines at `columns` into `rows`.
pub(super) fn transpose<T: Lane>(
    instructions: Instructions,
    lines: &[Line],
    columns: &[u32],
    lanes: Range<usize>,
    rows: &mut [Line],
) {
    let stride = row_stride(T::WIDTH, columns.len());
    vectorize!(instructions, simd => {
        let (side, mut sources) = (T::COUNT / 4, [&Line::ZERO; LINE_BYTES]);
        // A tile has a line's worth of columns, so each line of each row is written whole.
        for (tile, own) in columns.chunks(T::COUNT).enumerate() {
            let ahead = columns.get(tile * T::COUNT + COLUMNS_AHEAD..).unwrap_or_default();
            for (at, (source, &line)) in sources.iter_mut().zip(own).enumerate() {
                if let Some(&later) = ahead.get(at) {
                    prefetch(lines, later as usize);
                }
                *source = &lines[line as usize];
            }
            for quarter in lanes.start / side..lanes.end.div_ceil(side) {
                let mut squares = [[T::Quarter::splat(simd, T::FAR); MOST_SIDE]; 4];
                for (square, sources) in squares.iter_mut().zip(sources.chunks(side)) {
                    *square = flip::<T, _>(simd, sources, quarter);
                }
                for at in 0..side {
                    if lanes.contains(&(quarter * side + at)) {
                        let line = &mut rows[(quarter * side + at - lanes.start) * stride + tile];
                        for (square, words) in squares.iter().zip(line.lanes_mut().chunks_mut(side)) {
                            square[at].store_slice(words);
                        }
                    }
                }
            }
        }
    });
}

/// Transposes the square that one quarter of each of these lines makes, by perfect shuffles.
#[inline(always)]
fn flip<T: Lane, S: Simd>(simd: S, lines: &[&Line], quarter: usize) -> [T::Quarter<S>; MOST_SIDE] {
    let side = T::COUNT / 4;
    let mut square = [T::Quarter::<S>::splat(simd, T::FAR); MOST_SIDE];
    for (words, line) in square[..side].iter_mut().zip(lines) {
        *words = SimdBase::from_slice(simd, &line.lanes()[quarter % 4 * side..][..side]);
    }
    for _ in 0..side.ilog2() {
        let before = square;
        for at in 0..side / 2 {
            (square[2 * at], square[2 * at + 1]) = before[at].interleave(before[at + side / 2]);
        }
    }
    square
}
