//! Dijkstra's algorithm from all the sources at once, in which a vertex passes on its k best offers.
//!
//! A source that is among the k nearest of a vertex is so of every vertex on its way there. So this
//! takes about k searches, however many sources there are and wherever they lie.
//!
//! Each thread has a queue for its share of the sources, and all prune by the same shortlists. One
//! that runs ahead makes offers that are displaced later, which wastes work but changes no result.

use minplus_hierarchy::Team;
use minplus_host::arcs::{AnyArcs, Arcs};
use minplus_host::handover::Halt;
use minplus_host::memory::{Grow, prefetch};
use minplus_host::threads::try_in_parallel;
use minplus_host::with_arcs;

use super::queue::Queue;
use super::shortlists::{Offer, Shortlists};
use crate::solver::Monitor;
use crate::{Cost, VertexId, Weight};

/// So many offers take about a millisecond. They pay for a thread, and a look for a cancellation.
const STRETCH: usize = 1 << 12;
/// So many offers are passed on together, so that their cache misses overlap,
const GROUP: usize = 32;
/// but only one in this many of those that wait, so that few go out of turn.
const GROUP_SHARE: usize = 16;

pub(super) struct Search<'a> {
    /// With no repeats.
    pub starts: &'a [VertexId],
    pub k: usize,
    pub cutoff: u64,
    pub team: Team<'a>,
    pub monitor: &'a Monitor,
}

impl Search<'_> {
    /// The k best offers to each vertex.
    pub fn run(&self, graph: AnyArcs<'_>) -> Result<Shortlists, Halt> {
        let lists = Shortlists::new(graph.starts.len(), self.k)?;
        let threads = (graph.starts.len() * self.k / STRETCH).clamp(1, self.team.threads);
        try_in_parallel(threads, 0..threads, |first| {
            let share = (first..self.starts.len()).step_by(threads);
            with_arcs!(graph, graph => self.spread(graph, share, &lists))
        })?;
        Ok(lists)
    }

    fn spread<W: Weight>(
        &self,
        graph: Arcs<'_, W>,
        share: impl ExactSizeIterator<Item = usize>,
        lists: &Shortlists,
    ) -> Result<(), Halt> {
        let (mut queue, mut uncounted) = (Queue::default(), share.len());
        for source in share {
            let (start, offer) = (self.starts[source], Offer { cost: 0, source: source as u32 });
            if lists.improve(start.index(), offer) {
                queue.push(offer, start.index())?;
            }
        }
        // Progress is counted in sources, each of which stands for an equal part of the offers.
        let offers_per_source = (graph.starts.len() * self.k).div_ceil(self.starts.len());
        let (mut taken, mut counted, mut next_poll) = (0, 0, 0);
        let (mut group, mut onward) = (Vec::with_capacity(GROUP), Vec::new());
        while queue.len() > 0 {
            if taken >= next_poll {
                self.team.poll()?;
                let more = uncounted.min(taken / offers_per_source - counted);
                self.monitor.advance(more);
                (counted, uncounted, next_poll) =
                    (counted + more, uncounted - more, taken + STRETCH);
            }
            let count = queue.len().div_ceil(GROUP_SHARE).min(GROUP);
            for _ in 0..count {
                group.extend(queue.pop()?);
            }
            taken += count;
            for &(_, tail) in &group {
                lists.prefetch(tail);
                prefetch(graph.heads, graph.starts[tail] as usize);
                prefetch(graph.weights, graph.starts[tail] as usize);
            }
            for (offer, tail) in group.drain(..) {
                if lists.may_hold(tail, offer.cost) {
                    onward.try_extend(graph.edges_of(tail).map(|(head, weight)| {
                        lists.prefetch(head);
                        (Offer { cost: offer.cost.extend(weight), ..offer }, head)
                    }))?;
                }
            }
            for (offer, head) in onward.drain(..) {
                if offer.cost <= self.cutoff && lists.improve(head, offer) {
                    queue.push(offer, head)?;
                }
            }
        }
        self.monitor.advance(uncounted);
        Ok(())
    }
}
