//! The nearest of many sources, and the k nearest.

mod queue;
mod search;
mod shortlists;

use minplus_host::bits::Bits;
use minplus_host::clock::Instant;
use minplus_host::handover::Halt;
use minplus_host::memory::{OutOfMemory, collect, filled, with_capacity};
use minplus_host::request::target_of;
use minplus_host::request::{Columns, Request};

use self::search::Search;
use self::shortlists::{Offer, Shortlists};
use super::collect::EachRow;
use super::error::NeededBy;
use super::graph::with_graph;
use super::{Backend, OnSaturation, Solver, SolverError};
use crate::{Block, Query, Reach, Row, VertexId, nearest_sources};

const WHAT: &str = "the list of nearest sources";
/// For each of the k, a search from all the sources takes about as long as this many rows,
const ROWS_PER_RANK: usize = 8;
/// or as this many costs of a table from labels for each vertex and edge.
const COSTS_PER_ITEM: usize = 8;

/// Which source is nearest to a target, and how near.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Nearest {
    /// The target.
    pub target: VertexId,
    /// The nearest source, if any reaches the target. Among equally near ones it is the first
    /// listed.
    pub source: Option<VertexId>,
    /// The cost from it.
    pub cost: Reach<u64>,
}

impl Solver {
    /// For each of the query's targets, the nearest of its sources. It takes one search, however
    /// many sources there are.
    ///
    /// ```
    /// use minplus::{Query, Reach, Solver, VertexId};
    ///
    /// let mut solver = Solver::from_edges([(0, 2, 5), (1, 2, 3)])?;
    /// let nearest = solver.nearest(&Query::nearest_of(&[VertexId(0), VertexId(1)]))?;
    /// assert_eq!((nearest[2].source, nearest[2].cost), (Some(VertexId(1)), Reach::Exact(3)));
    /// # Ok::<(), minplus::SolverError>(())
    /// ```
    ///
    /// # Errors
    /// Those of [any query](Self#errors).
    pub fn nearest(&mut self, query: &Query<'_, u64>) -> Result<Vec<Nearest>, SolverError> {
        query.check(self.vertex_count())?;
        let (words, owners) = self.owned_row(query.sources, query.cutoff)?;
        let column_count = query.column_count(self.vertex_count());
        let mut answers = with_capacity(column_count).needed_by(WHAT)?;
        for column in 0..column_count {
            let target = target_of(query, column);
            let source = owners[target.index()].map(|start| self.graph.split().join(start));
            answers.push(Nearest::new(target, source, words[target.index()], query.cutoff)?);
        }
        Ok(answers)
    }

    /// By vertex of the split graph: its cost from the nearest of `sources`, and the start of that.
    pub(super) fn owned_row(
        &mut self,
        sources: &[VertexId],
        cutoff: Option<u64>,
    ) -> Result<(Vec<u64>, Vec<Option<VertexId>>), SolverError> {
        self.monitor.begin(1);
        let starts = self.graph.split().starts_of(sources)?;
        let words = self.split_row(&starts, None, cutoff)?;
        let (row, mut owners) =
            (Row::new(&words, cutoff), filled(words.len(), None).needed_by(WHAT)?);
        self.scratch.with(words.len(), |stack, _| {
            with_graph!(self.graph(), graph => nearest_sources(graph, row, &starts, stack, &mut owners))
        })??;
        Ok((words, owners))
    }

