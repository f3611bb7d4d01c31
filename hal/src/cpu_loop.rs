//! The plainest dispatcher: one of the core's searches, for one row after another.

use minplus_core::{Buffer, Cost, Error, Search, Stop};

use crate::{DenseBlock, Dispatcher, Outcome, Query, Sink};

/// How many steps a search takes between two looks at whether the sink is cancelled.
pub(crate) const STEPS_BETWEEN_POLLS: usize = 1 << 14;

/// A [`Dispatcher`] that runs a [`Search`] on the calling thread, and allocates nothing.
#[derive(Debug)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct CpuLoop<'a, S, C> {
    search: S,
    selected: &'a mut [C],
}

impl<'a, S: Search<C>, C: Cost> CpuLoop<'a, S, C> {
    /// Wraps `search`. `selected` needs an entry for each target of a query, and so may be empty
    /// if every query is for full rows.
    pub const fn new(search: S, selected: &'a mut [C]) -> Self {
        Self { search, selected }
    }
}

impl<S: Search<C>, C: Cost> Dispatcher<C> for CpuLoop<'_, S, C> {
    type Error = Error;

    fn vertex_count(&self) -> usize {
        self.search.vertex_count()
    }

    fn dispatch(&mut self, query: &Query<'_, C>, sink: &mut dyn Sink<C>) -> Result<Outcome, Error> {
        query.check(self.vertex_count())?;
        Buffer::Results.take(self.selected, query.column_count(0))?;
        let mut stop = query.cutoff.map_or(Stop::NEVER, Stop::at_cutoff);
        if let Some(&[only_target]) = query.targets {
            stop = stop.or_at_target(only_target);
        }

        for index in 0..query.row_count() {
            self.search.start(query.sources_of(index), stop)?;
            loop {
                if sink.is_cancelled() {
                    return Ok(Outcome::Cancelled);
                }
                if !self.search.advance(STEPS_BETWEEN_POLLS).is_pending() {
                    break;
                }
            }
            let words = query.select(self.search.finish().words(), self.selected)?;
            if sink.accept(&mut DenseBlock::new(index, 1, words, query.cutoff)).is_break() {
                return Ok(Outcome::Cancelled);
            }
        }
        Ok(Outcome::Complete)
    }
}
