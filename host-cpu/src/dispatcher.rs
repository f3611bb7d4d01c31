//! The engine with its graph, behind the HAL's trait.

use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use minplus_core::{AnyGraph, Cost};
use minplus_hal::{Dispatcher, Outcome, Query, SharedSink, Sink};
use minplus_host::arcs::AnyArcs;
use minplus_host::handover::{Halt, Handover, OneAtATime};
use minplus_host::request::Request;

use crate::engine::Engine;
use crate::error::Error;
use crate::method::Report;
use crate::options::Options;

/// A [`Dispatcher`] on all cores, for every cost type.
///
/// It computes in words as narrow as the costs allow, whatever type is asked for. Its memory is
/// what it prepares, which is linear in the graph, and a batch for each thread. Its threads last
/// only as long as a query.
pub struct CpuDispatcher<'g> {
    graph: AnyArcs<'g>,
    engine: Engine,
}

// The engine's trait objects would take these away. Only a call on `&mut self` changes anything, and
// `catch_unwind` refuses such a borrow by itself.
impl UnwindSafe for CpuDispatcher<'_> {}
impl RefUnwindSafe for CpuDispatcher<'_> {}

impl<'g> CpuDispatcher<'g> {
    /// A dispatcher for `graph`. Nothing is prepared until a query gains by it.
    pub fn new(graph: impl Into<AnyGraph<'g>>) -> Self {
        Self::with_options(graph, Options::default())
    }

    /// A dispatcher for `graph` that keeps to `options`.
    pub fn with_options(graph: impl Into<AnyGraph<'g>>, options: Options) -> Self {
        let graph = AnyArcs::from(graph.into());
        Self { graph, engine: Engine::new(graph, options, Arc::default()) }
    }

    /// How the last query was answered.
    #[doc(hidden)]
    pub fn report(&self) -> Report {
        self.engine.report()
    }
}

impl<C: Cost> Dispatcher<C> for CpuDispatcher<'_> {
    type Error = Error;

    fn vertex_count(&self) -> usize {
        self.graph.starts.len()
    }

    fn dispatch(&mut self, query: &Query<'_, C>, sink: &mut dyn Sink<C>) -> Result<Outcome, Error> {
        self.dispatch_shared(query, &OneAtATime::new(sink))
    }

    fn dispatch_shared(
        &mut self,
        query: &Query<'_, C>,
        sink: &dyn SharedSink<C>,
    ) -> Result<Outcome, Error> {
        query.check(self.graph.starts.len())?;
        let request = Request::of(query, self.graph.starts.len());
        let sink =
            Handover { sink, cutoff: query.cutoff, instructions: self.engine.instructions() };
        match self.engine.answer(self.graph, &request, &sink) {
            Ok(()) => Ok(Outcome::Complete),
            Err(Halt::Cancelled) => Ok(Outcome::Cancelled),
            Err(Halt::OutOfMemory(error)) => {
                Err(Error::OutOfMemory(error.needed.try_into().unwrap_or(usize::MAX)))
            }
        }
    }
}

impl fmt::Debug for CpuDispatcher<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("CpuDispatcher").field("report", &self.report()).finish_non_exhaustive()
    }
}
