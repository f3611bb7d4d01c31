//! A matrix of costs, written a row at a time into an array of JavaScript's.

use std::ops::ControlFlow;
use std::sync::Mutex;

use js_sys::{Array, Float64Array, Function, Promise};
use minplus::formats::Scale;
use minplus::{Block, Query, SharedSink, VertexId};
use minplus_host::threads::lock;
use wasm_bindgen::prelude::*;

use crate::network::{Network, array, encode};

#[wasm_bindgen]
impl Network {
    /// Fills `costs`, which has the right length. No list of ids means every vertex. `progress` is
    /// told the rows that are done, and what it throws ends the query.
    pub fn matrix(
        &self,
        sources: Option<Array>,
        targets: Option<Array>,
        cutoff: Option<f64>,
        costs: Float64Array,
        progress: Function,
    ) -> Result<Promise, JsError> {
        let every_vertex = || array((0..self.vertex_count() as u32).map(VertexId));
        let sources = sources.map_or_else(every_vertex, |ids| self.vertices(&ids))?;
        let targets = targets.map(|ids| self.vertices(&ids)).transpose()?;
        // With a clone, this network can be asked again, or freed, while the GPU works.
        let (mut network, scale) = (self.network.clone(), self.network.scale());
        let mut solver = network.solve(|solver| Ok(solver.clone()))?;
        let columns = targets.as_ref().map_or(self.vertex_count(), Vec::len);
        let row = array((0..columns).map(|_| 0.0))?;
        let state = Mutex::new(State { row, done: 0, thrown: None });
        let filler = Filler { costs, scale, progress, state };

        Ok(wasm_bindgen_futures::future_to_promise(async move {
            let mut query = Query::new(&sources);
            (query.targets, query.cutoff) = (targets.as_deref(), cutoff.map(|it| scale.within(it)));
            let outcome = solver.stream_async(&query, &filler).await;
            // This calls the vertices in an error by their ids.
            network.solve(|_| outcome).map_err(JsError::from)?;
            lock(&filler.state).thrown.take().map_or(Ok(JsValue::UNDEFINED), Err)
        }))
    }
}

struct Filler {
    costs: Float64Array,
    scale: Scale,
    progress: Function,
    state: Mutex<State>,
}

struct State {
    row: Vec<f64>,
    done: usize,
    thrown: Option<JsValue>,
}

impl Filler {
    fn fill(&self, block: &mut dyn Block<u64>, state: &mut State) -> Result<(), JsValue> {
        for at in 0..block.row_count() {
            let (row, start) = (&mut state.row, block.index(at));
            encode(block.row(at).words(), self.scale, row)?;
            let start = (start * row.len()) as u32;
            self.costs.subarray(start, start + row.len() as u32).copy_from(row);
        }
        state.done += block.row_count();
        self.progress.call1(&JsValue::NULL, &state.done.into()).map(drop)
    }
}

impl SharedSink<u64> for Filler {
    fn accept(&self, block: &mut dyn Block<u64>) -> ControlFlow<()> {
        let state = &mut *lock(&self.state);
        state.thrown = self.fill(block, state).err();
        if state.thrown.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}
