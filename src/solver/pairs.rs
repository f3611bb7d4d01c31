//! The costs of a list of pairs, without the matrix that holds them all.
//!
//! Pairs are grouped by source. Where targets lie near their sources, a query for each source is
//! quickest, since it stops early. Where they lie far, one query for many sources is, since it
//! shares threads and lanes. So a few sources are timed alone to see which kind comes next. The
//! costs are the same either way.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use super::collect::EachRow;
use super::{OnSaturation, Solver, SolverError};
use crate::{Block, Query, Reach, VertexId};

/// How many sources are timed alone.
const PROBE: usize = 15;
/// How many sources then share a query, if their searches are long.
const BATCH: usize = 16_384;
/// A search is long if it takes a nanosecond for every this many vertices and edges of the graph.
/// One of the whole graph takes several for each.
const ITEMS_A_NANOSECOND: usize = 2;

impl Solver {
    /// The cost of each `(source, target)` pair, in the order given, in memory that is linear in
    /// the graph and the list. No cost above `cutoff` is looked for.
    ///
    /// ```
    /// use minplus::{Reach, Solver, VertexId};
    ///
    /// let mut solver = Solver::from_edges([(0, 1, 4), (1, 2, 3)])?;
    /// let trips = [(VertexId(1), VertexId(2)), (VertexId(1), VertexId(0))];
    /// assert_eq!(solver.pairs(&trips, None)?, [Reach::Exact(3), Reach::Unreachable]);
    /// # Ok::<(), minplus::SolverError>(())
    /// ```
    ///
    /// # Errors
    /// Those of [any query](Self#errors).
    pub fn pairs(
        &mut self,
        pairs: &[(VertexId, VertexId)],
        cutoff: Option<u64>,
    ) -> Result<Vec<Reach<u64>>, SolverError> {
        let mut vertices = pairs.iter().flat_map(|&(source, target)| [source, target]);
        vertices.try_for_each(|vertex| vertex.check(self.vertex_count()))?;
        let mut order = Vec::from_iter(0..pairs.len());
        order.sort_unstable_by_key(|&at| pairs[at]);
        let groups = Vec::from_iter(order.chunk_by(|&a, &b| pairs[a].0 == pairs[b].0));
        self.monitor.begin(groups.len());

        let trips = Trips { pairs, cutoff, words: pairs.iter().map(|_| 0.into()).collect() };
        let size = self.vertex_count() + self.edge_count();
        let long = Duration::from_nanos((size / ITEMS_A_NANOSECOND) as u64);
        let mut rest = groups.as_slice();
        while let Some(probe) = take(&mut rest, PROBE) {
            let mut long_searches = 0;
            for group in probe.chunks(1) {
                let started = Instant::now();
                trips.solve(self, group)?;
                long_searches += usize::from(started.elapsed() > long);
            }
            if long_searches > PROBE / 2
                && let Some(batch) = take(&mut rest, BATCH)
            {
                trips.solve(self, batch)?;
            }
        }

        let costs =
            pairs.iter().zip(trips.words).map(|(&(source, target), word)| {
                match Reach::of(word.into_inner(), cutoff) {
                    Reach::Saturated => Err(SolverError::Overflow { source: Some(source), target }),
                    cost => Ok(cost),
                }
            });
        costs.collect()
    }
}

/// Takes up to `most` items off the front, unless there are none.
fn take<'a, T>(items: &mut &'a [T], most: usize) -> Option<&'a [T]> {
    items.split_off(..most.min(items.len())).filter(|taken| !taken.is_empty())
}

struct Trips<'a> {
    pairs: &'a [(VertexId, VertexId)],
    cutoff: Option<u64>,
    words: Vec<AtomicU64>,
}

impl Trips<'_> {
    /// Answers `groups`, each the positions of one source's pairs, with one query.
    fn solve(&self, solver: &mut Solver, groups: &[&[usize]]) -> Result<(), SolverError> {
        let sources = Vec::from_iter(groups.iter().map(|group| self.pairs[group[0]].0));
        let mut targets = Vec::from_iter(groups.concat().into_iter().map(|at| self.pairs[at].1));
        targets.sort_unstable();
        targets.dedup();
        let mut query = Query::new(&sources).targets(&targets);
        query.cutoff = self.cutoff;
        let pick = EachRow(|block: &mut dyn Block<u64>, at| {
            let (group, row) = (groups[block.index(at)], block.row(at).words());
            for &pair in group {
                let column = targets.partition_point(|&target| target < self.pairs[pair].1);
                self.words[pair].store(row[column], Relaxed);
            }
        });
        solver.run(&query, &pick, OnSaturation::Pass).map(drop)
    }
}
