//! The library's paths, as arrays.

use minplus::OwnedPath;
use minplus::formats::Scale;
use minplus_host::memory::{self, OutOfMemory};
use numpy::IntoPyArray;
use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;

use crate::arrays::{Array, array, is_whole};
use crate::errors;

/// A path's vertices, its edges, and the cost so far at each vertex: whole numbers, or else floats.
pub type Steps<'py> = (Array<'py, u32>, Array<'py, u32>, Bound<'py, PyAny>);

pub fn steps<'py>(py: Python<'py>, path: &OwnedPath, scale: Scale) -> PyResult<Steps<'py>> {
    let costs = std::iter::once(0).chain(path.hops().iter().map(|hop| hop.cost));
    let costs = match is_whole(scale) {
        true => array(py, costs)?.into_any(),
        false => array(py, costs.map(|cost| scale.to_f64(cost)))?.into_any(),
    };
    let vertices = array(py, path.vertices().map(|vertex| vertex.0))?;
    Ok((vertices, array(py, path.edges().map(|edge| edge.0))?, costs))
}

#[pyclass(frozen, module = "minplus._native")]
pub struct Paths {
    pub paths: minplus::Paths,
    pub scale: Scale,
}

#[pymethods]
impl Paths {
    fn path<'py>(&self, py: Python<'py>, pair: usize) -> PyResult<Option<Steps<'py>>> {
        if pair >= self.paths.len() {
            return Err(PyIndexError::new_err(format!("there is no pair {pair}")));
        }
        let path =
            self.paths.path(pair).map_err(|error| errors::of_solver(&error, error.to_string()))?;
        path.map(|path| steps(py, &path, self.scale)).transpose()
    }

    /// The edges of one path after another, and where each begins and the last ends.
    fn flat<'py>(&self, py: Python<'py>) -> PyResult<(Array<'py, u32>, Array<'py, i64>)> {
        let flatten = || {
            let each = (0..self.paths.len()).map(|pair| self.paths.edges(pair));
            let mut edges = memory::with_capacity(each.clone().map(|path| path.len()).sum())?;
            let mut offsets = memory::with_capacity(self.paths.len() + 1)?;
            offsets.push(0);
            for path in each {
                edges.extend(path.map(|edge| edge.0));
                offsets.push(edges.len() as i64);
            }
            Ok::<_, OutOfMemory>((edges, offsets))
        };
        let (edges, offsets) = py.detach(flatten).map_err(errors::of_memory)?;
        Ok((edges.into_pyarray(py), offsets.into_pyarray(py)))
    }
}
