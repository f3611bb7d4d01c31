//! The public face of the engine.

use std::fmt;

use minplus_core::{AnyGraph, Cost};
use minplus_hal::{Dispatcher, Outcome, Query, SharedSink, Sink};

use crate::engine::Engine;
use crate::handover::{Handover, OneAtATime};
use crate::schedule::Halt;
use crate::{Error, Options, Report};

/// A [`Dispatcher`] on all cores, for every cost type.
///
/// It computes in words as narrow as the costs allow, whatever type is asked for. Its memory is
/// what it prepares, which is linear in the graph, and a batch for each thread. Its threads last
/// only as long as a query.
pub struct CpuDispatcher<'g>(Engine<'g>);

impl<'g> CpuDispatcher<'g> {
    /// A dispatcher for `graph`. Nothing is prepared until a query gains by it.
    pub fn new(graph: impl Into<AnyGraph<'g>>) -> Self {
        Self::with_options(graph, Options::default())
    }

    /// A dispatcher for `graph` that keeps to `options`.
    pub fn with_options(graph: impl Into<AnyGraph<'g>>, options: Options) -> Self {
        Self(Engine::new(graph.into(), options))
    }

    /// How the last query was answered.
    #[doc(hidden)]
    pub fn report(&self) -> Report {
        self.0.report
    }
}

impl<C: Cost> Dispatcher<C> for CpuDispatcher<'_> {
    type Error = Error;

    fn vertex_count(&self) -> usize {
        self.0.context.vertex_count
    }

    fn dispatch(&mut self, query: &Query<'_, C>, sink: &mut dyn Sink<C>) -> Result<Outcome, Error> {
        self.dispatch_shared(query, &OneAtATime::new(sink))
    }

    fn dispatch_shared(
        &mut self,
        query: &Query<'_, C>,
        sink: &dyn SharedSink<C>,
    ) -> Result<Outcome, Error> {
        query.check(self.0.context.vertex_count)?;
        let mut wide = Query::<u64>::new(query.sources);
        (wide.targets, wide.nearest) = (query.targets, query.nearest);
        // A cutoff that takes in saturated costs takes in every cost.
        wide.cutoff = query.cutoff.filter(|&cutoff| cutoff < C::SATURATED).map(Into::into);

        let instructions = self.0.context.instructions;
        match self.0.answer(&wide, &Handover { sink, cutoff: query.cutoff, instructions }) {
            Ok(()) => Ok(Outcome::Complete),
            Err(Halt::Cancelled) => Ok(Outcome::Cancelled),
            Err(Halt::Failed(error)) => Err(error),
        }
    }
}

impl fmt::Debug for CpuDispatcher<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("CpuDispatcher").field("report", &self.report()).finish_non_exhaustive()
    }
}