    /// For each of the query's targets, the `k` nearest of its sources, without the matrix.
    ///
    /// There are exactly `k` entries a target, target after target. The nearest comes first, and the
    /// first listed among equals. Where fewer sources reach a target, the rest have no source. One
    /// that is listed twice counts once.
    ///
    /// ```
    /// use minplus::{Query, Solver, VertexId};
    ///
    /// let mut solver = Solver::from_edges([(0, 3, 5), (1, 3, 3), (2, 3, 9)])?;
    /// let (stops, homes) = ([0, 1, 2].map(VertexId), [3, 0].map(VertexId));
    /// let nearest = solver.k_nearest(&Query::new(&stops).targets(&homes), 2)?;
    /// let sources = nearest.iter().map(|entry| entry.source.map(|source| source.0));
    /// assert!(sources.eq([Some(1), Some(0), Some(0), None]));
    /// # Ok::<(), minplus::SolverError>(())
    /// ```
    ///
    /// # Errors
    /// Those of [any query](Self#errors). [`SolverError::TooLarge`], before any search, if memory
    /// cannot hold the answer.
    pub fn k_nearest(
        &mut self,
        query: &Query<'_, u64>,
        k: usize,
    ) -> Result<Vec<Nearest>, SolverError> {
        if k == 1 {
            return self.nearest(query);
        }
        query.check(self.vertex_count())?;
        let column_count = query.column_count(self.vertex_count());
        let what = format_args!("a list of the {k} nearest sources of {column_count} targets");
        let mut answers = with_capacity(column_count.saturating_mul(k)).needed_by(what)?;
        let wanted = if k == 0 { &[] } else { query.sources };
        let sources = without_repeats(wanted, self.vertex_count()).needed_by(WHAT)?;
        let starts = self.graph.split().starts_of(&sources)?;
        let columns = query.targets.map_or(Columns::First(column_count), Columns::Listed);
        let request = Request { sources: &starts, nearest: false, columns, cutoff: query.cutoff };

        let kept = k.min(sources.len());
        let searched = self.offers_by_search(&request, kept)?;
        let is_by_vertex = searched.is_some();
        let lists = searched.map_or_else(|| self.offers_from_rows(&request, kept), Ok)?;
        let mut best = with_capacity(kept).needed_by(WHAT)?;
        for column in 0..column_count {
            let target = columns.vertex_at(0, column);
            best.clear();
            best.extend(lists.offers(if is_by_vertex { target.index() } else { column }));
            best.sort_unstable();
            for offer in best.iter().chain(std::iter::repeat(&Offer::NONE)).take(k) {
                let source = sources.get(offer.source as usize).copied();
                answers.push(Nearest::new(target, source, offer.cost, query.cutoff)?);
            }
        }
        Ok(answers)
    }

    /// The `k` best offers to each vertex, unless rows are the better way or there is no room.
    fn offers_by_search(
        &mut self,
        request: &Request<'_>,
        k: usize,
    ) -> Result<Option<Shortlists>, SolverError> {
        let (rows, columns, graph) =
            (request.row_count(), request.columns.count_of(0), &self.graph);
        let most_costs = graph.arcs().shape().size().saturating_mul(k * COSTS_PER_ITEM);
        let are_rows_quicker = rows.min(columns) / ROWS_PER_RANK < k
            || graph.index.is_customized() && rows.saturating_mul(columns) <= most_costs;
        if k == 0 || are_rows_quicker || !self.may_skip_rows() {
            return Ok(None);
        }
        let (started, monitor) = (Instant::now(), &self.monitor);
        monitor.begin(rows);
        let is_cancelled = || monitor.is_cancelled();
        let (team, cutoff) =
            (self.hardware.team(&is_cancelled), request.cutoff.unwrap_or(u64::MAX));
        let offers = Search { starts: request.sources, k, cutoff, team, monitor }.run(graph.arcs());
        (self.timings.backend, self.timings.method) = (Backend::Cpu, "k-nearest");
        self.timings.solve += started.elapsed();
        match offers {
            Ok(offers) => Ok(Some(offers)),
            Err(Halt::OutOfMemory(_)) => Ok(None),
            Err(halt) => Err(self.halted(halt, WHAT)),
        }
    }

    /// The `k` best offers to each column.
    fn offers_from_rows(
        &mut self,
        request: &Request<'_>,
        k: usize,
    ) -> Result<Shortlists, SolverError> {
        let lists = Shortlists::new(request.columns.count_of(0), k).needed_by(WHAT)?;
        let sink = EachRow(|block: &mut dyn Block<u64>, at| {
            let source = block.index(at) as u32;
            block.for_each_reached(at, &mut |column, cost| {
                lists.add(column, Offer { cost, source })
            });
        });
        self.monitor.begin(request.row_count());
        self.run(request, &sink, OnSaturation::Pass, self.verifies)?;
        Ok(lists)
    }
}

impl Nearest {
    fn new(
        target: VertexId,
        source: Option<VertexId>,
        word: u64,
        cutoff: Option<u64>,
    ) -> Result<Self, SolverError> {
        match Reach::of(word, cutoff) {
            Reach::Saturated => Err(SolverError::Overflow { source: None, target }),
            cost => Ok(Self { target, source, cost }),
        }
    }
}

/// The first of each vertex.
fn without_repeats(all: &[VertexId], vertex_count: usize) -> Result<Vec<VertexId>, OutOfMemory> {
    let mut seen = Bits::new(vertex_count)?;
    collect(all.iter().copied().filter(|vertex| {
        let is_new = !seen.contains(vertex.index());
        seen.insert(vertex.index());
        is_new
    }))
}
