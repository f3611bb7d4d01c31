//! Computes a batch: up, around the core, and down.
//!
//! Many sinks want only summaries, which a hierarchy or a breadth-first search can give without ever
//! holding all the costs. So those are kept only if the last batch's rows were read. Should a sink ask
//! for one after all, that part of the work is done again.

use std::ops::Range;
use std::sync::{Mutex, OnceLock};

use minplus_core::Summary;
use minplus_host::crew::Crew;
use minplus_host::handover::Halt;
use minplus_host::memory::{Grow, OutOfMemory};
use minplus_host::threads::lock;
use minplus_host::{vectorize, with_arcs, with_words};

use super::breadth::Breadth;
use super::cell::Lines;
use super::climb::Climb;
use super::job::{Job, Swept};
use super::overflow::{leaves_band, leaves_climb, leaves_core, leaves_room};
use super::rows::View;
use super::settle::{Settler, fill, lines_per_member, within};
use super::summary::Totals;
use crate::line::{Lane, Line, Width, with_lane};
use crate::search::Searcher;

/// One crew's memory for a batch.
#[derive(Default)]
pub(crate) struct Sweeper {
    /// The core's by place, and then the other cells of the sweep down.
    lines: Vec<Line>,
    /// Every line that the rows are read from, unless `lines` has them. Until a sink needs it, its
    /// memory is only reserved.
    kept: Vec<Line>,
    climb: Climb<Line>,
    settler: Settler,
    breadth: Breadth,
    /// Those of the rows that the lines hold.
    summaries: OnceLock<Vec<Summary>>,
    /// Whether the sink read any of the last batch's rows.
    pub(crate) keeps_rows: bool,
}

impl Sweeper {
    pub(crate) fn sweep(
        &mut self,
        job: &Job<'_>,
        crew: &Crew,
        searchers: &mut [&mut Searcher],
    ) -> Result<Swept, Halt> {
        if job.only_weight.is_none() {
            return with_lane!(job.width, T => self.sweep_in::<T>(job, crew, searchers));
        }
        self.kept.make_room(job.selection.line_count().saturating_sub(self.kept.len()))?;
        self.breadth.search(job, crew, self.has_rows(job), &|| job.context.schedule.poll())
    }

    /// The bytes that it may still touch for a batch of so many lines. Memory that it has only reserved
    /// counts, as a system that overcommits has not set that aside.
    pub(crate) fn lacking_bytes(&self, line_count: usize, is_breadth_first: bool) -> u128 {
        let lacking = line_count.saturating_sub(self.kept.len());
        let lines = match is_breadth_first {
            true => lacking as u128 + self.breadth.lacking_lines(line_count),
            false => lacking.saturating_sub(self.lines.len()) as u128,
        };
        lines * size_of::<Line>() as u128
    }

    /// Whether the job's rows are kept from the start. If not, they are to be handed over as `Summed`.
    pub(crate) fn has_rows(&self, job: &Job<'_>) -> bool {
        self.keeps_rows || !job.selection.is_every_vertex || Self::is_all_core(job)
    }

    fn is_all_core(job: &Job<'_>) -> bool {
        job.only_weight.is_none() && job.selection.descent().len == 0
    }

    fn width(&self, job: &Job<'_>) -> Width {
        if job.only_weight.is_some() { self.breadth.width(job) } else { job.width }
    }

    /// Makes one of the job's `rows` ready to be read, and returns all of them that then are.
    pub(crate) fn open(
        &mut self,
        job: &Job<'_>,
        crew: &Crew,
        row: usize,
        rows: &Range<usize>,
    ) -> Range<usize> {
        let lanes = self.width(job).lane_count();
        let first = row - row % lanes;
        if job.only_weight.is_some() {
            self.expand(job, crew, first);
        } else if self.kept.is_empty() && !Self::is_all_core(job) {
            with_lane!(job.width, T => self.descend::<T>(job, true, |_, _, _| ()));
        }
        first.max(rows.start)..rows.end.min(first + lanes)
    }

    /// Turns the bits of the rows from `first` on into lanes.
    fn expand(&mut self, job: &Job<'_>, crew: &Crew, first: usize) {
        if !self.breadth.has_recorded() {
            // The sink is waiting for a row, and so this one search cannot be cancelled.
            let again = Job { most_work: usize::MAX, ..*job };
            let swept = self.breadth.search(&again, crew, true, &|| Ok(()));
            assert!(matches!(swept, Ok(Swept::Exact(_))), "it has the memory from the first time");
        }
        self.kept.resize(job.selection.line_count(), Line::ZERO);
        with_lane!(self.width(job), T => self.breadth.expand::<T>(job, crew, first, &mut self.kept));
        let summaries =
            job.selection.is_every_vertex.then(|| self.breadth.summaries[first..].to_vec());
        self.summaries = summaries.map_or_else(OnceLock::new, OnceLock::from);
    }

    /// That of a row of a job that does not [have its rows](Self::has_rows).
    pub(super) fn summary(&self, job: &Job<'_>, row: usize) -> Summary {
        match job.only_weight {
            Some(_) => self.breadth.summaries[row],
            None => self.summaries.get().expect("every vertex was added up")[row],
        }
    }

