//! Whether a table is quicker from its targets, on the graph with its edges reversed.
//!
//! The reversed graph lasts for one query, so it starts with nothing prepared. Times are rough, and
//! are counted in a search's work on one thread.

use minplus_hierarchy::Order;

use super::{
    Contraction, Demand, History, PRUNING_SEARCHES, ROWS_PER_BATCH, SEARCHES_PER_BATCH,
    SERIAL_CONTRACTION_SEARCHES, SHARED_CONTRACTION_SEARCHES, threads_for,
};
use crate::profile::Profile;

/// Reversing the graph takes up to this many searches, on one thread.
const REVERSING_SEARCHES: u128 = 2;
/// A row of a few targets, swept on a hierarchy, takes this many times the root of the graph's size.
const SWEEP_WORK_PER_ROOT: u128 = 2;
/// A climb to the labels takes a unit of work for every so many levels of the tree.
const LEVELS_PER_WORK: u128 = 2;

/// A table, and what is known of its graph.
pub(crate) struct Sides<'a> {
    pub(crate) profile: &'a Profile,
    pub(crate) history: &'a History,
    pub(crate) demand: &'a Demand,
    /// The rows that it takes from the targets.
    pub(crate) reversed_rows: usize,
}

impl Sides<'_> {
    /// `search_work` is that of one search from a source.
    pub(crate) fn is_reversed_quicker(&self, search_work: usize) -> bool {
        let (rows, size) = (self.demand.rows as u128, self.profile.size as u128);
        let threads = threads_for(self.profile, self.demand, self.demand.rows) as u128;
        let searches = |count: u128, work: u128| count.div_ceil(threads) * work;
        let batches = |rows: u128| searches(rows, size) / ROWS_PER_BATCH as u128;
        let is_for_lanes =
            self.history.is_small_world == Some(true) && !self.profile.is_tree_like();
        let preparing = match is_for_lanes {
            true => 2 * SEARCHES_PER_BATCH as u128 * size,
            false => {
                SERIAL_CONTRACTION_SEARCHES as u128 * size
                    + searches(SHARED_CONTRACTION_SEARCHES as u128, size)
            }
        };

        let reversed_rows = self.reversed_rows as u128;
        let reversed = REVERSING_SEARCHES * size
            + searches(reversed_rows, size).min(preparing + batches(reversed_rows))
            + searches(rows, self.demand.targets.unwrap_or(0) as u128);

        // What is prepared forward stays, so a run of tables earns it as other queries do.
        let unearned = |price: u128| price.saturating_sub(self.history.work as u128 / threads);
        let sweeps = searches(rows, SWEEP_WORK_PER_ROOT * size.isqrt());
        let forward = match (self.history.order, self.history.contraction) {
            (Order::Found { height, is_customized }, _) => {
                let price = if is_customized { 0 } else { PRUNING_SEARCHES as u128 };
                unearned(searches(price, size)) + searches(rows, height as u128) / LEVELS_PER_WORK
            }
            (_, Contraction::Complete) => sweeps,
            (Order::NotTried, Contraction::NotTried) if !is_for_lanes => {
                unearned(preparing) + sweeps
            }
            _ if self.history.layouts.plain.is_none() && is_for_lanes => preparing + batches(rows),
            _ => batches(rows),
        };
        reversed < forward.min(searches(rows, search_work as u128))
    }
}
