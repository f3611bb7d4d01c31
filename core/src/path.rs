//! Paths, recovered from a row of costs with a stack.

use crate::budget::{Budget, Spent, Verdict};
use crate::id::to_index;
use crate::walk::Walk;
use crate::{
    Buffer, Cost, EdgeId, Error, Flaw, Graph, Progress, Reach, Row, Subgraph, VertexId, Weight,
};

/// Finds a cheapest path, given the full row of costs from its source.
///
/// An edge is *tight* if its tail's cost plus its weight is its head's cost. The path is the one
/// found by a depth-first walk from the source over tight edges, which takes a vertex's edges in
/// input order and marks a vertex on entering it. So it depends on the graph alone, whichever
/// search made the row. Walking back from the target would loop on a cycle of zero weights.
///
/// A row from several sources has a path only from the target's nearest, which
/// [`nearest_sources`](crate::nearest_sources) tells. A [`Tree`](crate::Tree) has all such paths.
///
/// ```
/// use minplus_core::{EdgeId, Graph, Recovery, Row, VertexId};
///
/// // Two edges lead from 0 to 1, and the second is the cheaper.
/// let graph = Graph::new(&[0, 2, 2], &[1, 1], &[7u8, 2])?;
/// let (row, mut stack, mut marks) = (Row::new(&[0u16, 2], None), [0; 2], [false; 2]);
/// let recovery = Recovery::new(graph, row, VertexId(0), VertexId(1), &mut stack, &mut marks)?;
/// assert!(recovery.finish()?.hops().map(|hop| hop.edge).eq([EdgeId(1)]));
/// # Ok::<(), minplus_core::Error>(())
/// ```
#[derive(Debug)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Recovery<'a, W, C> {
    /// If it fails, it starts again from the row's other sources, to tell a row that is wrong
    /// from one that has the target's cost from elsewhere.
    walk: Walk<'a, W, C>,
    /// How many vertices have been tried as such another source.
    others_tried: usize,
    target: VertexId,
    verdict: Verdict,
}

impl<'a, W: Weight, C: Cost> Recovery<'a, W, C> {
    /// Prepares the walk in lent memory, whose contents do not matter. `marks` needs an entry a
    /// vertex. For `stack` that is always enough, and it may be less.
    ///
    /// # Errors
    /// [`Error::Unreachable`], [`Error::Saturated`] or [`Error::BeyondCutoff`] if the target has
    /// no path to give. [`Error::UnknownVertex`], [`Error::TooSmall`], [`Error::WrongLength`] if
    /// the row is not full, or [`Error::WrongRow`] if it is not from this source.
    pub fn new(
        graph: impl Into<Subgraph<'a, W>>,
        row: Row<'a, C>,
        source: VertexId,
        target: VertexId,
        stack: &'a mut [u32],
        marks: &'a mut [bool],
    ) -> Result<Self, Error> {
        let graph = graph.into();
        let vertex_count = graph.whole.vertex_count();
        Buffer::Costs.expect_length(vertex_count, row.words().len())?;
        source.check(vertex_count)?;
        if row.words().get(source.index()) != Some(&C::ZERO) {
            return Err(Flaw::SourceNotZero(source).into());
        }
        let target_cost = match row.get(target.index()) {
            Some(Reach::Exact(cost)) => cost,
            Some(Reach::Saturated) => return Err(Error::Saturated(target)),
            Some(Reach::Unreachable) => return Err(Error::Unreachable(target)),
            Some(Reach::BeyondCutoff) => return Err(Error::BeyondCutoff(target)),
            None => return Err(Error::UnknownVertex { vertex: target, vertex_count }),
        };
        // Costs never fall along tight edges, so nothing dearer than the target leads to it.
        let walk = Walk::new(graph, row.words(), target_cost, source, stack, marks)?;
        Ok(Self { walk, others_tried: 0, target, verdict: Verdict::default() })
    }

    /// Takes at most `steps` steps. A step clears a mark, tries an edge or goes back along one.
    /// Once the walk has failed, a step may also try a vertex as another source.
    ///
    /// # Errors
    /// [`Error::TooSmall`] if the stack fills, [`Error::NearerSource`] if the target's cost is from
    /// another of the row's sources, or [`Error::WrongRow`] if no path has that cost. Every later
    /// call then gives the same error.
    pub fn advance(&mut self, steps: usize) -> Result<Progress, Error> {
        if self.verdict.is_open() {
            self.verdict = Verdict::of(self.seek(&mut Budget(steps)));
        }
        self.verdict.progress()
    }

