//! How threads share a query's batches: a *crew* of them sweeps each.

use super::{Demand, Form, Verdict, WORK_PER_THREAD};
use crate::lanes::BIT_LANES;
use crate::line::LINE_BYTES;
use crate::method::Method;

/// Reading what another core has written is slow. So threads have batches of their own for as long as a
/// processor with so many cores may have the cache for them.
const MOST_CACHE_BYTES: usize = 64 << 20;
/// Shared batches should fit in so much between them.
const CACHE_BYTES: usize = 16 << 20;
/// A crew waits for its slowest member at each step, so two crews do better than one of twice the size.
const LEAST_CREWS: usize = 2;
/// A larger crew hands a batch over in blocks of too few rows, so it is only for a query of few batches.
const MOST_MEMBERS: usize = 8;
/// With less than this much of a sweep for each member, the waits outweigh what sharing gains.
const WORK_PER_MEMBER: usize = 1 << 16;
/// A breadth-first batch takes about as long as the narrowest lanes do for so many rows.
const LEAST_BREADTH_FIRST_ROWS: usize = 192;

/// The batches that a query still has to sweep.
#[derive(Clone, Copy)]
pub(crate) struct Batches<'a> {
    pub(crate) demand: &'a Demand,
    pub(crate) form: Form,
    pub(crate) threads: usize,
    /// The vertices of the core, and its vertices and edges together.
    pub(crate) core_size: (usize, usize),
    /// Whether the sink needs its rows more or less in order.
    pub(crate) has_window: bool,
}

impl Batches<'_> {
    /// For batches of so many lanes.
    pub(crate) fn crews(&self, lanes: usize) -> usize {
        let (vertex_count, size) = self.core_size;
        if self.demand.forced.is_some() && size < 2 * WORK_PER_THREAD {
            // So that tests cover crews on small graphs.
            return self.threads.div_ceil(2);
        }
        // Only sweeps that pull are shared. A hierarchy has few, and a slow batch mostly pushes.
        if self.form == Form::Hierarchy || self.demand.verdicts.plain > Verdict::Quick {
            return self.threads;
        }
        let bytes =
            vertex_count.max(1).saturating_mul(LINE_BYTES << usize::from(lanes == BIT_LANES));
        let is_cached = self.threads <= MOST_CACHE_BYTES / bytes;
        let wanted = match lanes {
            // Another crew could hand over no row until the first had handed over all of its own.
            BIT_LANES if self.has_window => 1,
            // Even on a query's only batch, a crew of two gains less than it may lose.
            ..BIT_LANES if is_cached && self.threads <= 2 => return self.threads,
            _ if is_cached => self.threads,
            _ => (CACHE_BYTES / bytes).max(LEAST_CREWS).max(self.threads.div_ceil(MOST_MEMBERS)),
        };
        let fewest = self.threads.div_ceil((size / WORK_PER_MEMBER).max(1));
        wanted.min(self.demand.rows.div_ceil(lanes)).clamp(fewest, self.threads)
    }

    /// If all edges have one weight.
    pub(crate) fn breadth_first_pays(&self) -> bool {
        self.form == Form::Plain
            && match self.demand.forced {
                Some(method) => method == Method::BreadthFirst,
                None => self.demand.rows / self.crews(BIT_LANES) >= LEAST_BREADTH_FIRST_ROWS,
            }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// On a graph with ten edges a vertex.
    fn batches(demand: &Demand, vertex_count: usize, threads: usize) -> Batches<'_> {
        let core_size = (vertex_count, 11 * vertex_count);
        Batches { demand, form: Form::Plain, threads, core_size, has_window: false }
    }

    fn rows(rows: usize) -> Demand {
        Demand { rows, ..Demand::default() }
    }

    #[test]
    fn threads_share_batches_once_their_own_would_outgrow_the_cache() {
        let crews = |vertex_count, threads| batches(&rows(4_096), vertex_count, threads).crews(32);
        assert_eq!([2, 8, 16].map(|threads| crews(100_000, threads)), [2, 8, 2]);
        assert_eq!([1, 2, 16, 64].map(|threads| crews(1_000_000, threads)), [1, 2, 2, 8]);
    }

    #[test]
    fn threads_share_the_only_batch_unless_it_is_small() {
        assert_eq!(batches(&rows(32), 1_000_000, 8).crews(32), 1);
        assert_eq!(batches(&rows(32), 100_000, 2).crews(32), 2);
        assert_eq!(batches(&rows(32), 1_000, 8).crews(32), 8);
    }

    #[test]
    fn each_thread_sweeps_a_hierarchy_by_itself() {
        let demand = rows(4_096);
        assert_eq!(
            Batches { form: Form::Hierarchy, ..batches(&demand, 1 << 20, 16) }.crews(16),
            16
        );
    }

    #[test]
    fn a_sink_with_a_window_gets_one_breadth_first_batch_at_a_time() {
        let demand = rows(4_096);
        assert_eq!(
            Batches { has_window: true, ..batches(&demand, 100_000, 4) }.crews(BIT_LANES),
            1
        );
        assert_eq!(batches(&demand, 100_000, 4).crews(BIT_LANES), 4);
    }

    #[test]
    fn breadth_first_search_needs_many_rows() {
        let pays = |count| batches(&rows(count), 100_000, 2).breadth_first_pays();
        assert_eq!([64, 256, 4_096].map(pays), [false, true, true]);
    }
}
