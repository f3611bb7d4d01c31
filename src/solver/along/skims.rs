//! Other values of the edges, summed along each cheapest path.

use std::iter::repeat;
use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::sync::Mutex;

use minplus_host::memory::{Grow, OutOfMemory, collect, filled, zeroed};
use minplus_host::threads::lock;

use super::{Grown, Stop, Visitor, WHAT, slot_count};
use crate::solver::error::NeededBy;
use crate::solver::graph::SplitGraph;
use crate::{Buffer, Cost, Error, Matrix, Outcome, Query, Row, Solver, SolverError, VertexId};

/// One pass down a tree sums so many values.
const PER_PASS: usize = 2;
type Sums = [u64; PER_PASS];

/// A query's costs, and the sums of other values along the same paths.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Skims {
    /// The costs come first.
    matrices: Vec<Matrix>,
}

impl Skims {
    /// The costs.
    pub fn costs(&self) -> &Matrix {
        &self.matrices[0]
    }

    /// The sums of one of the lists of values.
    ///
    /// # Panics
    /// If there was no list at that position.
    pub fn along(&self, list: usize) -> &Matrix {
        &self.matrices[1 + list]
    }
}

/// One row of [`Skims`].
#[derive(Clone, Copy, Debug)]
pub struct SkimRow<'a> {
    index: usize,
    /// The costs come first.
    planes: &'a [Vec<u64>],
    reached: Option<&'a [usize]>,
    cutoff: Option<u64>,
}

impl<'a> SkimRow<'a> {
    /// Which of the query's rows it is.
    pub fn index(&self) -> usize {
        self.index
    }

    /// The cost to each target.
    pub fn costs(&self) -> Row<'a, u64> {
        Row::new(&self.planes[0], self.cutoff)
    }

    /// For each target, the sum of one of the lists of values, or `u64::MAX`.
    ///
    /// # Panics
    /// If there was no list at that position.
    pub fn along(&self, list: usize) -> &'a [u64] {
        &self.planes[1 + list]
    }

    /// The columns that have a path, rising. Under a small cutoff this takes no pass over the row.
    pub fn reached(&self) -> impl Iterator<Item = usize> + use<'a> {
        let costs = if self.reached.is_some() { &[] } else { self.costs().words() };
        let found = (0..costs.len()).filter(|&column| costs[column] != u64::UNREACHABLE);
        self.reached.unwrap_or_default().iter().copied().chain(found)
    }
}

impl Solver {
    /// The query's costs, and for each list in `along` the sum of its values over the edges of each
    /// [`path`](Self::path). A list has a value for each edge id, which counts both ways.
    ///
    /// `u64::MAX` stands for infinity, as a value and as a sum. Where no path leads, every sum is that.
    ///
    /// ```
    /// use minplus::{Query, Reach, Solver, VertexId};
    ///
    /// let mut by_minutes = Solver::from_edges([(0, 1, 4), (1, 2, 3), (0, 2, 9)])?;
    /// let metres = [3000, 2500, 1800];
    /// let skims = by_minutes.skims(&Query::new(&[VertexId(0)]), &[&metres])?;
    /// assert_eq!(skims.costs().get(0, 2), Some(Reach::Exact(7)));
    /// assert_eq!(skims.along(0).get(0, 2), Some(Reach::Exact(5500)));
    /// # Ok::<(), minplus::SolverError>(())
    /// ```
    ///
    /// # Errors
    /// [`SolverError::SkimOverflow`], [`SolverError::Invalid`] unless each list has a value for each
    /// edge, or those of [any query](Self#errors).
    pub fn skims(
        &mut self,
        query: &Query<'_, u64>,
        along: &[&[u64]],
    ) -> Result<Skims, SolverError> {
        let (row_count, column_count) =
            (query.row_count(), query.column_count(self.vertex_count()));
        let (count, cells) = (1 + along.len(), row_count.saturating_mul(column_count));
        let what = format_args!("{count} skims of {row_count} × {column_count}");
        // They take no pages until they are written, so they are checked together.
        minplus_host::memory::check(8 * cells as u128 * count as u128).needed_by(what)?;
        let planes = (0..count).map(|_| zeroed(cells).needed_by(what));
        let mut planes = planes.collect::<Result<Vec<Vec<u64>>, _>>()?;
        let rows = planes.iter_mut().flat_map(|plane| plane.chunks_mut(column_count.max(1)));
        let rows = collect(rows.map(Mutex::new)).needed_by(what)?;
        self.stream_skims(query, along, None, |row| {
            for (place, words) in rows.iter().skip(row.index).step_by(row_count).zip(row.planes) {
                lock(place).copy_from_slice(words);
            }
            ControlFlow::Continue(())
        })?;
        drop(rows);
        let matrix = |words| Matrix { words, row_count, column_count, cutoff: query.cutoff };
        Ok(Skims { matrices: planes.into_iter().map(matrix).collect() })
    }

