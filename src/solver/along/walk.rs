//! The depth-first walk over tight edges that the tie rule is stated by, for `N` rows at once.
//!
//! It is the core's `Tree` with no stack and no jump that depends on the costs. One pass with vector
//! instructions chains each vertex's tight edges, for all the rows. The walks then take their steps
//! in turns, so that none waits for memory.

use std::array::from_fn;
use std::hint::select_unpredictable;

use fearless_simd::prelude::*;
use fearless_simd::{mask8x16, mask32x8, u8x16, u32x8, u64x8};
use minplus_host::arcs::Arcs;
use minplus_host::memory::{Grow, OutOfMemory, filled, prefetch, with_capacity};
use minplus_host::simd::Instructions;
use minplus_host::words::widen;
use minplus_host::{vectorize, with_arcs};

use crate::solver::graph::SplitGraph;
use crate::{Cost, VertexId, Weight};

/// The most rows that are walked at once: a cache line of costs.
pub(super) const LANES: usize = 8;

/// In a vertex's place: the walk has been here, and the other bits are where it goes on afterwards.
const SEEN: u32 = 1 << 31;
/// In a vertex's place: it has no tight edge.
const LEAF: u32 = SEEN - 1;
/// As a skip: this many slots or more.
const FAR: u8 = u8::MAX;

/// How many slots ahead a head's costs are asked for.
const AHEAD: usize = 24;

/// The steps whose slots fill a cache line.
const STEPS_PER_LINE: usize = 16;

/// A loop that is unrolled, so that each lane's state can stay in a register.
macro_rules! for_each_lane {
    ($lane:ident < $count:expr => $body:block) => {
        for_each_lane!($lane < $count => $body, 0 1 2 3 4 5 6 7)
    };
    ($lane:ident < $count:expr => $body:block, $($at:literal)*) => {$(
        let $lane = $at;
        if $lane < $count $body
    )*};
}

/// Which of the tight edges into a vertex a walk keeps.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Keep {
    /// The first that it takes, which gives the tree of the tie rule.
    First,
    /// All but self-loops. There must be no other cycle of zero cost.
    All,
}

/// An edge of a path.
///
/// A *root* is numbered after the graph's vertices, and so are some slots after the graph's. The first
/// of those leads from the root to itself, and may come at any time. The others lead to the sources.
#[derive(Clone, Copy)]
pub(super) struct Branch {
    pub slot: usize,
    pub parent: usize,
    pub child: usize,
}

/// One thread's memory for the walks of `N` rows, which are its *lanes*. `N` is 1 or [`LANES`].
pub(super) struct Walks<const N: usize> {
    /// By slot.
    links: Vec<Link<N>>,
    /// By vertex: its first tight slot, until it is [`SEEN`].
    places: Vec<[u32; N]>,
    /// By vertex, if all edges are kept: how many tight ones into it have not been taken.
    waits: Vec<[u32; N]>,
    /// The slots that were kept, by line of steps and by lane.
    order: Vec<[[u32; STEPS_PER_LINE]; N]>,
    /// The number of steps of each lane.
    steps: [usize; N],
    /// Whether a skip can be [`FAR`].
    has_hubs: bool,
}

#[derive(Clone, Copy)]
struct Link<const N: usize> {
    parent: u32,
    child: u32,
    /// How many slots on the parent's next tight edge lies, or 0 if it has no more.
    skips: [u8; N],
}

impl<const N: usize> Walks<N> {
    /// `slot_count` includes those after the graph's: one, and two for each source of all lanes.
    pub fn new(graph: &SplitGraph, slot_count: usize, keep: Keep) -> Result<Self, OutOfMemory> {
        let (arcs, root) = (graph.arcs().shape(), graph.vertex_count());
        if slot_count >= LEAF as usize {
            let needed = slot_count as u128 * size_of::<Link<N>>() as u128;
            return Err(OutOfMemory { needed, available: None });
        }
        let (mut links, mut has_hubs) = (with_capacity(slot_count)?, false);
        let link = |parent: usize, child| Link { parent: parent as u32, child, skips: [0; N] };
        for tail in 0..root {
            links.extend(arcs.heads_of(tail).iter().map(|&head| link(tail, head)));
            has_hubs |= arcs.slots(tail).len() > FAR.into();
        }
        links.resize(slot_count, link(root, root as u32));
        Ok(Self {
            links,
            places: filled(root + 1, [SEEN | arcs.heads.len() as u32; N])?,
            waits: filled(if keep == Keep::All { root + 1 } else { 0 }, [0; N])?,
            order: Vec::new(),
            steps: [0; N],
            has_hubs,
        })
    }

