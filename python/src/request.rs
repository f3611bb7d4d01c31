//! What Python asks for, in the library's terms.

use minplus::formats::write::Dtype;
use minplus::{Backend, Query, Solver, VertexId};
use numpy::PyReadonlyArray1;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::edges::Edges;
use crate::errors;

pub type Vertices<'py> = PyReadonlyArray1<'py, u32>;

pub fn vertices(array: &Vertices<'_>) -> Vec<VertexId> {
    array.as_array().iter().copied().map(VertexId).collect()
}

/// The package's `Request`.
#[derive(FromPyObject)]
pub struct Request<'py>(Vertices<'py>, Option<Vertices<'py>>, Option<u64>);

/// A query that owns its lists.
pub struct Asked {
    sources: Vec<VertexId>,
    targets: Option<Vec<VertexId>>,
    cutoff: Option<u64>,
}

impl From<Request<'_>> for Asked {
    fn from(Request(sources, targets, cutoff): Request<'_>) -> Self {
        Self { sources: vertices(&sources), targets: targets.as_ref().map(vertices), cutoff }
    }
}

impl Asked {
    pub fn query(&self) -> Query<'_, u64> {
        let mut query = Query::new(&self.sources);
        (query.targets, query.cutoff) = (self.targets.as_deref(), self.cutoff);
        query
    }
}

/// The package's `Settings`: the back end, threads, verify, reverse and zones.
#[derive(FromPyObject)]
pub struct Settings(String, usize, bool, bool, Vec<u32>);

impl Settings {
    pub fn build(self, edges: &Edges) -> PyResult<Solver> {
        let Self(backend, threads, verify, reverse, zones) = self;
        Solver::builder()
            .backend(self::backend(&backend)?)
            .threads(threads)
            .verify(verify)
            .reverse(reverse)
            .zones(zones)
            .vertex_count(edges.vertex_count)
            .undirected(edges.undirected)
            .build(edges.iter())
            .map_err(errors::of_solver)
    }
}

pub fn backend(name: &str) -> PyResult<Backend> {
    one_of(Backend::ALL, Backend::name, "backend", name)
}

pub fn dtype(name: &str) -> PyResult<Dtype> {
    one_of(Dtype::ALL, Dtype::name, "dtype", name)
}

fn one_of<T: Copy>(
    all: &[T],
    name_of: fn(T) -> &'static str,
    what: &str,
    name: &str,
) -> PyResult<T> {
    all.iter().copied().find(|&choice| name_of(choice) == name).ok_or_else(|| {
        let names = Vec::from_iter(all.iter().copied().map(name_of)).join(", ");
        PyValueError::new_err(format!("{what} must be one of {names}, not {name:?}"))
    })
}
