//! How offers reach the thread that owns their vertex.

use std::ops::Range;

use super::part::GROUP;
use crate::search::queue::Entry;

/// Says which part has a vertex, by a multiplication.
#[derive(Clone, Copy)]
pub(super) struct Owners {
    part_count: usize,
    group_count: usize,
    /// The parts for each group, times 2^32.
    ratio: u64,
}

impl Owners {
    pub(super) fn new(part_count: usize, vertex_count: usize) -> Self {
        let group_count = vertex_count / GROUP;
        Self { part_count, group_count, ratio: ((part_count as u64) << 32) / group_count as u64 }
    }

    #[inline(always)]
    pub(super) fn of(self, vertex: u32) -> usize {
        ((u64::from(vertex) / GROUP as u64 * self.ratio) >> 32) as usize
    }

    /// Each part's vertices.
    pub(super) fn ranges(self) -> impl Iterator<Item = Range<usize>> {
        let group = move |part: usize| ((part as u64) << 32).div_ceil(self.ratio);
        let first = move |part| GROUP * group(part).min(self.group_count as u64) as usize;
        (0..self.part_count).map(move |part| first(part)..first(part + 1))
    }

    pub(super) fn divide<C>(self, mut words: &mut [C]) -> impl Iterator<Item = &mut [C]> {
        self.ranges().map(move |own| words.split_off_mut(..own.len()).expect("each is owned"))
    }
}

#[derive(Default)]
#[repr(align(128))] // So that no two threads write to one cache line.
pub(super) struct Outbox<C>(pub Vec<Entry<C>>);
