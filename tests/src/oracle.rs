//! The right answers, by the textbook's search on 128-bit integers. It uses nothing of the core:
//! not its graph, its arithmetic or its searches.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::Sample;

/// The true cost of a vertex, or `None` if no path leads to it.
pub type WideCost = Option<u128>;

/// Answers questions about one [`Sample`]. Its methods panic on a vertex that the sample has not.
#[derive(Clone, Debug)]
pub struct Oracle {
    /// The id, head and weight of each vertex's edges, in input order.
    leaving: Vec<Vec<(usize, usize, u128)>>,
}

impl Oracle {
    /// The oracle for all of `sample`.
    pub fn new(sample: &Sample) -> Self {
        Self::without(sample, &[])
    }

    /// The oracle for `sample` with the edges of these ids left out.
    pub fn without(sample: &Sample, closed: &[u32]) -> Self {
        let mut leaving = vec![Vec::new(); sample.vertex_count];
        for (id, &(tail, head, weight)) in sample.edges.iter().enumerate() {
            if !closed.contains(&(id as u32)) {
                leaving[tail as usize].push((id, head as usize, weight.into()));
            }
        }
        Self { leaving }
    }

    /// Each vertex's cost from the nearest of `sources`.
    pub fn costs(&self, sources: &[u32]) -> Vec<WideCost> {
        let mut costs = vec![None; self.leaving.len()];
        let mut offers: BinaryHeap<_> =
            sources.iter().map(|&source| Reverse((0, source as usize))).collect();
        while let Some(Reverse((offer, vertex))) = offers.pop() {
            if costs[vertex].is_none() {
                costs[vertex] = Some(offer);
                for &(_, head, weight) in &self.leaving[vertex] {
                    if costs[head].is_none() {
                        offers.push(Reverse((offer + weight, head)));
                    }
                }
            }
        }
        costs
    }

    /// The word that stands for `cost` in a row made with `cutoff`, where `max` is the largest
    /// value of the cost type.
    pub fn word(cost: WideCost, max: u64, cutoff: Option<u64>) -> u64 {
        let word = cost.map(|cost| cost.min(u128::from(max - 1)) as u64);
        word.filter(|&word| cutoff.is_none_or(|cutoff| word <= cutoff)).unwrap_or(max)
    }

    /// The [words](Self::word) of the full row from the nearest of `sources`.
    pub fn row(&self, sources: &[u32], max: u64, cutoff: Option<u64>) -> Vec<u64> {
        self.costs(sources).into_iter().map(|cost| Self::word(cost, max, cutoff)).collect()
    }

    /// The ids of the edges of the path that a depth-first walk over tight edges finds, when it
    /// takes a vertex's edges in input order and marks a vertex on entering it.
    pub fn path(&self, source: u32, target: u32) -> Option<Vec<u32>> {
        let costs = self.costs(&[source]);
        // The edge by which the walk entered each vertex, and that edge's tail.
        let mut way_in = vec![None; costs.len()];
        let mut to_enter = vec![(source as usize, None)];
        while let Some((vertex, edge)) = to_enter.pop() {
            if way_in[vertex].is_none() {
                way_in[vertex] = Some(edge);
                for &(id, head, weight) in self.leaving[vertex].iter().rev() {
                    if costs[vertex].map(|cost| cost + weight) == costs[head] {
                        to_enter.push((head, Some((id as u32, vertex))));
                    }
                }
            }
        }
        let (mut path, mut here) = (Vec::new(), target as usize);
        while let Some((id, tail)) = way_in[here]? {
            path.push(id);
            here = tail;
        }
        path.reverse();
        Some(path)
    }

    /// For each vertex, the first listed of the sources that are nearest to it.
    pub fn nearest(&self, sources: &[u32]) -> Vec<Option<u32>> {
        let rows: Vec<_> = sources.iter().map(|&source| self.costs(&[source])).collect();
        let nearest_to = |vertex: usize| {
            let offers = rows.iter().enumerate().filter_map(|(at, row)| Some((row[vertex]?, at)));
            offers.min().map(|(_, at)| sources[at])
        };
        (0..self.leaving.len()).map(nearest_to).collect()
    }
}
