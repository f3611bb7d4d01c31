//! A swept batch as rows. They are laid out or summarised only when the sink asks.

use std::ops::Range;

use bytemuck::Zeroable;
use fearless_simd::prelude::*;
use minplus_core::Summary;

use super::Job;
use super::layout::Scope;
use super::summary::summarize;
use super::transpose::{row_stride, transpose};
use crate::Instructions;
use crate::batch::{Batch, RawRow, Words};
use crate::line::{Lane, Line, Width, with_lane};
use crate::machine::memory::with_capacity;
use crate::machine::simd::vectorize;

pub(crate) struct Rows<'a> {
    instructions: Instructions,
    scope: &'a Scope<'a>,
    rows: Range<usize>,
    width: Width,
    lines: &'a [Line],
    transposed: &'a mut Vec<Line>,
    is_transposed: bool,
    summaries: Option<Vec<Summary>>,
}

impl<'a> Rows<'a> {
    pub(super) fn new(job: &Job<'a>, lines: &'a [Line], transposed: &'a mut Vec<Line>) -> Self {
        Self {
            instructions: job.context.instructions,
            scope: job.scope,
            rows: job.rows.clone(),
            width: job.width,
            lines,
            transposed,
            is_transposed: false,
            summaries: None,
        }
    }

    /// The largest cost below `FAR`, at any vertex. Every line must have been computed.
    pub(super) fn largest_in_any_line(&mut self) -> u64 {
        let summaries = self.summarize(None);
        let largest = summaries.iter().map(|summary| summary.farthest).max();
        if self.scope.is_full {
            self.summaries = Some(summaries);
        }
        largest.unwrap_or(0)
    }

    fn summarize(&self, columns: Option<&[u32]>) -> Vec<Summary> {
        with_lane!(self.width, T => summarize::<T>(self.instructions, self.lines, columns))
    }

    fn words<T: Lane>(&mut self, at: usize) -> &[T] {
        let columns = self.scope.columns.as_deref();
        let column_count = columns.map_or(self.lines.len(), <[u32]>::len);
        let stride = row_stride::<T>(column_count);
        if !self.is_transposed {
            let len = stride * self.rows.len().next_multiple_of(T::COUNT / 4);
            if self.transposed.len() < len {
                *self.transposed = with_capacity(len);
                self.transposed.resize(len, Line::zeroed());
            }
            transpose::<T>(
                self.instructions,
                self.lines,
                columns,
                self.rows.len(),
                self.transposed,
            );
            self.is_transposed = true;
        }
        &bytemuck::cast_slice(&self.transposed[at * stride..][..stride])[..column_count]
    }
}

impl Batch for Rows<'_> {
    fn rows(&self) -> Range<usize> {
        self.rows.clone()
    }

    fn row(&mut self, at: usize) -> RawRow<'_> {
        let far = self.width.far();
        let words = with_lane!(self.width, T => Words::of(self.words::<T>(at)));
        RawRow { words, far, reached: None }
    }

    fn summary(&mut self, at: usize) -> Summary {
        let summaries =
            self.summaries.take().unwrap_or_else(|| self.summarize(self.scope.targets()));
        self.summaries.insert(summaries)[at]
    }
}

/// Puts `FAR` in the place of every cost above `cutoff` in the query's columns.
pub(super) fn trim<T: Lane>(
    instructions: Instructions,
    scope: &Scope<'_>,
    lines: &mut [Line],
    cutoff: T,
) {
    #[inline(always)]
    fn trim_line<T: Lane, S: Simd>(simd: S, line: &mut Line, cutoff: T) {
        let (costs, far) = (line.load::<T, S>(simd), T::Vector::<S>::splat(simd, T::FAR));
        line.store::<T, S>(costs.simd_le(cutoff).select(costs, far));
    }

    vectorize!(instructions, simd => match scope.targets() {
        Some(targets) => for &at in targets {
            trim_line(simd, &mut lines[at as usize], cutoff);
        },
        None => for line in lines.iter_mut() {
            trim_line(simd, line, cutoff);
        },
    });
}
