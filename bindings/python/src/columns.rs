//! The library's `Column`: a file's other column, or a program's values to sum along paths.

use minplus::formats::{self, Attributes};
use numpy::PyReadonlyArray1;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::arrays::{Array, array, with_slice};
use crate::errors;
use crate::scale::Scale;

#[pyclass(frozen, module = "minplus._native")]
pub struct Column(pub formats::Column);

/// Its name, and its position in the file from 1.
type Heading = (Option<String>, Option<usize>);

#[pymethods]
impl Column {
    /// Also gives what the user should be told of the scaling.
    #[staticmethod]
    fn of(values: &Bound<'_, PyAny>, vertex_count: usize) -> PyResult<(Self, Option<String>)> {
        let py = values.py();
        let (column, notice) = with_slice!(values, [f64, i32, i64, u64], values => {
            py.detach(|| formats::Column::new(values, vertex_count)).map_err(errors::of_reader)
        })?;
        Ok((Self(column), notice.map(|notice| notice.to_string())))
    }

    /// The column that gave these `arrays`.
    #[staticmethod]
    fn restore(
        heading: Heading,
        units: PyReadonlyArray1<'_, u64>,
        is_finite: PyReadonlyArray1<'_, bool>,
        scale: &Scale,
    ) -> PyResult<Self> {
        let (units, is_finite) = (units.as_slice()?, is_finite.as_slice()?);
        if units.len() != is_finite.len() {
            return Err(PyValueError::new_err("a column's arrays differ in length"));
        }
        let units = units.iter().zip(is_finite).map(|(&units, is)| is.then_some(units));
        formats::Column::of_parts(heading, units, scale.0).map(Self).map_err(errors::of_reader)
    }

    /// The position of the one among `columns` that a user means by `name`, in a file of `format`.
    #[staticmethod]
    fn find(columns: Vec<PyRef<'_, Self>>, format: &str, name: &str) -> PyResult<usize> {
        let format = format.parse().map_err(errors::of_reader)?;
        let all = Attributes::of_columns(format, Self::unwrapped(&columns));
        let found = all.column(name).map_err(errors::of_reader)?.and_then(|it| it.position());
        let at = columns.iter().position(|column| column.0.position() == found);
        at.ok_or_else(|| PyValueError::new_err(format!("there is no column {name:?}")))
    }

    /// Each edge's units, and whether its number is finite.
    fn arrays<'py>(&self, py: Python<'py>) -> PyResult<(Array<'py, u64>, Array<'py, bool>)> {
        let units = array(py, self.0.iter().map(Option::unwrap_or_default))?;
        Ok((units, array(py, self.0.iter().map(|units| units.is_some()))?))
    }

    #[getter]
    fn heading(&self) -> Heading {
        (self.0.name().map(str::to_owned), self.0.position())
    }

    #[getter]
    fn scale(&self) -> Scale {
        Scale(self.0.scale())
    }
}

impl Column {
    pub fn unwrapped(columns: &[PyRef<'_, Self>]) -> Vec<formats::Column> {
        columns.iter().map(|column| column.0.clone()).collect()
    }
}
