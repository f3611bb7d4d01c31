//! Decides whether flows or betweenness are loaded onto a hierarchy's shortcuts, and makes those.

use std::time::Instant;

use minplus_hierarchy::{Order, Shortcuts, Step, Team};
use minplus_host::handover::Halt;

use super::WHAT;
use crate::solver::graph::SplitGraph;
use crate::{Solver, SolverError};

/// So many walks take longer than ordering a road network.
const WALKS_PER_ORDER: usize = 512;
/// Unpacking takes about as long for each pair of a vertex's arcs as a walk for so many vertices and edges.
const ITEMS_PER_PAIR: usize = 2;

impl Solver {
    /// `None` if so many walks would be as quick. With `is_steady` that does not depend on what has been
    /// prepared.
    pub(super) fn shortcuts(
        &mut self,
        graph: &SplitGraph,
        walks: usize,
        is_steady: bool,
        team: Team<'_>,
    ) -> Result<Option<Shortcuts>, Halt> {
        let (index, arcs, started) = (&*graph.index, graph.arcs(), Instant::now());
        if walks < WALKS_PER_ORDER && (is_steady || index.order() == Order::NotTried) {
            return Ok(None);
        }
        let ordered = index.take(Step::Order, arcs, team);
        self.timings.prepare += started.elapsed();
        ordered?;
        let most_pairs = walks.saturating_mul(arcs.shape().size()) / ITEMS_PER_PAIR;
        match index.arc_pairs() {
            Some(pairs) if pairs <= most_pairs => Shortcuts::new(index, arcs, team),
            _ => Ok(None),
        }
    }

    /// Walks need no hierarchy, so they may still find room.
    pub(super) fn unless_short_of_memory<T>(
        &self,
        made: Result<Option<T>, Halt>,
    ) -> Result<Option<T>, SolverError> {
        match made {
            Err(Halt::OutOfMemory(_)) => Ok(None),
            made => made.map_err(|halt| self.halted(halt, WHAT)),
        }
    }
}
