//! The most vertex-disjoint paths between two growing sets of terminals, and so the smallest
//! separator between them. A terminal may itself be in the separator.
//!
//! The paths are kept as a bipartite matching. Each vertex has an exit and an entry, and an exit is
//! matched to the next entry on its path, or to its own. A source has no entry and a sink no exit,
//! so an augmenting path leads from a source's exit to a sink's entry. Seen from the sinks all is the
//! same, with the words swapped: *side* 0 is that of the sources, and side 1 that of the sinks.

use minplus_host::memory::{Grow, OutOfMemory, collect, filled, zeroed};

use super::axes::Axis;
use super::graph::Graph;
use super::{NONE, Poll, poll_at};

/// The mark of an entry that a terminal has lost. It is later than every search.
const GONE: u32 = u32::MAX;

pub struct Flow<'a> {
    graph: &'a Graph,
    axis: &'a Axis,
    sides: [Side; 2],
    paths: usize,
    /// Counts the phases of both sides.
    phase: u32,
    /// For each entry reached, the exit that it was reached from.
    parents: Vec<u32>,
    stack: Vec<u32>,
}

/// The flow as one side sees it.
struct Side {
    /// For each entry, the exit matched to it.
    mates: Vec<u32>,
    /// For each entry, the last phase that reached it.
    marks: Vec<u32>,
    /// The exits without a mate, but for some that have nowhere to go.
    roots: Vec<u32>,
    terminals: usize,
    /// The side's last phase.
    phase: u32,
}

impl<'a> Flow<'a> {
    pub fn new(graph: &'a Graph, axis: &'a Axis) -> Result<Self, OutOfMemory> {
        let side = || {
            let (mates, marks) = (collect(0..graph.len() as u32)?, zeroed(graph.len())?);
            Ok(Side { mates, marks, roots: Vec::new(), terminals: 0, phase: 0 })
        };
        let (parents, stack) = (zeroed(graph.len())?, filled(graph.len() + 1, 0)?);
        Ok(Self { graph, axis, sides: [side()?, side()?], paths: 0, phase: 0, parents, stack })
    }

    pub fn paths(&self) -> usize {
        self.paths
    }

    pub fn terminals(&self, side: usize) -> usize {
        self.sides[side].terminals
    }

    /// Makes `vertex` a terminal of `side`, unless it is one of either.
    #[inline]
    pub fn add_terminal(&mut self, side: usize, vertex: u32) -> Result<(), OutOfMemory> {
        let (own, other) = facing(&mut self.sides, side);
        let vertex = vertex as usize;
        if own.marks[vertex] == GONE || other.marks[vertex] == GONE {
            return Ok(());
        }
        own.marks[vertex] = GONE;
        own.terminals += 1;
        match std::mem::replace(&mut own.mates[vertex], NONE) {
            // A path had been begun from here to the other side, and is now whole.
            NONE => self.paths += 1,
            exit => {
                other.mates[exit as usize] = NONE;
                own.roots.try_push(exit)?;
            }
        }
        Ok(())
    }

    /// Adds paths until there are no more, and gives the number of vertices that the separator
    /// nearest to `side` cuts off. `None` once there are more than `most` paths.
    pub fn saturate<E>(
        &mut self,
        side: usize,
        most: usize,
        poll: Poll<E>,
    ) -> Result<Option<usize>, E> {
        while self.paths <= most {
            let before = self.paths;
            let reached = self.run_phase(side, most, poll)?;
            if self.paths == before {
                return Ok(Some(self.sides[side].terminals + reached - self.paths));
            }
        }
        Ok(None)
    }

    /// Searches depth first from each root, towards the other end of the axis. No entry is passed
    /// twice in a phase (Pothen and Fan, 1990). Gives how many were.
    fn run_phase<E>(&mut self, side: usize, most: usize, poll: Poll<E>) -> Result<usize, E> {
        self.phase += 1;
        let (graph, phase, places) = (self.graph, self.phase, &self.axis.places[..]);
        let (parents, stack) = (&mut self.parents[..], &mut self.stack[..]);
        let (own, other) = facing(&mut self.sides, side);
        own.phase = phase;
        let (mates, marks) = (&mut own.mates[..], &mut own.marks[..]);
        let flip = if side == 0 { 0 } else { u32::MAX };
        let (mut reached, mut kept) = (0, 0);
        for at in 0..own.roots.len() {
            let root = own.roots[at];
            let is_free = other.mates[root as usize] == NONE && other.marks[root as usize] != GONE;
            let is_live = |&entry: &u32| marks[entry as usize] != GONE;
            if !is_free || !(is_live(&root) || graph.neighbours(root).iter().any(is_live)) {
                continue;
            }
            own.roots[kept] = root;
            kept += 1;
            let (mut exit, mut len) = (root, 0);
            let found = loop {
                let mut best = (0, len);
                let mut visit = |entry: u32| {
                    if marks[entry as usize] < phase {
                        marks[entry as usize] = phase;
                        parents[entry as usize] = exit;
                        best = best.max((places[entry as usize] ^ flip, len));
                        stack[len] = entry;
                        len += 1;
                    }
                };
                visit(exit);
                graph.neighbours(exit).iter().for_each(|&entry| visit(entry));
                if len == 0 {
                    break None;
                }
                len -= 1;
                let best = best.1.min(len);
                let entry = stack[best];
                stack[best] = stack[len];
                reached += 1;
                poll_at(reached, poll)?;
                exit = mates[entry as usize];
                if exit == NONE {
                    break Some(entry);
                }
            };
            let Some(mut entry) = found else { continue };
            for &waiting in &stack[..len] {
                marks[waiting as usize] = 0;
            }
            while entry != NONE {
                let exit = parents[entry as usize];
                mates[entry as usize] = exit;
                entry = std::mem::replace(&mut other.mates[exit as usize], entry);
            }
            self.paths += 1;
            if self.paths > most {
                break;
            }
        }
        own.roots.truncate(kept);
        Ok(reached)
    }

    /// After [`saturate`](Self::saturate): whether `vertex` is cut off, or in the separator.
    #[inline]
    pub fn is_reached(&self, side: usize, vertex: u32) -> bool {
        self.sides[side].marks[vertex as usize] >= self.sides[side].phase
    }

    /// After [`saturate`](Self::saturate): the separator nearest to `side`.
    pub fn separator(&self, side: usize) -> Result<Vec<u32>, OutOfMemory> {
        let other = &self.sides[1 - side];
        let is_cut = |vertex: u32| match other.mates[vertex as usize] {
            NONE => other.marks[vertex as usize] == GONE,
            entry => !self.is_reached(side, entry),
        };
        collect(
            (0..self.graph.len() as u32)
                .filter(|&vertex| self.is_reached(side, vertex) && is_cut(vertex)),
        )
    }
}

fn facing(sides: &mut [Side; 2], side: usize) -> (&mut Side, &mut Side) {
    let [sources, sinks] = sides;
    if side == 0 { (sources, sinks) } else { (sinks, sources) }
}
