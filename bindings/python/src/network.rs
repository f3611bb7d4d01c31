//! The library's `Network`. The package gives each running query a clone of its own.

use std::path::PathBuf;
use std::sync::Arc;

use minplus::formats::{Coordinates, EdgeList, Number, Snap};
use minplus::{Backend, Cost, EdgeId, NetworkError, Reach, VertexId};
use minplus_host::memory;
use numpy::{IntoPyArray, PyReadonlyArray1, PyReadwriteArray1};
use pyo3::exceptions::{PyOverflowError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyList};

use crate::arrays::{Array, array, collect, with_slice};
use crate::columns::Column;
use crate::edges::Edges;
use crate::errors;
use crate::paths::{Paths, Steps, steps};
use crate::request::{self, Request, Settings, Vertices};
use crate::rows::{self, Encoding, Failure};
use crate::scale::Scale;
use crate::watch::watch;

/// Searches over fewer vertices and edges than this end within milliseconds. Starting a thread so
/// that they could be interrupted would be a good part of their time.
const BRIEF: usize = 1 << 20;
/// So do this many routes on a hierarchy, however large the graph.
const BRIEF_ROUTES: usize = 256;
/// The method in the timings of routes that had a hierarchy.
const ON_A_HIERARCHY: &str = "labels";

pub type Bytes<'py> = PyReadwriteArray1<'py, u8>;
/// For each source: how many targets it reaches, the high and low halves of their total, and the
/// largest of their costs.
type Summaries<'py> = (Array<'py, i64>, Array<'py, u64>, Array<'py, u64>, Array<'py, u64>);
/// Each point's vertex and distance, and what the user should be told.
type Snaps<'py> = (Array<'py, u32>, Array<'py, f64>, Vec<String>);

#[pyclass(module = "minplus._native")]
pub struct Network {
    pub network: minplus::Network,
    edges: Edges,
    pub namer: Namer,
}

/// The Python function that says what an error calls a vertex.
#[derive(Clone)]
pub struct Namer(Arc<Py<PyAny>>);

impl Namer {
    pub fn name(&self, vertex: VertexId) -> String {
        let name = Python::try_attach(|py| self.0.call1(py, (vertex.0,)).ok()?.extract(py).ok());
        name.flatten().unwrap_or_else(|| format!("vertex {vertex}"))
    }
}

#[pymethods]
impl Network {
    #[new]
    fn new(edges: &Bound<'_, Edges>, settings: Settings, name: Py<PyAny>) -> PyResult<Self> {
        let (py, edges, builder) = (edges.py(), edges.get().clone(), settings.0);
        let network = py.detach(|| minplus::Network::new(edges.list.clone(), builder));
        let (network, namer) = (network.map_err(errors::of_network)?, Namer(name.into()));
        let in_errors = namer.clone();
        let network = network.name_vertices(move |vertex| in_errors.name(vertex));
        Ok(Self { network, edges, namer })
    }

    fn clone(&self) -> Self {
        Self { network: self.network.clone(), edges: self.edges.clone(), namer: self.namer.clone() }
    }

    #[getter]
    fn edges(&self) -> Edges {
        self.edges.clone()
    }

    #[getter]
    fn scale(&self) -> Scale {
        Scale(self.network.scale())
    }

    /// With `each_way`, the second half of `weights` is for the ways back.
    fn with_weights(&self, weights: &Bound<'_, PyAny>, each_way: bool) -> PyResult<Self> {
        let py = weights.py();
        with_slice!(weights, [f64, i32, i64, u64], weights => {
            py.detach(|| self.weighed(weights, each_way)).map_err(errors::of_network)
        })
    }

    fn without(&self, positions: PyReadonlyArray1<'_, u32>) -> PyResult<Self> {
        let closed = collect(positions.as_slice()?.iter().copied().map(EdgeId))?;
        let derive = || {
            let edges = Edges { list: self.edges.list.clone().without(&closed)?, ..self.edges() };
            Ok(Self { edges, network: self.network.without(&closed)?, namer: self.namer.clone() })
        };
        positions.py().detach(derive).map_err(errors::of_network)
    }

