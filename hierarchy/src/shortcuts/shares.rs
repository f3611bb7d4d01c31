//! Betweenness from eight sources at once: Brandes's two passes, over shortcuts that each count for as
//! many paths as they stand for.

use fearless_simd::prelude::*;
use fearless_simd::{f64x8, u64x8};
use minplus_host::handover::Halt;
use minplus_host::memory::{OutOfMemory, collect, filled, with_capacity, zeroed};
use minplus_host::simd::Instructions;
use minplus_host::vectorize;

use super::sweep::{ABSENT, Seed, Sweep};
use super::{LANES, Shortcuts, Way};
use crate::Team;
use crate::topology::{DOWN, UP};

/// The share of one among so many paths is still far from the least float.
const MOST_PATHS: f64 = 1e270;
/// Added to a smaller float, it leaves the nearest whole number in the low bits.
const ROUNDER: f64 = (1u64 << 52) as f64;

/// Sums are in fixed point, so that the order of their terms changes no bit.
type Sum = u128;

/// What the threads share.
pub struct Sharing<'a> {
    shortcuts: &'a Shortcuts<'a>,
    /// By shortcut: how many paths it stands for.
    counts: Vec<f64>,
    /// By rank.
    vertices: Vec<u32>,
    sweep: Sweep,
    /// By place: how often it is a target, in the unit.
    as_target: Vec<f64>,
    /// What 1 is in a [`Sum`]: as much as keeps all of a source's targets below [`ROUNDER`].
    unit: f64,
    instructions: Instructions,
}

/// One thread's sums, and its memory for some rows.
pub struct Sharer<'a> {
    sharing: &'a Sharing<'a>,
    /// By shortcut.
    along: Vec<Sum>,
    /// By rank: of the paths that change there from one shortcut to the next.
    through: Vec<Sum>,
    /// By place.
    nodes: Vec<Node>,
    /// By lane and depth.
    ascents: Vec<Vec<Ascent>>,
    seeds: Vec<Seed>,
}

#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Node {
    costs: [u64; LANES],
    paths: [f64; LANES],
    /// For each of those paths: the shares of all that go on down from here, and later of its own too.
    shares: [f64; LANES],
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
    /// `as_target` says how often each vertex is a target. `None` if there are too many paths to count.
    ///
    /// # Errors
    /// If memory runs out, or the work is cancelled.
    pub fn new(
        shortcuts: &'a Shortcuts<'a>,
        as_target: &[f64],
        team: Team<'_>,
    ) -> Result<Option<Self>, Halt> {
        let mut counts = zeroed::<f64>(shortcuts.costs.len())?;
        shortcuts
            .for_each_way(true, team, |shortcut, way| counts[shortcut] += count(&counts, way))?;
        if counts.iter().any(|&count| count > MOST_PATHS) {
            return Ok(None);
        }
        let mut vertices = zeroed(as_target.len())?;
        (0..).zip(&shortcuts.topology.ranks).for_each(|(at, &rank)| vertices[rank as usize] = at);
        let targets = (0..).zip(as_target).filter(|(_, count)| **count > 0.0).map(|(at, _)| at);
        let sweep = Sweep::new(shortcuts, DOWN, targets, |_| {})?;
        let target_count = as_target.iter().sum::<f64>() as u64;
        let unit = ROUNDER / 2.0 / target_count.next_power_of_two() as f64;
        let in_unit = |&rank: &u32| as_target[vertices[rank as usize] as usize] * unit;
        let (as_target, instructions) =
            (collect(sweep.ranks.iter().map(in_unit))?, team.instructions);
        Ok(Some(Self { shortcuts, counts, vertices, sweep, as_target, unit, instructions }))
    }

    /// # Errors
    /// If memory runs out.
    pub fn sharer(&self) -> Result<Sharer<'_>, OutOfMemory> {
        let height = self.shortcuts.topology.height;
        Ok(Sharer {
            sharing: self,
            along: zeroed(self.counts.len())?,
            through: zeroed(self.vertices.len())?,
            nodes: filled(self.sweep.ranks.len(), Node::default())?,
            ascents: (0..LANES).map(|_| with_capacity(height)).collect::<Result<_, _>>()?,
            seeds: with_capacity(LANES * height)?,
        })
    }

    /// Adds the threads' sums, and divides each shortcut's among its ways.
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
        let mut shares = collect((0..counts.len()).map(|at| total(&|it| it.along[at])))?;
        let mut through = collect(ranks.iter().map(|&at| total(&|it| it.through[at as usize])))?;
        let mut along = zeroed::<f64>(self.shortcuts.graph.heads.len())?;
        self.shortcuts.for_each_way(false, team, |shortcut, way| {
            let share = shares[shortcut] * (count(counts, way) / counts[shortcut]);
            match way {
                Way::Edge { slot } => along[slot as usize] = share,
                Way::Via { middle, halves } => {
                    through[self.vertices[middle as usize] as usize] += share;
                    halves.iter().for_each(|&half| shares[half as usize] += share);
                }
            }
        })?;
        Ok(Shares { through, along })
    }
}

