//! Makes the rows of skims: down the tree of each source, or out from each target.

use std::iter::repeat;
use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::sync::Mutex;

use minplus_host::memory::{Grow, OutOfMemory, collect, filled, zeroed};
use minplus_host::request::target_of;
use minplus_host::threads::lock;

use super::grow::{Grown, Visitor, slot_count};
use super::rows::Stop;
use super::toward::{Toward, as_sources};
use super::{SkimRow, WHAT};
use crate::solver::error::NeededBy;
use crate::solver::graph::SplitGraph;
use crate::{Cost, Outcome, Query, Solver, SolverError, VertexId};

/// Skims from the targets that take more than these 64 MB are made in parts.
const MOST_WORDS: usize = 1 << 23;

pub(super) struct Skimmer<'a> {
    graph: &'a SplitGraph,
    query: &'a Query<'a, u64>,
    /// Whether no sum can saturate or be infinite, which spares the checks.
    is_bounded: bool,
    /// By list and slot.
    values: Vec<Vec<u64>>,
    /// Under a cutoff: each listed target with its column, in order.
    columns: Vec<(VertexId, usize)>,
    window: Option<NonZeroUsize>,
    accept: &'a (dyn Fn(SkimRow<'_>) -> ControlFlow<()> + Sync),
}

pub(super) struct Scratch {
    /// By vertex.
    sums: Vec<u64>,
    planes: Vec<Vec<u64>>,
    /// The only columns of the planes that are not infinite, if that is known.
    reached: Option<Vec<usize>>,
}

impl<'a> Skimmer<'a> {
    pub fn new(
        graph: &'a SplitGraph,
        query: &'a Query<'a, u64>,
        along: &[&[u64]],
        window: Option<NonZeroUsize>,
        accept: &'a (dyn Fn(SkimRow<'_>) -> ControlFlow<()> + Sync),
    ) -> Result<Self, OutOfMemory> {
        let by_slot = |list: &&[u64]| {
            let values = graph.ids().iter().map(|&id| list.get(id as usize).copied().unwrap_or(0));
            collect(values.chain(repeat(0)).take(slot_count(graph, query)))
        };
        let values = along.iter().map(by_slot).collect::<Result<Vec<Vec<_>>, _>>()?;
        let listed = query.cutoff.and(query.targets).unwrap_or_default();
        let mut columns = collect(listed.iter().copied().zip(0..))?;
        columns.sort_unstable();
        // By slot, as turn rules may have a path take an edge twice.
        let total = |list: &[u64]| list.iter().fold(0, |sum, &value| value.saturating_add(sum));
        let is_bounded = values.iter().all(|list| total(list) < u64::SATURATED);
        Ok(Self { graph, query, is_bounded, values, columns, window, accept })
    }

    fn vertex_at(&self, column: usize) -> VertexId {
        target_of(self.query, column)
    }

    /// Lists the columns of a row that reaches few vertices, and makes all others infinite.
    fn list_columns(&self, scratch: &mut Scratch, vertices: &[u32]) -> Result<(), OutOfMemory> {
        for plane in &mut scratch.planes {
            match &scratch.reached {
                Some(written) => written.iter().for_each(|&column| plane[column] = u64::MAX),
                None => plane.fill(u64::MAX),
            }
        }
        let reached = scratch.reached.get_or_insert_default();
        reached.clear();
        if self.query.targets.is_none() {
            let count = self.graph.split().vertex_count();
            return reached
                .try_extend(vertices.iter().map(|&it| it as usize).filter(|&it| it < count));
        }
        for &vertex in vertices {
            let listed = &self.columns[self.columns.partition_point(|it| it.0.0 < vertex)..];
            reached.try_extend(listed.iter().take_while(|it| it.0.0 == vertex).map(|it| it.1))?;
        }
        reached.sort_unstable();
        Ok(())
    }

    /// Writes `value_at` each column's vertex into a plane. Gives a column that has saturated.
    #[inline]
    fn gather(
        &self,
        plane: &mut [u64],
        reached: Option<&[usize]>,
        value_at: impl Fn(usize) -> u64,
    ) -> Option<usize> {
        let mut saturates = false;
        let mut put = |word: &mut u64, vertex: usize| {
            *word = value_at(vertex);
            saturates |= *word == u64::SATURATED;
        };
        match (reached, self.query.targets) {
            (Some(columns), _) => {
                columns.iter().for_each(|&at| put(&mut plane[at], self.vertex_at(at).index()))
            }
            (None, Some(targets)) => {
                plane.iter_mut().zip(targets).for_each(|(word, to)| put(word, to.index()))
            }
            (None, None) => plane.iter_mut().zip(0..).for_each(|(word, to)| put(word, to)),
        }
        saturates.then(|| plane.iter().position(|&word| word == u64::SATURATED))?
    }
}

