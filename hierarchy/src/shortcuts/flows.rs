//! Loads trips toward eight targets at once.
//!
//! From the target's side the tie rule is cheap. The paths of two shortcuts up from a vertex part
//! before either ends, so which comes first does not depend on the target. They are sorted once, and
//! the first of the cheapest is then the right one.

use std::iter::successors;
use std::mem::take;

use fearless_simd::i64x8;
use fearless_simd::prelude::*;
use minplus_host::handover::Halt;
use minplus_host::memory::{OutOfMemory, filled, with_capacity, zeroed};
use minplus_host::simd::Instructions;
use minplus_host::vectorize;

use super::sweep::{Line, Seed, Step, Sweep};
use super::tie_rule::{Comparer, first_ways};
use super::{FAR, LANES, Shortcuts, Way};
use crate::Team;
use crate::topology::{DOWN, UP};

/// What the threads share.
pub struct Loading<'a> {
    shortcuts: &'a Shortcuts<'a>,
    firsts: Vec<Way>,
    sweep: Sweep,
    instructions: Instructions,
}

/// One thread's flows, and its memory for the paths to some targets.
pub struct Loader<'a> {
    loading: &'a Loading<'a>,
    /// By shortcut, and then a spare one.
    flows: Vec<u64>,
    /// By place: the cost to each target.
    costs: Vec<Line<i64>>,
    /// By place: the step that each path takes next, as [`pack`] gives it.
    choices: Vec<Line<i64>>,
    /// By place, and then a spare one: what is still to be passed on. Between sweeps it is 0.
    loads: Vec<Line<u64>>,
    /// By lane and depth.
    descents: Vec<Vec<Descent>>,
    /// Those from which the path only descends, by place.
    seeds: Vec<Seed>,
    comparer: Comparer,
}

/// The path from one of a target's ancestors down to it, through lower ranks.
#[derive(Clone, Copy)]
struct Descent {
    cost: u64,
    /// Its first shortcut, and the depth that this leads to.
    next: Option<(u32, u32)>,
    load: u64,
}

impl<'a> Loading<'a> {
    /// How many targets a [`Loader`] takes at once.
    pub const LANES: usize = LANES;

    /// For trips that start at `sources`.
    ///
    /// # Errors
    /// If memory runs out, or the work is cancelled.
    pub fn new(
        shortcuts: &'a Shortcuts<'a>,
        sources: impl Iterator<Item = u32>,
        team: Team<'_>,
    ) -> Result<Self, Halt> {
        let (firsts, mut comparer) = (first_ways(shortcuts, team)?, Comparer::new(shortcuts)?);
        let path = |step: &Step| [firsts[step.shortcut as usize]];
        let sweep = Sweep::new(shortcuts, UP, sources, |steps| {
            steps.sort_unstable_by(|a, b| comparer.compare(&firsts, path(a), path(b)));
        })?;
        Ok(Self { shortcuts, firsts, sweep, instructions: team.instructions })
    }

    /// # Errors
    /// If memory runs out.
    pub fn loader(&self) -> Result<Loader<'_>, OutOfMemory> {
        let (count, height) = (self.sweep.ranks.len(), self.shortcuts.topology.height);
        Ok(Loader {
            loading: self,
            flows: zeroed(self.firsts.len() + 1)?,
            costs: filled(count, Line([0; LANES]))?,
            choices: filled(count, Line([0; LANES]))?,
            loads: filled(count + 1, Line([0; LANES]))?,
            descents: (0..LANES).map(|_| with_capacity(height)).collect::<Result<_, _>>()?,
            seeds: with_capacity(LANES * height)?,
            comparer: Comparer::new(self.shortcuts)?,
        })
    }

    /// The ways of a lane's path down from a depth, if its first step is `next`.
    fn descent(&self, descents: &[Descent], next: Option<(u32, u32)>) -> impl Iterator<Item = Way> {
        let steps = successors(next, |&(_, depth)| descents[depth as usize].next);
        steps.map(|(shortcut, _)| self.firsts[shortcut as usize])
    }
}

