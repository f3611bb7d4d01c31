//! A radix queue of vertices, in lists that are threaded through a slot for each vertex. No vertex
//! is in it twice, so it cannot overflow, and each operation takes constant time.
//!
//! Costs are read in base 32, and none in the queue is below its `floor`. A vertex waits in the
//! bucket for the highest place at which its cost differs from the floor, and for its digit there.
//! So buckets are in order of cost, and each of the lowest place holds a single cost. When that
//! place is empty, a *refill* raises the floor to the first bucket, whose vertices then move to
//! lower places. That happens to a vertex at most once for each place, and never to a lone one.

use core::marker::PhantomData;
use core::mem;

use super::digits::{BASE, Zeroed};
use crate::Cost;
use crate::budget::{Budget, Spent};

mod sealed {
    pub trait Index: Eq + super::Zeroed {
        /// Ends a list. It is past every vertex, so a bounds check also tests for it.
        const END: Self;
        fn narrow(index: usize) -> Self;
        fn widen(self) -> usize;
    }
}

/// How the queue holds a vertex: `u32`, or `u16` to save memory on at most 65,535 vertices.
pub trait QueueIndex: sealed::Index {}

macro_rules! indices {
    ($($word:ty),*) => {$(
        impl QueueIndex for $word {}

        impl sealed::Index for $word {
            const END: Self = Self::MAX;

            #[inline]
            fn narrow(index: usize) -> Self {
                index as Self
            }

            #[inline]
            fn widen(self) -> usize {
                crate::id::to_index(self.into())
            }
        }
    )*};
}
indices!(u16, u32);

/// The memory that a [`QueueSearch`](crate::QueueSearch) needs for each vertex, beside its cost.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct QueueSlot<I = u32> {
    next: I,
    /// Means nothing for the first of a list.
    previous: I,
}

impl<I: QueueIndex> QueueSlot<I> {
    /// A value to fill a new array with. It is all zeros, so a `static` of them takes no flash.
    pub const EMPTY: Self = Self { next: I::ZEROED, previous: I::ZEROED };
}

/// An entry of the array that the lists are threaded through.
pub(super) trait Entry<C, I> {
    fn slot(&mut self) -> &mut QueueSlot<I>;

    /// The cost at which it is queued: its own, or the one at its `index` in `costs`.
    fn cost<'a>(&'a self, index: usize, costs: &'a [C]) -> Option<&'a C>;
}

impl<C, I> Entry<C, I> for QueueSlot<I> {
    #[inline(always)]
    fn slot(&mut self) -> &mut Self {
        self
    }

    #[inline(always)]
    fn cost<'a>(&'a self, index: usize, costs: &'a [C]) -> Option<&'a C> {
        costs.get(index)
    }
}

/// Here a *vertex* is an index into `entries`, an array or a slice of `E`.
#[derive(Debug)]
pub(super) struct RadixQueue<C: Cost, I: QueueIndex, E, Entries> {
    pub(super) entries: Entries,
    entry: PhantomData<E>,
    floor: C,
    /// The rest of a bucket whose vertices are moving to lower places.
    moving: I,
    /// A bit for each bucket, which is set at least while it holds a vertex.
    occupied: C::Places<u32>,
    firsts: C::Places<[I; BASE]>,
}

/// What [`RadixQueue::pop`] came to.
pub(super) enum Popped {
    /// This vertex, whose cost is now the floor.
    Cheapest(usize),
    /// A refill may have begun.
    NotYet,
    Empty,
}

impl<C: Cost, I: QueueIndex, E: Entry<C, I>, Entries: AsMut<[E]>> RadixQueue<C, I, E, Entries> {
    #[inline]
    pub(super) fn new(entries: Entries) -> Self {
        let (occupied, firsts) = (C::places_of(0), C::places_of([I::END; BASE]));
        Self { entries, entry: PhantomData, floor: C::ZERO, moving: I::END, occupied, firsts }
    }

    /// A queue of all zeros, which must be cleared before its first use.
    pub(super) const fn zeroed(entries: Entries) -> Self {
        let (moving, occupied, firsts) = (I::ZEROED, Zeroed::ZEROED, Zeroed::ZEROED);
        Self { entries, entry: PhantomData, floor: C::ZERO, moving, occupied, firsts }
    }

    pub(super) fn clear(&mut self) {
        (self.floor, self.moving) = (C::ZERO, I::END);
        self.occupied.as_mut().fill(0);
        self.firsts.as_mut().as_flattened_mut().fill(I::END);
    }

    /// The vertex that was queued before `vertex` in its bucket, or an index past all vertices.
    pub(super) fn after(&mut self, vertex: usize) -> usize {
        self.entries.as_mut().get_mut(vertex).map_or(I::END, |entry| entry.slot().next).widen()
    }

