//! A* from one vertex to another, which borrows nothing between its steps.

use super::frontier::Frontier;
use crate::adjacency::{Blockings, Cursor, Leg, Offers, View};
use crate::budget::{Budget, Spent};
use crate::{Adjacency, Cost, Error, FrontierSlot, Hop, Progress, QueueIndex, VertexId};

/// No map has this vertex.
const NOWHERE: VertexId = VertexId(u32::MAX);

/// A [`GuidedSearch`] that owns its memory, for maps of at most `VERTICES` vertices of which at
/// most `FRONTIER` wait at once. It can live in a `static`, where it takes no flash.
///
/// With 16-bit costs and indices it has 2 bytes a vertex and 12 a slot of the frontier.
/// `VERTICES + FRONTIER` must fit the index type `I`.
///
/// ```
/// use std::sync::Mutex; // In firmware, that of `critical-section`.
///
/// use minplus_core::{EdgeId, EdgeSet, Graph, Planner, VertexId, const_graph};
///
/// // 0 → 1 weighs 4, 0 → 2 weighs 9, and 1 → 2 weighs 3.
/// static MAP: Graph<'static, u8> = const_graph!(&[0, 2, 3, 3], &[1, 2, 2], &[4, 9, 3]);
/// static PLANNER: Mutex<Planner<u16, 3, 3>> = Mutex::new(Planner::new());
///
/// let (mut planner, mut closed) = (PLANNER.lock().unwrap(), EdgeSet::new([0]));
/// assert_eq!(planner.solve(&MAP, VertexId(0), VertexId(2))?, 7);
///
/// closed.insert(EdgeId(2))?;
/// let open = MAP.without(&closed);
/// planner.start(&open, VertexId(0), VertexId(2))?;
/// while planner.advance(&open, 4)?.is_pending() { /* until the next tick */ }
/// assert_eq!(planner.next_hop(&open)?.map(|hop| (hop.edge, hop.cost)), Some((EdgeId(1), 9)));
/// # Ok::<(), minplus_core::Error>(())
/// ```
pub type Planner<C, const VERTICES: usize, const FRONTIER: usize, I = u16> =
    GuidedSearch<C, I, [I; VERTICES], [FrontierSlot<C, I>; FRONTIER]>;

/// A search for one cheapest path on any [`Adjacency`], guided by its estimate (A*). A [`Planner`]
/// is one in arrays of its own, and [`with_memory`](Self::with_memory) makes one in any memory.
///
/// Each call is handed the map, so the map is free to change between plans. If it changes during
/// one, start again: that plan would still end, but its answer would mean nothing. A plan that is
/// started with closed edges or cell costs refuses the map without them, and the other way round.
///
/// Among cheapest paths it gives the same one every time, however the steps are split. That need
/// not be the one that [`Recovery`](crate::Recovery) gives.
#[derive(Debug)]
pub struct GuidedSearch<C: Cost, I: QueueIndex, Links, Slots> {
    phase: Phase,
    view: View,
    blockings: Blockings,
    cursor: Cursor,
    place: Place<C>,
    frontier: Frontier<C, I, Links, Slots>,
}

