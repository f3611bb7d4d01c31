//! Finished rows in the words that they were computed in, whatever cost type was asked for. This
//! keeps the methods from being compiled again for each type, in every crate that uses them.

use std::ops::Range;

use minplus_core::{Reach, Summary, Weight};

use crate::Instructions;
use crate::machine::simd::vectorize;

pub(crate) trait Batch {
    /// Which of the query's rows these are.
    fn rows(&self) -> Range<usize>;

    fn row(&mut self, at: usize) -> RawRow<'_>;

    /// A summary that takes every reached word for exact.
    fn summary(&mut self, at: usize) -> Summary;
}

#[derive(Clone, Copy)]
pub(crate) struct RawRow<'a> {
    pub(crate) words: Words<'a>,
    /// The word that means "not reached".
    pub(crate) far: u64,
    /// The reached columns in rising order, if they are few and known.
    pub(crate) reached: Option<&'a [u32]>,
}

#[derive(Clone, Copy)]
pub(crate) enum Words<'a> {
    U8(&'a [u8]),
    U16(&'a [u16]),
    U32(&'a [u32]),
    U64(&'a [u64]),
}

impl<'a> Words<'a> {
    pub(crate) fn of<T: bytemuck::Pod + Weight>(words: &'a [T]) -> Self {
        match size_of::<T>() {
            1 => Self::U8(bytemuck::cast_slice(words)),
            2 => Self::U16(bytemuck::cast_slice(words)),
            4 => Self::U32(bytemuck::cast_slice(words)),
            _ => Self::U64(bytemuck::cast_slice(words)),
        }
    }
}

/// Evaluates `$body` with `$words` bound to the slice in a [`Words`].
macro_rules! with_words {
    ($any:expr, $words:ident => $body:expr) => {
        match $any {
            Words::U8($words) => $body,
            Words::U16($words) => $body,
            Words::U32($words) => $body,
            Words::U64($words) => $body,
        }
    };
}
pub(crate) use with_words;

impl RawRow<'_> {
    /// Calls `visit` with the column and word of each reached cost, by rising column.
    #[inline]
    pub(crate) fn for_each_reached(&self, mut visit: impl FnMut(usize, u64)) {
        fn each<T: Weight>(row: &RawRow<'_>, words: &[T], visit: &mut impl FnMut(usize, u64)) {
            match row.reached {
                Some(reached) => {
                    reached.iter().for_each(|&at| visit(at as usize, words[at as usize].into()));
                }
                None => {
                    let words = words.iter().map(|&word| word.into()).enumerate();
                    words
                        .filter(|&(_, word)| word != row.far)
                        .for_each(|(at, word)| visit(at, word));
                }
            }
        }
        with_words!(self.words, words => each(self, words, &mut visit));
    }

    pub(crate) fn summary(&self, instructions: Instructions) -> Summary {
        let mut summary = Summary::default();
        match self.reached {
            Some(_) => self.for_each_reached(|_, word| summary.add(Reach::Exact(word))),
            None => with_words!(self.words, words => {
                vectorize!(instructions, _simd => add_up(words, self.far, &mut summary));
            }),
        }
        summary
    }
}

/// Adds the halves of the words apart, so that the loop needs no carry and runs in vectors.
#[inline(always)]
fn add_up<T: Weight>(words: &[T], far: u64, summary: &mut Summary) {
    let far = T::try_from(far).unwrap_or_default();
    let (mut low, mut high, mut reached, mut largest) = (0u64, 0u64, 0u64, T::zero());
    for &word in words {
        let cost = if word == far { T::zero() } else { word };
        low += cost.into() & u64::from(u32::MAX);
        high += cost.into() >> 32;
        reached += u64::from(word != far);
        largest = largest.max(cost);
    }
    (summary.reached, summary.farthest) = (reached as usize, largest.into());
    summary.total = (u128::from(high) << 32) + u128::from(low);
}
