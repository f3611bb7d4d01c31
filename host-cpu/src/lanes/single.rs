//! One row from a hierarchy that has no core. The sweeps are a batch's, with a word for each vertex in
//! place of a line.

use std::ops::BitAnd;

use minplus_hierarchy::Hierarchy;
use minplus_host::handover::RawRow;
use minplus_host::memory::{Grow, OutOfMemory};
use minplus_host::words::Words;
use minplus_host::{vectorize, with_arcs, with_words};

use super::cell::Costs;
use super::climb::Climb;
use super::job::Job;
use super::overflow::leaves_room;
use crate::line::Width;
use crate::search::Word;

#[derive(Default)]
pub(crate) struct Single {
    narrow: Row<u32>,
    wide: Row<u64>,
}

#[derive(Default)]
struct Row<T> {
    climb: Climb<T>,
    cells: Vec<T>,
    /// The costs by turn, and by column.
    kept: Vec<T>,
    columns: Vec<T>,
}

impl Single {
    /// The row of the job's only source, unless a cost may be too large. It must sweep the whole graph.
    pub(crate) fn row(&mut self, job: &Job<'_>) -> Result<Option<RawRow<'_>>, OutOfMemory> {
        match job.width.max(Width::holding(job.layout.heaviest_arc)) {
            Width::U8 | Width::U16 | Width::U32 => self.narrow.sweep(job),
            Width::U64 => self.wide.sweep(job),
            Width::Saturating => Ok(None),
        }
    }
}

impl<T: Word + BitAnd<Output = T>> Row<T> {
    fn sweep(&mut self, job: &Job<'_>) -> Result<Option<RawRow<'_>>, OutOfMemory> {
        let (Self { climb, cells, kept, columns }, descent) = (self, job.selection.descent());
        climb.begin(job, T::FAR)?;
        cells.try_resize(descent.cell_count(), T::FAR)?;
        kept.clear();
        kept.make_room(descent.len)?;
        let upward = job.layout.upward(job.context.graph);
        with_arcs!(upward, arcs => climb.sweep(Costs::default(), job, arcs, &mut []));

        let (limit, mut above_largest) = (job.limit::<T>(), T::zero());
        for band in 0..descent.band_count() {
            let costs = with_words!(descent.weights(), weights => {
                descent.sweep(Costs::default(), (band, weights), climb, cells)
            });
            // `FAR` is all ones, so this makes it 0.
            let above = |most: T, &cost: &T| most.max((cost + T::one()) & T::FAR);
            above_largest = vectorize!(job.context.instructions, _simd => costs.iter().fold(above_largest, above));
            kept.extend_from_slice(costs);
        }
        if limit == T::FAR && !leaves_room::<T>(job, above_largest.into()) {
            return Ok(None);
        }
        columns.clear();
        let ranks = job.layout.hierarchy().map_or(&[][..], Hierarchy::ranks);
        let kept = kept.as_slice();
        let cost = |&rank: &u32| kept[kept.len() - 1 - rank as usize];
        columns.try_extend(ranks[..job.selection.columns.len()].iter().map(cost))?;
        if limit < T::FAR {
            columns.iter_mut().for_each(|cost| *cost = if *cost > limit { T::FAR } else { *cost });
        }
        Ok(Some(RawRow { words: Words::of(columns), far: T::WIDTH.far(), reached: None }))
    }
}
