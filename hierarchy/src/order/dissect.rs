//! Nested dissection: a separator comes last, after the parts that it leaves, each ordered likewise.

use std::cmp::Reverse;
use std::sync::Mutex;

use minplus_host::handover::{Failure, Halt};
use minplus_host::memory::{Grow, collect, filled, with_capacity};
use minplus_host::threads::{lock, try_in_parallel};

use super::graph::Graph;
use super::leaf::order_leaf;
use super::separator::separator;
use super::{NONE, NoSeparator, poll_at};
use crate::Team;

/// Up to this size, minimum degree orders a part as well as dissection does.
const LEAF: usize = 32;
/// A part with more than one in so many of the vertices gets more tries at a separator, as most
/// queries cross it.
const TOP: usize = 6;
/// Parts are cut by several threads at once until each thread has about this many to finish alone.
const PARTS_PER_THREAD: usize = 4;
/// A smaller part is cut sooner than a thread starts.
const LEAST_SHARED: usize = 2000;
/// In place of a number, for a vertex of the separator.
const CUT: u32 = NONE - 1;

/// A connected piece of the graph, which is still to be ordered.
struct Part<'a> {
    graph: Graph,
    /// Its stretch of the order. For now, the number that each vertex has in the whole.
    order: &'a mut [u32],
}

struct Dissection<'a> {
    whole: &'a Graph,
    most: usize,
    team: Team<'a>,
}

/// Orders `graph` with no separator of more than `most` vertices.
pub fn dissect(
    graph: &Graph,
    most: usize,
    team: Team<'_>,
) -> Result<Vec<u32>, Failure<NoSeparator>> {
    let (dissection, threads) = (Dissection { whole: graph, most, team }, team.threads);
    let mut order = collect(0..graph.len() as u32)?;
    let mut parts = Vec::new();
    dissection.split(graph, &mut order, &[], &mut parts)?;
    let small = (graph.len() / threads / PARTS_PER_THREAD).max(LEAST_SHARED);
    loop {
        parts.sort_unstable_by_key(|part| Reverse(part.graph.len()));
        let count = parts.partition_point(|part| part.graph.len() > small);
        if count == 0 {
            break;
        }
        let large = collect(parts.drain(..count))?;
        let total: usize = large.iter().map(|part| part.graph.len()).sum();
        let parts = Mutex::new(&mut parts);
        try_in_parallel(threads.min(count), large.into_iter(), |part| {
            let mut pieces = Vec::new();
            let threads = threads.div_ceil(total / part.graph.len());
            dissection.bisect(part, threads, &mut pieces)?;
            Ok::<_, Failure<NoSeparator>>(lock(&parts).try_extend(pieces)?)
        })?;
    }
    try_in_parallel(threads.min(parts.len()), parts.into_iter(), |part| {
        let mut waiting = collect([part])?;
        while let Some(part) = waiting.pop() {
            dissection.bisect(part, 1, &mut waiting)?;
        }
        Ok::<_, Failure<NoSeparator>>(())
    })?;
    Ok(order)
}

impl Dissection<'_> {
    fn bisect<'o>(
        &self,
        part: Part<'o>,
        threads: usize,
        parts: &mut Vec<Part<'o>>,
    ) -> Result<(), Failure<NoSeparator>> {
        let is_top = part.graph.len() > self.whole.len() / TOP;
        let separator = separator(&part.graph, is_top, self.most, self.team.at_most(threads))?;
        self.split(&part.graph, part.order, &separator, parts)
    }

    /// Puts `separator` last in `order`. Of the components left, it orders the small ones, and adds
    /// the others to `parts`.
    fn split<'o>(
        &self,
        graph: &Graph,
        mut order: &'o mut [u32],
        separator: &[u32],
        parts: &mut Vec<Part<'o>>,
    ) -> Result<(), Failure<NoSeparator>> {
        let ids = collect(order.iter().copied())?;
        let mut numbers = filled(graph.len(), NONE)?;
        for (slot, &vertex) in order.iter_mut().rev().zip(separator) {
            numbers[vertex as usize] = CUT;
            *slot = ids[vertex as usize];
        }
        let mut members = with_capacity(graph.len())?;
        for first in 0..graph.len() as u32 {
            poll_at(first as usize, self.team)?;
            if numbers[first as usize] != NONE {
                continue;
            }
            number_component(graph, first, &mut numbers, &mut members, self.team)?;
            let own;
            (own, order) = order.split_at_mut(members.len());
            own.iter_mut().zip(&members).for_each(|(slot, &vertex)| *slot = ids[vertex as usize]);
            if own.len() <= LEAF {
                order_leaf(self.whole, own)?;
                continue;
            }
            let arc_count = members.iter().map(|&vertex| graph.neighbours(vertex).len()).sum();
            let mut piece = Graph::with_capacity(members.len(), arc_count)?;
            for &vertex in &members {
                poll_at(piece.len(), self.team)?;
                for &other in graph.neighbours(vertex) {
                    if numbers[other as usize] != CUT {
                        piece.push(numbers[other as usize])?;
                    }
                }
                piece.end_vertex()?;
            }
            parts.try_push(Part { graph: piece, order: own })?;
        }
        Ok(())
    }
}

/// Lists in `members` the vertices without a number that `first` reaches, and numbers them.
///
/// It goes depth first, so that each branch has consecutive numbers. An axis gives all branches off
/// one vertex the same place, and can then still be cut between two of them.
fn number_component(
    graph: &Graph,
    first: u32,
    numbers: &mut [u32],
    members: &mut Vec<u32>,
    team: Team<'_>,
) -> Result<(), Halt> {
    members.clear();
    let mut path = collect([std::slice::from_ref(&first).iter()])?;
    while let Some(untried) = path.last_mut() {
        if let Some(&vertex) = untried.find(|&&vertex| numbers[vertex as usize] == NONE) {
            poll_at(members.len(), team)?;
            numbers[vertex as usize] = members.len() as u32;
            members.try_push(vertex)?;
            path.try_push(graph.neighbours(vertex).iter())?;
        } else {
            path.pop();
        }
    }
    Ok(())
}
