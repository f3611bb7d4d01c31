//! Chooses the separator of a connected graph, after InertialFlowCutter (Gottesbüren, Hamann, Uhl and
//! Wagner, 2019).
//!
//! The two ends of an axis are made terminals, and a flow finds the smallest separator between them.
//! Then the smaller side grows along the axis, which gives larger separators with better balance. The
//! best of all axes wins.

use std::sync::Mutex;

use minplus_host::handover::Failure;
use minplus_host::threads::{lock, try_in_parallel};

use super::NoSeparator;
use super::axes::Landmarks;
use super::flow::Flow;
use super::graph::Graph;
use crate::Team;

/// Each pair of landmarks is an axis. Below the top of the tree, more than three gain nothing.
const LANDMARKS: usize = 3;
const TOP_LANDMARKS: usize = 6;
/// The share of the vertices at each end that are terminals at first, for one axis after another.
/// Large ends are quick and give balance. Small ones let a separator follow a winding river.
const ENDS: [f64; 5] = [0.25, 0.15, 0.2, 0.05, 0.1];
/// The smaller side grows by this share of what it lacks to be a half.
const GROWTH: f64 = 0.3;
/// Once it has this share of the vertices, better balance hardly ever pays for a larger separator.
const BALANCED: f64 = 0.35;

struct Contest<'a> {
    graph: &'a Graph,
    most: usize,
    best: Mutex<Best>,
    team: Team<'a>,
}

struct Best {
    /// The separator's cost, and its axis, so that a tie does not go to the quickest thread.
    rank: (f64, usize),
    separator: Vec<u32>,
}

/// Gives up if the first axis takes more than `most` vertices to cut. `graph` has over 20 vertices.
pub fn separator(
    graph: &Graph,
    is_top: bool,
    most: usize,
    team: Team<'_>,
) -> Result<Vec<u32>, Failure<NoSeparator>> {
    let count = if is_top { TOP_LANDMARKS } else { LANDMARKS };
    let landmarks = Landmarks::new(graph, count, team)?;
    let best = Mutex::new(Best { rank: (f64::INFINITY, 0), separator: Vec::new() });
    let contest = Contest { graph, most, best, team };
    let pairs = (0..count).flat_map(|to| (0..to).map(move |from| (from, to)));
    let threads = team.threads.min(pairs.clone().count());
    try_in_parallel(threads, pairs.enumerate(), |(number, (from, to))| {
        team.poll()?;
        let outcome = contest.cut_across(&landmarks.axis(from, to)?, number);
        // Nothing costs less than 0, so the other threads stop.
        outcome.inspect_err(|_| lock(&contest.best).rank.0 = 0.0)
    })?;
    Ok(std::mem::take(&mut lock(&contest.best).separator))
}

impl Contest<'_> {
    /// Enters the separators across one axis, for as long as one of them might win.
    fn cut_across(&self, axis: &[u32], number: usize) -> Result<(), Failure<NoSeparator>> {
        let len = axis.len();
        let mut flow = Flow::new(self.graph)?;
        let mut terminals = [0; 2];
        let mut grow = |flow: &mut Flow, side: usize, count: f64| {
            let mut added = std::mem::replace(&mut terminals[side], count as usize)..count as usize;
            added.try_for_each(|at| flow.add_terminal(side, axis[[at, len - 1 - at][side]]))
        };
        let ends = len as f64 * ENDS[number % ENDS.len()];
        grow(&mut flow, 0, ends)?;
        grow(&mut flow, 1, ends)?;
        if number == 0 && len > self.most {
            // In a dense graph every terminal has a path, and a separator cuts nothing off.
            let most = self.most.min(ends as usize - 1);
            if self.saturate(&mut flow, 0, || most)?.is_none() {
                return Err(Failure::Own(NoSeparator));
            }
        }
        let mut smaller = 0;
        loop {
            let mut cut_off = [0; 2];
            for side in [smaller, 1 - smaller] {
                // A separator costs at least its size, so which axis wins does not depend on timing.
                let most = || self.most.min(lock(&self.best).rank.0 as usize);
                let Some(count) = self.saturate(&mut flow, side, most)? else { return Ok(()) };
                cut_off[side] = count;
                let rank = (cost(flow.paths(), count, len - flow.paths() - count), number);
                let mut best = lock(&self.best);
                if rank < best.rank {
                    *best = Best { rank, separator: flow.separator(side)? };
                    debug_assert_eq!(best.separator.len(), flow.paths(), "Menger's theorem");
                }
            }
            smaller = usize::from(cut_off[1] < cut_off[0]);
            let size = (cut_off[smaller] + flow.paths()) as f64;
            if size >= BALANCED * len as f64 {
                return Ok(());
            }
            grow(&mut flow, smaller, size + 1.0 + GROWTH * (len as f64 / 2.0 - size))?;
        }
    }

    /// The number of vertices that a smallest separator cuts off at `side`, if it has at most `most`.
    fn saturate(
        &self,
        flow: &mut Flow,
        side: usize,
        most: impl Fn() -> usize,
    ) -> Result<Option<usize>, Failure<NoSeparator>> {
        while flow.paths() <= most() {
            if let Some(cut_off) = flow.advance(side, self.team)? {
                return Ok(Some(cut_off));
            }
        }
        Ok(None)
    }
}

/// A separator's size, and more the less evenly it divides. On roads the power 1.5 gives the
/// least mean depth. It is taken by a root, which unlike `powf` gives the same bits everywhere.
fn cost(size: usize, one_side: usize, other_side: usize) -> f64 {
    let share = (one_side + 1) as f64 / (one_side + other_side + 2) as f64;
    let balance = (4.0 * share * (1.0 - share)).min(1.0);
    size as f64 / (balance * balance.sqrt())
}
