//! The crate `fast_paths`, a contraction hierarchy. Its one query always unpacks the path.

use std::time::Duration;

use fast_paths::{FastGraph, InputGraph, Params, ParamsWithOrder};

use crate::graph::Graph;
use crate::timing::{Timed, consume, split, timed};
use crate::{NO_PATH, Pair, Peer, Prepared};

struct Hierarchy {
    graph: FastGraph,
    /// How many vertices a witness search may settle.
    witness_limit: usize,
}

/// Its defaults, which aim at quick queries.
pub fn prepare_well(graph: &Graph) -> Prepared {
    prepare(graph, &Params::default())
}

/// The short witness searches of its own benchmark on cities, which aim at quick preparation.
pub fn prepare_quickly(graph: &Graph) -> Prepared {
    prepare(graph, &Params::new(0.1, 100, 2, 100))
}

fn prepare(graph: &Graph, params: &Params) -> Prepared {
    let input = input(graph);
    let (time, graph) = timed(|| fast_paths::prepare_with_params(&input, params));
    (time, Box::new(Hierarchy { graph, witness_limit: params.max_settled_nodes_contraction }))
}

fn input(graph: &Graph) -> InputGraph {
    let mut input = InputGraph::new();
    for ((&tail, &head), &weight) in graph.tails.iter().zip(&graph.heads).zip(&graph.weights) {
        // It would drop an edge of weight 0.
        input.add_edge(tail as usize, head as usize, weight.max(1) as usize);
    }
    input.freeze();
    input
}

impl Peer for Hierarchy {
    fn customize(&mut self, graph: &Graph) -> Duration {
        let (input, order) = (input(graph), self.graph.get_node_ordering());
        let params = ParamsWithOrder::new(self.witness_limit);
        let (time, graph) =
            timed(|| fast_paths::prepare_with_order_with_params(&input, &order, &params));
        self.graph = graph.expect("the order is its own");
        time
    }

    fn routes(&self, pairs: &[Pair], unpack: bool, threads: usize) -> Timed {
        split(pairs, threads, |share| {
            let mut calculator = fast_paths::create_calculator(&self.graph);
            let route = |&(from, to): &Pair| {
                // It counts its vertices up to the last that an edge names.
                if from.max(to) as usize >= self.graph.get_num_nodes() {
                    return if from == to { 0 } else { NO_PATH };
                }
                let Some(path) = calculator.calc_path(&self.graph, from as usize, to as usize)
                else {
                    return NO_PATH;
                };
                if unpack {
                    consume(path.get_nodes().iter().map(|&vertex| vertex as u32));
                }
                path.get_weight() as u64
            };
            timed(|| share.iter().map(route).collect())
        })
    }
}
