//! Contracts the vertices of low degree, which are most of a road network, before any dissection.
//!
//! That makes no separator larger: one side holds at most one of such a vertex's three neighbours,
//! and that neighbour separates as well. Each round takes an independent set, so it adds one at
//! most to the height of the elimination tree.

use minplus_host::handover::Halt;
use minplus_host::memory::{collect, filled};

use super::graph::Graph;
use super::{NONE, poll_at};
use crate::Team;

/// A round must take more than one vertex in so many. Rounds that take fewer eat their way along a
/// strip, which makes the tree tall, and dissection orders those vertices better.
const LEAST_YIELD: usize = 12;

/// Sorts `order`, which names the vertices of `graph`, so that those contracted come first. Gives the
/// graph of the others.
pub fn reduce(mut graph: Graph, mut order: &mut [u32], team: Team<'_>) -> Result<Graph, Halt> {
    // Trees and chains go first, as they add the fewest arcs.
    for most_degree in [2, 3] {
        loop {
            let (numbers, kept) = choose(&graph, most_degree, team)?;
            if graph.len() - kept <= graph.len() / LEAST_YIELD {
                break;
            }
            let ids = collect(order.iter().copied())?;
            let contracted;
            (contracted, order) = order.split_at_mut(graph.len() - kept);
            let mut count = 0;
            for (&id, &number) in ids.iter().zip(&numbers) {
                if number == NONE {
                    contracted[count] = id;
                    count += 1;
                } else {
                    order[number as usize] = id;
                }
            }
            graph = contract(&graph, &numbers, kept, team)?;
        }
    }
    Ok(graph)
}

/// Chooses an independent set, and numbers and counts the vertices outside it.
fn choose(graph: &Graph, most_degree: usize, team: Team<'_>) -> Result<(Vec<u32>, usize), Halt> {
    let mut numbers = filled(graph.len(), 0)?;
    let mut kept = 0;
    for vertex in 0..graph.len() as u32 {
        poll_at(vertex as usize, team)?;
        let neighbours = graph.neighbours(vertex);
        // A dead end is contracted before its neighbour, as it adds no arc.
        let yields_to = |&other: &u32| {
            numbers[other as usize] == NONE
                || (neighbours.len() > 1 && graph.neighbours(other).len() == 1)
        };
        if neighbours.len() <= most_degree && !neighbours.iter().any(yields_to) {
            numbers[vertex as usize] = NONE;
        } else {
            numbers[vertex as usize] = kept;
            kept += 1;
        }
    }
    Ok((numbers, kept as usize))
}

/// Joins the neighbours of each vertex that has no number, and leaves it out.
fn contract(graph: &Graph, numbers: &[u32], kept: usize, team: Team<'_>) -> Result<Graph, Halt> {
    let mut rest = Graph::with_capacity(kept, graph.arc_count())?;
    let mut listed_at = filled(kept, NONE)?;
    for (vertex, &number) in numbers.iter().enumerate().filter(|&(_, &number)| number != NONE) {
        poll_at(number as usize, team)?;
        listed_at[number as usize] = number;
        for near in graph.neighbours(vertex as u32) {
            let is_kept = numbers[*near as usize] != NONE;
            for &far in if is_kept { std::slice::from_ref(near) } else { graph.neighbours(*near) } {
                let far = numbers[far as usize];
                if std::mem::replace(&mut listed_at[far as usize], number) != number {
                    rest.push(far)?;
                }
            }
        }
        rest.end_vertex()?;
    }
    Ok(rest)
}
