//! The crate `cch`, a port of RoutingKit's customizable hierarchy.

use std::time::Duration;

use cch::{Cch, Customizer, ElimTreeQuery, INF_WEIGHT, Metric, PathQuery};

use crate::graph::{Graph, by_rank};
use crate::timing::{Timed, consume, on_best_pool, split, timed};
use crate::{NO_PATH, Pair, Peer, Prepared, Table};

self_cell::self_cell!(
    struct Structure {
        owner: Cch,
        #[covariant]
        dependent: Customizer,
    }
);

struct Hierarchy {
    structure: Structure,
    metric: Metric,
    /// For the cost of a path, which it does not tell.
    graph: cch::graph::Graph,
}

pub fn prepare(input: &Graph) -> Prepared {
    let graph = cch::graph::Graph {
        first_out: input.offsets.clone(),
        head: input.heads.clone(),
        weight: input.weights.clone(),
    };
    let (building, structure) =
        timed(|| Structure::new(Cch::build(&graph, &input.order()), |cch| cch.customizer()));
    let metric = Metric { forward: Vec::new(), backward: Vec::new() };
    let mut hierarchy = Hierarchy { structure, metric, graph };
    (building + hierarchy.customize(input), Box::new(hierarchy))
}

impl Hierarchy {
    fn cost_of(&self, path: &[u32]) -> u64 {
        let cch::graph::Graph { first_out, head, weight } = &self.graph;
        let step = |ends: &[u32]| {
            let mut edges = first_out[ends[0] as usize]..first_out[ends[0] as usize + 1];
            let edge = edges.find(|&edge| head[edge as usize] == ends[1]);
            u64::from(weight[edge.expect("a path follows edges") as usize])
        };
        path.windows(2).map(step).sum()
    }
}

impl Peer for Hierarchy {
    fn customize(&mut self, graph: &Graph) -> Duration {
        self.graph.weight.clone_from(&graph.weights);
        let customizer = self.structure.borrow_dependent();
        on_best_pool(|| customizer.customize_into(&graph.weights, &mut self.metric))
    }

    // Its `distance` clears arrays as long as the graph, so a path is its quickest way to a cost.
    fn routes(&self, pairs: &[Pair], unpack: bool, threads: usize) -> Timed {
        let (view, metric) = (self.structure.borrow_owner().view(), self.metric.view());
        split(pairs, threads, |share| {
            let mut query = PathQuery::new(&view);
            let mut path = |&(from, to): &Pair| query.path(&metric, from, to);
            let paths = share.iter().filter_map(&mut path);
            let (time, ()) = timed(|| paths.filter(|_| unpack).for_each(consume));
            let cost = |pair| path(pair).map_or(NO_PATH, |path| self.cost_of(&path));
            (time, share.iter().map(cost).collect())
        })
    }

    fn table(&self, table: Table<'_>) -> Option<Timed> {
        let cch = self.structure.borrow_owner();
        let (view, metric) = (cch.view(), self.metric.view());
        let sum = |row: &[u32]| -> u64 {
            row.iter().map(|&cost| if cost < INF_WEIGHT { u64::from(cost) } else { 0 }).sum()
        };
        let sorted = by_rank(table.targets, &cch.order);
        Some(split(table.sources, table.threads, |share| {
            if table.lay_out {
                let (time, rows) =
                    timed(|| cch::distance_matrix(&view, &metric, share, table.targets));
                return (time, rows.chunks(table.targets.len()).map(sum).collect());
            }
            let (mut query, mut row) = (ElimTreeQuery::new(&view), vec![0; sorted.len()]);
            timed(|| {
                query.pin_targets(&sorted);
                let solve = |&source: &u32| {
                    query.reset_source();
                    query.add_source_and_run(&metric, source);
                    query.get_distances_to_targets(&mut row);
                    sum(&row)
                };
                share.iter().map(solve).collect()
            })
        }))
    }
}