    /// The cost of the vertex last popped, until the next refill.
    pub(super) fn floor(&self) -> C {
        self.floor
    }

    /// Queues a vertex at `cost`, which is no lower than the floor. It was in the queue at
    /// `before`, unless that is unreachable. No refill may be under way.
    // Out of line, so that the loop over the edges keeps its values in registers.
    #[inline(never)]
    pub(super) fn lower(&mut self, vertex: usize, before: C, cost: C) {
        if before != C::UNREACHABLE {
            self.remove(vertex, before);
        }
        self.push(vertex, cost);
    }

    /// Takes out a cheapest vertex, or else comes nearer to it. `costs` are those that were
    /// queued. No refill may be under way.
    #[inline(always)]
    pub(super) fn pop(&mut self, costs: &[C]) -> Popped {
        match self.pop_lowest(costs) {
            Some(vertex) => Popped::Cheapest(vertex),
            None => self.open_first_bucket(costs).unwrap_or(Popped::Empty),
        }
    }

    #[inline(always)]
    fn pop_lowest(&mut self, costs: &[C]) -> Option<usize> {
        let occupied = self.occupied.as_mut().first_mut().filter(|bits| **bits != 0)?;
        let first = self.firsts.as_mut().first_mut()?.get_mut(occupied.trailing_zeros() as usize)?;
        let vertex = first.widen();
        let entry = self.entries.as_mut().get_mut(vertex)?;
        (*first, self.floor) = (entry.slot().next, *entry.cost(vertex, costs)?);
        if *first == I::END {
            *occupied &= occupied.wrapping_sub(1);
        }
        Some(vertex)
    }

    /// Raises the floor to the first bucket. A lone vertex there is the cheapest, and several
    /// begin a refill.
    #[inline(always)]
    fn open_first_bucket(&mut self, costs: &[C]) -> Option<Popped> {
        let (place, occupied) = match self.occupied.as_mut() {
            // Where weights are heavy, this is as common as the lowest place is elsewhere.
            [0, second @ (1..), ..] => (1, second),
            all => all.iter_mut().enumerate().find(|(_, bits)| **bits != 0)?,
        };
        let first =
            self.firsts.as_mut().get_mut(place)?.get_mut(occupied.trailing_zeros() as usize)?;
        *occupied &= occupied.wrapping_sub(1);
        let vertex = mem::replace(first, I::END);
        let entry = self.entries.as_mut().get_mut(vertex.widen());
        let Some(entry) = entry else { return Some(Popped::NotYet) };
        let Some(&cost) = entry.cost(vertex.widen(), costs) else { return Some(Popped::NotYet) };
        if entry.slot().next == I::END {
            self.floor = cost;
            return Some(Popped::Cheapest(vertex.widen()));
        }
        (self.floor, self.moving) = (cost.rounded_down_to(place), vertex);
        Some(Popped::NotYet)
    }

    /// Moves the vertices of the refill under way, if there is one, at a step each.
    #[inline(always)]
    pub(super) fn finish_refill(&mut self, costs: &[C], budget: &mut Budget) -> Result<(), Spent> {
        loop {
            let vertex = self.moving.widen();
            let Some(entry) = self.entries.as_mut().get_mut(vertex) else { return Ok(()) };
            let Some(&cost) = entry.cost(vertex, costs) else { return Ok(()) };
            budget.spend()?;
            self.moving = entry.slot().next;
            self.push(vertex, cost);
        }
    }

    #[inline(always)]
    fn push(&mut self, vertex: usize, cost: C) -> Option<()> {
        let (entries, (place, digit)) = (self.entries.as_mut(), cost.first_difference(self.floor));
        let slot = entries.get_mut(vertex)?.slot();
        let first = self.firsts.as_mut().get_mut(place)?.get_mut(digit)?;
        let next = mem::replace(first, I::narrow(vertex));
        slot.next = next;
        match entries.get_mut(next.widen()) {
            Some(next) => next.slot().previous = I::narrow(vertex),
            None => *self.occupied.as_mut().get_mut(place)? |= 1 << digit,
        }
        Some(())
    }

    #[inline(always)]
    fn remove(&mut self, vertex: usize, cost: C) -> Option<()> {
        let (entries, (place, digit)) = (self.entries.as_mut(), cost.first_difference(self.floor));
        let QueueSlot { next, previous } = *entries.get_mut(vertex)?.slot();
        let first = self.firsts.as_mut().get_mut(place)?.get_mut(digit)?;
        if first.widen() == vertex {
            *first = next;
        } else {
            entries.get_mut(previous.widen())?.slot().next = next;
            entries.get_mut(next.widen())?.slot().previous = previous;
        }
        Some(())
    }
}
