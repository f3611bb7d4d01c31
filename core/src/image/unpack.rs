//! A route's path: its arcs are split until each is an edge, in order and on a stack.
//!
//! A *leg* is an arc that the path is still to take. Each on the stack ends deeper in the tree than
//! the one beneath it, so the stack fits in the slots, and overwrites only links that were followed.

use super::layout::NARROW_ARC;
use super::record::{DOWN, Record, UP, Via};
use super::router::Phase;
use super::storage::require;
use super::{ImageFault, ImageRouter, RouteSlot, Storage};
use crate::budget::Budget;
use crate::id::to_index;
use crate::{Cost, EdgeId, Hop, VertexId};

#[derive(Clone, Copy, Debug, Default)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub(super) struct Unpacking<C> {
    /// The depth of the vertex that the hops so far lead to, and their cost and number.
    here: u32,
    cost: C,
    hops: u32,
    /// The height of the stack.
    legs: u32,
    /// The record of the last vertex on the way up whose leg is still to be stacked.
    ascent: u32,
    /// The depth of the last vertex on the way down to have been stacked, and that of the target.
    descent: u32,
    target: u32,
}

impl<C: Cost> Unpacking<C> {
    pub fn between(source_depth: u32, target_depth: u32) -> Self {
        Self { here: source_depth, target: target_depth, ..Self::default() }
    }

    /// Whether no leg is stacked.
    pub fn is_empty(&self) -> bool {
        self.legs == 0
    }

    /// Makes this record's vertex the highest of the route.
    pub fn meet_at(&mut self, start: u32, depth: u32) {
        (self.ascent, self.descent) = (start, depth);
    }
}

impl<C: Cost> RouteSlot<C> {
    #[inline(always)]
    fn via(&self) -> Via {
        Via(self.links[UP])
    }

    #[inline(always)]
    fn set_arc(&mut self, (weight, via): (C, Via)) {
        (self.costs[UP], self.links[UP]) = (weight, via.0);
    }
}

impl<S: Storage, C: Cost> ImageRouter<'_, S, C> {
    /// Stacks one more arc of the way up, of which the last comes first.
    #[inline(never)]
    pub(super) fn stack_ascent(&mut self) -> Result<(), ImageFault> {
        let (records, storage) = (&self.records, &mut self.image.storage);
        let head = records.read(storage, self.path.ascent)?;
        if head.depth == self.path.here {
            self.phase = Phase::Splitting;
            return Ok(());
        }
        self.path.ascent = self.slot(head.depth)?.links[UP];
        let (records, storage) = (&self.records, &mut self.image.storage);
        let tail = records.read(storage, self.path.ascent)?;
        let arc = records.find(storage, (&tail, UP), head.depth)?;
        self.push(&head, arc)
    }

    /// Stacks the next arc of the way down.
    #[inline(never)]
    fn stack_descent(&mut self) -> Result<(), ImageFault> {
        let above = self.path.descent;
        let start = self.slot(above)?.links[DOWN];
        let (records, storage) = (&self.records, &mut self.image.storage);
        let head = records.read(storage, start)?;
        let arc = records.find(storage, (&head, DOWN), above)?;
        self.path.descent = head.depth;
        self.push(&head, arc)
    }

    /// Goes on until an edge is on top of the stack or the path has ended, and tells whether it has.
    pub(super) fn split(&mut self, budget: &mut Budget) -> Result<bool, ImageFault> {
        loop {
            match self.top() {
                Some(leg) if leg.via().is_edge() => return Ok(true),
                None if self.path.descent == self.path.target => {
                    return require(self.path.cost == self.best).map(|()| true);
                }
                _ if budget.spend().is_err() => return Ok(false),
                Some(_) => self.split_top()?,
                None => self.stack_descent()?,
            }
        }
    }

    /// The next hop, if it needs only the legs that are stacked. Otherwise the phase or
    /// [`split`](Self::split) tells why not.
    #[inline(always)]
    pub(super) fn stacked_hop(&mut self) -> Option<Hop<C>> {
        while !self.top()?.via().is_edge() {
            if let Err(fault) = self.split_top() {
                self.phase = Phase::Failed(fault);
                return None;
            }
        }
        self.take_hop()
    }

    /// The second half takes the shortcut's place, and the first goes on top.
    #[inline(never)]
    fn split_top(&mut self) -> Result<(), ImageFault> {
        let top = to_index(self.path.legs.wrapping_sub(1));
        let Some([second, first, ..]) = self.slots.get_mut(top..) else {
            return Err(ImageFault::Malformed);
        };
        self.path.legs = self.path.legs.wrapping_add(1);
        let (records, storage) = (&self.records, &mut self.image.storage);
        let middle = records.read(storage, second.via().number())?;
        (first.vertex, first.depth) = (middle.vertex, middle.depth);
        let ends = [self.path.here, second.depth];
        match records.halves(storage.lend(middle.arcs, NARROW_ARC)?, &middle, ends) {
            Some([down, up]) => {
                first.set_arc(down);
                second.set_arc(up);
                Ok(())
            }
            None => self.split_slowly(),
        }
    }

    /// Finds the arcs of the two legs on top, of which the lower still has the shortcut's via.
    #[cold]
    #[inline(never)]
    fn split_slowly(&mut self) -> Result<(), ImageFault> {
        let below = to_index(self.path.legs.wrapping_sub(2));
        let Some([second, first, ..]) = self.slots.get_mut(below..) else {
            return Err(ImageFault::Malformed);
        };
        let (records, storage) = (&self.records, &mut self.image.storage);
        let middle = &records.read(storage, second.via().number())?;
        first.set_arc(records.find(storage, (middle, DOWN), self.path.here)?);
        second.set_arc(records.find(storage, (middle, UP), second.depth)?);
        Ok(())
    }

    /// Takes the edge on top, if it is one that the graph can have. The free edge that ends a route
    /// at a junction with turn rules is taken, but is no hop.
    #[inline(always)]
    fn take_hop(&mut self) -> Option<Hop<C>> {
        let (leg, path) = (*self.top()?, &mut self.path);
        let (edge, image) = (leg.via().number(), &self.image);
        // Shortcuts that were made to mislead could double the path at each level.
        let is_endless = path.hops >= self.most_hops;
        let is_hop = edge < image.edge_count;
        if is_endless || leg.vertex >= image.vertex_count || !is_hop && leg.costs[UP] != C::ZERO {
            self.phase = Phase::Failed(ImageFault::Malformed);
            return None;
        }
        (path.legs, path.hops) = (path.legs.wrapping_sub(1), path.hops.wrapping_add(1));
        (path.here, path.cost) = (leg.depth, path.cost.extend(leg.costs[UP]));
        is_hop.then(|| Hop::new(EdgeId(edge), VertexId(leg.vertex), path.cost))
    }

    #[inline(always)]
    fn top(&self) -> Option<&RouteSlot<C>> {
        self.slots.get(to_index(self.path.legs.wrapping_sub(1)))
    }

    #[inline(always)]
    fn push(&mut self, head: &Record, arc: (C, Via)) -> Result<(), ImageFault> {
        let leg = self.slot(self.path.legs)?;
        (leg.vertex, leg.depth) = (head.vertex, head.depth);
        leg.set_arc(arc);
        self.path.legs = self.path.legs.wrapping_add(1);
        Ok(())
    }
}
