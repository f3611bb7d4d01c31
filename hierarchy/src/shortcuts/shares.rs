//! Betweenness from eight sources at once: Brandes's two passes, over shortcuts that each count for as
//! many paths as they stand for.
//!
//! Both passes are one walk round the tree. A vertex's paths are counted as it is entered, and its shares
//! are passed up as it is left. So only its ancestors need be held, and they stay in the cache.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{f64x8, u64x8};
use minplus_host::handover::Halt;
use minplus_host::memory::{OutOfMemory, collect, filled, prefetch, with_capacity, zeroed};
use minplus_host::simd::Instructions;
use minplus_host::sort::inverse;
use minplus_host::vectorize;

use super::sweep::{ABSENT, Above, Sweep};
use super::{LANES, Shortcuts, Via};
use crate::Team;
use crate::topology::{DOWN, UP};

/// The share of one among so many paths is still far from the least float.
const MOST_PATHS: f64 = 1e270;
/// Added to a smaller float, it leaves the nearest whole number in the low bits.
const ROUNDER: f64 = (1u64 << 52) as f64;

/// How many places ahead a vertex's costs are asked for.
const AHEAD: usize = 12;

/// Sums are in fixed point, so that the order of their terms changes no bit.
type Sum = u128;

/// What the threads share.
pub struct Sharing<'a> {
    shortcuts: &'a Shortcuts,
    /// By shortcut: how many paths it stands for.
    counts: Vec<f64>,
    /// By rank.
    vertices: Vec<u32>,
    rising: Sweep,
    falling: Sweep,
    /// By place in the falling sweep.
    stops: Vec<Stop>,
    /// What 1 is in a [`Sum`]: as much as keeps all of a source's targets below [`ROUNDER`].
    unit: f64,
    instructions: Instructions,
}

/// A vertex of the falling sweep.
struct Stop {
    vertex: u32,
    depth: u32,
    /// How often it is a target, in the unit.
    as_target: f64,
}

/// One thread's sums, and its memory for some rows.
pub struct Sharer<'a> {
    sharing: &'a Sharing<'a>,
    /// By step of each sweep.
    upward: Vec<Sum>,
    downward: Vec<Sum>,
    /// By rank: of the paths that change there from one shortcut to the next.
    through: Vec<Sum>,
    /// By depth.
    nodes: Vec<Node>,
    /// The vertices that have been entered and not left.
    trail: Vec<Entered>,
    /// By lane and depth.
    ascents: Vec<Vec<Ascent>>,
    seeds: Vec<Seed>,
}

#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Node {
    costs: [u64; LANES],
    paths: [f64; LANES],
    /// For each of those paths: the shares of all that go on down from here.
    shares: [f64; LANES],
}

/// A vertex that a lane has reached by its own climb.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Seed {
    place: usize,
    lane: usize,
    depth: usize,
}

struct Entered {
    place: usize,
    depth: usize,
    seeds: Range<usize>,
}

/// As a [`Node`], for the paths that only rise from a source to one of its ancestors.
#[derive(Clone, Copy)]
struct Ascent {
    rank: usize,
    cost: u64,
    paths: f64,
    shares: f64,
}

/// How many cheapest paths pass through each vertex, and along the edge in each slot.
pub struct Shares {
    pub through: Vec<f64>,
    pub along: Vec<f64>,
}

