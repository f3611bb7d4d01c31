//! `minplus._native`: what the Python package in `../minplus` needs of the library.
//!
//! Vertices are numbers here. The package maps its users' ids, and allocates the arrays.

mod along;
mod arrays;
mod columns;
mod edges;
mod errors;
mod network;
mod paths;
mod read;
mod request;
mod rows;
mod scale;
mod store;
mod watch;

use minplus::Backend;
use minplus::formats::write::Dtype;
use minplus_host::memory;
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;

/// What a back end would run on here, or `None` if it cannot run.
#[pyfunction]
fn describe(py: Python<'_>, backend: &str) -> PyResult<Option<String>> {
    let backend = request::backend(backend)?;
    Ok(py.detach(|| backend.describe().ok()))
}

/// Raises `MemoryError` unless `bytes` more would fit.
#[pyfunction]
fn check_memory(what: &str, bytes: u128) -> PyResult<()> {
    memory::check(bytes).map_err(|shortage| PyMemoryError::new_err(format!("{what} {shortage}")))
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add("BACKENDS", Vec::from_iter(Backend::ALL.iter().map(|backend| backend.name())))?;
    module.add("DTYPES", Vec::from_iter(Dtype::ALL.iter().map(|dtype| dtype.name())))?;
    module.add("OPEN", edges::OPEN)?;
    module.add("BACK_OPEN", edges::BACK_OPEN)?;
    module.add_class::<columns::Column>()?;
    module.add_class::<edges::Edges>()?;
    module.add_class::<network::Network>()?;
    module.add_class::<paths::Paths>()?;
    module.add_class::<scale::Scale>()?;
    module.add_class::<store::Store>()?;
    module.add_function(wrap_pyfunction!(describe, module)?)?;
    module.add_function(wrap_pyfunction!(check_memory, module)?)?;
    module.add_function(wrap_pyfunction!(along::trees, module)?)?;
    module.add_function(wrap_pyfunction!(along::skims, module)?)?;
    module.add_function(wrap_pyfunction!(along::flows, module)?)?;
    module.add_function(wrap_pyfunction!(along::betweenness, module)?)?;
    module.add_function(wrap_pyfunction!(read::read_trips, module)?)?;
    module.add_function(wrap_pyfunction!(read::read, module)?)
}
