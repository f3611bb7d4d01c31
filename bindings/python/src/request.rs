//! What Python asks for, in the library's terms.

use minplus::formats::Ids;
use minplus::formats::write::Dtype;
use minplus::{Backend, Query, Solver, SolverBuilder, VertexId};
use minplus_host::memory;
use numpy::{PyArray1, PyArrayMethods, PyUntypedArrayMethods};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use pyo3::types::{PyList, PyTuple};

use crate::arrays::collect;
use crate::errors;

// `FromPyObject` is not derived here, as that would turn a `MemoryError` into a `TypeError`.

/// A uint32 array, copied.
pub struct Vertices(pub Vec<VertexId>);

impl FromPyObject<'_, '_> for Vertices {
    type Error = PyErr;

    fn extract(array: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let mut array = array.cast::<PyArray1<u32>>()?.to_owned();
        // One that Dask has sent lies in a network buffer, and may not be aligned.
        if !(array.is_aligned() && array.is_contiguous()) {
            array = array.cast_array(false)?;
        }
        collect(array.try_readonly()?.as_slice()?.iter().copied().map(VertexId)).map(Self)
    }
}

/// The package's `Request`: the sources, the targets and the cutoff.
pub struct Request(Vertices, Option<Vertices>, Option<u64>);

impl FromPyObject<'_, '_> for Request {
    type Error = PyErr;

    fn extract(tuple: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let (sources, targets, cutoff) = tuple.extract()?;
        Ok(Self(sources, targets, cutoff))
    }
}

impl Request {
    pub fn query(&self) -> Query<'_, u64> {
        let Self(sources, targets, cutoff) = self;
        let mut query = Query::new(&sources.0);
        query.targets = targets.as_ref().map(|targets| targets.0.as_slice());
        query.cutoff = *cutoff;
        query
    }
}

/// The package's `Settings`: the back end, threads, verify, reverse and zones.
pub struct Settings(pub SolverBuilder);

impl<'py> FromPyObject<'_, 'py> for Settings {
    type Error = PyErr;

    fn extract(tuple: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        let (name, threads, verify, reverse, listed): (String, _, _, _, Bound<'py, PyTuple>) =
            tuple.extract()?;
        let mut zones: Vec<u32> = memory::with_capacity(listed.len()).map_err(errors::of_memory)?;
        for zone in listed {
            zones.push(zone.extract()?);
        }
        let builder = Solver::builder().backend(backend(&name)?);
        Ok(Self(builder.threads(threads).verify(verify).reverse(reverse).zones(zones)))
    }
}

/// The ids that a list of strings spells.
pub fn named(ids: &Bound<'_, PyList>) -> PyResult<Ids> {
    let mut names = memory::with_capacity(ids.len()).map_err(errors::of_memory)?;
    for id in ids {
        names.push(id.extract::<PyBackedStr>()?);
    }
    ids.py().detach(|| Ids::from_names(&names)).map_err(errors::of_reader)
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