impl Loader<'_> {
    /// Finds the paths from all the sources to some targets, which are then its lanes.
    pub fn aim(&mut self, targets: impl Iterator<Item = u32>) {
        self.seeds.clear();
        self.descents.iter_mut().for_each(Vec::clear);
        targets.enumerate().for_each(|(lane, target)| self.climb(lane, target));
        self.seeds.sort_unstable();
        vectorize!(self.loading.instructions, simd => self.sweep(simd));
    }

    /// Sends an amount from one of the sources to a lane's target, and says so, unless there is no path.
    /// Sums wrap.
    #[inline]
    pub fn send(&mut self, source: u32, lane: usize, amount: u64) -> bool {
        let Loading { shortcuts, sweep, .. } = self.loading;
        let place = sweep.places[shortcuts.topology.ranks[source as usize] as usize] as usize;
        let has_path = self.costs[place].0[lane] < FAR as i64;
        add(&mut self.loads[place].0[lane], if has_path { amount } else { 0 });
        has_path
    }

    /// Passes what has been sent along its paths.
    pub fn pass_on(&mut self) {
        let Self { flows, choices, loads, descents, seeds, .. } = self;
        let mut seeds = seeds.iter().rev().peekable();
        for (place, choices) in choices.iter().enumerate().rev() {
            let own = take(&mut loads[place].0);
            while let Some(seed) = seeds.next_if(|seed| seed.place == place) {
                descents[seed.lane][seed.depth].load = own[seed.lane];
            }
            for (lane, (&choice, load)) in choices.0.iter().zip(own).enumerate() {
                let (above, shortcut) = unpack(choice);
                add(&mut flows[shortcut], load);
                add(&mut loads[above].0[lane], load);
            }
        }
        for descents in descents {
            for depth in 0..descents.len() {
                if let Descent { next: Some((shortcut, below)), load, .. } = descents[depth] {
                    add(&mut flows[shortcut as usize], load);
                    add(&mut descents[below as usize].load, load);
                }
            }
        }
    }

    /// Its flows, by the graph's slots.
    ///
    /// # Errors
    /// If memory runs out.
    pub fn finish(mut self) -> Result<Vec<u64>, OutOfMemory> {
        let mut by_slot = zeroed(self.loading.shortcuts.graph.heads.len())?;
        for (shortcut, &way) in self.loading.firsts.iter().enumerate().rev() {
            match (way, self.flows[shortcut]) {
                (_, 0) => {}
                (Way::Edge { slot }, flow) => add(&mut by_slot[slot as usize], flow),
                (Way::Via { halves, .. }, flow) => {
                    halves.iter().for_each(|&half| add(&mut self.flows[half as usize], flow));
                }
            }
        }
        Ok(by_slot)
    }

    fn climb(&mut self, lane: usize, target: u32) {
        let (loading @ Loading { shortcuts, firsts, sweep, .. }, descents) =
            (self.loading, &mut self.descents[lane]);
        let (topology, rank) = (shortcuts.topology, shortcuts.topology.ranks[target as usize]);
        let far = Descent { cost: FAR, next: None, load: 0 };
        descents.resize(topology.nodes[rank as usize].depth(), far);
        descents.push(Descent { cost: 0, ..far });
        for (rank, depth) in shortcuts.ancestors(rank as usize).zip((0..descents.len()).rev()) {
            let here = descents[depth].cost;
            if here == FAR {
                continue;
            }
            self.seeds.extend(sweep.place_of(rank).map(|place| Seed { place, lane, depth }));
            for (shortcut, arc) in shortcuts.at(rank, DOWN) {
                let (cost, next) =
                    (here + shortcuts.costs[shortcut], Some((shortcut as u32, depth as u32)));
                let above = usize::from(topology.head_depths[arc]);
                let order = cost.cmp(&descents[above].cost).then_with(|| {
                    let [new, old] =
                        [next, descents[above].next].map(|next| loading.descent(descents, next));
                    self.comparer.compare(firsts, new, old)
                });
                if order.is_lt() {
                    descents[above] = Descent { cost, next, load: 0 };
                }
            }
        }
    }

    #[inline(always)]
    fn sweep<S: Simd>(&mut self, simd: S) {
        let Self { loading, costs, choices, descents, seeds, comparer, .. } = self;
        let (Loading { firsts, sweep, .. }, costs) = (&**loading, costs.as_mut_slice());
        // What does not go up goes to the spare place, along the spare shortcut.
        let nowhere = pack(costs.len() as u32, firsts.len() as u32);
        let (mut next, mut kept) = (0, 0);
        for (place, choices) in choices.iter_mut().enumerate() {
            let (mut least, mut choice) =
                (i64x8::splat(simd, FAR as i64), i64x8::splat(simd, nowhere));
            for step in sweep.steps_of(place) {
                let cost =
                    i64x8::from_slice(simd, &costs[step.above as usize].0) + step.cost as i64;
                let is_lower = cost.simd_lt(least);
                least = is_lower.select(cost, least);
                choice =
                    is_lower.select(i64x8::splat(simd, pack(step.above, step.shortcut)), choice);
            }
            (costs[place].0, choices.0) = (least.to_array(), choice.to_array());
            while let Some(&seed) = seeds.get(next).filter(|seed| seed.place == place) {
                next += 1;
                let (descents, cost) = (&descents[seed.lane], &mut costs[place].0[seed.lane]);
                let (down, choice) = (descents[seed.depth], &mut choices.0[seed.lane]);
                let order = (down.cost as i64).cmp(cost).then_with(|| {
                    let up = [firsts[unpack(*choice).1]];
                    comparer.compare(firsts, loading.descent(descents, down.next), up)
                });
                if order.is_le() {
                    (*cost, *choice, seeds[kept]) = (down.cost as i64, nowhere, seed);
                    kept += 1;
                }
            }
        }
        seeds.truncate(kept);
    }
}

/// A step's higher place and its shortcut in one word, so that a lane can choose both at once.
#[inline(always)]
fn pack(above: u32, shortcut: u32) -> i64 {
    i64::from(above) | i64::from(shortcut) << 32
}

#[inline(always)]
fn unpack(choice: i64) -> (usize, usize) {
    (choice as u32 as usize, (choice >> 32) as usize)
}

#[inline(always)]
fn add(sum: &mut u64, amount: u64) {
    *sum = sum.wrapping_add(amount);
}
