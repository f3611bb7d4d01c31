//! Shortest-path trees and next hops, from a row of costs.

use crate::budget::{Budget, Spent, Verdict};
use crate::walk::Walk;
use crate::{Buffer, Cost, Error, Flaw, Hop, Progress, Row, Subgraph, VertexId, Weight};

/// Where the walk stands before its first source. No graph has this vertex.
const NOWHERE: VertexId = VertexId(u32::MAX);

/// Most edges are not in the tree, and to pay for each would take as long as to try it.
const EDGES_A_STEP: usize = 24;

/// Goes through the cheapest paths to all vertices in one pass, given the full row of costs from
/// the nearest of some sources.
///
/// It hands over a [`Branch`] for each vertex whose cost is exact, after that of its parent, so
/// the caller keeps just the table that it wants. Each path is the one that
/// [`Recovery`](crate::Recovery) gives from the vertex's nearest source, the first listed among
/// equals. A source has no branch, unless an earlier one reaches it at no cost.
///
/// ```
/// use minplus_core::{Graph, Row, Tree, VertexId};
///
/// // 0 → 1 weighs 4, 0 → 2 weighs 9, and 1 → 2 weighs 3.
/// let graph = Graph::new(&[0, 2, 3, 3], &[1, 2, 2], &[4u8, 9, 3])?;
/// let (row, me) = (Row::new(&[0u16, 4, 7], None), [VertexId(0)]);
/// let mut next_hops = [None; 3];
/// Tree::new(graph, row, &me, &mut [0; 3], &mut [false; 3])?
///     .finish(|branch| next_hops[branch.last.vertex.index()] = Some(branch.first.vertex.0))?;
/// assert_eq!(next_hops, [None, Some(1), Some(1)]);
/// # Ok::<(), minplus_core::Error>(())
/// ```
#[derive(Debug)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Tree<'a, W, C> {
    walk: Walk<'a, W, C>,
    /// The sources that the walk has not yet started from.
    sources: &'a [VertexId],
    verdict: Verdict,
}

/// The two ends of the cheapest path to one vertex, which is `last.vertex`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Branch<C> {
    /// Where the path starts.
    pub source: VertexId,
    /// Its first edge: the next hop of a routing table.
    pub first: Hop<C>,
    /// Where its last edge starts.
    pub parent: VertexId,
    /// Its last edge: the vertex's own in the tree.
    pub last: Hop<C>,
}

impl<'a, W: Weight, C: Cost> Tree<'a, W, C> {
    /// Prepares the walk in lent memory, whose contents do not matter. `marks` needs an entry a
    /// vertex. `stack` needs one for each edge of the longest path.
    ///
    /// It trusts the row. A vertex whose cost no path has gets no branch, and only a
    /// [`Checker`](crate::Checker) tells whether a cheaper path exists.
    ///
    /// # Errors
    /// [`Error::UnknownVertex`], [`Error::TooSmall`], [`Error::WrongLength`] if the row is not
    /// full, or [`Error::WrongRow`] if a source's cost is not 0.
    pub fn new(
        graph: impl Into<Subgraph<'a, W>>,
        row: Row<'a, C>,
        sources: &'a [VertexId],
        stack: &'a mut [u32],
        marks: &'a mut [bool],
    ) -> Result<Self, Error> {
        let graph = graph.into();
        let vertex_count = graph.whole.vertex_count();
        Buffer::Costs.expect_length(vertex_count, row.words().len())?;
        for &source in sources {
            source.check(vertex_count)?;
            if row.words().get(source.index()) != Some(&C::ZERO) {
                return Err(Flaw::SourceNotZero(source).into());
            }
        }
        let most_exact = C::saturating_from(C::SATURATED.into().wrapping_sub(1));
        let limit = row.limit().min(most_exact);
        Ok(Self {
            walk: Walk::new(graph, row.words(), limit, NOWHERE, stack, marks)?,
            sources,
            verdict: Verdict::default(),
        })
    }

    /// Takes at most `steps` steps, and calls `visit` at most once in each. A step clears a mark,
    /// or tries up to 24 edges and then moves along one or takes up a source.
    ///
    /// # Errors
    /// [`Error::TooSmall`] if the stack fills. Every later call then gives the same error.
    pub fn advance(
        &mut self,
        steps: usize,
        visit: impl FnMut(Branch<C>),
    ) -> Result<Progress, Error> {
        if self.verdict.is_open() {
            self.verdict = Verdict::of(self.grow(&mut Budget(steps), visit));
        }
        self.verdict.progress()
    }

    /// Runs to the end.
    ///
    /// # Errors
    /// As [`advance`](Self::advance).
    pub fn finish(mut self, mut visit: impl FnMut(Branch<C>)) -> Result<(), Error> {
        while self.advance(usize::MAX, &mut visit)?.is_pending() {}
        Ok(())
    }

    fn grow(
        &mut self,
        budget: &mut Budget,
        mut visit: impl FnMut(Branch<C>),
    ) -> Result<Result<(), Error>, Spent> {
        let walk = &mut self.walk;
        walk.clear_marks(budget)?;
        'walk: loop {
            budget.spend()?;
            let (parent, cost) = (walk.here, walk.cost().unwrap_or_default());
            let end = walk.untried.end.min(walk.untried.start.wrapping_add(EDGES_A_STEP));
            for (slot, vertex, weight) in walk.graph.whole.arcs(walk.untried.start..end) {
                // No graph has such a head, but to leave at one makes a shorter loop than to go on.
                if vertex.index() >= walk.costs.len() {
                    break;
                }
                if walk.takes(cost, (slot, vertex, weight)) {
                    if let Err(error) = walk.go_down(slot, vertex) {
                        return Ok(Err(error));
                    }
                    let edge = walk.graph.whole.id_in(slot);
                    let last = Hop { edge, vertex, cost: cost.extend(weight) };
                    let first = walk.first_hop().unwrap_or(last);
                    visit(Branch { source: walk.source, first, parent, last });
                    continue 'walk;
                }
            }
            walk.untried.start = end;
            if walk.untried.is_empty() && !walk.go_back() {
                let Some(&source) = self.sources.split_off_first() else { return Ok(Ok(())) };
                // All that lies past a marked vertex is marked too, so a later source's walk finds
                // for the rest the paths that it would find alone.
                if walk.mark(source) {
                    walk.stand_at(source);
                }
            }
        }
    }
}
