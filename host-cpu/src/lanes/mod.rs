//! Many rows at once, with a source in each vector lane.
//!
//! A vertex's costs from a batch of sources fill a cache line, and relaxing an edge for them all
//! is an add and a minimum. Costs are pushed up through the eliminated vertices, if there are any,
//! and around the core until they settle. Then they are pulled down again.

mod layout;
mod line;
mod overflow;
mod pull;
mod push;
mod rows;
mod summary;
mod transpose;

use std::ops::Range;

use bytemuck::Zeroable;
use minplus_core::VertexId;

pub(crate) use self::layout::{Layout, Scope};
pub(crate) use self::line::Width;
use self::line::{Lane, Line, with_lane};
use self::push::Pusher;
pub(crate) use self::rows::Rows;
use crate::bits::Bits;
use crate::buckets::{Goal, Searcher};
use crate::machine::memory::ensure_len;
use crate::profile::Context;
use crate::schedule::{Halt, Schedule};

/// The bucket searches that start a full batch off take this many passes' worth of work in all.
const HEAD_START_PASSES: f64 = 0.25;

/// A batch to compute.
pub(crate) struct Job<'a> {
    pub(crate) context: &'a Context<'a>,
    pub(crate) scope: &'a Scope<'a>,
    pub(crate) schedule: &'a Schedule<'a>,
    pub(crate) rows: Range<usize>,
    /// One for each of `rows`, and no more than there are lanes.
    pub(crate) sources: &'a [VertexId],
    pub(crate) cutoff: Option<u64>,
    pub(crate) width: Width,
    /// It is given up after about this many edges and vertices.
    pub(crate) most_work: usize,
}

pub(crate) enum Swept<'a> {
    /// The rows, and the work that the core took.
    Exact(Rows<'a>, usize),
    /// A cost is too large for the lanes.
    Overflowed,
    TooMuchWork,
}

/// One thread's memory for a batch.
#[derive(Default)]
pub(crate) struct Sweeper {
    lines: Vec<Line>,
    /// The eliminated positions that the batch's sources lead up to.
    ascended: Bits,
    pusher: Pusher,
    transposed: Vec<Line>,
}

impl Sweeper {
    pub(crate) fn sweep<'a>(
        &'a mut self,
        job: &Job<'a>,
        searcher: &mut Searcher,
    ) -> Result<Swept<'a>, Halt> {
        with_lane!(job.width, T => self.sweep_in::<T>(job, searcher))
    }

    fn sweep_in<'a, T: Lane>(
        &'a mut self,
        job: &Job<'a>,
        searcher: &mut Searcher,
    ) -> Result<Swept<'a>, Halt> {
        let &Job { scope, schedule, .. } = job;
        let (layout, instructions) = (scope.layout, job.context.instructions);
        let cutoff = T::clamped(job.cutoff.unwrap_or(u64::MAX));
        self.seed::<T>(job)?;
        if layout.eliminated == 0 {
            self.give_head_start::<T>(job, searcher)?;
        }

        let Self { lines, ascended, pusher, transposed } = self;
        let outward = layout.outward.arcs::<T>();
        let Some(work) =
            pusher.settle(instructions, outward, lines, cutoff, job.most_work, schedule)?
        else {
            return Ok(Swept::TooMuchWork);
        };
        pull::descend::<T>(instructions, scope, ascended, lines);
        if cutoff < T::FAR {
            rows::trim(instructions, scope, lines, cutoff);
        }

        let mut rows = Rows::new(job, lines, transposed);
        let fits = |cost: u64| cost.saturating_add(layout.heaviest) < T::WIDTH.far();
        let is_exact = cutoff < T::FAR
            || fits(layout.heaviest.saturating_mul(scope.vertex_count as u64))
            || (scope.is_full || layout.eliminated == 0) && fits(rows.largest_in_any_line())
            || !overflow::has_overflowed::<T>(instructions, scope, ascended, lines);
        Ok(if is_exact { Swept::Exact(rows, work) } else { Swept::Overflowed })
    }

    /// Clears the lines that the sweep up can reach, and puts each source at 0 in its lane.
    fn seed<T: Lane>(&mut self, job: &Job<'_>) -> Result<(), Halt> {
        let Scope { layout, vertex_count, .. } = *job.scope;
        ensure_len(&mut self.lines, vertex_count, Line::zeroed)?;
        let (far, outward) = (Line::filled(T::FAR), layout.outward.arcs::<T>());
        let sources = job.sources.iter().map(|&source| layout.position_of(source));

        self.ascended.reset(vertex_count);
        sources.clone().for_each(|source| self.ascended.insert(source));
        layout.close(&mut self.ascended, |position| {
            self.lines[position] = far;
            outward.heads_of(position)
        });
        self.lines[layout.eliminated..].fill(far);
        for (lane, source) in sources.enumerate() {
            self.lines[source].lanes_mut()[lane] = T::clamped(0);
        }
        // With the whole way up marked beforehand, it takes a single sweep.
        self.pusher.changed.copy_from(&self.ascended);
        Ok(())
    }

    /// Settles the vertices nearest each source by a bucket search. In a small world they are few,
    /// yet hold the larger part of every path, so this saves many sweeps.
    fn give_head_start<T: Lane>(
        &mut self,
        job: &Job<'_>,
        searcher: &mut Searcher,
    ) -> Result<(), Halt> {
        let most_work = (job.context.size as f64 * HEAD_START_PASSES) as usize / T::COUNT;
        for (lane, sources) in job.sources.chunks(1).enumerate() {
            let (cutoff, schedule) = (job.cutoff, job.schedule);
            let goal = Goal { sources, targets: None, cutoff, most_work, sharing: None, schedule };
            let settled_to = searcher.run(job.context, &goal)?.settled_to;
            searcher.for_each_within(settled_to.unwrap_or(u64::MAX), |vertex, cost| {
                self.lines[vertex].lanes_mut()[lane] = T::clamped(cost);
                self.pusher.changed.insert(vertex);
            });
        }
        Ok(())
    }
}
