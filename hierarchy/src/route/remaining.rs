//! What is left of a route from any vertex, worked out only for those that are asked about, as in
//! lazy RPHAST (Strasser and Zeitz, 2021).

use std::ops::Range;

use minplus_host::memory::{Grow, OutOfMemory};
use minplus_host::simd::Instructions;
use minplus_host::vectorize;

use super::climb::least_sum;
use crate::metric::{Block, Metric, Word};

const NO_RANK: u32 = u32::MAX;

/// By depth, the last rank that was worked out there, and its cost.
#[derive(Default)]
pub(super) struct Memo<C> {
    known: Vec<(u32, C)>,
    waiting: Vec<u32>,
}

/// The costs between vertices and one `end` of a route, by the paths whose highest vertex has one of
/// `depths`.
pub(super) struct Remaining<'a, C> {
    pub(super) metric: &'a Metric<C>,
    pub(super) instructions: Instructions,
    /// That of the arcs between a vertex and the highest.
    pub(super) direction: usize,
    pub(super) end: u32,
    /// The climb from `end`, in the other direction.
    pub(super) climbed: &'a [Block<C>],
    pub(super) depths: Range<usize>,
    pub(super) memo: &'a mut Memo<C>,
}

impl<C: Word> Memo<C> {
    /// Forgets all, for a route in a tree of this height.
    pub(super) fn reset(&mut self, height: usize) -> Result<&mut Self, OutOfMemory> {
        self.known.clear();
        self.waiting.clear();
        self.known.try_resize(height, (NO_RANK, C::FAR))?;
        Ok(self)
    }
}

impl<C: Word> Remaining<'_, C> {
    /// For a rank at this depth.
    #[inline(always)]
    pub(super) fn at(&mut self, rank: u32, depth: usize) -> Result<C, OutOfMemory> {
        if depth < self.depths.start {
            return Ok(C::FAR);
        }
        if self.memo.known[depth].0 != rank {
            self.work_out(rank)?;
        }
        Ok(self.memo.known[depth].1)
    }

    /// All that wait lie on one path to the root, so none pushes another out of the memo.
    fn work_out(&mut self, rank: u32) -> Result<(), OutOfMemory> {
        let (topology, Memo { known, waiting }) = (&*self.metric.topology, &mut *self.memo);
        let labels = self.metric.labels[self.direction].get();
        waiting.try_push(rank)?;
        vectorize!(self.instructions, _simd => { while let Some(&rank) = waiting.last() {
            let (node, count) = (topology.nodes[rank as usize], waiting.len());
            if known[node.depth()].0 == rank {
                waiting.pop();
                continue;
            }
            let shared = topology.ancestry.shared(rank, self.end).min(self.depths.end);
            let mut cost = C::FAR;
            if shared <= self.depths.start {
                // It lies below none of the highest vertices.
            } else if let Some(label) = node.label() {
                cost = least_sum(&labels[label], self.climbed, self.depths.start..shared);
            } else {
                if node.depth() < shared {
                    cost = self.climbed.as_flattened()[node.depth()];
                }
                for arc in node.arcs().rev() {
                    let depth = usize::from(topology.head_depths[arc]);
                    let (head, weight) = (topology.heads[arc], self.metric.weights[arc][self.direction]);
                    if depth < self.depths.start {
                        break;
                    } else if known[depth].0 == head {
                        cost = cost.min(weight.plus(known[depth].1));
                    } else if weight != C::FAR {
                        waiting.try_push(head)?;
                    }
                }
            }
            if waiting.len() == count {
                known[node.depth()] = (rank, cost);
            }
        } Ok(()) })
    }
}