impl Sharer<'_> {
    /// Adds the shares of some rows, and says so, unless there are too many paths to count. `costs` has
    /// each vertex's. For each lane, `sources` gives the vertex that its paths start at, and the one that
    /// is no target of theirs: the two differ for a zone.
    pub fn share(
        &mut self,
        costs: &[[u64; LANES]],
        sources: impl Iterator<Item = [u32; 2]>,
    ) -> bool {
        let Sharing { shortcuts, sweep, instructions, .. } = self.sharing;
        self.seeds.clear();
        self.ascents.iter_mut().for_each(Vec::clear);
        let (mut starts, mut own) = ([ABSENT.into(); LANES], [ABSENT.into(); LANES]);
        for (lane, source) in sources.enumerate() {
            let ranks = source.map(|vertex| shortcuts.topology.ranks[vertex as usize] as usize);
            [starts[lane], own[lane]] = ranks.map(|rank| sweep.places[rank].into());
            self.count_up(lane, ranks[0], costs);
        }
        self.seeds.sort_unstable();
        let is_counted = vectorize!(*instructions, simd => self.count_down(simd, costs));
        if is_counted {
            vectorize!(*instructions, simd => self.share_up(simd, &starts, &own));
            (0..LANES).for_each(|lane| self.share_down(lane));
        }
        is_counted
    }

    fn count_up(&mut self, lane: usize, start: usize, costs: &[[u64; LANES]]) {
        let (Sharing { shortcuts, counts, vertices, sweep, .. }, ascents) =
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
            self.seeds.extend(sweep.place_of(rank).map(|place| Seed { place, lane, depth }));
            for (shortcut, arc) in shortcuts.at(rank, UP) {
                let above = &mut ascents[usize::from(shortcuts.topology.head_depths[arc])];
                if cost + shortcuts.costs[shortcut] == above.cost {
                    above.paths += paths * counts[shortcut];
                }
            }
        }
    }

    /// An unreached vertex's cost may wrap round to look tight, but it has no paths to pass on.
    #[inline(always)]
    fn count_down<S: Simd>(&mut self, simd: S, rows: &[[u64; LANES]]) -> bool {
        let (Sharing { counts, vertices, sweep, .. }, nodes) = (self.sharing, &mut self.nodes[..]);
        // In a loop of their own, the rows' cache misses overlap.
        for (node, &rank) in nodes.iter_mut().zip(&sweep.ranks) {
            (node.costs, node.shares) = (rows[vertices[rank as usize] as usize], [0.0; LANES]);
        }
        let (zero, mut seeds) = (f64x8::splat(simd, 0.0), self.seeds.iter().peekable());
        let mut most = zero;
        for place in 0..nodes.len() {
            let (costs, mut paths) = (u64x8::from_slice(simd, &nodes[place].costs), zero);
            for step in sweep.steps_of(place) {
                let above = &nodes[step.above as usize];
                let is_tight = (u64x8::from_slice(simd, &above.costs) + step.cost).simd_eq(costs);
                let more = f64x8::from_slice(simd, &above.paths) * counts[step.shortcut as usize];
                paths += is_tight.select(more, zero);
            }
            (nodes[place].paths, most) = (paths.to_array(), most.max(paths));
            while let Some(seed) = seeds.next_if(|seed| seed.place == place) {
                nodes[place].paths[seed.lane] += self.ascents[seed.lane][seed.depth].paths;
            }
        }
        let ascents = self.ascents.iter().flatten().map(|ascent| ascent.paths);
        ascents.chain(most.to_array()).all(|paths| paths <= MOST_PATHS)
    }

    #[inline(always)]
    fn share_up<S: Simd>(&mut self, simd: S, starts: &[u64; LANES], own: &[u64; LANES]) {
        let (Sharing { counts, sweep, as_target, .. }, nodes) = (self.sharing, &mut self.nodes[..]);
        let (starts, own) = (u64x8::from_slice(simd, starts), u64x8::from_slice(simd, own));
        let (zero, along) = (f64x8::splat(simd, 0.0), &mut self.along[..]);
        for place in (0..nodes.len()).rev() {
            let node = &mut nodes[place];
            let (costs, paths) =
                (u64x8::from_slice(simd, &node.costs), f64x8::from_slice(simd, &node.paths));
            let onward = f64x8::from_slice(simd, &node.shares);
            self.through[sweep.ranks[place] as usize] +=
                sum_of(starts.simd_eq(place as u64).select(zero, paths * onward));
            let ending =
                own.simd_eq(place as u64).select(zero, f64x8::splat(simd, as_target[place]));
            let shares = paths.simd_gt(zero).select(ending / paths + onward, zero);
            node.shares = shares.to_array();
            for step in sweep.steps_of(place) {
                let above = &mut nodes[step.above as usize];
                let is_tight = (u64x8::from_slice(simd, &above.costs) + step.cost).simd_eq(costs);
                let shares = is_tight.select(shares * counts[step.shortcut as usize], zero);
                above.shares = (f64x8::from_slice(simd, &above.shares) + shares).to_array();
                along[step.shortcut as usize] +=
                    sum_of(f64x8::from_slice(simd, &above.paths) * shares);
            }
        }
    }

    fn share_down(&mut self, lane: usize) {
        let (Sharing { shortcuts, counts, sweep, .. }, ascents) =
            (self.sharing, &mut self.ascents[lane]);
        for depth in 0..ascents.len() {
            let (Ascent { rank, cost, paths, .. }, mut onward) = (ascents[depth], 0.0);
            if paths == 0.0 {
                continue;
            }
            for (shortcut, arc) in shortcuts.at(rank, UP) {
                let above = &ascents[usize::from(shortcuts.topology.head_depths[arc])];
                if cost + shortcuts.costs[shortcut] == above.cost {
                    onward += above.shares * counts[shortcut];
                    self.along[shortcut] += rounded(paths * (above.shares * counts[shortcut]));
                }
            }
            if depth + 1 < ascents.len() {
                self.through[rank] += rounded(paths * onward);
            }
            let down = sweep.place_of(rank).map_or(0.0, |place| self.nodes[place].shares[lane]);
            ascents[depth].shares = onward + down;
        }
    }
}

/// How many paths a way stands for.
#[inline(always)]
fn count(counts: &[f64], way: Way) -> f64 {
    match way {
        Way::Edge { .. } => 1.0,
        Way::Via { halves: [down, up], .. } => counts[down as usize] * counts[up as usize],
    }
}

#[inline(always)]
fn rounded(share: f64) -> Sum {
    ((share + ROUNDER).to_bits() - ROUNDER.to_bits()).into()
}

/// Each lane is [`rounded`] by itself, so it does not matter which rows come together.
#[inline(always)]
fn sum_of<S: Simd>(shares: f64x8<S>) -> Sum {
    let bits: u64x8<S> = (shares + ROUNDER).bitcast();
    (bits - ROUNDER.to_bits()).reduce_sum().into()
}
