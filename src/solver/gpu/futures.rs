//! A solver on a GPU that it is handed, and the queries that wait for one without blocking.

use minplus_host::clock::Instant;
use minplus_wgpu::Gpu;

use super::Device;
use crate::solver::collect::{Gather, empty_summaries};
use crate::solver::engine::Engine;
use crate::solver::hardware::Hardware;
use crate::solver::relay::Relay;
use crate::solver::{Backend, Matrix, OnSaturation, Solver, SolverError};
use crate::{Outcome, Query, SharedSink, Summary};

impl Solver {
    /// A solver for this graph with [`Backend::Wgpu`] on `gpu`. The two share the graph and its
    /// hierarchy, whichever of them prepares it.
    ///
    /// # Errors
    /// [`SolverError::Backend`] if the graph is too large for the device.
    pub fn on_gpu(&self, gpu: Gpu) -> Result<Self, SolverError> {
        let device = Device::new(Some(gpu));
        let hardware = Hardware { backend: Backend::Wgpu, device, ..self.hardware };
        Self::bind(self.graph.clone(), hardware, self.verifies)
    }

    /// As [`stream`](Self::stream), but with [`Backend::Wgpu`] it waits for the device without
    /// blocking, as a browser must. It needs no particular executor, and dropping it ends the query.
    ///
    /// The sink and any work on the CPU still hold up whoever polls it. That is all the work of another
    /// back end, and the making of a hierarchy unless the graph was [prepared](Self::prepare). With no
    /// hierarchy it searches from every source, however few the targets are.
    ///
    /// # Errors
    /// As [`stream`](Self::stream).
    pub async fn stream_async(
        &mut self,
        query: &Query<'_, u64>,
        sink: &dyn SharedSink<u64>,
    ) -> Result<Outcome, SolverError> {
        if self.engine.as_gpu().is_none() {
            return self.stream(query, sink);
        }
        let (started, sources) = (Instant::now(), self.begin(query)?);
        let request = self.request(query, &sources);
        let checks = self.verifies.then_some(&self.scratch);
        let relay =
            Relay::new(&request, sink, &self.graph, &self.monitor, checks, OnSaturation::Fail);
        let engine = self.engine.as_gpu().expect("it was asked before");
        let outcome = engine.run_async(self.graph.get(), &relay.asked(), &relay).await;
        self.timings.add(engine.report(), started);
        relay.conclude(outcome?)
    }

    /// [`matrix`](Self::matrix), by way of [`stream_async`](Self::stream_async).
    ///
    /// # Errors
    /// As [`matrix`](Self::matrix).
    pub async fn matrix_async(&mut self, query: &Query<'_, u64>) -> Result<Matrix, SolverError> {
        let mut matrix = self.empty_matrix(query)?;
        self.stream_async(query, &Gather::rows(&mut matrix.words, matrix.column_count)?).await?;
        Ok(matrix)
    }

    /// [`summaries`](Self::summaries), by way of [`stream_async`](Self::stream_async).
    ///
    /// # Errors
    /// As [`summaries`](Self::summaries).
    pub async fn summaries_async(
        &mut self,
        query: &Query<'_, u64>,
    ) -> Result<Vec<Summary>, SolverError> {
        let mut summaries = empty_summaries(query)?;
        self.stream_async(query, &Gather::summaries(&mut summaries)?).await?;
        Ok(summaries)
    }
}