    /// The path, once [`advance`](Self::advance) has said that it is done.
    pub fn path(&self) -> Option<Path<'_, W, C>> {
        matches!(self.verdict.progress(), Ok(Progress::Done)).then(|| Path {
            graph: self.walk.graph.whole,
            source: self.walk.source,
            cost: self.walk.limit,
            slots: self.walk.trail.as_slice(),
        })
    }

    /// Runs to the end, and returns the path.
    ///
    /// # Errors
    /// As [`advance`](Self::advance).
    pub fn finish(mut self) -> Result<Path<'a, W, C>, Error> {
        while self.advance(usize::MAX)?.is_pending() {}
        Ok(Path {
            graph: self.walk.graph.whole,
            source: self.walk.source,
            cost: self.walk.limit,
            slots: self.walk.trail.into_slice(),
        })
    }

    fn seek(&mut self, budget: &mut Budget) -> Result<Result<(), Error>, Spent> {
        self.walk.clear_marks(budget)?;
        self.walk.mark(self.walk.source);
        while self.walk.here != self.target {
            budget.spend()?;
            let stepped = match self.walk.untried.next() {
                Some(slot) => self.try_edge(slot),
                None if self.walk.go_back() => Ok(()),
                None => self.try_other_source(),
            };
            if stepped.is_err() {
                return Ok(stepped);
            }
        }
        let nearer = Error::NearerSource { source: self.walk.source, target: self.target };
        Ok(if self.others_tried == 0 { Ok(()) } else { Err(nearer) })
    }

    fn try_edge(&mut self, slot: usize) -> Result<(), Error> {
        if let Some((head, weight)) = self.walk.graph.whole.arc(slot)
            && let Some(cost) = self.walk.cost()
            && self.walk.takes(cost, (slot, head, weight))
        {
            return self.walk.go_down(slot, head);
        }
        Ok(())
    }

    fn try_other_source(&mut self) -> Result<(), Error> {
        let vertex = VertexId(self.others_tried as u32);
        let cost = *self.walk.costs.get(self.others_tried).ok_or(Flaw::Unfounded(self.target))?;
        self.others_tried = self.others_tried.wrapping_add(1);
        if cost == C::ZERO && self.walk.mark(vertex) {
            self.walk.stand_at(vertex);
        }
        Ok(())
    }
}

/// A cheapest path, held in the stack that its [`Recovery`] borrowed. It visits no vertex twice.
#[derive(Clone, Copy, Debug)]
pub struct Path<'a, W, C> {
    graph: Graph<'a, W>,
    source: VertexId,
    cost: C,
    slots: &'a [u32],
}

#[cfg(feature = "defmt")]
impl<W: Weight, C: Cost + defmt::Format> defmt::Format for Path<'_, W, C> {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "{=u32}", self.source.0);
        self.hops().for_each(|hop| defmt::write!(f, " > {=u32}", hop.vertex.0));
        defmt::write!(f, " at cost {}", self.cost);
    }
}

/// One edge of a path.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Hop<C> {
    /// The edge taken.
    pub edge: EdgeId,
    /// The vertex that it leads to.
    pub vertex: VertexId,
    /// The cost from the source to that vertex.
    pub cost: C,
}

impl<C> Hop<C> {
    /// For the crate `minplus`, whose routers find paths without a row.
    #[doc(hidden)]
    pub const fn new(edge: EdgeId, vertex: VertexId, cost: C) -> Self {
        Self { edge, vertex, cost }
    }
}

impl<'a, W: Weight, C: Cost> Path<'a, W, C> {
    /// For `minplus-hal`: a path that was found elsewhere. Its edges must be open, and lead from
    /// `source` to `target` at an exact cost.
    #[doc(hidden)]
    pub fn along(
        graph: Subgraph<'a, W>,
        source: VertexId,
        target: VertexId,
        slots: &'a [u32],
    ) -> Result<Self, Error> {
        let step = |(here, cost): (VertexId, C), &slot: &u32| {
            let slot = to_index(slot);
            let is_next = graph.whole.slots(here).contains(&slot) && graph.is_open(slot);
            let (head, weight) = graph.whole.arc(slot).filter(|_| is_next)?;
            Some((head, cost.extend(weight)))
        };
        match slots.iter().try_fold((source, C::ZERO), step) {
            Some((end, cost)) if end == target && cost < C::SATURATED => {
                Ok(Self { graph: graph.whole, source, cost, slots })
            }
            _ => Err(Flaw::Unfounded(target).into()),
        }
    }

    /// The sum of the weights, which is exact.
    pub const fn cost(&self) -> C {
        self.cost
    }

    /// The number of edges: 0 from a vertex to itself.
    pub const fn edge_count(&self) -> usize {
        self.slots.len()
    }

    /// The edges, from the source on.
    pub fn hops(&self) -> impl Iterator<Item = Hop<C>> + Clone + use<'a, W, C> {
        let graph = self.graph;
        self.slots.iter().scan(C::ZERO, move |cost, &slot| {
            let (vertex, weight) = graph.arc(to_index(slot))?;
            *cost = cost.extend(weight);
            Some(Hop { edge: graph.id_in(to_index(slot)), vertex, cost: *cost })
        })
    }

    /// The vertices, from the source to the target.
    pub fn vertices(&self) -> impl Iterator<Item = VertexId> + Clone + use<'a, W, C> {
        core::iter::once(self.source).chain(self.hops().map(|hop| hop.vertex))
    }
}
