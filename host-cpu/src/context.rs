//! What every method reads, and none changes.

use std::sync::OnceLock;

use minplus_core::{VertexId, Weight};
use minplus_hierarchy::Team;
use minplus_host::arcs::AnyArcs;
use minplus_host::handover::Schedule;
use minplus_host::simd::Instructions;
use minplus_host::words::Words;
use minplus_host::{vectorize, with_words};

use crate::profile::{Profile, sample_by_work};

/// A method looks for a cancellation after this much work, which takes about a millisecond.
pub(crate) const POLL_WORK: usize = 1 << 18;

#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub(crate) graph: AnyArcs<'a>,
    pub(crate) profile: &'a Profile,
    pub(crate) memo: &'a Memo,
    pub(crate) instructions: Instructions,
    /// Polled now and then, to see whether the work is still wanted.
    pub(crate) schedule: &'a Schedule<'a>,
}

/// Facts that a short search does without, and so are worked out when first needed.
#[derive(Default)]
pub(crate) struct Memo {
    /// The least weight and the largest.
    weights: OnceLock<(u64, u64)>,
    work_sample: OnceLock<Vec<u32>>,
}

impl<'a> Context<'a> {
    /// Runs `work` with so many threads, and with this query's cancellation.
    pub(crate) fn with_team<T>(&self, threads: usize, work: impl FnOnce(Team<'_>) -> T) -> T {
        let is_cancelled = || self.schedule.poll().is_err();
        work(Team { threads, instructions: self.instructions, is_cancelled: &is_cancelled })
    }

    /// The largest weight. The first call takes a pass over them.
    pub(crate) fn heaviest(&self) -> u64 {
        self.weight_range().1
    }

    /// The weight of every edge, if they all have the same.
    pub(crate) fn only_weight(&self) -> Option<u64> {
        let (lightest, heaviest) = self.weight_range();
        (lightest == heaviest).then_some(heaviest)
    }

    fn weight_range(&self) -> (u64, u64) {
        fn range<W: Weight>(instructions: Instructions, weights: &[W]) -> (u64, u64) {
            let first = weights.first().copied().unwrap_or_default();
            let widen = |(least, most): (W, W), &weight: &W| (least.min(weight), most.max(weight));
            let (least, most) =
                vectorize!(instructions, _simd => weights.iter().fold((first, first), widen));
            (least.into(), most.into())
        }
        let find = || with_words!(self.graph.weights, all => range(self.instructions, all));
        *self.memo.weights.get_or_init(find)
    }

    /// A number that no weight passes, which for narrow weights takes no pass.
    pub(crate) fn weight_bound(&self) -> u64 {
        match self.graph.weights {
            Words::U8(_) | Words::U16(_) => u16::MAX.into(),
            Words::U32(_) | Words::U64(_) => self.heaviest(),
        }
    }

    /// The [`work_sample`](Self::work_sample), to stand for a query's sources or targets.
    pub(crate) fn some_vertices(&self) -> Vec<VertexId> {
        self.work_sample().iter().copied().map(VertexId).collect()
    }

    /// Some vertices, in proportion to their edges.
    pub(crate) fn work_sample(&self) -> &'a [u32] {
        self.memo.work_sample.get_or_init(|| sample_by_work(self.graph, 0))
    }
}
