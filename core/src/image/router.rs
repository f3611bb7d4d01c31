//! A route's cost: a climb of the elimination tree from both ends, with no queue (Dibbelt, Strasser
//! and Wagner, 2016). Every arc leads to an ancestor, so costs are kept by depth.

use super::layout::Section;
use super::record::{DOWN, Record, Records, UP};
use super::storage::require;
use super::unpack::Unpacking;
use super::{Image, ImageFault, Storage};
use crate::budget::Budget;
use crate::id::to_index;
use crate::{Buffer, Cost, Error, Hop, Progress, VertexId};

/// In place of a record: the climb has passed its root.
const ENDED: u32 = 0;

/// An [`ImageRouter`]'s memory for one level of the hierarchy: 20, 24 or 32 bytes, by the cost type.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct RouteSlot<C> {
    /// From the source to its ancestor at this depth, and from the target's ancestor to the target.
    pub(super) costs: [C; 2],
    /// The records whose arcs gave those costs.
    pub(super) links: [u32; 2],
    /// The path then takes over the first of each, with these, for a stack of legs.
    pub(super) vertex: u32,
    pub(super) depth: u32,
}

impl<C: Cost> RouteSlot<C> {
    /// To fill an array with. It is all zeros, so a `static` of them takes no flash.
    pub const EMPTY: Self = Self { costs: [C::ZERO; 2], links: [0; 2], vertex: 0, depth: 0 };
}

/// Finds routes on an [`Image`], in memory that follows the height of its hierarchy and not its size.
///
/// Costs are exact. The path comes a hop at a time and is never stored. It visits no vertex twice
/// unless a turn rule makes it, and the same image always gives the same one. Where several paths
/// are cheapest, it may be another than a [`Recovery`](crate::Recovery) finds.
///
/// ```
/// use minplus_core::{Error, Image, ImageRouter, RouteSlot, VertexId};
///
/// fn drive(map: &[u8], from: VertexId, to: VertexId) -> Result<u32, Error> {
///     let mut slots = [RouteSlot::<u32>::EMPTY; 90];
///     let mut router = ImageRouter::new(Image::open(map)?, &mut slots)?;
///     let cost = router.solve(from, to)?;
///     while let Some(hop) = router.next_hop()? { /* take hop.edge to hop.vertex */ }
///     Ok(cost)
/// }
/// ```
#[derive(Debug)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct ImageRouter<'a, S, C> {
    pub(super) image: Image<S>,
    pub(super) records: Records,
    pub(super) slots: &'a mut [RouteSlot<C>],
    pub(super) phase: Phase,
    pub(super) path: Unpacking<C>,
    /// No path has as many.
    pub(super) most_hops: u32,
    target: VertexId,
    /// The record that each climb comes to next, and its depth.
    climbs: [(u32, u32); 2],
    /// The cost of the cheapest route so far.
    pub(super) best: C,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub(super) enum Phase {
    /// No route has been started.
    Idle,
    Climbing,
    /// The cost is known, and the arcs from the source up to the highest vertex are being stacked.
    Stacking,
    Splitting,
    /// The target is unreachable, or its cost is saturated.
    NoPath,
    Failed(ImageFault),
}

impl<'a, S: Storage, C: Cost> ImageRouter<'a, S, C> {
    /// A router in lent memory, whose contents do not matter.
    ///
    /// # Errors
    /// [`ImageFault::NoHierarchy`], or [`Error::TooSmall`] with fewer than [`Image::route_slots`].
    /// Either drops the image, so ask it for those first if it owns a driver.
    #[inline]
    pub fn new(image: Image<S>, slots: &'a mut [RouteSlot<C>]) -> Result<Self, Error> {
        let needed = image.route_slots().ok_or(ImageFault::NoHierarchy)?;
        Ok(Self {
            slots: Buffer::RouteSlots.take(slots, needed)?,
            records: Records::new(image.height, image.vertex_count),
            most_hops: image.split_count(),
            image,
            phase: Phase::Idle,
            path: Unpacking::default(),
            target: VertexId(0),
            climbs: [(ENDED, 0); 2],
            best: C::ZERO,
        })
    }

    /// The image, for names and places. Reading them does not disturb a route.
    pub const fn image(&mut self) -> &mut Image<S> {
        &mut self.image
    }

    /// Gives the image back.
    pub fn into_image(self) -> Image<S> {
        self.image
    }

    /// Begins a route, in place of any under way. It takes about as long as a step.
    ///
    /// # Errors
    /// [`Error::UnknownVertex`] or [`Error::Image`]. Nothing has then changed.
    pub fn start(&mut self, source: VertexId, target: VertexId) -> Result<(), Error> {
        target.check(self.image.vertex_count())?;
        // A start has no arc to its end, so a route that stays where it is uses the end alone.
        let start = if source == target { source } else { self.image.start(source)? };
        let [up, down] = [self.locate(start)?, self.locate(target)?];
        self.slots.iter_mut().for_each(|slot| slot.costs = [C::UNREACHABLE; 2]);
        self.slot(up.1)?.costs[UP] = C::ZERO;
        self.slot(down.1)?.costs[DOWN] = C::ZERO;
        self.climbs = [up, down];
        (self.phase, self.target, self.best) = (Phase::Climbing, target, C::UNREACHABLE);
        self.path = Unpacking::between(up.1, down.1);
        Ok(())
    }

