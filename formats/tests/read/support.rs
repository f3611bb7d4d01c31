//! What the tests share.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use minplus_formats::EdgeList;

/// Dijkstra on wide integers, which does not pass through zones.
pub fn costs_from(edges: &EdgeList, source: &str) -> Vec<Option<u128>> {
    let mut leaving = vec![Vec::new(); edges.ids.len()];
    for (edge, weight) in edges.weights.iter().enumerate() {
        let (tail, head) = (edges.tails[edge], edges.heads[edge]);
        leaving[tail as usize].push((head, weight));
        if edges.directions.both_ways(edge) {
            leaving[head as usize].push((tail, weight));
        }
    }
    let source = edges.ids.resolve(source).unwrap();
    let mut costs = vec![None; edges.ids.len()];
    let mut queue = BinaryHeap::from([Reverse((0, source))]);
    while let Some(Reverse((cost, vertex))) = queue.pop() {
        if costs[vertex as usize].is_none() {
            costs[vertex as usize] = Some(cost);
            if vertex == source || !edges.zones.contains(&vertex) {
                let onward = leaving[vertex as usize].iter();
                queue.extend(onward.map(|&(head, w)| Reverse((cost + u128::from(w), head))));
            }
        }
    }
    costs
}