    /// Some `rows` of the job, which are open.
    pub(crate) fn view<'a>(&'a self, job: &'a Job<'a>, rows: Range<usize>) -> View<'a> {
        let (width, lines) =
            (self.width(job), if Self::is_all_core(job) { &self.lines } else { &self.kept });
        let first_lane = rows.start % width.lane_count();
        View { job, width, lines, rows, first_lane, summaries: &self.summaries }
    }

    fn sweep_in<T: Lane>(
        &mut self,
        job: &Job<'_>,
        crew: &Crew,
        searchers: &mut [&mut Searcher],
    ) -> Result<Swept, Halt> {
        let &Job { context, layout, selection, .. } = job;
        self.climb::<T>(job, crew)?;
        let core = &mut self.lines[..layout.core.len()];
        if layout.hierarchy().is_some() {
            trim::<T>(job, core);
        } else if !context.profile.has_hubs() {
            self.settler.give_head_start::<T>(job, crew, searchers, core)?;
        }
        let Some(work) = self.settler.settle::<T>(job, crew, &mut self.lines)? else {
            return Ok(Swept::GivenUp);
        };
        let core = &self.lines[..layout.core.len()];

        // No cheapest path takes a vertex twice.
        let dearest = context.heaviest().saturating_mul(context.profile.vertex_count as u64);
        let is_safe =
            job.limit::<T>() < T::FAR || T::WIDTH == Width::Saturating || dearest < T::WIDTH.far();
        let adds_up = selection.is_every_vertex || !is_safe;
        let totals = Mutex::new(Totals::default());
        if adds_up {
            crew.for_each(core.chunks(lines_per_member(core.len(), crew)), |lines| {
                let mut own = Totals::default();
                own.add::<T>(context.instructions, lines, None);
                lock(&totals).merge(&own);
            });
        }
        let mut totals = lock(&totals);
        self.descend::<T>(job, self.has_rows(job), |_, lines, band| {
            if adds_up {
                totals.add::<T>(context.instructions, &lines[band], None);
            }
        });
        let summaries = selection.is_every_vertex.then(|| totals.summaries::<T>());
        self.summaries = summaries.map_or_else(OnceLock::new, OnceLock::from);
        let is_exact = is_safe || self.is_exact::<T>(job, &mut totals);
        Ok(if is_exact { Swept::Exact(work) } else { Swept::Overflowed })
    }

    /// Claims the batch's memory, and brings the costs from its sources as far as the core.
    fn climb<T: Lane>(&mut self, job: &Job<'_>, crew: &Crew) -> Result<(), OutOfMemory> {
        let (&Job { context, layout, selection, .. }, far) = (job, Line::filled(T::FAR));
        let Self { lines, kept, climb, settler, .. } = self;
        kept.clear();
        kept.make_room(if Self::is_all_core(job) { 0 } else { selection.line_count() })?;
        let used = lines.len().min(layout.core.len() + 1);
        fill(&mut lines[..used], far, crew);
        lines.try_resize(selection.descent().cell_count() + 1, far)?;

        climb.begin(job, far)?;
        with_arcs!(layout.upward(context.graph), arcs => vectorize!(context.instructions, simd => {
            climb.sweep(Lines::<T, _>::new(simd), job, arcs, lines);
        }));
        settler.changed.reset(layout.core.len())?;
        climb.entries(job).for_each(|place| settler.changed.insert(place));
        Ok(())
    }

    /// After each band, `visit` gets its number, all the cells, and where its own lie.
    fn descend<T: Lane>(
        &mut self,
        job: &Job<'_>,
        keeps: bool,
        mut visit: impl FnMut(usize, &[Line], Range<usize>),
    ) {
        let (descent, keeps) = (job.selection.descent(), keeps && !Self::is_all_core(job));
        if keeps {
            self.kept.extend_from_slice(&self.lines[..job.layout.core.len()]);
        }
        for band in 0..descent.band_count() {
            let lines = sweep_band::<T>(job, band, &mut self.climb, &mut self.lines);
            if keeps {
                descent.keep(band, lines, &mut self.kept);
            }
            let own = descent.band_start..descent.band_start + lines.len();
            visit(band, &self.lines, own);
        }
    }

    /// Whether `FAR` in a column means unreachable, and not too large. The cheap tests come first.
    fn is_exact<T: Lane>(&mut self, job: &Job<'_>, totals: &mut Totals) -> bool {
        if !job.selection.descent().is_whole() {
            totals.add::<T>(job.context.instructions, &self.climb.cells, None);
        }
        let view = self.view(job, 0..job.sources.len());
        if leaves_room::<T>(job, totals.largest()) || view.reaches_every_column() {
            return true;
        }
        let mut leaves = leaves_climb::<T>(job, &mut self.climb, &mut self.lines)
            || leaves_core::<T>(job, &self.lines);
        self.descend::<T>(job, false, |band, lines, _| {
            leaves = leaves || leaves_band::<T>(job, band, lines)
        });
        !leaves
    }
}

#[inline(never)]
fn sweep_band<'a, T: Lane>(
    job: &Job<'_>,
    band: usize,
    climb: &mut Climb<Line>,
    cells: &'a mut [Line],
) -> &'a [Line] {
    let descent = job.selection.descent();
    let len = with_words!(descent.weights(), weights => vectorize!(job.context.instructions, simd => {
        descent.sweep(Lines::<T, _>::new(simd), (band, weights), climb, cells).len()
    }));
    let lines = &mut cells[descent.band_start..][..len];
    trim::<T>(job, lines);
    lines
}

/// Puts `FAR` in the place of every cost above the cutoff.
fn trim<T: Lane>(job: &Job<'_>, lines: &mut [Line]) {
    let cutoff = job.limit::<T>();
    if cutoff < T::FAR {
        vectorize!(job.context.instructions, simd => for line in lines {
            line.store::<T, _>(within::<T, _>(simd, line.load::<T, _>(simd), cutoff));
        });
    }
}
