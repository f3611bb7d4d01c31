//! Loads trips toward eight targets at once.
//!
//! From the target's side the tie rule is cheap. The paths of two shortcuts up from a vertex part
//! before either ends, so which comes first does not depend on the target. They are sorted once, and
//! the first of the cheapest is then the right one. Only the targets' ancestors compare paths as they go.

use std::cmp::Reverse;
use std::mem::{replace, take};

use fearless_simd::prelude::*;
use fearless_simd::{i64x8, u64x8};
use minplus_host::handover::Halt;
use minplus_host::memory::{OutOfMemory, filled, with_capacity, zeroed};
use minplus_host::simd::Instructions;
use minplus_host::threads::{beside, in_parallel};
use minplus_host::vectorize;

use super::sweep::{Above, Sweep};
use super::tie_rule::{compare, first_vias};
use super::{FAR, LANES, Shortcuts, Via};
use crate::Team;
use crate::topology::{DOWN, UP};

/// As a via's second half: the path on from the stop with the other bits.
const STOP: u32 = 1 << 31;
/// A thread pays for itself with this many steps to sort.
const STEPS_PER_THREAD: usize = 1 << 13;

/// What the threads share.
///
/// A path rises through the *stops* of one sweep, and then falls through those of another. Stops and steps
/// are numbered through both, and a spare one comes last.
pub struct Loading<'a> {
    shortcuts: &'a Shortcuts,
    firsts: Vec<Via>,
    rising: Sweep,
    falling: Sweep,
    instructions: Instructions,
}

/// One thread's flows, and its memory for the paths to some targets.
pub struct Loader<'a> {
    loading: &'a Loading<'a>,
    /// By step.
    flows: Vec<u64>,
    /// By stop: the cost to each target.
    costs: Vec<Line<i64>>,
    /// By stop: where each path goes next, as [`pack`] gives it.
    choices: Vec<Line<i64>>,
    /// By stop: what is still to be passed on. Between sweeps it is 0.
    loads: Vec<Line<u64>>,
    /// The targets' ancestors as places of the falling sweep, by rising rank, and as a set.
    ancestors: (Vec<usize>, Vec<bool>),
}

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Line<T>([T; LANES]);

impl<'a> Loading<'a> {
    /// How many targets a [`Loader`] takes at once.
    pub const LANES: usize = LANES;

    /// For trips between these vertices.
    ///
    /// # Errors
    /// If memory runs out, or the work is cancelled.
    pub fn new(
        shortcuts: &'a Shortcuts,
        sources: impl Iterator<Item = u32> + Clone + Sync,
        targets: impl Iterator<Item = u32> + Clone + Sync,
        team: Team<'_>,
    ) -> Result<Self, Halt> {
        let team = team.at_most(shortcuts.costs.len() / STEPS_PER_THREAD);
        let lay_out = || {
            let ends = targets.clone().map(|target| shortcuts.end_of(target));
            let falling = Sweep::new(shortcuts, DOWN, ends, Above::Place)?;
            Ok::<_, Halt>((Sweep::new(shortcuts, UP, sources.clone(), Above::Place)?, falling))
        };
        let choose = || first_vias(shortcuts, team);
        let (sweeps, firsts) =
            if team.threads > 1 { beside(lay_out, choose) } else { (lay_out(), choose()) };
        let ((mut rising, falling), firsts) = (sweeps?, firsts?);
        let via_of = |shortcut: u32| firsts[shortcut as usize];
        let several = rising.steps_by_place().filter(|steps| steps.len() > 1);
        in_parallel(team.threads, several, |steps| {
            steps.sort_unstable_by(|a, b| compare(via_of(a.shortcut), via_of(b.shortcut), via_of));
        });
        Ok(Self { shortcuts, firsts, rising, falling, instructions: team.instructions })
    }

