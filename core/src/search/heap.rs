//! A binary heap of vertices that can lower a vertex's cost in place. No vertex is in it twice,
//! so a slot for each vertex is always enough.

use crate::{Cost, VertexId};

mod sealed {
    pub trait Index: Copy {
        const ZERO: Self;
        /// How many vertices it can number.
        const COUNT: u64;
        fn narrow(index: usize) -> Self;
        fn widen(self) -> usize;
    }
}

/// How the queue holds a vertex: `u32`, or `u16` to save memory on at most 65,536 vertices.
pub trait QueueIndex: sealed::Index {}

macro_rules! indices {
    ($($word:ty),*) => {$(
        impl QueueIndex for $word {}

        impl sealed::Index for $word {
            const ZERO: Self = 0;
            const COUNT: u64 = Self::MAX as u64 + 1;

            #[inline]
            fn narrow(index: usize) -> Self {
                index as Self
            }

            #[inline]
            fn widen(self) -> usize {
                self as usize
            }
        }
    )*};
}
indices!(u16, u32);

/// The memory that a [`QueueSearch`](crate::QueueSearch) needs for each vertex, beside its cost.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct QueueSlot<C, I = u32> {
    /// The heap's entry at this slot's position.
    cost: C,
    vertex: I,
    /// Where in the heap the vertex with this slot's number is, while it is there.
    place: I,
}

impl<C: Cost, I: QueueIndex> QueueSlot<C, I> {
    /// A value to fill a new array with.
    pub const EMPTY: Self = Self { cost: C::ZERO, vertex: I::ZERO, place: I::ZERO };
}

#[derive(Debug)]
pub(super) struct Heap<'a, C, I> {
    slots: &'a mut [QueueSlot<C, I>],
    len: usize,
}

impl<'a, C: Cost, I: QueueIndex> Heap<'a, C, I> {
    pub(super) const MOST_VERTICES: u64 = I::COUNT;

    pub(super) fn new(slots: &'a mut [QueueSlot<C, I>]) -> Self {
        Self { slots, len: 0 }
    }

    pub(super) fn clear(&mut self) {
        self.len = 0;
    }

    /// Right whatever the slots held before, so they never need clearing.
    pub(super) fn contains(&self, vertex: VertexId) -> bool {
        let entry = self.place_of(vertex).and_then(|place| self.entries().get(place));
        entry.is_some_and(|entry| entry.vertex.widen() == vertex.index())
    }

    pub(super) fn vertices(&self) -> impl Iterator<Item = usize> {
        self.entries().iter().map(|entry| entry.vertex.widen())
    }

    /// Adds a vertex that is not in the heap.
    #[inline]
    pub(super) fn push(&mut self, vertex: VertexId, cost: C) {
        let place = self.len;
        self.len = place.wrapping_add(1);
        self.sift_up(place, I::narrow(vertex.index()), cost);
    }

    /// Lowers the cost of a vertex that is in the heap.
    #[inline]
    pub(super) fn lower(&mut self, vertex: VertexId, cost: C) {
        if let Some(place) = self.place_of(vertex) {
            self.sift_up(place, I::narrow(vertex.index()), cost);
        }
    }

    /// Takes out a cheapest vertex.
    #[inline]
    pub(super) fn pop(&mut self) -> Option<(VertexId, C)> {
        let (&top, &last) = (self.entries().first()?, self.entries().last()?);
        self.len = self.len.wrapping_sub(1);
        let mut place = 0usize;
        loop {
            let left = place.wrapping_mul(2).wrapping_add(1);
            let (child, entry) = match self.entries().get(left..) {
                Some([a, b, ..]) if b.cost < a.cost => (left.wrapping_add(1), *b),
                Some([a, ..]) => (left, *a),
                _ => break,
            };
            if last.cost <= entry.cost {
                break;
            }
            self.put(place, entry.vertex, entry.cost);
            place = child;
        }
        self.put(place, last.vertex, last.cost);
        Some((VertexId(top.vertex.widen() as u32), top.cost))
    }

    fn sift_up(&mut self, mut place: usize, vertex: I, cost: C) {
        while let Some(parent) = place.checked_sub(1).map(|before| before / 2) {
            let Some(&entry) = self.slots.get(parent).filter(|entry| entry.cost > cost) else {
                break;
            };
            self.put(place, entry.vertex, entry.cost);
            place = parent;
        }
        self.put(place, vertex, cost);
    }

    #[inline]
    fn put(&mut self, place: usize, vertex: I, cost: C) {
        if let Some(slot) = self.slots.get_mut(place) {
            (slot.vertex, slot.cost) = (vertex, cost);
        }
        if let Some(slot) = self.slots.get_mut(vertex.widen()) {
            slot.place = I::narrow(place);
        }
    }

    #[inline]
    fn place_of(&self, vertex: VertexId) -> Option<usize> {
        self.slots.get(vertex.index()).map(|slot| slot.place.widen())
    }

    #[inline]
    fn entries(&self) -> &[QueueSlot<C, I>] {
        self.slots.get(..self.len).unwrap_or_default()
    }
}
