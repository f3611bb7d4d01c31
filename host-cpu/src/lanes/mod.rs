//! Many rows at once, with a source in each vector lane.
//!
//! A vertex's costs from a batch of sources fill a cache line, and relaxing an edge for them all
//! is an add and a minimum. Costs are pushed up through the eliminated vertices, if there are any,
//! and around the core until they settle. Then they are pulled down again.

mod layout;
mod overflow;
mod pull;
mod push;
mod reverse;
mod rows;
mod summary;
mod thin;
mod transpose;

use std::ops::Range;

use bytemuck::Zeroable;
use minplus_core::VertexId;

pub(crate) use self::layout::{Layout, Scope};
use self::push::Pusher;
pub(crate) use self::rows::Rows;
use crate::bits::Bits;
use crate::line::{Lane, Line, Width, with_lane};
use crate::machine::memory::{ensure_len, prefetch};
use crate::profile::Context;
use crate::schedule::{Halt, Schedule};
use crate::search::{Goal, Searcher};

/// The bucket searches that start a full batch off take this many passes' worth of work in all.
const HEAD_START_PASSES: f64 = 0.1;
/// Pushing along an edge takes about as long as pulling along this many.
const PULLS_PER_PUSH: usize = 3;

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
    /// What a head start has found.
    reached: Vec<(u32, u64)>,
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
        let &Job { scope, context, .. } = job;
        let (layout, instructions) = (scope.layout, context.instructions);
        let cutoff = T::clamped(job.cutoff.unwrap_or(u64::MAX));
        self.seed::<T>(job)?;
        if layout.eliminated == 0 && !context.has_hubs() {
            self.give_head_start::<T>(job, searcher)?;
        }

        let Some(work) = self.settle(job, cutoff)? else { return Ok(Swept::TooMuchWork) };
        let Self { lines, ascended, transposed, .. } = self;
        pull::descend::<T>(instructions, scope, ascended, lines);
        if cutoff < T::FAR {
            rows::trim(instructions, scope, lines, cutoff);
        }

        let mut rows = Rows::new(job, lines, transposed);
        let fits = |cost: u64| cost.saturating_add(context.heaviest()) < T::WIDTH.far();
        let is_exact = cutoff < T::FAR
            || fits(context.heaviest().saturating_mul(scope.vertex_count as u64))
            || (scope.is_full || layout.eliminated == 0) && fits(rows.largest_in_any_line())
            || !overflow::has_overflowed::<T>(instructions, scope, ascended, lines);
        Ok(if is_exact { Swept::Exact(rows, work) } else { Swept::Overflowed })
    }

    /// Sweeps until no line changes, which is Bellman and Ford's method in place, for all lanes at
    /// once. Returns the work done, unless that is too much.
    fn settle<T: Lane>(&mut self, job: &Job<'_>, cutoff: T) -> Result<Option<usize>, Halt> {
        let (layout, instructions) = (job.scope.layout, job.context.instructions);
        let (Self { lines, pusher, .. }, schedule) = (self, job.schedule);
        let (outward, mut work) = (layout.outward.arcs::<T>(), 0);
        while let Some(first) = pusher.changed.next_from(0) {
            if work > job.most_work {
                return Ok(None);
            }
            let sample = layout.core_sample.iter();
            let changed = sample.filter(|&&at| pusher.changed.contains(at as usize)).count();
            if first >= layout.eliminated && changed * PULLS_PER_PUSH > layout.core_sample.len() {
                let core = layout.reversed::<T>();
                pull::sweep_core(instructions, core, lines, &mut pusher.changed, cutoff, schedule)?;
                work += core.size() / PULLS_PER_PUSH + 1;
            } else {
                work += pusher.sweep(instructions, outward, lines, cutoff, schedule)?;
            }
        }
        Ok(Some(work))
    }

    /// Clears the lines that the sweep up can reach, and puts each source at 0 in its lane.
    fn seed<T: Lane>(&mut self, job: &Job<'_>) -> Result<(), Halt> {
        let Scope { layout, vertex_count, .. } = *job.scope;
        ensure_len(&mut self.lines, vertex_count, Line::zeroed())?;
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
        let mut allowance = 4 * most_work * T::COUNT;
        for (lane, sources) in job.sources.chunks(1).enumerate() {
            let (cutoff, schedule) = (job.cutoff, job.schedule);
            let goal = Goal { sources, targets: None, cutoff, most_work, scanning: None, schedule };
            // A search stops only between buckets, and one bucket may hold most of the graph.
            match allowance.checked_sub(searcher.run(job.context, &goal)?.work) {
                Some(left) => allowance = left,
                None => break,
            }
            searcher.list_reached(&mut self.reached);
            for (at, &(vertex, cost)) in self.reached.iter().enumerate() {
                if let Some(&(later, _)) = self.reached.get(at + pull::EDGES_AHEAD) {
                    prefetch(&self.lines, later as usize);
                }
                self.lines[vertex as usize].lanes_mut()[lane] = T::clamped(cost);
                self.pusher.changed.insert(vertex as usize);
            }
        }
        Ok(())
    }
}