    /// Hands the rows of [`skims`](Self::skims) to `accept` as they are made, from all threads, so that
    /// memory does not grow with the number of sources. `window` is as
    /// [`Sink::window`](crate::Sink::window).
    ///
    /// # Errors
    /// As [`skims`](Self::skims). It is no error if `accept` breaks off.
    pub fn stream_skims(
        &mut self,
        query: &Query<'_, u64>,
        along: &[&[u64]],
        window: Option<NonZeroUsize>,
        accept: impl Fn(SkimRow<'_>) -> ControlFlow<()> + Sync,
    ) -> Result<Outcome, SolverError> {
        query.check(self.vertex_count())?;
        let graph = self.graph.clone();
        let expected = graph.shape.id_count;
        if let Some(found) = along.iter().map(|list| list.len()).find(|&len| len != expected) {
            return Err(Error::WrongLength { buffer: Buffer::Values, expected, found }.into());
        }
        let skimmer = Skimmer::new(&graph, query, along, window, &accept).needed_by(WHAT)?;
        Ok(self.grow(query, &skimmer)?.0)
    }
}

struct Skimmer<'a> {
    graph: &'a SplitGraph,
    query: &'a Query<'a, u64>,
    list_count: usize,
    /// Whether no sum can saturate or be infinite, which spares the checks.
    is_bounded: bool,
    /// By pass and slot.
    values: Vec<Vec<Sums>>,
    /// Under a cutoff: each listed target with its column, in order.
    columns: Vec<(VertexId, usize)>,
    window: Option<NonZeroUsize>,
    accept: &'a (dyn Fn(SkimRow<'_>) -> ControlFlow<()> + Sync),
}

struct Scratch {
    /// By vertex.
    sums: Vec<Sums>,
    planes: Vec<Vec<u64>>,
    /// The only columns of the planes that are not infinite, if that is known.
    reached: Option<Vec<usize>>,
}

impl<'a> Skimmer<'a> {
    fn new(
        graph: &'a SplitGraph,
        query: &'a Query<'a, u64>,
        along: &[&[u64]],
        window: Option<NonZeroUsize>,
        accept: &'a (dyn Fn(SkimRow<'_>) -> ControlFlow<()> + Sync),
    ) -> Result<Self, OutOfMemory> {
        let by_slot = |lists: &[&[u64]]| {
            let value = |list: usize, id: u32| lists.get(list)?.get(id as usize).copied();
            let values = graph
                .ids()
                .iter()
                .map(|&id| std::array::from_fn(|list| value(list, id).unwrap_or(0)));
            collect(values.chain(repeat(Sums::default())).take(slot_count(graph, query)))
        };
        let values = along.chunks(PER_PASS).map(by_slot).collect::<Result<_, _>>()?;
        let listed = query.cutoff.and(query.targets).unwrap_or_default();
        let mut columns = collect(listed.iter().copied().zip(0..))?;
        columns.sort_unstable();
        let total = |list: &&[u64]| list.iter().fold(0, |sum, &value| value.saturating_add(sum));
        let is_bounded = along.iter().all(|list| total(list) < u64::SATURATED);
        Ok(Self {
            graph,
            query,
            list_count: along.len(),
            is_bounded,
            values,
            columns,
            window,
            accept,
        })
    }

    fn vertex_at(&self, column: usize) -> VertexId {
        self.query.targets.map_or(VertexId(column as u32), |targets| targets[column])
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
            let count = self.graph.zones().vertex_count();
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

impl Visitor for Skimmer<'_> {
    type Scratch = Scratch;

    fn scratch(&self, _: usize) -> Result<Scratch, OutOfMemory> {
        let column_count = self.query.column_count(self.graph.zones().vertex_count());
        let planes = (0..=self.list_count).map(|_| filled(column_count, u64::MAX));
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
        for (pass, (values, planes)) in
            self.values.iter().zip(planes[1..].chunks_mut(PER_PASS)).enumerate()
        {
            match self.is_bounded {
                true => sum_down(grown, values, sums, u64::wrapping_add),
                false => sum_down(grown, values, sums, plus),
            }
            for (at, plane) in planes.iter_mut().enumerate() {
                let sum_at = |vertex: usize| {
                    if grown.cost(vertex) == u64::MAX { u64::MAX } else { sums[vertex][at] }
                };
                if let Some(column) = self.gather(plane, reached, sum_at) {
                    let (list, target) = (pass * PER_PASS + at, self.vertex_at(column));
                    return Err(SolverError::SkimOverflow { list, source, target }.into());
                }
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
    values: &[Sums],
    sums: &mut [Sums],
    add: impl Fn(u64, u64) -> u64,
) {
    grown.down(|branch| {
        let (before, values) = (sums[branch.parent], values[branch.slot]);
        sums[branch.child] = std::array::from_fn(|at| add(before[at], values[at]));
    });
}

/// Finite numbers saturate below infinity, so that the two can be told apart.
#[inline]
fn plus(a: u64, b: u64) -> u64 {
    a.saturating_add(b).min(u64::SATURATED).max(a).max(b)
}
