//! Decides whether flows or betweenness are loaded onto a hierarchy's shortcuts, and makes those.

use std::time::Duration;

use minplus_hierarchy::{Order, Shortcuts, Step, Team, edges_on_free_cycles};
use minplus_host::clock::Instant;
use minplus_host::handover::Halt;
use minplus_host::with_arcs;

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
        purpose: Purpose,
        team: Team<'_>,
    ) -> Result<Option<Shortcuts>, Halt> {
        let (started, mut prepare) = (Instant::now(), Duration::ZERO);
        let made = make(graph, purpose, team, &mut prepare);
        self.timings.prepare += prepare;
        self.timings.solve += started.elapsed().saturating_sub(prepare);
        made
    }
}

/// Only the steps of the shared index count in `prepare`, as the shortcuts last for one query.
fn make(
    graph: &SplitGraph,
    Purpose { walks, rows, tie_work, is_steady }: Purpose,
    team: Team<'_>,
    prepare: &mut Duration,
) -> Result<Option<Shortcuts>, Halt> {
    let (index, arcs) = (&*graph.index, graph.arcs());
    if walks < WALKS_PER_ORDER && (is_steady || index.order() == Order::NotTried) {
        return Ok(None);
    }
    let mut take = |step| {
        if index.is_customized() || index.order() == Order::GivenUp {
            return Ok(());
        }
        let started = Instant::now();
        let taken = index.take(step, arcs, team);
        *prepare += started.elapsed();
        taken
    };
    take(Step::Order)?;
    let most_work = walks.saturating_mul(arcs.shape().size()).max(LITTLE_WORK);
    if index.arc_pairs().is_none_or(|pairs| pairs > most_work / WORK_PER_PAIR) {
        return Ok(None);
    }
    let cyclic = with_arcs!(arcs, arcs => edges_on_free_cycles(arcs))?;
    if cyclic.is_empty() {
        take(Step::Customize)?;
    }
    let Some(shortcuts) = Shortcuts::new(index, arcs, &cyclic, team)? else { return Ok(None) };
    Ok((shortcuts.work(rows, tie_work)? <= most_work as f64).then_some(shortcuts))
}