impl Skimmer<'_> {
    /// If searching from the targets is quicker: for how many sources at a time.
    pub fn part_len(&self) -> Option<usize> {
        let (rows, targets) = (self.query.row_count(), self.query.targets?.len().max(1));
        let parts = rows.div_ceil((MOST_WORDS / targets / (1 + self.values.len())).max(1));
        (as_sources(parts.saturating_mul(targets)) < rows).then(|| rows.div_ceil(parts))
    }

    /// No row is known until every target has been searched, so the rows of a part are held meanwhile.
    pub fn run_from_targets(
        &self,
        solver: &mut Solver,
        part_len: usize,
    ) -> Result<Outcome, SolverError> {
        let (&Query { sources, cutoff, .. }, targets) =
            (self.query, self.query.targets.unwrap_or_default());
        solver.monitor.begin(sources.len().div_ceil(part_len) * targets.len());
        let (mut reversed, width) = (solver.reversed()?, 1 + self.values.len());
        // By target, plane and source.
        let mut words = zeroed(targets.len() * width * part_len).needed_by(WHAT)?;
        let mut planes = self.scratch(0).needed_by(WHAT)?.planes;
        for (part, first) in sources.chunks(part_len).zip((0..).step_by(part_len)) {
            let columns =
                collect(words.chunks_mut(width * part_len).map(Mutex::new)).needed_by(WHAT)?;
            let new = || Ok((zeroed(self.graph.vertex_count())?, Vec::new()));
            solver.follow(&mut reversed, (targets, cutoff), new, |(sums, starts), toward| {
                self.fill_column(toward, part, &mut lock(&columns[toward.index]), sums, starts)
            })?;
            drop(columns);
            for at in 0..part.len() {
                for (column, words) in words.chunks(width * part_len).enumerate() {
                    planes
                        .iter_mut()
                        .zip(words.chunks(part_len))
                        .for_each(|(plane, words)| plane[column] = words[at]);
                }
                if solver.monitor.take_cancellation() {
                    return Err(SolverError::Cancelled);
                } else if (self.accept)(SkimRow {
                    index: first + at,
                    planes: &planes,
                    reached: None,
                    cutoff,
                })
                .is_break()
                {
                    return Ok(Outcome::Cancelled);
                }
            }
        }
        Ok(Outcome::Complete)
    }

    fn fill_column(
        &self,
        toward: &mut Toward<'_>,
        sources: &[VertexId],
        words: &mut [u64],
        sums: &mut [u64],
        starts: &mut Vec<Option<usize>>,
    ) -> Result<(), Stop> {
        let (target, mut planes) =
            (toward.target, words.chunks_mut(words.len() / (1 + self.values.len())));
        starts.clear();
        for (&source, cost) in sources.iter().zip(planes.next().expect("the costs come first")) {
            let found = toward.add(source)?;
            starts.try_push(found.map(|(start, _)| start))?;
            *cost = found.map_or(u64::UNREACHABLE, |(_, cost)| cost);
        }
        for (list, (values, plane)) in self.values.iter().zip(planes).enumerate() {
            sums[target.index()] = 0;
            toward.for_each_stretch(true, |start, end, slots| {
                sums[start] = slots.iter().map(|&slot| values[slot as usize]).fold(sums[end], plus);
            })?;
            for ((word, start), &source) in plane.iter_mut().zip(&*starts).zip(sources) {
                *word = start.map_or(u64::MAX, |start| sums[start]);
                if *word == u64::SATURATED {
                    let source = Some(source);
                    return Err(SolverError::SkimOverflow { list, source, target }.into());
                }
            }
        }
        Ok(())
    }
}

impl Visitor for Skimmer<'_> {
    type Scratch = Scratch;

    fn scratch(&self, _: usize) -> Result<Scratch, OutOfMemory> {
        let column_count = self.query.column_count(self.graph.split().vertex_count());
        let planes = (0..=self.values.len()).map(|_| filled(column_count, u64::MAX));
        Ok(Scratch {
            sums: zeroed(self.graph.vertex_count() + 1)?,
            planes: planes.collect::<Result<_, _>>()?,
            reached: Some(Vec::new()),
        })
    }

    fn visit<const N: usize>(
        &self,
        scratch: &mut Scratch,
        grown: &Grown<'_, N>,
    ) -> Result<(), Stop> {
        match grown.reached {
            Some(vertices) => self.list_columns(scratch, vertices)?,
            None => scratch.reached = None,
        }
        let Scratch { sums, planes, reached } = scratch;
        let (sums, reached, source) = (&mut sums[..], reached.as_deref(), grown.source);
        if let Some(column) = self.gather(&mut planes[0], reached, |vertex| grown.cost(vertex)) {
            return Err(SolverError::Overflow { source, target: self.vertex_at(column) }.into());
        }
        for (list, (values, plane)) in self.values.iter().zip(&mut planes[1..]).enumerate() {
            match self.is_bounded {
                true => sum_down(grown, values, sums, u64::wrapping_add),
                false => sum_down(grown, values, sums, plus),
            }
            let sum_at =
                |vertex| if grown.cost(vertex) == u64::MAX { u64::MAX } else { sums[vertex] };
            if let Some(column) = self.gather(plane, reached, sum_at) {
                let target = self.vertex_at(column);
                return Err(SolverError::SkimOverflow { list, source, target }.into());
            }
        }
        let row = SkimRow { index: grown.index, planes, reached, cutoff: self.query.cutoff };
        (self.accept)(row).continue_value().ok_or(Stop::BrokenOff)
    }

    fn window(&self) -> Option<NonZeroUsize> {
        self.window
    }
}

#[inline(never)]
fn sum_down<const N: usize>(
    grown: &Grown<'_, N>,
    values: &[u64],
    sums: &mut [u64],
    add: impl Fn(u64, u64) -> u64,
) {
    grown.down(|branch| sums[branch.child] = add(sums[branch.parent], values[branch.slot]));
}

/// Finite numbers saturate below infinity, so that the two can be told apart.
#[inline]
fn plus(a: u64, b: u64) -> u64 {
    a.saturating_add(b).min(u64::SATURATED).max(a).max(b)
}
