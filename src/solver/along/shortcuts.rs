//! Decides whether flows or betweenness are loaded onto a hierarchy's shortcuts, and makes those.

use minplus_hierarchy::{Order, Shortcuts, Step, Team};
use minplus_host::clock::Instant;
use minplus_host::handover::Halt;

use crate::Solver;
use crate::solver::graph::SplitGraph;

/// So many walks take longer than ordering a road network.
const WALKS_PER_ORDER: usize = 512;
/// Finding the shortcuts that paths take is worth this much work for each pair of a vertex's arcs.
const WORK_PER_PAIR: usize = 2;
/// So much work takes about a millisecond, either way.
const LITTLE_WORK: usize = 1 << 18;

/// What shortcuts are wanted for.
#[derive(Clone, Copy)]
pub(super) struct Purpose {
    /// The rows to walk otherwise, and those to load onto shortcuts.
    pub walks: usize,
    pub rows: usize,
    /// What a tie adds to the work of a step.
    pub tie_work: usize,
    /// Whether the choice must not depend on what has been prepared.
    pub is_steady: bool,
}

impl Solver {
    /// `None` if walks would be as quick.
    pub(super) fn shortcuts(
        &mut self,
        graph: &SplitGraph,
        Purpose { walks, rows, tie_work, is_steady }: Purpose,
        team: Team<'_>,
    ) -> Result<Option<Shortcuts>, Halt> {
        let (index, arcs, started) = (&*graph.index, graph.arcs(), Instant::now());
        if walks < WALKS_PER_ORDER && (is_steady || index.order() == Order::NotTried) {
            return Ok(None);
        }
        let most_work = walks.saturating_mul(arcs.shape().size()).max(LITTLE_WORK);
        let made = index.take(Step::Order, arcs, team).and_then(|()| match index.arc_pairs() {
            Some(pairs) if pairs <= most_work / WORK_PER_PAIR => Shortcuts::new(index, arcs, team),
            _ => Ok(None),
        });
        self.timings.prepare += started.elapsed();
        let Some(shortcuts) = made? else { return Ok(None) };
        Ok((shortcuts.work(rows, tie_work)? <= most_work as f64).then_some(shortcuts))
    }
}