    /// Walks each lane of some full rows from its `sources`. If the vertices with a cost are listed as
    /// `reached`, that takes no pass over the graph.
    pub fn run<'s>(
        &mut self,
        graph: &SplitGraph,
        costs: &[[u64; N]],
        reached: Option<&[u32]>,
        sources: impl Fn(usize) -> &'s [VertexId],
    ) -> Result<(), OutOfMemory> {
        let keeps_all = !self.waits.is_empty();
        with_arcs!(graph.arcs(), arcs => self.chain_edges(arcs, costs, reached));
        let firsts = self.chain_sources(graph, sources);
        let lines = self.steps.into_iter().max().unwrap_or(0).div_ceil(STEPS_PER_LINE);
        self.order.try_resize(lines, [[0; STEPS_PER_LINE]; N])?;

        let idle = graph.ids().len() as u32;
        let near = |slot, link: &Link<N>, lane: usize| slot + u32::from(link.skips[lane]);
        let far = |slot, link: &Link<N>, lane: usize| match link.skips[lane] {
            FAR => far_sibling(graph, link.parent, slot, |vertex| costs[vertex][lane]),
            _ => near(slot, link, lane),
        };
        match (keeps_all, self.has_hubs) {
            (false, false) => self.take_turns::<false>(firsts, idle, near),
            (false, true) => self.take_turns::<false>(firsts, idle, far),
            (true, false) => self.take_turns::<true>(firsts, idle, near),
            (true, true) => self.take_turns::<true>(firsts, idle, far),
        }
        Ok(())
    }

    /// Visits the edges that a lane has kept, each before any out of its child, or else after all those.
    #[inline(always)]
    pub fn for_each_branch<const DOWN: bool>(&self, lane: usize, mut visit: impl FnMut(Branch)) {
        let (links, lane) = (self.links.as_slice(), lane % N);
        let mut lines = self.order[..self.steps[lane].div_ceil(STEPS_PER_LINE)].iter();
        while let Some(line) = if DOWN { lines.next() } else { lines.next_back() } {
            for step in 0..STEPS_PER_LINE {
                let slot = line[lane][if DOWN { step } else { STEPS_PER_LINE - 1 - step }] as usize;
                let Link { parent, child, .. } = links[slot];
                visit(Branch { slot, parent: parent as usize, child: child as usize });
            }
        }
    }

    fn chain_edges(
        &mut self,
        arcs: Arcs<'_, impl Weight>,
        costs: &[[u64; N]],
        reached: Option<&[u32]>,
    ) {
        let (links, places, waits) =
            (&mut self.links[..], &mut self.places[..], &mut self.waits[..]);
        let steps = vectorize!(Instructions::best(), simd => {
            let (mut steps, one) = (u32x8::splat(simd, 0), u8x16::splat(simd, 1));
            for at in 0..reached.map_or(arcs.starts.len(), <[u32]>::len) {
                let tail = reached.map_or(at, |reached| reached[at] as usize);
                let (slots, from) = (arcs.slots(tail), costs[tail]);
                let (mut skips, mut first) = (u8x16::splat(simd, 0), u32x8::splat(simd, LEAF));
                let edges = links[slots.clone()].iter_mut().zip(&arcs.weights[slots.clone()]);
                for ((link, &weight), slot) in edges.zip(slots).rev() {
                    prefetch(costs, arcs.heads.get(slot + AHEAD).map_or(0, |&later| later as usize));
                    let head = link.child as usize;
                    let weight = if head == tail { u64::MAX } else { weight.into() };
                    let tight = tight_lanes(simd, &from, weight, &costs[head]);
                    link.skips.copy_from_slice(&skips.as_slice()[..N]);
                    let further = skips.saturating_add(skips.min(one));
                    skips = mask8x16::from_bitmask(simd, tight).select(one, further);
                    let tight = mask32x8::from_bitmask(simd, tight);
                    first = tight.select(u32x8::splat(simd, slot as u32), first);
                    steps = tight.select(steps + 1, steps);
                    if let Some(waits) = waits.get_mut(head) {
                        let before = u32x8::from_fn(simd, |lane| waits[lane % N]);
                        waits.copy_from_slice(&tight.select(before + 1, before).as_slice()[..N]);
                    }
                }
                places[tail].copy_from_slice(&first.as_slice()[..N]);
            }
            steps.to_array()
        });
        self.steps = from_fn(|lane| steps[lane] as usize);
    }

    /// Gives each lane's first slot.
    fn chain_sources<'s>(
        &mut self,
        graph: &SplitGraph,
        sources: impl Fn(usize) -> &'s [VertexId],
    ) -> [u32; N] {
        let (idle, mut last) = (graph.ids().len(), graph.ids().len());
        from_fn(|lane| {
            let first = last + 1;
            for &source in sources(lane) {
                // An end comes before its start, so that no path leads from one to the other.
                let start = graph.split().start_of(source);
                for child in std::iter::once(source).chain((start != source).then_some(start)) {
                    last += 1;
                    (self.links[last].child, self.links[last].skips) = (child.0, [1; N]);
                    if let Some(waits) = self.waits.get_mut(child.index()) {
                        waits[lane] = waits[lane].wrapping_add(1);
                    }
                }
            }
            self.links[last].skips = [0; N];
            self.steps[lane] = if last < first { 0 } else { self.steps[lane] + last + 1 - first };
            (if last < first { idle } else { first }) as u32
        })
    }

    /// A walk that has ended goes round the root's `idle` slot until all have. `sibling` gives the
    /// parent's next tight slot, or else the same one.
    #[inline(never)]
    fn take_turns<const KEEPS_ALL: bool>(
        &mut self,
        mut slots: [u32; N],
        idle: u32,
        sibling: impl Fn(u32, &Link<N>, usize) -> u32,
    ) {
        let (links, places) = (&self.links[..], &mut self.places[..]);
        let waits = &mut self.waits[..if KEEPS_ALL { places.len() } else { 0 }];
        for kept in &mut self.order {
            #[expect(clippy::needless_range_loop, reason = "it indexes every lane")]
            for step in 0..STEPS_PER_LINE {
                for_each_lane!(lane < N => {
                    let (slot, link) = (slots[lane], &links[slots[lane] as usize]);
                    let (child, sibling) = (link.child as usize, sibling(slot, link, lane));
                    let (above, place) = (places[link.parent as usize][lane], places[child][lane]);
                    let onward = select_unpredictable(sibling == slot, above, SEEN | sibling);
                    let (mut enters, mut goes_down) = (place < SEEN, place < LEAF);
                    if KEEPS_ALL {
                        waits[child][lane] = waits[child][lane].wrapping_sub(1);
                        enters = waits[child][lane] == 0;
                        goes_down &= enters;
                    }
                    places[child][lane] = select_unpredictable(enters, onward, place);
                    kept[lane][step] = select_unpredictable(KEEPS_ALL | enters, slot, idle);
                    slots[lane] = select_unpredictable(goes_down, place, onward & !SEEN);
                });
            }
        }
    }
}