#[cfg(feature = "defmt")]
impl<C: Cost + defmt::Format, I: QueueIndex, Links, Slots> defmt::Format
    for GuidedSearch<C, I, Links, Slots>
{
    fn format(&self, f: defmt::Formatter<'_>) {
        let (phase, target, cost) = (self.phase, self.cursor.target, self.frontier.cost);
        defmt::write!(
            f,
            "GuidedSearch {{ phase: {}, target: {}, cost: {}, .. }}",
            phase,
            target,
            cost
        );
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
enum Phase {
    Idle,
    Clearing,
    Settling,
    Offering,
    /// The links of the path are being turned round, to lead from the source to the target.
    Reversing,
    Found,
    Unreachable,
    Saturated,
}

/// A place on the path.
#[derive(Clone, Copy, Debug)]
struct Place<C> {
    here: VertexId,
    cost: C,
    /// The next vertex that the search settled. A jump leaves out those before it.
    waypoint: VertexId,
    leg: Leg,
}

impl<C: Cost> Place<C> {
    const fn at(here: VertexId) -> Self {
        Self { here, cost: C::ZERO, waypoint: here, leg: Leg::NONE }
    }

    /// Moves on by one edge, given the vertex that each settled one is linked to.
    #[inline(always)]
    fn hop(
        &mut self,
        map: &impl Adjacency,
        linked: impl FnOnce(VertexId) -> Option<VertexId>,
    ) -> Option<Hop<C>> {
        if self.leg.hops == 0 {
            if self.here == self.waypoint {
                self.waypoint = linked(self.here).filter(|&next| next != self.here)?;
            }
            self.leg = map.leg(self.here, self.waypoint)?;
        }
        self.leg.hops = self.leg.hops.wrapping_sub(1);
        self.here = VertexId(self.here.0.wrapping_add(self.leg.stride));
        self.cost = self.cost.extend(self.leg.weight);
        Some(Hop { edge: self.leg.edge, vertex: self.here, cost: self.cost })
    }
}

impl<C: Cost, I: QueueIndex, const VERTICES: usize, const FRONTIER: usize>
    Planner<C, VERTICES, FRONTIER, I>
{
    /// A planner with no plan.
    pub const fn new() -> Self {
        Self::with_memory([I::ZEROED; VERTICES], [FrontierSlot::EMPTY; FRONTIER])
    }
}

impl<C: Cost, I: QueueIndex, const VERTICES: usize, const FRONTIER: usize> Default
    for Planner<C, VERTICES, FRONTIER, I>
{
    fn default() -> Self {
        Self::new()
    }
}

impl<C: Cost, I: QueueIndex, Links, Slots> GuidedSearch<C, I, Links, Slots>
where
    Links: AsRef<[I]> + AsMut<[I]>,
    Slots: AsRef<[FrontierSlot<C, I>]> + AsMut<[FrontierSlot<C, I>]>,
{
    /// A search in arrays, slices or vectors, whose contents do not matter. `links` needs an entry
    /// a vertex. For `frontier` that is always enough, and it may be far less.
    ///
    /// ```
    /// use minplus_core::{FrontierSlot, Graph, GuidedSearch, VertexId};
    ///
    /// let graph = Graph::new(&[0, 1, 1], &[1], &[5u8])?;
    /// let mut search = GuidedSearch::with_memory(vec![0u32; 2], vec![FrontierSlot::EMPTY; 2]);
    /// assert_eq!(search.solve(&graph, VertexId(0), VertexId(1)), Ok(5u64));
    /// # Ok::<(), minplus_core::Error>(())
    /// ```
    pub const fn with_memory(links: Links, frontier: Slots) -> Self {
        Self {
            phase: Phase::Idle,
            view: View::Custom,
            blockings: Blockings(0),
            cursor: Cursor::at(VertexId(0), VertexId(0)),
            place: Place::at(VertexId(0)),
            frontier: Frontier::zeroed(links, frontier),
        }
    }

    /// Begins a plan, in constant time. It replaces any other.
    ///
    /// # Errors
    /// [`Error::UnknownVertex`], or [`Error::TooSmall`] if the links are fewer than the vertices,
    /// or if `I` cannot number the vertices and the frontier together. Nothing has then changed.
    pub fn start(
        &mut self,
        map: &impl Adjacency,
        source: VertexId,
        target: VertexId,
    ) -> Result<(), Error> {
        let vertex_count = map.vertex_count();
        source.check(vertex_count)?;
        target.check(vertex_count)?;
        self.frontier.reset(vertex_count)?;
        self.cursor = Cursor::at(source, target);
        let is_cut_off = source != target && map.is_cut_off(&self.cursor);
        self.phase = if is_cut_off { Phase::Unreachable } else { Phase::Clearing };
        (self.view, self.blockings) = (map.view(), map.blockings());
        Ok(())
    }

    /// Takes at most `steps` steps. With no plan under way it does nothing, so a timer may call it
    /// at every tick. On this crate's maps the time of a step does not grow with the map, and on
    /// yours a step is one call of [`for_each_edge`](Adjacency::for_each_edge).
    ///
    /// # Errors
    /// [`Error::Unreachable`] or [`Error::Saturated`] if the target has no path to give,
    /// [`Error::TooSmall`] if the frontier fills, or [`Error::UnknownVertex`] if an edge leaves
    /// the map. Every call then gives the same error, until the next plan. [`Error::MapChanged`]
    /// changes nothing.
    pub fn advance(&mut self, map: &impl Adjacency, steps: usize) -> Result<Progress, Error> {
        self.check(map)?;
        let progress = Budget::run(steps, |budget| self.resume(map, budget));
        // The edges that a vertex has left to offer could give another error.
        self.frontier.check().inspect_err(|_| self.phase = Phase::Settling)?;
        match self.phase {
            Phase::Unreachable => Err(Error::Unreachable(self.cursor.target)),
            Phase::Saturated => Err(Error::Saturated(self.cursor.target)),
            _ => Ok(progress),
        }
    }

    /// Makes a whole plan, and returns its cost.
    ///
    /// # Errors
    /// As [`start`](Self::start) and [`advance`](Self::advance).
    pub fn solve(
        &mut self,
        map: &impl Adjacency,
        source: VertexId,
        target: VertexId,
    ) -> Result<C, Error> {
        self.start(map, source, target)?;
        while self.advance(map, usize::MAX)?.is_pending() {}
        Ok(self.frontier.cost)
    }

    /// The cost of the whole path, which is exact, once one is found.
    pub fn cost(&self) -> Option<C> {
        (self.phase == Phase::Found).then_some(self.frontier.cost)
    }

    /// Takes the next edge off the path. There is none before a path is found, or at its end.
    ///
    /// On a grid it takes constant time. On any other map it looks the edge up among its tail's.
    ///
    /// # Errors
    /// [`Error::MapChanged`], also if the edge has since been closed, or a cell in its way blocked. It changes nothing.
    pub fn next_hop(&mut self, map: &impl Adjacency) -> Result<Option<Hop<C>>, Error> {
        self.check(map)?;
        if self.phase != Phase::Found {
            return Ok(None);
        }
        if self.blockings != map.blockings() && self.first_blocked(map, 1) == self.place.here {
            return Err(Error::MapChanged);
        }
        match self.place.hop(map, |vertex| self.frontier.linked(vertex)) {
            None if self.place.here != self.cursor.target => Err(Error::MapChanged),
            hop => Ok(hop),
        }
    }

    /// The edges that [`next_hop`](Self::next_hop) has still to give, as far as the map has them.
    ///
    /// # Errors
    /// [`Error::MapChanged`].
    pub fn hops(
        &self,
        map: &impl Adjacency,
    ) -> Result<impl Iterator<Item = Hop<C>> + Clone, Error> {
        self.check(map)?;
        let is_found = self.cost().is_some();
        let mut place = if is_found { self.place } else { Place::at(VertexId(0)) };
        let is_stale = is_found && self.blockings != map.blockings();
        let end = if is_stale { self.first_blocked(map, usize::MAX) } else { NOWHERE };
        Ok(core::iter::from_fn(
            #[inline(always)]
            move || {
                if place.here == end {
                    return None;
                }
                place.hop(map, |vertex| self.frontier.linked(vertex).filter(|_| is_found))
            },
        ))
    }

    /// The most vertices that have waited at once in this plan: the frontier that it needs.
    pub fn frontier_peak(&self) -> usize {
        self.frontier.peak
    }

    /// Where the first of the next so many hops starts that the map no longer has, or [`NOWHERE`].
    #[cold]
    #[inline(never)]
    fn first_blocked(&self, map: &impl Adjacency, hops: usize) -> VertexId {
        let mut place = self.place;
        for _ in 0..hops {
            let (tail, mut is_open) = (place.here, false);
            let Some(hop) = place.hop(map, |vertex| self.frontier.linked(vertex)) else { break };
            map.for_each_edge(tail, |_, head, _| is_open |= head == hop.vertex);
            if !is_open {
                return tail;
            }
        }
        NOWHERE
    }

    #[inline(always)]
    fn check(&self, map: &impl Adjacency) -> Result<(), Error> {
        let is_same = self.view == map.view() || self.phase == Phase::Idle;
        if is_same { Ok(()) } else { Err(Error::MapChanged) }
    }

    #[inline(never)]
    fn resume(&mut self, map: &impl Adjacency, budget: &mut Budget) -> Result<(), Spent> {
        if self.phase == Phase::Clearing {
            self.clear(budget)?;
        }
        while matches!(self.phase, Phase::Settling | Phase::Offering) {
            if self.phase == Phase::Settling {
                if self.frontier.check().is_err() {
                    return Ok(());
                }
                if !self.settle(map, budget)? {
                    break;
                }
            }
            self.phase = Phase::Offering;
            map.offer_edges(&mut self.cursor, &mut self.frontier, budget)?;
            self.phase = Phase::Settling;
        }
        if self.phase == Phase::Reversing {
            self.reverse(budget)?;
        }
        Ok(())
    }

    /// Forgets the last plan, and queues the source as its own parent.
    fn clear(&mut self, budget: &mut Budget) -> Result<(), Spent> {
        self.frontier.clear(budget)?;
        budget.spend()?;
        self.frontier.offer(self.cursor.tail, self.cursor.tail, 0u8, || 0);
        self.phase = Phase::Settling;
        Ok(())
    }

    /// Settles the next vertex, and tells whether the search goes on from it.
    #[inline(always)]
    fn settle(&mut self, map: &impl Adjacency, budget: &mut Budget) -> Result<bool, Spent> {
        self.phase = match self.frontier.settle(budget)? {
            None => Phase::Unreachable,
            Some((vertex, parent)) if vertex != self.cursor.target => {
                self.cursor.tail = vertex;
                // A jump may be left out only after a cheapest path, which a saturated one need
                // not be.
                let parent = if self.frontier.is_saturated() { vertex } else { parent };
                map.take_up(&mut self.cursor, parent);
                return Ok(true);
            }
            Some(_) if self.frontier.cost == C::SATURATED => Phase::Saturated,
            Some((target, _)) => {
                self.place = Place::at(target);
                Phase::Reversing
            }
        };
        Ok(false)
    }

    /// Goes back from the target, and links each vertex to the one after it, and the last to itself.
    fn reverse(&mut self, budget: &mut Budget) -> Result<(), Spent> {
        loop {
            budget.spend()?;
            let Place { here, waypoint, .. } = self.place;
            let parent = self.frontier.linked(here).unwrap_or(here);
            self.frontier.link(here, waypoint);
            (self.place.here, self.place.waypoint) = (parent, here);
            if parent == here {
                self.phase = Phase::Found;
                return Ok(());
            }
        }
    }
}
