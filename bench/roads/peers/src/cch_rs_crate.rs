//! The crate `cch-rs`, a customizable hierarchy on 32-bit floats, below its engine's locks.

use std::time::Duration;

use cch_rs::Cch;
use cch_rs::cch::customize::{Shortcuts, Weights};
use cch_rs::cch::query::Query;

use crate::graph::Graph;
use crate::timing::{Timed, consume, on_best_pool, split, timed};
use crate::{NO_PATH, Pair, Peer, Prepared};

struct Hierarchy {
    cch: Cch,
    metric: Option<(Weights, Shortcuts)>,
}

pub fn prepare(graph: &Graph) -> Prepared {
    let (building, cch) = timed(|| Cch::new(graph));
    let mut hierarchy = Hierarchy { cch, metric: None };
    (building + hierarchy.customize(graph), Box::new(hierarchy))
}

impl Peer for Hierarchy {
    fn customize(&mut self, graph: &Graph) -> Duration {
        let Self { cch, metric } = self;
        let weights = Vec::from_iter(graph.weights.iter().map(|&weight| weight as f32));
        on_best_pool(|| *metric = Some(cch.customize(&cch.weight_map, &cch.scheduler, &weights)))
    }

    fn routes(&self, pairs: &[Pair], unpack: bool, threads: usize) -> Timed {
        let (weights, shortcuts) = self.metric.as_ref().expect("preparing customizes");
        split(pairs, threads, |share| {
            let mut query = Query::new(self.cch.order.len());
            let route = |&(from, to): &Pair| {
                let Some(found) = self.cch.query(&mut query, weights, from, to) else {
                    return NO_PATH;
                };
                if unpack {
                    consume(self.cch.query_path(&query, shortcuts, &found));
                }
                found.distance as u64
            };
            timed(|| share.iter().map(route).collect())
        })
    }
}
