//! The command's Zarr store, with a solver of its own to fill it.

use std::path::PathBuf;

use minplus::formats::write;
use minplus::{Network, NetworkError};
use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::edges::numbered;
use crate::errors;
use crate::request::{self, Request, named};
use crate::watch::watch;

#[pyclass(module = "minplus._native")]
pub struct Store {
    network: Network,
    store: write::Store,
}

#[pymethods]
impl Store {
    /// `graph` gives the solver. Without `ids`, a vertex is its own number. Unless `create` is set,
    /// the store must be there.
    #[new]
    fn new(
        mut graph: PyRefMut<'_, crate::network::Network>,
        ids: Option<Bound<'_, PyList>>,
        path: PathBuf,
        request: Request,
        dtype: &str,
        create: bool,
    ) -> PyResult<Self> {
        let (py, graph, dtype) = (graph.py(), &mut graph.network, request::dtype(dtype)?);
        let ids = ids.map_or_else(|| numbered(graph.ids().len()), |ids| named(&ids))?;
        let mut network = graph
            .solve(|solver| Ok(solver.clone()))
            .and_then(|solver| Network::from_solver(solver, ids, graph.scale()))
            .map_err(errors::of_network)?;
        let store = run(py, &mut network, |network| {
            if create {
                network.create_store(path, &request.query(), dtype)
            } else {
                network.open_store(path, &request.query(), dtype)
            }
        })?;
        Ok(Self { network, store })
    }

    fn rows_per_block(&self) -> usize {
        self.store.block_rows(0).len().max(1)
    }

    /// The blocks that are missing or damaged, and what to tell the user of any damage.
    fn survey(&self, py: Python<'_>) -> PyResult<(Vec<usize>, Option<String>)> {
        let survey = py.detach(|| self.store.survey());
        let survey = survey.map_err(|error| errors::of_network(error.into()))?;
        Ok((survey.missing_blocks, survey.notice))
    }

    /// Writes the blocks, and returns their number of rows.
    fn fill(&mut self, py: Python<'_>, blocks: Vec<usize>) -> PyResult<usize> {
        run(py, &mut self.network, |network| network.fill(&self.store, &blocks))?;
        Ok(blocks.iter().map(|&block| self.store.block_rows(block).len()).sum())
    }
}

fn run<T: Send>(
    py: Python<'_>,
    network: &mut Network,
    work: impl FnOnce(&mut Network) -> Result<T, NetworkError> + Send,
) -> PyResult<T> {
    let monitor = network.monitor();
    watch(py, None, || (0, 0), || monitor.cancel(), || work(network))?.map_err(errors::of_network)
}