    /// Writes an image of the network as it is prepared. Without `ids`, a vertex is its own number.
    fn save(
        &self,
        py: Python<'_>,
        path: PathBuf,
        ids: Option<Bound<'_, PyList>>,
        columns: Vec<PyRef<'_, Column>>,
    ) -> PyResult<()> {
        let columns = Column::unwrapped(&columns);
        let ids = ids.map(|ids| request::named(&ids)).transpose()?;
        let save = || {
            let mut edges = self.network.edges()?.with_columns(columns)?;
            // A file's own ids stay, as whole numbers take less room than their text.
            if let Some(ids) = ids.filter(|ids| !ids.iter().eq(edges.ids().iter())) {
                edges = edges.with_ids(ids)?;
            }
            Ok(edges.save(path)?)
        };
        py.detach(save).map_err(errors::of_network)
    }

    /// `points` has a longitude and a latitude for each.
    fn snap<'py>(&self, points: PyReadonlyArray1<'py, f64>) -> PyResult<Snaps<'py>> {
        let is_geographic = self.places()?.is_geographic();
        let (py, points) = (points.py(), points.as_slice()?.as_chunks().0);
        let snaps = py.detach(|| self.network.snap(points)).map_err(errors::of_network)?;
        Ok((
            array(py, snaps.iter().map(|snap| snap.vertex.0))?,
            array(py, snaps.iter().map(|snap| snap.distance))?,
            Snap::doubts(&snaps, |at| format!("point {at} ({})", snaps[at].spell(is_geographic))),
        ))
    }

    /// An x and a y for each vertex, which are NaN if it has no place.
    fn coordinates<'py>(&self, py: Python<'py>) -> PyResult<Option<Array<'py, f64>>> {
        let Some(places) = self.network.coordinates() else { return Ok(None) };
        let place = |vertex: u32| places.get(vertex).unwrap_or([f64::NAN; 2]);
        array(py, (0..self.network.ids().len() as u32).flat_map(place)).map(Some)
    }

    /// An x and a y for each point of the path that has these vertices and edges.
    fn line<'py>(
        &self,
        py: Python<'py>,
        vertices: Vec<u32>,
        edges: Vec<u32>,
    ) -> PyResult<Array<'py, f64>> {
        let (vertices, edges) = (vertices.into_iter().map(VertexId), edges.into_iter().map(EdgeId));
        let mut line = Vec::new();
        let traced = self.network.spelling().trace(self.places()?, vertices, edges, &mut line);
        traced.map_err(|error| PyValueError::new_err(error.to_string()))?;
        array(py, line.into_iter().flatten())
    }

    fn prepare(&mut self, py: Python<'_>) -> PyResult<()> {
        // It may take as long as any number of searches.
        self.run(py, usize::MAX, None, |network, _| Ok(network.prepare()?))
    }

    fn costs(
        &mut self,
        request: Request,
        dtype: &str,
        mut costs: Bytes<'_>,
        progress: Option<Py<PyAny>>,
    ) -> PyResult<()> {
        let (py, encoding) = (costs.py(), self.encoding(dtype)?);
        let (query, costs) = (request.query(), costs.as_slice_mut()?);
        self.run(py, query.row_count(), progress, |network, _| {
            rows::dense(network, &query, encoding, costs, None)
        })
    }

    /// Full float64 rows as SciPy has them, on a graph that has no zones and is not reversed.
    fn trees(
        &mut self,
        request: Request,
        nearest: bool,
        mut costs: Bytes<'_>,
        mut predecessors: Option<PyReadwriteArray1<'_, u32>>,
    ) -> PyResult<()> {
        let (py, encoding) = (costs.py(), self.encoding("float64")?);
        let (mut query, costs) = (request.query(), costs.as_slice_mut()?);
        query.nearest = nearest;
        let predecessors = predecessors.as_mut().map(|array| array.as_slice_mut()).transpose()?;
        self.run(py, query.row_count(), None, |network, edges| {
            rows::dense(network, &query, encoding, costs, predecessors.map(|out| (edges, out)))
        })
    }

    /// The offsets, columns and costs of a CSR matrix.
    fn within<'py>(
        &mut self,
        py: Python<'py>,
        request: Request,
        dtype: &str,
        progress: Option<Py<PyAny>>,
    ) -> PyResult<(Array<'py, i64>, Array<'py, u32>, Array<'py, u8>)> {
        let encoding = self.encoding(dtype)?;
        let query = request.query();
        let rows::Sparse { offsets, columns, costs } =
            self.run(py, query.row_count(), progress, |network, _| {
                rows::sparse(network, &query, encoding)
            })?;
        Ok((offsets.into_pyarray(py), columns.into_pyarray(py), costs.into_pyarray(py)))
    }

    fn pairs(
        &mut self,
        ends: (Vertices, Vertices),
        cutoff: Option<u64>,
        dtype: &str,
        mut costs: Bytes<'_>,
        progress: Option<Py<PyAny>>,
    ) -> PyResult<()> {
        let pairs = collect(ends.0.0.into_iter().zip(ends.1.0))?;
        let (py, encoding, costs) = (costs.py(), self.encoding(dtype)?, costs.as_slice_mut()?);
        self.run(py, pairs.len(), progress, |network, _| {
            let found = network.solve(|solver| solver.pairs(&pairs, cutoff))?;
            let words = memory::collect(found.into_iter().map(word))?;
            encoding.encode(&words, costs, |at| (Some(pairs[at].0), pairs[at].1))
        })
    }

    /// Fills `costs`, and returns each target's nearest source, or its `k` nearest. -1 is none.
    fn nearest<'py>(
        &mut self,
        request: Request,
        k: Option<usize>,
        dtype: &str,
        mut costs: Bytes<'py>,
        progress: Option<Py<PyAny>>,
    ) -> PyResult<Array<'py, i64>> {
        let (py, encoding) = (costs.py(), self.encoding(dtype)?);
        let (query, costs) = (request.query(), costs.as_slice_mut()?);
        let found = self.run(py, k.unwrap_or(1), progress, |network, _| {
            let found = network.solve(|solver| match k {
                Some(k) => solver.k_nearest(&query, k),
                None => solver.nearest(&query),
            })?;
            let words = memory::collect(found.iter().map(|nearest| word(nearest.cost)))?;
            encoding.encode(&words, costs, |at| (found[at].source, found[at].target))?;
            Ok(found)
        })?;
        array(py, found.iter().map(|nearest| nearest.source.map_or(-1, |source| source.0.into())))
    }

    /// The bytes of one pair's cost.
    fn cost<'py>(
        &mut self,
        py: Python<'py>,
        pair: (u32, u32),
        cutoff: Option<u64>,
        dtype: &str,
    ) -> PyResult<Bound<'py, PyBytes>> {
        let (encoding, pair) = (self.encoding(dtype)?, (VertexId(pair.0), VertexId(pair.1)));
        let cost = &mut [0; size_of::<u64>()][..encoding.dtype.size()];
        self.run(py, self.searches_for(1), None, |network, _| {
            let found = network.solve(|solver| solver.pairs(&[pair], cutoff))?;
            encoding.encode(&[word(found[0])], cost, |_| (Some(pair.0), pair.1))
        })?;
        Ok(PyBytes::new(py, cost))
    }

    fn path<'py>(
        &mut self,
        py: Python<'py>,
        source: u32,
        target: u32,
    ) -> PyResult<Option<Steps<'py>>> {
        let path = self.run(py, self.searches_for(1), None, |network, _| {
            Ok(network.solve(|solver| solver.path(source, target))?)
        })?;
        path.map(|path| steps(py, &path, self.network.scale())).transpose()
    }

    /// Fills `costs` too.
    fn paths(
        &mut self,
        ends: (Vertices, Vertices),
        dtype: &str,
        mut costs: Bytes<'_>,
        progress: Option<Py<PyAny>>,
    ) -> PyResult<Paths> {
        let pairs = collect(ends.0.0.into_iter().zip(ends.1.0))?;
        let (py, encoding, costs) = (costs.py(), self.encoding(dtype)?, costs.as_slice_mut()?);
        self.run(py, self.searches_for(pairs.len()), progress, |network, _| {
            let paths = network.solve(|solver| solver.paths(&pairs))?;
            let words = (0..pairs.len()).map(|at| paths.cost(at).unwrap_or(u64::UNREACHABLE));
            let words = memory::collect(words)?;
            encoding.encode(&words, costs, |at| (Some(pairs[at].0), pairs[at].1))?;
            Ok(Paths { paths, scale: encoding.scale })
        })
    }

    fn summaries<'py>(
        &mut self,
        py: Python<'py>,
        request: Request,
        progress: Option<Py<PyAny>>,
    ) -> PyResult<Summaries<'py>> {
        let query = request.query();
        let rows = self.run(py, query.row_count(), progress, |network, _| {
            Ok(network.solve(|solver| solver.summaries(&query))?)
        })?;
        Ok((
            array(py, rows.iter().map(|row| row.reached as i64))?,
            array(py, rows.iter().map(|row| (row.total >> u64::BITS) as u64))?,
            array(py, rows.iter().map(|row| row.total as u64))?,
            array(py, rows.iter().map(|row| row.farthest))?,
        ))
    }

    fn verify(
        &mut self,
        request: Request,
        costs: &Bound<'_, PyAny>,
        tolerance: f64,
    ) -> PyResult<()> {
        let (py, query) = (costs.py(), request.query());
        with_slice!(costs, [f64, i64, u64], costs => {
            self.run(py, query.row_count(), None, |network, _| {
                Ok(network.verify_matrix(&query, costs, tolerance)?)
            })
        })
    }
}

