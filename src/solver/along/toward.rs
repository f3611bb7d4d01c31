//! The paths from many sources to one target, from that target's row on the reversed graph.
//!
//! After an edge of positive weight, the rest of a path is the path from that edge's head, since the
//! walk can meet nothing that it has marked. So paths join up into a tree of *stretches*: each is some
//! edges of weight 0, and then a heavier one unless it ends at the target.

use minplus_host::arcs::Arcs;
use minplus_host::bits::Bits;
use minplus_host::clock::Instant;
use minplus_host::memory::{Grow, OutOfMemory};
use minplus_host::with_arcs;

use super::WHAT;
use super::rows::Stop;
use crate::solver::graph::SplitGraph;
use crate::{Cost, Outcome, Query, Solver, SolverError, VertexId, Weight};

/// A target takes about as long as this many sources, as its paths are followed one by one and
/// nothing is prepared for its search. Reversing the graph takes as long as one more.
const SOURCES_PER_TARGET: usize = 8;

/// One thread's memory for the paths to a target.
#[derive(Default)]
pub(super) struct Stretches {
    /// Where each one starts and ends. It comes after the one that it leads into.
    ends: Vec<(u32, u32)>,
    /// The vertices at which one starts.
    known: Bits,
    /// The slots of the latest.
    slots: Vec<u32>,
    /// The vertices that the walk for it has marked, as a list and as a set.
    marked: (Vec<u32>, Bits),
}

/// The paths to one target.
pub(super) struct Toward<'a> {
    /// Its position in the list of targets.
    pub index: usize,
    pub target: VertexId,
    graph: &'a SplitGraph,
    /// From every vertex of the split graph.
    costs: &'a [u64],
    stretches: &'a mut Stretches,
}

/// How many sources take as long as searching from so many targets.
pub(super) fn as_sources(targets: usize) -> usize {
    targets.saturating_add(1).saturating_mul(SOURCES_PER_TARGET)
}

impl Solver {
    /// A solver for rows on the reversed graph, with this one's monitor.
    pub(super) fn reversed(&self) -> Result<Self, SolverError> {
        let reversed = self.graph.reversed(self.hardware.team(&|| self.monitor.is_cancelled()));
        let reversed = reversed.map_err(|halt| self.halted(halt, WHAT))?;
        Ok(Self {
            monitor: self.monitor.clone(),
            ..Self::bind(reversed.into(), self.hardware.for_other_edges(), false)?
        })
    }

    /// Visits the paths to each of `targets`, on the [`reversed`](Self::reversed) solver's threads.
    /// Gives each thread's scratch memory back.
    pub(super) fn follow<S: Send>(
        &mut self,
        reversed: &mut Self,
        (targets, cutoff): (&[VertexId], Option<u64>),
        scratch: impl Fn() -> Result<S, OutOfMemory> + Sync,
        visit: impl Fn(&mut S, &mut Toward<'_>) -> Result<(), Stop> + Sync,
    ) -> Result<Vec<S>, SolverError> {
        let (started, graph, mut query) = (Instant::now(), &*self.graph, Query::new(targets));
        query.cutoff = cutoff;
        let new = || Ok((Stretches::new(graph.vertex_count())?, scratch()?));
        let found = reversed.share_rows(&query, None, new, |(stretches, scratch), block| {
            (0..block.row_count()).try_for_each(|at| {
                let (index, costs) = (block.index(at), block.row(at).words());
                stretches
                    .ends
                    .drain(..)
                    .for_each(|(start, _)| stretches.known.remove(start as usize));
                visit(
                    scratch,
                    &mut Toward { index, target: targets[index], graph, costs, stretches },
                )
            })
        });
        (self.timings.backend, self.timings.method) = (reversed.timings.backend, "reversed");
        self.timings.solve += started.elapsed();
        let (Outcome::Complete, workers) = found? else { return Err(SolverError::Cancelled) };
        Ok(workers.into_iter().map(|(_, scratch)| scratch).collect())
    }
}

impl Toward<'_> {
    /// Adds the path from `source`. Gives the vertex of the split graph that it starts at and its cost,
    /// unless there is none.
    pub fn add(&mut self, source: VertexId) -> Result<Option<(usize, u64)>, Stop> {
        let (target, start) = (self.target, self.graph.trip((source, self.target)).source);
        let cost = match self.costs[start as usize] {
            u64::UNREACHABLE => return Ok(None),
            u64::SATURATED => {
                return Err(SolverError::Overflow { source: Some(source), target }.into());
            }
            cost => cost,
        };
        let (mut here, first) = (start, self.stretches.ends.len());
        while here != target.0 && !self.stretches.known.contains(here as usize) {
            let last = *self.stretch(here)?.last().expect("it is not at the target");
            let next = self.graph.arcs().heads[last as usize];
            self.stretches.ends.try_push((here, next))?;
            self.stretches.known.insert(here as usize);
            here = next;
        }
        self.stretches.ends[first..].reverse();
        Ok(Some((start as usize, cost)))
    }

    /// Visits the start, the end and the slots of each stretch of those paths: after the one that it
    /// leads into if `is_outward`, and otherwise before.
    pub fn for_each_stretch(
        &mut self,
        is_outward: bool,
        mut visit: impl FnMut(usize, usize, &[u32]),
    ) -> Result<(), Stop> {
        let count = self.stretches.ends.len();
        for at in 0..count {
            let (start, end) = self.stretches.ends[if is_outward { at } else { count - 1 - at }];
            visit(start as usize, end as usize, self.stretch(start)?);
        }
        Ok(())
    }

    fn stretch(&mut self, start: u32) -> Result<&[u32], Stop> {
        let (costs, target) = (self.costs, self.target);
        if !with_arcs!(self.graph.arcs(), arcs => self.stretches.walk(arcs, costs, start, target.0))?
        {
            let source = self.graph.split().join(VertexId(start));
            return Err(SolverError::WrongRoute { source, target }.into());
        }
        Ok(&self.stretches.slots)
    }
}

impl Stretches {
    fn new(vertex_count: usize) -> Result<Self, OutOfMemory> {
        let (known, marked) = (Bits::new(vertex_count)?, Bits::new(vertex_count)?);
        Ok(Self { known, marked: (Vec::new(), marked), ..Self::default() })
    }

    /// The tie rule's walk, as far as the end of a stretch. Only in a wrong row is there none.
    #[inline]
    fn walk(
        &mut self,
        arcs: Arcs<'_, impl Weight>,
        costs: &[u64],
        start: u32,
        target: u32,
    ) -> Result<bool, OutOfMemory> {
        let (Self { slots, marked: (listed, marked), .. }, cost) = (self, costs[start as usize]);
        listed.drain(..).for_each(|vertex| marked.remove(vertex as usize));
        slots.clear();
        let mut untried = arcs.slots(start as usize);
        loop {
            let Some(slot) = untried.next() else {
                let Some(dead_end) = slots.pop() else { return Ok(false) };
                let here = slots.last().map_or(start, |&slot| arcs.heads[slot as usize]);
                untried = dead_end as usize + 1..arcs.slots(here as usize).end;
                continue;
            };
            let (head, weight) = (arcs.heads[slot], arcs.weights[slot].into());
            if costs[head as usize].saturating_add(weight) != cost {
                continue;
            } else if weight > 0 || head == target {
                return slots.try_push(slot as u32).map(|()| true);
            } else if head != start && !marked.contains(head as usize) {
                listed.try_push(head)?;
                marked.insert(head as usize);
                slots.try_push(slot as u32)?;
                untried = arcs.slots(head as usize);
            }
        }
    }
}
