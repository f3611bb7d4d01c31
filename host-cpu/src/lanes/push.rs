//! A sweep that pushes costs along the edges of just the vertices whose lines have changed.
//!
//! A batch belongs to one thread, so it needs no atomics.

use std::hint::select_unpredictable;

use fearless_simd::prelude::*;

use crate::Instructions;
use crate::arcs::Arcs;
use crate::bits::Bits;
use crate::line::{Lane, Line};
use crate::machine::memory::prefetch;
use crate::machine::simd::vectorize;
use crate::schedule::{Halt, Schedule};

/// How many edges are gathered at a time, so that their heads can be prefetched.
const RUN_EDGES: usize = 2048;
const LINES_AHEAD: usize = 64;
const POLL_WORK: usize = 1 << 20;

#[derive(Default)]
pub(super) struct Pusher {
    /// The vertices whose lines have changed since their edges were last pushed along.
    pub(super) changed: Bits,
    tails: Vec<u32>,
    /// The heads of the edges of `tails`, one after another.
    heads: Vec<u32>,
}

impl Pusher {
    /// Returns the work done. No cost above `cutoff` is pushed on.
    pub(super) fn sweep<T: Lane>(
        &mut self,
        instructions: Instructions,
        arcs: Arcs<'_, T>,
        lines: &mut [Line],
        cutoff: T,
        schedule: &Schedule<'_>,
    ) -> Result<usize, Halt> {
        let (mut from, mut work, mut next_poll) = (0, arcs.starts.len() / 64, 0);
        loop {
            self.gather(arcs, lines, from);
            let Some(&last) = self.tails.last() else { return Ok(work) };
            from = last as usize + 1;
            vectorize!(instructions, simd => self.push(simd, arcs, lines, cutoff));
            work += self.heads.len() + self.tails.len();
            if work >= next_poll {
                next_poll = work + POLL_WORK;
                schedule.poll()?;
            }
        }
    }

    /// Lists the next changed vertices from `from` on.
    fn gather<T: Lane>(&mut self, arcs: Arcs<'_, T>, lines: &[Line], mut from: usize) {
        self.tails.clear();
        self.heads.clear();
        while self.heads.len() + self.tails.len() < RUN_EDGES
            && let Some(tail) = self.changed.next_from(from)
        {
            let slots = arcs.slots(tail);
            prefetch(lines, tail);
            prefetch(arcs.weights, slots.start);
            self.tails.push(tail as u32);
            self.heads.extend_from_slice(&arcs.heads[slots]);
            from = tail + 1;
        }
    }

    #[inline(always)]
    fn push<T: Lane, S: Simd>(
        &mut self,
        simd: S,
        arcs: Arcs<'_, T>,
        lines: &mut [Line],
        cutoff: T,
    ) {
        let mut ahead = self.heads.iter();
        ahead.by_ref().take(LINES_AHEAD).for_each(|&head| prefetch(lines, head as usize));
        let far = T::Vector::<S>::splat(simd, T::FAR);
        let mut unchanged = Line::filled(T::FAR);
        for &tail in &self.tails {
            self.changed.remove(tail as usize);
            let costs = lines[tail as usize].load::<T, S>(simd);
            let costs =
                if cutoff < T::FAR { costs.simd_le(cutoff).select(costs, far) } else { costs };
            for (head, weight) in arcs.edges_of(tail as usize) {
                if let Some(&later) = ahead.next() {
                    prefetch(lines, later as usize);
                }
                let line = &mut lines[head];
                let before = line.load::<T, S>(simd);
                let after = before.min(T::extend::<S>(costs, weight));
                let is_changed = T::differ(simd, before, after);
                // A line that is not written need not be written back to memory.
                select_unpredictable(is_changed, line, &mut unchanged).store::<T, S>(after);
                self.changed.insert_if(head, is_changed);
            }
        }
    }
}
