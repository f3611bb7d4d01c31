//! The peer: Dijkstra's search as firmware usually has it, on `heapless::BinaryHeap`. It neither
//! saturates nor pauses, and its heap needs an entry for each edge.

use core::cmp::Ordering;
use core::ops::Add;

use heapless::binary_heap::{BinaryHeapView, Min};

/// A word for costs and vertices.
pub trait Word: Copy + Ord + Add<Output = Self> + Default + Into<u32> {
    const MAX: Self;
    fn truncate(number: u32) -> Self;
}

impl Word for u16 {
    const MAX: Self = Self::MAX;
    fn truncate(number: u32) -> Self {
        number as Self
    }
}

impl Word for u32 {
    const MAX: Self = Self::MAX;
    fn truncate(number: u32) -> Self {
        number
    }
}

/// A cost and a vertex, ordered by the cost alone, which is quicker than a tuple's order.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Entry<T>(T, T);

impl<T: Ord> Ord for Entry<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.cmp(&other.0)
    }
}

impl<T: Ord> PartialOrd for Entry<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

#[inline(never)]
pub fn dijkstra<W: Copy, T: Word + From<W>>(
    (offsets, heads, weights): (&[u32], &[u32], &[W]),
    source: u32,
    costs: &mut [T],
    heap: &mut BinaryHeapView<Entry<T>, Min>,
) {
    costs.fill(T::MAX);
    costs[source as usize] = T::default();
    assert!(heap.push(Entry(T::default(), T::truncate(source))).is_ok());
    while let Some(Entry(cost, vertex)) = heap.pop() {
        let vertex = vertex.into() as usize;
        if cost > costs[vertex] {
            continue;
        }
        let slots = offsets[vertex] as usize..offsets[vertex + 1] as usize;
        for (&head, &weight) in heads[slots.clone()].iter().zip(&weights[slots]) {
            let offer = cost + weight.into();
            if offer < costs[head as usize] {
                costs[head as usize] = offer;
                assert!(heap.push(Entry(offer, T::truncate(head))).is_ok());
            }
        }
    }
}