impl<'a> Sharing<'a> {
    /// The graph must have no cycle of zero cost. `as_target` says how often each vertex is a target.
    /// `None` if there are too many paths to count.
    ///
    /// # Errors
    /// If memory runs out, or the work is cancelled.
    pub fn new(
        shortcuts: &'a Shortcuts,
        starts: impl Iterator<Item = u32>,
        as_target: &[f64],
        team: Team<'_>,
    ) -> Result<Option<Self>, Halt> {
        let mut counts = zeroed::<f64>(shortcuts.costs.len())?;
        shortcuts
            .for_each_via(true, team, |shortcut, via| counts[shortcut] += count(&counts, via))?;
        if counts.iter().any(|&count| count > MOST_PATHS) {
            return Ok(None);
        }
        let vertices = inverse(&shortcuts.topology.ranks)?;
        let targets = (0..).zip(as_target).filter(|(_, count)| **count > 0.0).map(|(at, _)| at);
        let falling = Sweep::new(shortcuts, DOWN, targets, Above::Depth)?;
        let rising = Sweep::new(shortcuts, UP, starts, Above::Depth)?;
        let target_count = as_target.iter().sum::<f64>() as u64;
        let unit = ROUNDER / 2.0 / target_count.next_power_of_two() as f64;
        let stop = |&rank: &u32| {
            let (vertex, node) = (vertices[rank as usize], shortcuts.topology.nodes[rank as usize]);
            Stop {
                vertex,
                depth: node.depth() as u32,
                as_target: as_target[vertex as usize] * unit,
            }
        };
        let (stops, instructions) = (collect(falling.ranks.iter().map(stop))?, team.instructions);
        Ok(Some(Self { shortcuts, counts, vertices, rising, falling, stops, unit, instructions }))
    }

    /// # Errors
    /// If memory runs out.
    pub fn sharer(&self) -> Result<Sharer<'_>, OutOfMemory> {
        let height = self.shortcuts.topology.height;
        Ok(Sharer {
            sharing: self,
            upward: zeroed(self.rising.steps.len())?,
            downward: zeroed(self.falling.steps.len())?,
            through: zeroed(self.vertices.len())?,
            nodes: filled(height, Node::default())?,
            trail: with_capacity(height)?,
            ascents: (0..LANES).map(|_| with_capacity(height)).collect::<Result<_, _>>()?,
            seeds: with_capacity(LANES * height)?,
        })
    }

    /// Adds the threads' sums, and divides each shortcut's among its vias.
    ///
    /// # Errors
    /// If memory runs out, or the work is cancelled.
    pub fn total<'s>(
        &self,
        sharers: impl Iterator<Item = &'s Sharer<'s>> + Clone,
        team: Team<'_>,
    ) -> Result<Shares, Halt> {
        let total = |term: &dyn Fn(&Sharer<'_>) -> Sum| {
            sharers.clone().map(term).sum::<Sum>() as f64 / self.unit
        };
        let (ranks, counts) = (&self.shortcuts.topology.ranks, &self.counts);
        let mut shares = zeroed(counts.len())?;
        for (at, step) in self.rising.steps.iter().enumerate() {
            shares[step.shortcut as usize] = total(&|it| it.upward[at]);
        }
        for (at, step) in self.falling.steps.iter().enumerate() {
            shares[step.shortcut as usize] = total(&|it| it.downward[at]);
        }
        let mut through = collect(ranks.iter().map(|&at| total(&|it| it.through[at as usize])))?;
        let mut along = zeroed::<f64>(self.shortcuts.slot_count)?;
        self.shortcuts.for_each_via(false, team, |shortcut, via| {
            let share = shares[shortcut] * (count(counts, via) / counts[shortcut]);
            match via {
                Via::Edge { slot } => along[slot as usize] = share,
                Via::Middle { middle, halves } => {
                    through[self.vertices[middle as usize] as usize] += share;
                    halves.iter().for_each(|&half| shares[half as usize] += share);
                }
            }
        })?;
        Ok(Shares { through, along })
    }
}