    /// # Errors
    /// If memory runs out.
    pub fn loader(&self) -> Result<Loader<'_>, OutOfMemory> {
        let (stops, steps) = unpack(self.nowhere());
        let most_ancestors = LANES * self.shortcuts.topology.height;
        Ok(Loader {
            loading: self,
            flows: zeroed(steps + 1)?,
            costs: filled(stops, Line([0; LANES]))?,
            choices: filled(stops, Line([0; LANES]))?,
            loads: filled(stops + 1, Line([0; LANES]))?,
            ancestors: (with_capacity(most_ancestors)?, filled(self.falling.ranks.len(), false)?),
        })
    }

    /// The loaders' flows, by the graph's slots, and then a spare one.
    ///
    /// # Errors
    /// If memory runs out.
    pub fn total<'l>(
        &self,
        loaders: impl Iterator<Item = &'l Loader<'l>>,
    ) -> Result<Vec<u64>, OutOfMemory> {
        let mut flows = zeroed(self.firsts.len())?;
        for loader in loaders {
            let steps = self.rising.steps.iter().chain(&self.falling.steps).zip(&loader.flows);
            steps.for_each(|(step, &flow)| add(&mut flows[step.shortcut as usize], flow));
        }
        let mut by_slot = zeroed(self.shortcuts.slot_count + 1)?;
        for (shortcut, &via) in self.firsts.iter().enumerate().rev() {
            match (flows[shortcut], via) {
                (0, _) => {}
                (flow, Via::Edge { slot }) => add(&mut by_slot[slot as usize], flow),
                (flow, Via::Middle { halves, .. }) => {
                    halves.iter().for_each(|&half| add(&mut flows[half as usize], flow));
                }
            }
        }
        Ok(by_slot)
    }

    /// The choice of a path that has ended, or that there is none: the spare stop, by the spare step.
    fn nowhere(&self) -> i64 {
        let Self { rising, falling, .. } = self;
        pack(rising.ranks.len() + falling.ranks.len(), rising.steps.len() + falling.steps.len())
    }

    /// Whether a lane's path by one choice comes before its equally cheap path by another.
    #[cold]
    fn precedes(&self, choices: &[Line<i64>], lane: usize, a: i64, b: i64) -> bool {
        let Self { firsts, rising, falling, .. } = self;
        let via_by = |choice: i64| {
            let (stop, step) = unpack(choice);
            let Some(step) = step.checked_sub(rising.steps.len()) else {
                return firsts[rising.steps[step].shortcut as usize];
            };
            let shortcut = falling.steps[step].shortcut;
            if choices[stop].0[lane] == self.nowhere() {
                return firsts[shortcut as usize];
            }
            let middle = falling.ranks[stop - rising.ranks.len()];
            Via::Middle { middle, halves: [shortcut, STOP | stop as u32] }
        };
        let via_of = |half: u32| match half & STOP {
            0 => firsts[half as usize],
            _ => via_by(choices[(half & !STOP) as usize].0[lane]),
        };
        compare(via_by(a), via_by(b), via_of).is_lt()
    }
}