/// A saturated cost has no tight edge into it.
#[inline(always)]
fn is_tight(from: u64, weight: u64, to: u64) -> bool {
    (to.wrapping_sub(from) == weight) & (weight < u64::SATURATED.saturating_sub(from))
}

/// A bit for each lane in which an edge [is tight](is_tight).
#[inline(always)]
fn tight_lanes<const N: usize>(
    simd: impl Simd,
    from: &[u64; N],
    weight: u64,
    to: &[u64; N],
) -> u64 {
    if N == 1 {
        return is_tight(from[0], weight, to[0]).into();
    }
    let (from, to) = (u64x8::from_slice(simd, from), u64x8::from_slice(simd, to));
    let room = u64x8::splat(simd, u64::SATURATED).saturating_sub(from);
    ((to - from).simd_eq(weight) & room.simd_gt(weight)).to_bitmask()
}

/// The next tight slot, where a hub has too many others between for a skip to count.
#[cold]
fn far_sibling(graph: &SplitGraph, tail: u32, slot: u32, cost: impl Fn(usize) -> u64) -> u32 {
    let mut later = slot as usize + usize::from(FAR)..graph.arcs().shape().slots(tail as usize).end;
    let found = with_arcs!(graph.arcs(), arcs => later.find(|&at| {
        let (head, weight) = (arcs.heads[at], widen(arcs.weights[at]));
        head != tail && is_tight(cost(tail as usize), weight, cost(head as usize))
    }));
    found.expect("the skip says that there is one") as u32
}