impl Sharer<'_> {
    /// Adds the shares of some rows, and says so. With too many paths to count, its sums are void instead.
    /// `costs` has each vertex's. For each lane, `sources` gives the vertex that its paths start at, and the one that
    /// is no target of theirs: the two differ for a zone.
    pub fn share(
        &mut self,
        costs: &[[u64; LANES]],
        sources: impl Iterator<Item = [u32; 2]>,
    ) -> bool {
        let Sharing { shortcuts, falling, instructions, .. } = self.sharing;
        self.seeds.clear();
        self.ascents.iter_mut().for_each(Vec::clear);
        let (mut starts, mut own) = ([ABSENT.into(); LANES], [ABSENT.into(); LANES]);
        for (lane, source) in sources.enumerate() {
            let ranks = source.map(|vertex| shortcuts.topology.ranks[vertex as usize] as usize);
            [starts[lane], own[lane]] = ranks.map(|rank| falling.places[rank].into());
            self.count_up(lane, ranks[0], costs);
        }
        self.seeds.sort_unstable();
        let most = vectorize!(*instructions, simd => self.go_round(simd, costs, &starts, &own));
        (0..LANES).for_each(|lane| self.share_down(lane));
        let ascents = self.ascents.iter().flatten().map(|ascent| ascent.paths);
        ascents.chain(most).all(|paths| paths <= MOST_PATHS)
    }

    fn count_up(&mut self, lane: usize, start: usize, costs: &[[u64; LANES]]) {
        let (Sharing { shortcuts, counts, vertices, rising, falling, .. }, ascents) =
            (self.sharing, &mut self.ascents[lane]);
        ascents.extend(shortcuts.ancestors(start).map(|rank| Ascent {
            rank,
            cost: costs[vertices[rank] as usize][lane],
            paths: if rank == start { 1.0 } else { 0.0 },
            shares: 0.0,
        }));
        ascents.reverse();
        for depth in (0..ascents.len()).rev() {
            let Ascent { rank, cost, paths, .. } = ascents[depth];
            if paths == 0.0 {
                continue;
            }
            self.seeds.extend(falling.place_of(rank).map(|place| Seed { place, lane, depth }));
            for step in &rising.steps[rising.steps_of(rising.places[rank] as usize)] {
                let above = &mut ascents[step.above as usize];
                if cost + step.cost == above.cost {
                    above.paths += paths * counts[step.shortcut as usize];
                }
            }
        }
    }

    /// Gives the most paths to any vertex.
    #[inline(always)]
    fn go_round<S: Simd>(
        &mut self,
        simd: S,
        costs: &[[u64; LANES]],
        starts: &[u64; LANES],
        own: &[u64; LANES],
    ) -> [f64; LANES] {
        let (stops, mut most, mut seeds) = (&self.sharing.stops, f64x8::splat(simd, 0.0), 0..0);
        let (starts, own) = (u64x8::from_slice(simd, starts), u64x8::from_slice(simd, own));
        for place in 0..=stops.len() {
            let depth = stops.get(place).map_or(0, |stop| stop.depth as usize);
            while let Some(last) = self.trail.pop_if(|last| last.depth >= depth) {
                self.leave(simd, last, starts, own);
            }
            let Some(stop) = stops.get(place) else { break };
            prefetch(costs, stops.get(place + AHEAD).map_or(0, |later| later.vertex as usize));
            let count =
                self.seeds[seeds.end..].iter().take_while(|seed| seed.place == place).count();
            seeds = seeds.end..seeds.end + count;
            let entered = Entered { place, depth, seeds: seeds.clone() };
            most = most.max(self.enter(simd, entered, &costs[stop.vertex as usize]));
        }
        most.to_array()
    }

    /// Gives the paths that come down to it. An unreached vertex's cost may wrap round to look tight, but
    /// it has no paths to pass on.
    #[inline(always)]
    fn enter<S: Simd>(&mut self, simd: S, vertex: Entered, costs: &[u64; LANES]) -> f64x8<S> {
        let (Sharing { counts, falling, .. }, nodes) = (self.sharing, &mut self.nodes[..]);
        let (zero, own_costs) = (f64x8::splat(simd, 0.0), u64x8::from_slice(simd, costs));
        let mut paths = zero;
        prefetch(&self.downward, falling.steps_of(vertex.place).start + 4 * AHEAD);
        for step in &falling.steps[falling.steps_of(vertex.place)] {
            let above = &nodes[step.above as usize];
            let is_tight = (u64x8::from_slice(simd, &above.costs) + step.cost).simd_eq(own_costs);
            let more = f64x8::from_slice(simd, &above.paths) * counts[step.shortcut as usize];
            paths += is_tight.select(more, zero);
        }
        let node = &mut nodes[vertex.depth];
        *node = Node { costs: *costs, paths: paths.to_array(), shares: [0.0; LANES] };
        for seed in &self.seeds[vertex.seeds.clone()] {
            node.paths[seed.lane] += self.ascents[seed.lane][seed.depth].paths;
        }
        self.trail.push(vertex);
        paths
    }

    #[inline(always)]
    fn leave<S: Simd>(&mut self, simd: S, vertex: Entered, starts: u64x8<S>, own: u64x8<S>) {
        let (Sharing { counts, falling, stops, .. }, nodes) = (self.sharing, &mut self.nodes[..]);
        let (zero, place, node) = (f64x8::splat(simd, 0.0), vertex.place, &nodes[vertex.depth]);
        let (costs, paths) =
            (u64x8::from_slice(simd, &node.costs), f64x8::from_slice(simd, &node.paths));
        let onward = f64x8::from_slice(simd, &node.shares);
        self.through[falling.ranks[place] as usize] +=
            sum_of(starts.simd_eq(place as u64).select(zero, paths * onward));
        let ending =
            own.simd_eq(place as u64).select(zero, f64x8::splat(simd, stops[place].as_target));
        let shares = paths.simd_gt(zero).select(ending / paths + onward, zero);
        for seed in &self.seeds[vertex.seeds] {
            self.ascents[seed.lane][seed.depth].shares = shares.as_slice()[seed.lane];
        }
        let steps = falling.steps_of(place);
        for (step, sum) in falling.steps[steps.clone()].iter().zip(&mut self.downward[steps]) {
            let above = &mut nodes[step.above as usize];
            let is_tight = (u64x8::from_slice(simd, &above.costs) + step.cost).simd_eq(costs);
            let shares = is_tight.select(shares * counts[step.shortcut as usize], zero);
            above.shares = (f64x8::from_slice(simd, &above.shares) + shares).to_array();
            *sum += sum_of(f64x8::from_slice(simd, &above.paths) * shares);
        }
    }

    fn share_down(&mut self, lane: usize) {
        let (Sharing { counts, rising, .. }, ascents) = (self.sharing, &mut self.ascents[lane]);
        for depth in 0..ascents.len() {
            let (Ascent { rank, cost, paths, .. }, mut onward) = (ascents[depth], 0.0);
            if paths == 0.0 {
                continue;
            }
            let steps = rising.steps_of(rising.places[rank] as usize);
            for (step, sum) in rising.steps[steps.clone()].iter().zip(&mut self.upward[steps]) {
                let above = &ascents[step.above as usize];
                if cost + step.cost == above.cost {
                    let shares = above.shares * counts[step.shortcut as usize];
                    onward += shares;
                    *sum += rounded(paths * shares);
                }
            }
            if depth + 1 < ascents.len() {
                self.through[rank] += rounded(paths * onward);
            }
            ascents[depth].shares += onward;
        }
    }
}

/// How many paths a via stands for.
#[inline(always)]
fn count(counts: &[f64], via: Via) -> f64 {
    match via {
        Via::Edge { .. } => 1.0,
        Via::Middle { halves: [down, up], .. } => counts[down as usize] * counts[up as usize],
    }
}

#[inline(always)]
fn rounded(share: f64) -> Sum {
    (share + ROUNDER).to_bits().wrapping_sub(ROUNDER.to_bits()).into()
}

/// Each lane is [`rounded`] by itself, so it does not matter which rows come together.
#[inline(always)]
fn sum_of<S: Simd>(shares: f64x8<S>) -> Sum {
    let bits: u64x8<S> = (shares + ROUNDER).bitcast();
    (bits - ROUNDER.to_bits()).reduce_sum().into()
}
