//! Lists the edges of just the vertices whose lines have changed, for a sweep that pushes along them.
//!
//! They come a run at a time, so that the lines of their heads can be prefetched.

use std::ops::Range;

use minplus_host::arcs::Arcs;
use minplus_host::bits::Bits;
use minplus_host::memory::prefetch;

use super::core::Core;
use crate::context::POLL_WORK;
use crate::line::Line;

/// So many edges of so many tails make a run, whose lists stay in the first-level cache.
const RUN_EDGES: usize = 2048;
const RUN_TAILS: usize = 256;
/// A head's line is prefetched this many edges early, which covers a miss to memory.
const LINES_AHEAD: usize = 64;

/// One pass through the core. It allocates nothing that grows with the graph.
pub(super) struct Pusher<'a> {
    core: &'a Core,
    /// By rank.
    arcs: Arcs<'a, u8>,
    /// The next place to look at.
    from: usize,
    /// Places, and the slots of their edges that are still to be listed. The last comes first.
    waiting: Vec<(u32, Range<u32>)>,
    /// The run's tails, each with the first slot and the number of its edges.
    tails: Vec<(u32, u32, u32)>,
    heads: Vec<u32>,
    /// In edges and vertices.
    pub(super) work: usize,
    polled_at: usize,
}

impl<'a> Pusher<'a> {
    pub(super) fn new(core: &'a Core, arcs: Arcs<'a, u8>) -> Self {
        let (waiting, tails, heads) = Default::default();
        // Looking for changed vertices takes a word of the set for every 64.
        Self { core, arcs, from: 0, waiting, tails, heads, work: core.len() / 64, polled_at: 0 }
    }

    /// Lists the next run, unless there is none, and takes its tails out of `changed`.
    pub(super) fn gather(&mut self, changed: &mut Bits, lines: &[Line]) -> bool {
        if self.waiting.is_empty() {
            self.find_tails(changed, lines);
        }
        self.tails.clear();
        self.heads.clear();
        while self.heads.len() < RUN_EDGES
            && let Some((tail, slots)) = self.waiting.pop()
        {
            let count = slots.len().min(RUN_EDGES) as u32;
            self.tails.push((tail, slots.start, count));
            self.heads
                .extend_from_slice(&self.arcs.heads[slots.start as usize..][..count as usize]);
            if slots.start + count < slots.end {
                self.waiting.push((tail, slots.start + count..slots.end));
            }
        }
        let Core { first, places, .. } = self.core;
        self.heads.iter_mut().for_each(|head| *head = places[*head as usize - first]);
        self.work += self.heads.len() + self.tails.len();
        !self.tails.is_empty()
    }

    /// Each step has a loop of its own, in which the misses overlap.
    fn find_tails(&mut self, changed: &mut Bits, lines: &[Line]) {
        while self.waiting.len() < RUN_TAILS
            && let Some(tail) = changed.next_from(self.from)
        {
            changed.remove(tail);
            prefetch(lines, tail);
            self.waiting.push((tail as u32, 0..0));
            self.from = tail + 1;
        }
        for (tail, own) in &mut self.waiting {
            let slots = self.arcs.slots(self.core.first + self.core.ranks[*tail as usize] as usize);
            prefetch(self.arcs.heads, slots.start);
            *own = slots.start as u32..slots.end as u32;
        }
        self.waiting.reverse();
    }

    /// Whether it has done so much since it last was that it is time to look for a cancellation.
    pub(super) fn is_due_to_poll(&mut self) -> bool {
        let is_due = self.work - self.polled_at >= POLL_WORK;
        self.polled_at = if is_due { self.work } else { self.polled_at };
        is_due
    }

    /// Whether it has listed all the edges of the tails that it has taken out of the set.
    pub(super) fn is_between_tails(&self) -> bool {
        self.waiting.is_empty()
    }

    /// The run's edges, tail by tail.
    #[inline(always)]
    pub(super) fn run(&self) -> impl Iterator<Item = OutEdges<'_>> {
        let mut listed = self.heads.as_slice();
        self.tails.iter().map(move |&(tail, slot, count)| {
            let (heads, ahead) = (&listed[..count as usize], listed.get(LINES_AHEAD..));
            listed = &listed[count as usize..];
            let (tail, slot) = (tail as usize, slot as usize);
            OutEdges { tail, slot, heads, ahead: ahead.unwrap_or_default() }
        })
    }

    /// Asks for the lines and the weights that the run begins with.
    #[inline(always)]
    pub(super) fn prefetch<W>(&self, lines: &[Line], weights: &[W]) {
        self.tails.iter().for_each(|&(_, slot, _)| prefetch(weights, slot as usize));
        self.heads.iter().take(LINES_AHEAD).for_each(|&head| prefetch(lines, head as usize));
    }
}

/// Some edges of one tail, with places for ends.
pub(super) struct OutEdges<'a> {
    pub(super) tail: usize,
    /// That of the first.
    pub(super) slot: usize,
    pub(super) heads: &'a [u32],
    ahead: &'a [u32],
}

impl OutEdges<'_> {
    /// The head of the edge at `at`. It prefetches the line of a later one.
    #[inline(always)]
    pub(super) fn head(&self, at: usize, lines: &[Line]) -> usize {
        if let Some(&later) = self.ahead.get(at) {
            prefetch(lines, later as usize);
        }
        self.heads[at] as usize
    }
}
