//! The engine behind the HAL's trait, for a graph that it is given once.

use std::fmt;

use minplus_core::{AnyGraph, Cost};
use minplus_hal::{Dispatcher, Outcome, Query, SharedSink, Sink};
use minplus_hierarchy::{Index, Team};
use minplus_host::handover::{Halt, OneAtATime};
use minplus_host::simd::Instructions;

use crate::error::no_room;
use crate::platform::{self, Waiting};
use crate::{Engine, Error, Gpu, Options, Site, Subject, Work};

/// A [`Dispatcher`] on a GPU, for every cost type.
///
/// Up to 256 sources share each dispatch, and work follows only the vertices whose costs fell,
/// the nearest first. With [`Options::prepare`] it sweeps a hierarchy instead. It computes in 32
/// bits until a 64-bit query has a cost that needs more. Rows come in order, unless a shared sink
/// allows otherwise.
pub struct WgpuDispatcher(Engine);

impl WgpuDispatcher {
    /// Uploads `graph`, which is not needed afterwards.
    ///
    /// # Errors
    /// [`Error::TooLarge`] if a cost for each vertex does not fit a binding, or the device's own.
    pub fn new<'g>(gpu: &Gpu, graph: impl Into<AnyGraph<'g>>) -> Result<Self, Error> {
        Self::with_options(gpu, graph, Options::default())
    }

    /// As [`new`](Self::new), keeping to `options`.
    ///
    /// # Errors
    /// As [`new`](Self::new).
    pub fn with_options<'g>(
        gpu: &Gpu,
        graph: impl Into<AnyGraph<'g>>,
        options: Options,
    ) -> Result<Self, Error> {
        platform::block_on(Self::upload(gpu, graph.into(), options, Waiting::Blocking))
    }

    /// As [`with_options`](Self::with_options), without blocking.
    ///
    /// # Errors
    /// As [`new`](Self::new).
    pub async fn with_options_async<'g>(
        gpu: &Gpu,
        graph: impl Into<AnyGraph<'g>>,
        options: Options,
    ) -> Result<Self, Error> {
        Self::upload(gpu, graph.into(), options, Waiting::Async).await
    }

    async fn upload(
        gpu: &Gpu,
        graph: AnyGraph<'_>,
        options: Options,
        waiting: Waiting,
    ) -> Result<Self, Error> {
        let (mut engine, index) = (Engine::new(Site::new(gpu, options)?, graph)?, Index::default());
        if options.prepares {
            let (threads, instructions) = (options.thread_count(), Instructions::best());
            let team = Team { threads, instructions, is_cancelled: &|| false };
            if let Err(Halt::OutOfMemory(lack)) = index.order_and_customize(graph.into(), team) {
                return Err(no_room(lack));
            }
        }
        for is_nearest in [false, true] {
            let subject = Subject { graph, hierarchy: index.as_customized() };
            engine.upload(subject, is_nearest, waiting).await?;
        }
        Ok(Self(engine))
    }

    /// As [`Dispatcher::dispatch`], without blocking, on any executor or in a browser. The sink is
    /// called by whoever polls the future. If that is dropped, the next query works.
    ///
    /// # Errors
    /// As [`Dispatcher::dispatch`].
    pub async fn dispatch_async<C: Cost>(
        &mut self,
        query: &Query<'_, C>,
        sink: &mut dyn Sink<C>,
    ) -> Result<Outcome, Error> {
        self.0.answer_async(query, &OneAtATime::new(sink)).await
    }

    /// What has been asked of the device so far.
    pub fn work(&self) -> Work {
        self.0.report().work
    }
}

impl<C: Cost> Dispatcher<C> for WgpuDispatcher {
    type Error = Error;

    fn vertex_count(&self) -> usize {
        self.0.vertex_count()
    }

    fn dispatch(&mut self, query: &Query<'_, C>, sink: &mut dyn Sink<C>) -> Result<Outcome, Error> {
        self.0.answer(query, &OneAtATime::new(sink), false)
    }

    fn dispatch_shared(
        &mut self,
        query: &Query<'_, C>,
        sink: &dyn SharedSink<C>,
    ) -> Result<Outcome, Error> {
        self.0.answer(query, sink, true)
    }
}

impl fmt::Debug for WgpuDispatcher {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("WgpuDispatcher").field("gpu", self.0.site().gpu()).finish_non_exhaustive()
    }
}
