//! A back end on a drawn graph.

use std::fmt::Debug;

use minplus_conformance::{Backend, Scale, Suite};

use crate::Draw;

/// Draws a graph and a cost width, and has the conformance suite put its queries to `backend`.
pub fn examine(
    draw: &mut Draw<'_>,
    scale: Scale,
    most_vertices: usize,
    backend: &(impl Backend<u16> + Backend<u32> + Backend<u64> + Debug),
) {
    const MAXIMA: [u64; 4] = [u64::MAX, u32::MAX as u64, u16::MAX as u64, u8::MAX as u64];
    let suite = Suite::new(scale).seed(draw.number(2));
    let check = [Suite::check_on::<u16>, Suite::check_on::<u32>, Suite::check_on::<u64>];
    let check = draw.pick(&check);
    // A back end may compute in narrower words than it is asked for, so sums crowd at any limit.
    let (weight_max, crowded_at) = (draw.pick(&MAXIMA), draw.pick(&MAXIMA));
    let sample = draw.sample(most_vertices, weight_max, crowded_at);
    if let Err(failure) = check(&suite, &sample, backend) {
        panic!("{failure}\non {backend:?}");
    }
}
