//! What a sweep keeps for each vertex, and its arithmetic: a line of lanes, or one source's cost.

use std::marker::PhantomData;

use fearless_simd::prelude::*;
use minplus_core::Weight;

use crate::line::{Lane, Line};
use crate::search::Word;

pub(super) trait Cells: Copy {
    type Cell: Copy;
    /// A cell in registers.
    type Value: Copy;

    fn far(self) -> Self::Value;
    fn load(self, cell: &Self::Cell) -> Self::Value;
    fn cell(self, value: Self::Value) -> Self::Cell;
    /// The lesser of `value`, and of `tail` after an edge.
    fn lower(self, value: Self::Value, tail: &Self::Cell, weight: impl Weight) -> Self::Value;
    fn put_source(self, cell: &mut Self::Cell, lane: usize);
}

pub(super) struct Lines<T, S>(S, PhantomData<T>);

impl<T, S> Lines<T, S> {
    #[inline(always)]
    pub(super) fn new(simd: S) -> Self {
        Self(simd, PhantomData)
    }
}

impl<T, S: Copy> Clone for Lines<T, S> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T, S: Copy> Copy for Lines<T, S> {}

impl<T: Lane, S: Simd> Cells for Lines<T, S> {
    type Cell = Line;
    type Value = T::Vector<S>;

    #[inline(always)]
    fn far(self) -> Self::Value {
        T::Vector::splat(self.0, T::FAR)
    }

    #[inline(always)]
    fn load(self, cell: &Line) -> Self::Value {
        cell.load::<T, S>(self.0)
    }

    #[inline(always)]
    fn cell(self, value: Self::Value) -> Line {
        let mut line = Line::ZERO;
        line.store::<T, S>(value);
        line
    }

    #[inline(always)]
    fn lower(self, value: Self::Value, tail: &Line, weight: impl Weight) -> Self::Value {
        T::least::<S>(value, T::extend::<S>(self.load(tail), weight))
    }

    #[inline(always)]
    fn put_source(self, cell: &mut Line, lane: usize) {
        cell.lanes_mut()[lane] = T::clamped(0);
    }
}

/// A bit for each source that has reached the vertex. Weights mean nothing to it.
#[derive(Clone, Copy)]
pub(super) struct Reached<S>(pub S);

impl<S: Simd> Cells for Reached<S> {
    type Cell = Line;
    type Value = fearless_simd::u64x8<S>;

    #[inline(always)]
    fn far(self) -> Self::Value {
        SimdBase::splat(self.0, 0)
    }

    #[inline(always)]
    fn load(self, cell: &Line) -> Self::Value {
        cell.load::<u64, S>(self.0)
    }

    #[inline(always)]
    fn cell(self, value: Self::Value) -> Line {
        Lines::<u64, S>::new(self.0).cell(value)
    }

    #[inline(always)]
    fn lower(self, value: Self::Value, tail: &Line, _: impl Weight) -> Self::Value {
        value | self.load(tail)
    }

    #[inline(always)]
    fn put_source(self, cell: &mut Line, lane: usize) {
        cell.lanes_mut::<u64>()[lane / 64] |= 1 << (lane % 64);
    }
}

/// One source's cost, in a word that has a bit to spare. Every weight must be less than its `FAR`.
#[derive(Clone, Copy, Default)]
pub(super) struct Costs<T>(PhantomData<T>);

impl<T: Word> Cells for Costs<T> {
    type Cell = T;
    type Value = T;

    #[inline(always)]
    fn far(self) -> T {
        T::FAR
    }

    #[inline(always)]
    fn load(self, cell: &T) -> T {
        *cell
    }

    #[inline(always)]
    fn cell(self, value: T) -> T {
        value
    }

    #[inline(always)]
    fn lower(self, value: T, tail: &T, weight: impl Weight) -> T {
        value.min(*tail + T::truncated(weight.into()))
    }

    #[inline(always)]
    fn put_source(self, cell: &mut T, _: usize) {
        *cell = T::clamped(0);
    }
}
