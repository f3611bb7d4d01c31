//! Hides a dispatcher's type and cost width, so that the rest of the suite is compiled once.

use std::marker::PhantomData;
use std::num::NonZeroUsize;
use std::ops::ControlFlow;

use minplus_core::{Cost, Summary, VertexId};
use minplus_hal::{Block, Dispatcher, Fault, FaultKind, Outcome, Query, SharedSink};

use crate::judge::Judge;
use crate::questions::Question;

/// A dispatcher under test.
pub(crate) trait Subject {
    fn vertex_count(&self) -> usize;

    fn ask(&mut self, question: &Question, judge: &Judge) -> Result<Outcome, (FaultKind, String)>;
}

/// A [`Block`] whose words have 64 bits.
pub(crate) trait WideBlock {
    fn indices(&self) -> Vec<usize>;

    /// The words and the cutoff.
    fn row(&mut self, at: usize) -> (Vec<u64>, Option<u64>);

    fn summary(&mut self, at: usize) -> Summary;

    fn reached(&mut self, at: usize) -> Vec<(usize, u64)>;

    /// Each with its row's position and its first column.
    fn pieces(&mut self) -> Vec<(usize, usize, Vec<u64>)>;
}

pub(crate) struct Erased<D, C>(pub(crate) D, pub(crate) PhantomData<C>);

impl<C: Cost, D: Dispatcher<C>> Subject for Erased<D, C> {
    fn vertex_count(&self) -> usize {
        self.0.vertex_count()
    }

    fn ask(&mut self, question: &Question, judge: &Judge) -> Result<Outcome, (FaultKind, String)> {
        let (sources, targets) = question.vertices();
        let query = query_of(question, &sources, targets.as_deref());
        let outcome = if question.shared {
            self.0.dispatch_shared(&query, judge)
        } else {
            self.0.dispatch(&query, &mut &*judge)
        };
        outcome.map_err(|error| (error.kind(), error.to_string()))
    }
}

fn query_of<'a, C: Cost>(
    question: &Question,
    sources: &'a [VertexId],
    targets: Option<&'a [VertexId]>,
) -> Query<'a, C> {
    let mut query = Query::new(sources);
    (query.targets, query.nearest) = (targets, question.nearest);
    query.cutoff = question.cutoff.map(|cutoff| {
        if cutoff == C::UNREACHABLE.into() { C::UNREACHABLE } else { C::saturating_from(cutoff) }
    });
    query
}

impl<C: Cost> SharedSink<C> for Judge {
    fn accept(&self, mut block: &mut dyn Block<C>) -> ControlFlow<()> {
        self.examine(&mut block)
    }

    fn window(&self) -> Option<NonZeroUsize> {
        self.window
    }

    fn is_cancelled(&self) -> bool {
        self.has_given_up()
    }

    fn needs_rows(&self) -> bool {
        !self.only_summaries
    }
}

impl<C: Cost> WideBlock for &mut dyn Block<C> {
    fn indices(&self) -> Vec<usize> {
        (0..self.row_count()).map(|at| self.index(at)).collect()
    }

    fn row(&mut self, at: usize) -> (Vec<u64>, Option<u64>) {
        let row = Block::row(*self, at);
        (widen(row.words()), row.cutoff().map(Into::into))
    }

    fn summary(&mut self, at: usize) -> Summary {
        Block::summary(*self, at)
    }

    fn reached(&mut self, at: usize) -> Vec<(usize, u64)> {
        let mut reached = Vec::new();
        self.for_each_reached(at, &mut |column, word| reached.push((column, word.into())));
        reached
    }

    fn pieces(&mut self) -> Vec<(usize, usize, Vec<u64>)> {
        let mut pieces = Vec::new();
        self.for_each_piece(&mut |at, column, words| pieces.push((at, column, widen(words))));
        pieces
    }
}

pub(crate) fn widen<C: Cost>(words: &[C]) -> Vec<u64> {
    words.iter().map(|&word| word.into()).collect()
}
