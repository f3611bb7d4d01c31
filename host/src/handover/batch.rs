//! Finished rows in the words that they were computed in, whatever cost type was asked for. This
//! keeps the methods from being compiled again for each type, in every crate that uses them.

use std::ops::Range;

use minplus_core::{Reach, Summary, Weight};

use crate::simd::Instructions;
use crate::words::Words;
use crate::{vectorize, with_words};

/// Up to one column in this many, a list of the reached ones is quicker than a pass over them all.
pub const SPARSE_SHARE: usize = 16;

/// Consecutive rows of a query.
pub trait Batch {
    /// Which of the query's rows these are.
    fn rows(&self) -> Range<usize>;

    /// The length of its longest row.
    fn column_count(&self) -> usize;

    fn row(&mut self, at: usize) -> RawRow<'_>;

    /// A summary, which may take a word for exact though the sink's type cannot hold it.
    fn summary(&mut self, at: usize) -> Summary;

    /// As `Block::interleave`.
    fn interleave(&mut self, _at: usize, _columns: &mut [[u64; 8]]) -> bool {
        false
    }

    /// As `Block::for_each_piece`.
    fn for_each_piece(&mut self, visit: &mut dyn FnMut(usize, usize, RawRow<'_>)) {
        (0..self.rows().len()).for_each(|at| visit(at, 0, self.row(at)));
    }
}

#[derive(Clone, Copy)]
pub struct RawRow<'a> {
    pub words: Words<'a>,
    /// The word that means "not reached".
    pub far: u64,
    /// The reached columns in rising order, if they are known and few: no more than one in
    /// [`SPARSE_SHARE`].
    pub reached: Option<&'a [u32]>,
}

/// A batch of one row.
pub struct OneRow<'a> {
    pub index: usize,
    pub row: RawRow<'a>,
    pub instructions: Instructions,
}

impl Batch for OneRow<'_> {
    fn rows(&self) -> Range<usize> {
        self.index..self.index + 1
    }

    fn column_count(&self) -> usize {
        self.row.words.len()
    }

    fn row(&mut self, _: usize) -> RawRow<'_> {
        self.row
    }

    fn summary(&mut self, _: usize) -> Summary {
        self.row.summary(self.instructions)
    }
}

impl RawRow<'_> {
    /// Calls `visit` with the column and word of each reached cost, by rising column.
    #[inline]
    pub fn for_each_reached(&self, mut visit: impl FnMut(usize, u64)) {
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

    pub fn summary(&self, instructions: Instructions) -> Summary {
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