impl Network {
    fn places(&self) -> PyResult<&Coordinates> {
        let lack = "the graph has no coordinates; read a map, or give from_file coordinates=";
        self.network.coordinates().ok_or_else(|| PyValueError::new_err(lack))
    }

    fn weighed<W: Number>(&self, weights: &[W], each_way: bool) -> Result<Self, NetworkError> {
        let (edges, namer) = (self.edges.list.clone(), self.namer.clone());
        let (edges, network) = if each_way {
            let (forward, back) = weights.split_at(weights.len() / 2);
            let edges = edges.with_weights_each_way(forward, back)?;
            (edges, self.network.with_weights_each_way(forward, back)?)
        } else {
            (edges.with_weights(weights)?, self.network.with_weights(weights)?)
        };
        Ok(Self { network, edges: Edges::weighing(edges, weights)?, namer })
    }

    /// About how many searches so many routes are worth, to judge by the last ones.
    fn searches_for(&self, routes: usize) -> usize {
        let are_brief = routes <= BRIEF_ROUTES && self.network.timings().method == ON_A_HIERARCHY;
        if are_brief { 0 } else { routes }
    }

    pub fn encoding(&self, dtype: &str) -> PyResult<Encoding> {
        Ok(Encoding { scale: self.network.scale(), dtype: request::dtype(dtype)? })
    }