impl Loader<'_> {
    /// Finds the paths from all the sources to some of the targets, which are then its lanes.
    pub fn aim(&mut self, targets: impl Iterator<Item = u32>) {
        let (loading @ Loading { shortcuts, rising, falling, .. }, (ancestors, is_listed)) =
            (self.loading, &mut self.ancestors);
        ancestors.drain(..).for_each(|place| is_listed[place] = false);
        let (costs, choices) =
            (&mut self.costs[rising.ranks.len()..], &mut self.choices[rising.ranks.len()..]);
        for (lane, target) in targets.enumerate() {
            let rank = shortcuts.topology.ranks[shortcuts.end_of(target) as usize] as usize;
            let places = shortcuts.ancestors(rank).filter_map(|rank| falling.place_of(rank));
            for place in places.take_while(|&place| !replace(&mut is_listed[place], true)) {
                (costs[place].0, choices[place].0) =
                    ([FAR as i64; LANES], [loading.nowhere(); LANES]);
                ancestors.push(place);
            }
            costs[falling.places[rank] as usize].0[lane] = 0;
        }
        ancestors.sort_unstable_by_key(|&place| Reverse(place));
        vectorize!(loading.instructions, simd => {
            self.climb(simd);
            self.sweep(simd);
        });
    }

    /// Sends an amount from one of the sources to each lane's target. Gives a bit for each lane that has no
    /// path. Sums wrap.
    #[inline]
    pub fn send(&mut self, source: u32, amounts: &[u64; LANES]) -> u8 {
        let Loading { shortcuts, rising, .. } = self.loading;
        let stop = rising.places[shortcuts.topology.ranks[source as usize] as usize] as usize;
        self.loads[stop].0.iter_mut().zip(amounts).for_each(|(load, &amount)| add(load, amount));
        let costs = self.costs[stop].0.iter().rev();
        costs.fold(0, |lanes, &cost| lanes << 1 | u8::from(cost == FAR as i64))
    }

    /// Passes what has been sent along its paths.
    pub fn pass_on(&mut self) {
        let (flows, loads, choices) = (&mut self.flows[..], &mut self.loads[..], &self.choices[..]);
        let first_falling = self.loading.rising.ranks.len();
        let falling = self.ancestors.0.iter().rev().map(|place| first_falling + place);
        vectorize!(self.loading.instructions, simd => for stop in (0..first_falling).rev().chain(falling) {
            let (own, choices) = (take(&mut loads[stop].0), &choices[stop].0);
            // Far from them, the paths to targets that lie near each other are the same.
            if i64x8::from_slice(simd, choices).simd_eq(choices[0]).all_true() {
                let ((next, step), own) = (unpack(choices[0]), u64x8::from_slice(simd, &own));
                loads[next].0 = (u64x8::from_slice(simd, &loads[next].0) + own).to_array();
                add(&mut flows[step], own.reduce_sum());
                continue;
            }
            for (lane, (&choice, load)) in choices.iter().zip(own).enumerate() {
                let (next, step) = unpack(choice);
                add(&mut loads[next].0[lane], load);
                add(&mut flows[step], load);
            }
        });
    }

    /// Finds the paths that only fall, from the targets' ancestors.
    #[inline(always)]
    fn climb<S: Simd>(&mut self, simd: S) {
        let Loading { rising, falling, .. } = self.loading;
        let (first_stop, first_step) = (rising.ranks.len(), rising.steps.len());
        for at in 0..self.ancestors.0.len() {
            let place = self.ancestors.0[at];
            let here = i64x8::from_slice(simd, &self.costs[first_stop + place].0);
            for at in falling.steps_of(place) {
                let (step, choice) = (falling.steps[at], pack(first_stop + place, first_step + at));
                let stop = first_stop + step.above as usize;
                self.offer(simd, stop, here + step.cost as i64, choice, |_| choice);
            }
        }
    }

    #[inline(always)]
    fn sweep<S: Simd>(&mut self, simd: S) {
        let (Loading { rising, falling, .. }, nowhere) = (self.loading, self.loading.nowhere());
        let mut swept = 0;
        for at in (0..self.ancestors.0.len()).rev() {
            let place = self.ancestors.0[at];
            let Some(stop) = rising.place_of(falling.ranks[place] as usize) else { continue };
            for stop in swept..=stop {
                self.rise(simd, stop, nowhere);
            }
            swept = stop + 1;
            // Here a path may turn to fall, which takes no shortcut.
            let turned = rising.ranks.len() + place;
            let (costs, onward) =
                (i64x8::from_slice(simd, &self.costs[turned].0), self.choices[turned]);
            self.offer(simd, stop, costs, pack(turned, unpack(nowhere).1), |lane| onward.0[lane]);
        }
        for stop in swept..rising.ranks.len() {
            self.rise(simd, stop, nowhere);
        }
    }

    #[inline(always)]
    fn rise<S: Simd>(&mut self, simd: S, stop: usize, nowhere: i64) {
        let (rising, costs) = (&self.loading.rising, &mut self.costs[..]);
        let (mut least, mut choice) = (i64x8::splat(simd, FAR as i64), i64x8::splat(simd, nowhere));
        let steps = rising.steps_of(stop);
        for (at, step) in steps.clone().zip(&rising.steps[steps]) {
            let cost = i64x8::from_slice(simd, &costs[step.above as usize].0) + step.cost as i64;
            let is_lower = cost.simd_lt(least);
            least = is_lower.select(cost, least);
            choice = is_lower.select(i64x8::splat(simd, pack(step.above as usize, at)), choice);
        }
        (costs[stop].0, self.choices[stop].0) = (least.to_array(), choice.to_array());
    }

    /// Offers a stop another choice. `first` gives a lane's first choice along it that takes a shortcut.
    #[inline(always)]
    fn offer<S: Simd>(
        &mut self,
        simd: S,
        stop: usize,
        costs: i64x8<S>,
        choice: i64,
        first: impl Fn(usize) -> i64,
    ) {
        let old = i64x8::from_slice(simd, &self.costs[stop].0);
        let (is_lower, mut ties) =
            (costs.simd_lt(old), (costs.simd_eq(old) & old.simd_lt(FAR as i64)).to_bitmask());
        let choices = i64x8::from_slice(simd, &self.choices[stop].0);
        self.costs[stop].0 = is_lower.select(costs, old).to_array();
        self.choices[stop].0 = is_lower.select(i64x8::splat(simd, choice), choices).to_array();
        while ties != 0 {
            let lane = ties.trailing_zeros() as usize;
            if self.loading.precedes(&self.choices, lane, first(lane), self.choices[stop].0[lane]) {
                self.choices[stop].0[lane] = choice;
            }
            ties &= ties - 1;
        }
    }
}

/// A stop and the step to it in one word, so that a lane can choose both at once.
#[inline(always)]
fn pack(stop: usize, step: usize) -> i64 {
    stop as i64 | (step as i64) << 32
}

#[inline(always)]
fn unpack(choice: i64) -> (usize, usize) {
    (choice as u32 as usize, (choice >> 32) as usize)
}

#[inline(always)]
fn add(sum: &mut u64, amount: u64) {
    *sum = sum.wrapping_add(amount);
}
