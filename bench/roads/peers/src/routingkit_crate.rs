//! The crate `routingkit-cch`, which wraps RoutingKit's customizable hierarchy. It exposes neither
//! perfect customization nor the plain contraction hierarchy.

use std::time::Duration;

use routingkit_cch::{CCH, CCHMetric, CCHOneToMany, CCHQuery};

use crate::graph::{Graph, by_rank};
use crate::timing::{Timed, consume, cores, split, timed};
use crate::{NO_PATH, Pair, Peer, Prepared, Table};

self_cell::self_cell!(
    struct Customized {
        owner: CCH,
        #[covariant]
        dependent: CCHMetric,
    }
);

struct Hierarchy {
    customized: Customized,
    order: Vec<u32>,
}

pub fn prepare(graph: &Graph) -> Prepared {
    let (building, (cch, order)) = timed(|| {
        let order = graph.order();
        // It drops the arcs that no weights can make finite, which pays on one-way streets.
        (CCH::new(&order, &graph.tails, &graph.heads, |_| {}, true), order)
    });
    let customized = Customized::new(cch, |cch| CCHMetric::new(cch, graph.weights.clone()));
    let mut hierarchy = Hierarchy { customized, order };
    (building + hierarchy.customize(graph), Box::new(hierarchy))
}

impl Peer for Hierarchy {
    fn customize(&mut self, graph: &Graph) -> Duration {
        let (first, second) = (graph.weights.clone(), graph.weights.clone());
        self.customized.with_dependent_mut(|_, metric| {
            let alone = timed(|| metric.reset(first)).0;
            alone.min(timed(|| metric.parallel_reset(second, cores() as u32)).0)
        })
    }

    fn routes(&self, pairs: &[Pair], unpack: bool, threads: usize) -> Timed {
        let metric = self.customized.borrow_dependent();
        split(pairs, threads, |share| {
            let mut query = CCHQuery::new(metric);
            let route = |&(from, to): &Pair| {
                query.add_source(from, 0);
                query.add_target(to, 0);
                let found = query.run();
                if unpack {
                    // Vertices come quicker than arcs.
                    consume(found.node_path());
                }
                found.distance().map_or(NO_PATH, u64::from)
            };
            timed(|| share.iter().map(route).collect())
        })
    }

    fn table(&self, table: Table<'_>) -> Option<Timed> {
        let metric = self.customized.borrow_dependent();
        let sum = |row: Vec<Option<u32>>| row.iter().map(|cost| cost.map_or(0, u64::from)).sum();
        let sorted = by_rank(table.targets, &self.order);
        let targets = if table.lay_out { table.targets } else { &sorted };
        Some(split(table.sources, table.threads, |share| {
            let mut query = CCHOneToMany::new(metric, targets);
            let rows = share.iter().map(|&source| query.distances_from(source));
            if table.lay_out {
                let (time, rows) = timed(|| Vec::from_iter(rows));
                (time, rows.into_iter().map(sum).collect())
            } else {
                timed(|| rows.map(sum).collect())
            }
        }))
    }
}