    /// Takes at most `steps` steps, towards the cost and then towards the next hop. It is done when
    /// [`cost`](Self::cost) and [`next_hop`](Self::next_hop) will both answer at once. A step deals
    /// with one vertex, whose arcs are fewer than twice the [slots](Image::route_slots).
    ///
    /// # Errors
    /// [`Error::Unreachable`], [`Error::Saturated`] or [`Error::Image`], until the next `start`.
    #[inline(never)]
    pub fn advance(&mut self, steps: usize) -> Result<Progress, Error> {
        let budget = &mut Budget(steps);
        let is_done = self.work(budget, Phase::Splitting).and_then(|is_there| match is_there {
            true => self.split(budget),
            false => Ok(false),
        });
        self.report(is_done)
    }

    /// The route's cost, once it is known and if it is exact.
    pub fn cost(&self) -> Option<C> {
        matches!(self.phase, Phase::Stacking | Phase::Splitting).then_some(self.best)
    }

    /// Starts a route, and finds its cost.
    ///
    /// # Errors
    /// As [`start`](Self::start) and [`advance`](Self::advance).
    pub fn solve(&mut self, source: VertexId, target: VertexId) -> Result<C, Error> {
        self.start(source, target)?;
        while self.phase == Phase::Climbing {
            let is_done = self.work(&mut Budget(usize::MAX), Phase::Stacking);
            let _ = self.report(is_done)?;
        }
        Ok(self.best)
    }

    /// The next edge of the path, after whatever steps that takes. It is `None` at the target, or
    /// if no route was started.
    ///
    /// # Errors
    /// As [`advance`](Self::advance).
    #[inline(always)]
    pub fn next_hop(&mut self) -> Result<Option<Hop<C>>, Error> {
        loop {
            // Most hops need nothing that `advance` would look into.
            if self.phase == Phase::Splitting
                && let Some(hop) = self.stacked_hop()
            {
                return Ok(Some(hop));
            }
            if !self.advance(1)?.is_pending() && self.path.is_empty() {
                return Ok(None);
            }
        }
    }

    fn locate(&mut self, vertex: VertexId) -> Result<(u32, u32), ImageFault> {
        let locator = self.image.number(Section::Locators, self.image.split_count(), vertex.0)?;
        let start = self.image.table.span(Section::Records).start.wrapping_add(locator);
        let record = self.records.read(&mut self.image.storage, start)?;
        require(to_index(record.depth) < self.slots.len())?;
        Ok((record.start, record.depth))
    }

    /// Tells whether it got as far as the phase `goal`.
    #[inline(always)]
    fn work(&mut self, budget: &mut Budget, goal: Phase) -> Result<bool, ImageFault> {
        while self.phase != goal {
            match self.phase {
                Phase::Climbing if budget.0 > 0 => self.climb(budget)?,
                Phase::Stacking if budget.spend().is_ok() => self.stack_ascent()?,
                _ => return Ok(false),
            }
        }
        Ok(true)
    }

    #[inline(always)]
    fn report(&mut self, is_done: Result<bool, ImageFault>) -> Result<Progress, Error> {
        match is_done {
            Ok(true) => return Ok(Progress::Done),
            Ok(false) => {}
            Err(fault) => self.phase = Phase::Failed(fault),
        }
        match self.phase {
            Phase::Idle => Ok(Progress::Done),
            Phase::NoPath if self.best == C::SATURATED => Err(Error::Saturated(self.target)),
            Phase::NoPath => Err(Error::Unreachable(self.target)),
            Phase::Failed(fault) => Err(fault.into()),
            _ => Ok(Progress::Pending),
        }
    }

    /// Goes on until both climbs have ended or the budget is spent.
    #[inline(never)]
    fn climb(&mut self, budget: &mut Budget) -> Result<(), ImageFault> {
        while budget.spend().is_ok() {
            // A vertex's record comes after those of its ancestors, so the deeper climb goes first.
            match self.climbs {
                [up, down] if up.0 > down.0 => self.pass::<true, false>(up)?,
                [up, down] if up.0 < down.0 => self.pass::<false, true>(down)?,
                [(ENDED, _), _] => {
                    self.phase =
                        if self.best < C::SATURATED { Phase::Stacking } else { Phase::NoPath };
                    break;
                }
                [shared, _] => self.pass::<true, true>(shared)?,
            }
        }
        Ok(())
    }

    /// Takes one climb, or both, past a vertex.
    #[inline(always)]
    fn pass<const IS_UP: bool, const IS_DOWN: bool>(
        &mut self,
        (start, depth): (u32, u32),
    ) -> Result<(), ImageFault> {
        let record = self.records.read(&mut self.image.storage, start)?;
        let next = match depth.checked_sub(1) {
            Some(above) => (self.records.parent(&mut self.image.storage, &record)?, above),
            None => (ENDED, 0),
        };
        let [there, onward] = self.slot(depth)?.costs;
        // Only a lower cost counts, here and in `relax`. So among equal paths the one by the lowest
        // vertices wins, and that has no cycle, even of weight zero.
        if IS_UP && IS_DOWN && onward != C::UNREACHABLE && there.extend(onward) < self.best {
            self.best = there.extend(onward);
            self.path.meet_at(start, depth);
        }
        if IS_UP {
            self.climbs[UP] = next;
            self.relax::<UP>(&record, depth, there)?;
        }
        if IS_DOWN {
            self.climbs[DOWN] = next;
            self.relax::<DOWN>(&record, depth, onward)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn relax<const WAY: usize>(
        &mut self,
        record: &Record,
        depth: u32,
        cost: C,
    ) -> Result<(), ImageFault> {
        if cost >= self.best {
            return Ok(());
        }
        let ancestors = self.slots.get_mut(..to_index(depth)).unwrap_or_default();
        self.records.relax::<C, WAY>(&mut self.image.storage, record, cost, ancestors)
    }

    #[inline(always)]
    pub(super) fn slot(&mut self, index: u32) -> Result<&mut RouteSlot<C>, ImageFault> {
        self.slots.get_mut(to_index(index)).ok_or(ImageFault::Malformed)
    }
}
