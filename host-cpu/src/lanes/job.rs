//! A batch to compute, and what can come of it.

use minplus_core::VertexId;

use super::layout::Layout;
use super::selection::Selection;
use crate::context::Context;
use crate::line::{Lane, Width};

#[derive(Clone, Copy)]
pub(crate) struct Job<'a> {
    pub(crate) context: Context<'a>,
    pub(crate) layout: &'a Layout,
    pub(crate) selection: &'a Selection<'a>,
    /// No more than there are lanes.
    pub(crate) sources: &'a [VertexId],
    pub(crate) cutoff: Option<u64>,
    pub(crate) width: Width,
    /// The weight that all edges have, if each source is to get a bit in place of a lane.
    pub(crate) only_weight: Option<u64>,
    /// It is given up after about this many edges and vertices.
    pub(crate) most_work: usize,
}

impl Job<'_> {
    /// The largest cost that is wanted, or else `FAR`.
    pub(super) fn limit<T: Lane>(&self) -> T::Word {
        T::clamped(self.cutoff.unwrap_or(u64::MAX))
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Swept {
    /// The core settled after this much work.
    Exact(usize),
    /// A cost is too large for the lanes, which are not the widest. Or bits were given up for lanes.
    Overflowed,
    GivenUp,
}
