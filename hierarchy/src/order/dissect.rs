//! Nested dissection: a separator comes last, after the parts that it leaves, each ordered likewise.

use std::cmp::Reverse;
use std::sync::Mutex;

use minplus_host::memory::{Grow, OutOfMemory, collect, filled, with_capacity};
use minplus_host::threads::{lock, try_share_out};

use super::graph::Graph;
use super::leaf::order_leaf;
use super::separator::separator;
use super::{NONE, Poll, Stop, poll_at};

/// A connected piece of the graph, which is still to be ordered.
struct Part<'a> {
    graph: Graph,
    /// Its stretch of the order. For now, the number that each vertex has in the whole.
    order: &'a mut [u32],
}

struct Dissection<'a, E> {
    whole: &'a Graph,
    most: usize,
    poll: Poll<'a, Stop<E>>,
}

/// Orders `graph` with no separator of more than `most` vertices.
pub fn dissect<E: From<OutOfMemory> + Send>(
    graph: &Graph,
    most: usize,
    threads: usize,
    poll: Poll<Stop<E>>,
) -> Result<Vec<u32>, Stop<E>> {
    let dissection = Dissection { whole: graph, most, poll };
    let mut order = collect(0..graph.len() as u32)?;
    let mut parts = Vec::new();
    dissection.split(graph, &mut order, &[], &mut parts)?;
    let small = (graph.len() / (4 * threads)).max(2000);
    loop {
        parts.sort_unstable_by_key(|part| Reverse(part.graph.len()));
        let count = parts.partition_point(|part| part.graph.len() > small);
        if count == 0 {
            break;
        }
        let large = collect(parts.drain(..count))?;
        let total: usize = large.iter().map(|part| part.graph.len()).sum();
        let parts = Mutex::new(&mut parts);
        try_share_out(&mut vec![(); threads.min(count)], large.into_iter(), |(), part| {
            let mut pieces = Vec::new();
            let threads = threads.div_ceil(total / part.graph.len());
            dissection.bisect(part, threads, &mut pieces)?;
            Ok::<_, Stop<E>>(lock(&parts).try_extend(pieces)?)
        })?;
    }
    try_share_out(&mut vec![(); threads.min(parts.len())], parts.into_iter(), |(), part| {
        let mut waiting = collect([part])?;
        while let Some(part) = waiting.pop() {
            dissection.bisect(part, 1, &mut waiting)?;
        }
        Ok::<_, Stop<E>>(())
    })?;
    Ok(order)
}

impl<E: From<OutOfMemory> + Send> Dissection<'_, E> {
    fn bisect<'o>(
        &self,
        part: Part<'o>,
        threads: usize,
        parts: &mut Vec<Part<'o>>,
    ) -> Result<(), Stop<E>> {
        (self.poll)()?;
        let separator = separator(&part.graph, self.whole.len(), self.most, threads, self.poll)?;
        self.split(&part.graph, part.order, &separator.ok_or(Stop::NoSeparator)?, parts)
    }

    /// Puts `separator` last in `order`. Of the components left, it orders the small ones, and adds
    /// the others to `parts`, numbered breadth first.
    fn split<'o>(
        &self,
        graph: &Graph,
        mut order: &'o mut [u32],
        separator: &[u32],
        parts: &mut Vec<Part<'o>>,
    ) -> Result<(), Stop<E>> {
        const CUT: u32 = NONE - 1;
        let ids = collect(order.iter().copied())?;
        let mut numbers = filled(graph.len(), NONE)?;
        for (slot, &vertex) in order.iter_mut().rev().zip(separator) {
            numbers[vertex as usize] = CUT;
            *slot = ids[vertex as usize];
        }
        let mut queue = with_capacity(graph.len())?;
        for first in 0..graph.len() {
            poll_at(first, self.poll)?;
            if numbers[first] != NONE {
                continue;
            }
            numbers[first] = 0;
            queue.clear();
            queue.push(first as u32);
            let mut piece = Graph::with_capacity(0, 0)?;
            while let Some(&vertex) = queue.get(piece.len()) {
                poll_at(piece.len(), self.poll)?;
                for &other in graph.neighbours(vertex) {
                    let number = &mut numbers[other as usize];
                    if *number == NONE {
                        *number = queue.len() as u32;
                        queue.push(other);
                    }
                    if *number != CUT {
                        piece.push(*number)?;
                    }
                }
                piece.end_vertex()?;
            }
            let own;
            (own, order) = order.split_at_mut(queue.len());
            own.iter_mut().zip(&queue).for_each(|(slot, &vertex)| *slot = ids[vertex as usize]);
            if own.len() <= 32 {
                order_leaf(self.whole, own)?;
            } else {
                parts.try_push(Part { graph: piece, order: own })?;
            }
        }
        Ok(())
    }
}