    /// Does `work`, of about so many searches, without the GIL.
    pub fn run<T: Send>(
        &mut self,
        py: Python<'_>,
        searches: usize,
        progress: Option<Py<PyAny>>,
        work: impl FnOnce(&mut minplus::Network, &EdgeList) -> Result<T, Failure> + Send,
    ) -> PyResult<T> {
        let (network, edges) = (&mut self.network, &self.edges.list);
        let size = searches.saturating_mul(edges.ids().len() + edges.len());
        let is_brief = searches == 0 || network.timings().backend == Backend::Cpu && size < BRIEF;
        // A new one, since the last may have been cancelled after its query had ended.
        let monitor = network.monitor();
        let result = if is_brief && progress.is_none() {
            py.detach(|| work(network, edges))
        } else {
            let position = || (monitor.done() as u64, monitor.total() as u64);
            watch(py, progress.as_ref(), position, || monitor.cancel(), || work(network, edges))?
        };
        result.map_err(|failure| self.exception(failure))
    }

    fn exception(&self, failure: Failure) -> PyErr {
        match failure {
            Failure::Network(error) => errors::of_network(error),
            Failure::Memory(shortage) => errors::of_memory(shortage),
            Failure::Misfit { sum_of, source, target, cost, encoding } => {
                PyOverflowError::new_err(format!(
                    "the {} from {} to {} is {}, which {} cannot hold; ask for another dtype",
                    sum_of.map_or("cost".into(), |name| format!("sum of {name}")),
                    source.map_or("the nearest source".into(), |source| self.namer.name(source)),
                    self.namer.name(target),
                    encoding.scale.format(cost),
                    encoding.dtype,
                ))
            }
        }
    }
}

fn word(cost: Reach<u64>) -> u64 {
    cost.exact().unwrap_or(u64::UNREACHABLE)
}
