//! The checker. It shares no code with the searches, so a fault in one cannot hide in both.

use core::ops::Range;

use crate::budget::{Budget, Spent, Verdict, finished};
use crate::{Buffer, Cost, Error, Flaw, Progress, Row, Stack, Subgraph, VertexId, Weight};

/// Tells whether a full row is right, in time linear in the graph.
///
/// It is right exactly when every source costs 0, no edge can lower a cost, and every reached
/// vertex, saturated ones too, can be reached from a source over tight edges. To ask only that
/// each vertex has *some* tight edge into it would let a zero-cost or saturated cycle vouch for
/// itself. What lies past the row's cutoff is ignored.
///
/// ```
/// use minplus_core::{Checker, Error, Flaw, Graph, Row, VertexId};
///
/// // Vertices 1 and 2 form a cycle of no cost, which vertex 0 does not reach.
/// let graph = Graph::new(&[0, 0, 1, 2], &[2, 1], &[0u8, 0])?;
/// let (row, source) = (Row::new(&[0u16, 5, 5], None), [VertexId(0)]);
/// let verdict = Checker::new(graph, row, &source, &mut [0; 3], &mut [false; 3])?.finish();
/// assert_eq!(verdict, Err(Error::WrongRow(Flaw::Unfounded(VertexId(1)))));
/// # Ok::<(), Error>(())
/// ```
#[derive(Debug)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Checker<'a, W, C> {
    graph: Subgraph<'a, W>,
    costs: &'a [C],
    limit: C,
    /// The sources that the flood has not yet started from.
    sources: &'a [VertexId],
    /// Marked vertices whose edges are still to be examined.
    waiting: Stack<'a, u32>,
    /// Whether tight edges are known to lead to each vertex.
    marks: &'a mut [bool],
    uncleared: Range<usize>,
    tail: VertexId,
    /// The slots of the edges from `tail` that are still to be examined.
    unexamined: Range<usize>,
    unaudited: Range<usize>,
    /// The cheapest vertex audited so far that is reached but not marked, and its cost.
    unfounded: Option<(VertexId, C)>,
    verdict: Verdict,
}

impl<'a, W: Weight, C: Cost> Checker<'a, W, C> {
    /// Prepares to check that `row` has the costs from the nearest of `sources`. The contents of
    /// the lent memory do not matter. `marks` needs an entry a vertex. For `stack` that is always
    /// enough, and it may be less.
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
        Ok(Self {
            graph,
            costs: row.words(),
            limit: row.limit(),
            sources,
            waiting: Stack::new(stack),
            marks: Buffer::Marks.take(marks, vertex_count)?,
            uncleared: 0..vertex_count,
            tail: VertexId(0),
            unexamined: 0..0,
            unaudited: 0..vertex_count,
            unfounded: None,
            verdict: Verdict::default(),
        })
    }

    /// Takes at most `steps` steps, each of one edge or one vertex. [`Progress::Done`] means that
    /// the row is right.
    ///
    /// # Errors
    /// [`Error::WrongRow`] with the first flaw found, or [`Error::TooSmall`] if the stack fills.
    /// Every later call then gives the same error.
    pub fn advance(&mut self, steps: usize) -> Result<Progress, Error> {
        if self.verdict.is_open() {
            self.verdict = Verdict::of(self.check(&mut Budget(steps)));
        }
        self.verdict.progress()
    }

    /// Runs to the end. `Ok` means that the row is right.
    ///
    /// # Errors
    /// As [`advance`](Self::advance).
    #[inline]
    pub fn finish(mut self) -> Result<(), Error> {
        while self.advance(usize::MAX)?.is_pending() {}
        Ok(())
    }

    fn check(&mut self, budget: &mut Budget) -> Result<Result<(), Error>, Spent> {
        budget.fill(self.marks, &mut self.uncleared, false)?;
        while !(self.unexamined.is_empty() && self.waiting.is_empty() && self.sources.is_empty()) {
            budget.spend()?;
            if let Err(error) = self.flood_one_step() {
                return Ok(Err(error));
            }
        }
        // The flood has examined the edges of every marked vertex. If no other vertex is reached,
        // those are all the edges that could lower a cost.
        for vertex in budget.afford(&mut self.unaudited) {
            // Only the cheapest is surely wrong: another may be right, but lie past a wrong one.
            if let Some(&cost) = self.costs.get(vertex).filter(|&&cost| cost <= self.limit)
                && self.marks.get(vertex) != Some(&true)
                && self.unfounded.is_none_or(|(_, least)| cost < least)
            {
                self.unfounded = Some((VertexId(vertex as u32), cost));
            }
        }
        finished(&self.unaudited)?;
        Ok(self.unfounded.map_or(Ok(()), |(vertex, _)| Err(Flaw::Unfounded(vertex).into())))
    }

    #[inline]
    fn flood_one_step(&mut self) -> Result<(), Error> {
        let reached = if let Some(slot) = self.unexamined.next() {
            self.examine(slot)?
        } else if let Some(tail) = self.waiting.pop().map(VertexId) {
            (self.tail, self.unexamined) = (tail, self.graph.whole.slots(tail));
            None
        } else {
            self.sources.split_off_first().copied()
        };
        if let Some(vertex) = reached
            && let Some(mark @ false) = self.marks.get_mut(vertex.index())
        {
            *mark = true;
            self.waiting.push_for_walk(vertex.0, self.costs.len())?;
        }
        Ok(())
    }

    /// The head of the edge in `slot`, if that is tight.
    #[inline]
    fn examine(&self, slot: usize) -> Result<Option<VertexId>, Flaw> {
        let Some((head, weight)) = self.graph.whole.arc(slot) else { return Ok(None) };
        let (Some(tail_cost), Some(&head_cost)) =
            (self.costs.get(self.tail.index()), self.costs.get(head.index()))
        else {
            return Ok(None);
        };
        let offer = tail_cost.extend(weight);
        if offer > head_cost || offer > self.limit || !self.graph.is_open(slot) {
            return Ok(None);
        }
        if offer < head_cost {
            let edge = self.graph.whole.id_in(slot);
            return Err(Flaw::Improvable { edge, tail: self.tail, head });
        }
        Ok(Some(head))
    }
}
