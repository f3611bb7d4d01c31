//! The most vertex-disjoint paths between two growing sets of terminals, and so the smallest
//! separator between them. A terminal may itself be in the separator.
//!
//! The paths are kept as a bipartite matching. Each vertex has an exit and an entry. An exit is
//! matched to the next entry on its path, or else to its own. A source has no entry and a sink no
//! exit, so each path that arrives adds to the matching. Push-relabel makes that as large as it can be.
//!
//! Seen from the sinks all is the same, with exits and entries swapped. *Side* 0 is the view from the
//! sources, and side 1 that from the sinks.

use std::collections::VecDeque;

use minplus_host::handover::Halt;
use minplus_host::memory::{Grow, OutOfMemory, collect, zeroed};

use super::graph::Graph;
use super::level::Level;
use super::{NONE, poll_at};
use crate::Team;

/// The mark of the entry that a terminal has lost. It is later than every search.
const GONE: u32 = u32::MAX;
/// The searches do this many times the work of the pushes between them. Paths that are shut in wander
/// until the next search, so roads are quickest with about 4, and grids with about 1.
const SEARCH_TO_PUSH: usize = 2;

pub struct Flow<'a> {
    graph: &'a Graph,
    sides: [Side; 2],
    paths: usize,
    /// For each exit of the side last searched, at most its distance from that side's roots.
    labels: Vec<u32>,
    level: Level,
}

struct Side {
    /// For each entry, the exit matched to it, or `NONE`.
    mates: Vec<u32>,
    /// For each entry, the last search that reached it.
    marks: Vec<u32>,
    searches: u32,
    /// Holds every exit that has no mate and an entry beside it. A search drops the others.
    roots: Vec<u32>,
    terminals: usize,
}

impl<'a> Flow<'a> {
    pub fn new(graph: &'a Graph) -> Result<Self, OutOfMemory> {
        let side = || {
            let (mates, marks) = (collect(0..graph.len() as u32)?, zeroed(graph.len())?);
            Ok(Side { mates, marks, searches: 0, roots: Vec::new(), terminals: 0 })
        };
        let (labels, level) = (zeroed(graph.len())?, Level::default());
        Ok(Self { graph, sides: [side()?, side()?], paths: 0, labels, level })
    }

    pub fn paths(&self) -> usize {
        self.paths
    }

    /// Makes `vertex`, which is no terminal yet, one of `side`.
    #[inline]
    pub fn add_terminal(&mut self, side: usize, vertex: u32) -> Result<(), OutOfMemory> {
        let (own, other) = facing(&mut self.sides, side);
        own.marks[vertex as usize] = GONE;
        own.terminals += 1;
        match std::mem::replace(&mut own.mates[vertex as usize], NONE) {
            // An unfinished path from the other side had come this far.
            NONE => self.paths += 1,
            exit => {
                other.mates[exit as usize] = NONE;
                own.roots.try_push(exit)?;
            }
        }
        Ok(())
    }

    /// If no path can be added, gives the number of vertices that the separator nearest to `side`
    /// cuts off. Otherwise it works towards more paths, and must be called again.
    pub fn advance(&mut self, side: usize, team: Team<'_>) -> Result<Option<usize>, Halt> {
        let (reached, ends) = self.search(side, team)?;
        let work = self.level.take_work().div_ceil(SEARCH_TO_PUSH);
        if ends.is_empty() {
            return Ok(Some(self.sides[side].terminals + reached - self.paths));
        }
        self.push(1 - side, ends.into(), work, team)?;
        Ok(None)
    }

    /// Labels exits breadth first from the roots of `side`. Gives the number of entries reached, and
    /// those that have no mate: the ends of the other side's unfinished paths.
    fn search(&mut self, side: usize, team: Team<'_>) -> Result<(usize, Vec<u32>), Halt> {
        let (graph, labels) = (self.graph, &mut self.labels[..]);
        let (own, other) = facing(&mut self.sides, side);
        own.searches += 1;
        labels.fill(NONE);
        own.roots.retain(|&exit| {
            let marks = graph.neighbours(exit).iter().map(|&entry| own.marks[entry as usize]);
            other.mates[exit as usize] == NONE
                && other.marks[exit as usize] != GONE
                && marks.fold(own.marks[exit as usize], u32::min) != GONE
                && std::mem::replace(&mut labels[exit as usize], 0) == NONE
        });
        let mut exits = collect(own.roots.iter().copied())?;
        let (mut label, mut reached, mut ends) = (0, 0, Vec::new());
        while !exits.is_empty() {
            let entries = self.level.after(graph, &exits, &mut own.marks, own.searches, team)?;
            label += 1;
            reached += entries.len();
            exits.clear();
            for &entry in entries {
                match own.mates[entry as usize] {
                    NONE => ends.try_push(entry)?,
                    exit => {
                        labels[exit as usize] = label;
                        exits.try_push(exit)?;
                    }
                }
            }
        }
        Ok((reached, ends))
    }

    /// Moves the `ends` of unfinished paths of `side` down the other side's labels, a step each in
    /// turn, until it has looked along about `work` edges.
    fn push(
        &mut self,
        side: usize,
        mut ends: VecDeque<u32>,
        mut work: usize,
        team: Team<'_>,
    ) -> Result<(), Halt> {
        let (graph, labels) = (self.graph, &mut self.labels[..]);
        let (own, other) = facing(&mut self.sides, side);
        let mut steps = 0;
        while work > 0
            && let Some(exit) = ends.pop_front()
        {
            steps += 1;
            poll_at(steps, team)?;
            work = work.saturating_sub(graph.neighbours(exit).len());
            let rank = |entry: u32| u64::from(labels[entry as usize]) << 32 | u64::from(entry);
            let (mut best, mut second) = (rank(exit), u64::MAX);
            for &entry in graph.neighbours(exit) {
                let rank = rank(entry);
                second = second.min(best.max(rank));
                best = best.min(rank);
            }
            if (best >> 32) as u32 == NONE {
                own.roots.try_push(exit)?;
                continue;
            }
            let entry = best as u32;
            // From here on, a path that takes this entry must find `exit` another.
            labels[entry as usize] = ((second >> 32) as u32).saturating_add(1);
            other.mates[exit as usize] = entry;
            match std::mem::replace(&mut own.mates[entry as usize], exit) {
                NONE => self.paths += 1,
                displaced => {
                    other.mates[displaced as usize] = NONE;
                    ends.push_back(displaced);
                }
            }
        }
        Ok(own.roots.try_extend(ends)?)
    }

    /// The separator that [`advance`](Self::advance) has just found for `side`. Its vertices are those
    /// whose entry the last search reached, and whose exit it did not.
    pub fn separator(&self, side: usize) -> Result<Vec<u32>, OutOfMemory> {
        let (own, other) = (&self.sides[side], &self.sides[1 - side]);
        let is_reached = |entry: u32| own.marks[entry as usize] >= own.searches;
        let is_left = |exit: u32| match other.mates[exit as usize] {
            NONE => other.marks[exit as usize] != GONE,
            entry => is_reached(entry),
        };
        collect(
            (0..self.graph.len() as u32).filter(|&vertex| is_reached(vertex) && !is_left(vertex)),
        )
    }
}

fn facing(sides: &mut [Side; 2], side: usize) -> (&mut Side, &mut Side) {
    let [sources, sinks] = sides;
    if side == 0 { (sources, sinks) } else { (sinks, sources) }
}
