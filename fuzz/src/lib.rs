//! What the fuzz targets share: turning bytes into graphs, queries and memory that sit at their
//! limits. `docs/testing.md` says what each target checks.

mod back_end;
mod draw;
mod scene;

pub use back_end::examine;
pub use draw::Draw;
use minplus_core::{Buffer, Cost, Error, Progress, VertexId, Weight};
pub use scene::Scene;

/// A weight or a cost that can be made from a wider number.
pub trait Word: Weight {
    /// The largest value.
    const MAX: u64 = u64::MAX >> (64 - 8 * size_of::<Self>());

    /// `number`, or the largest value if that is less.
    fn clamped(number: u64) -> Self {
        Self::try_from(number.min(Self::MAX)).ok().expect("it fits")
    }
}

impl<W: Weight> Word for W {}

/// A check that holds for every pair of a weight type and a cost type.
pub trait AtEveryWidth {
    /// Runs it for one pair.
    fn run<W: Word, C: Word + Cost>(draw: &mut Draw<'_>);

    /// Runs it for the pair that the input chooses.
    fn run_any(draw: &mut Draw<'_>) {
        let by_weight = [
            [Self::run::<u8, u16>, Self::run::<u8, u32>, Self::run::<u8, u64>],
            [Self::run::<u16, u16>, Self::run::<u16, u32>, Self::run::<u16, u64>],
            [Self::run::<u32, u16>, Self::run::<u32, u32>, Self::run::<u32, u64>],
            [Self::run::<u64, u16>, Self::run::<u64, u32>, Self::run::<u64, u64>],
        ];
        draw.pick(by_weight.as_flattened())(draw);
    }
}

/// Numbers as vertex ids.
pub fn vertex_ids(numbers: &[u32]) -> Vec<VertexId> {
    numbers.iter().copied().map(VertexId).collect()
}

/// Words of any width as 64-bit ones.
pub fn widen<W: Weight>(words: &[W]) -> Vec<u64> {
    words.iter().map(|&word| word.into()).collect()
}

/// Whether `error` blames one of the `lent` buffers, which is indeed shorter than `enough`, and
/// names that length.
pub fn blames_short(error: Error, enough: usize, lent: &[(Buffer, usize)]) -> bool {
    matches!(error, Error::TooSmall { buffer, needed, capacity }
        if needed == enough && capacity < enough && lent.contains(&(buffer, capacity)))
}

/// Gives a job the same few steps at a time until it ends, which it must within `most_steps`.
///
/// # Errors
/// The job's.
pub fn in_steps(
    draw: &mut Draw<'_>,
    most_steps: usize,
    mut advance: impl FnMut(usize) -> Result<Progress, Error>,
) -> Result<(), Error> {
    let steps = draw.pick(&[usize::MAX, 1, 2, 3, 7, 50]);
    let mut calls = 0..=most_steps / steps + 1;
    let ending = loop {
        assert!(calls.next().is_some(), "it takes more than {most_steps} steps");
        match advance(steps) {
            Ok(Progress::Pending) => {}
            ending => break ending,
        }
    };
    assert_eq!(advance(steps), ending, "a job that has ended answers the same for good");
    ending.map(drop)
}
