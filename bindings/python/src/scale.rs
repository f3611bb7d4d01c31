//! The library's `Scale`.

use minplus::formats;
use minplus_host::numbers::Unit;
use numpy::PyReadonlyArray1;
use pyo3::prelude::*;

use crate::arrays::{Array, array};
use crate::errors;

#[pyclass(frozen, module = "minplus._native")]
pub struct Scale(pub formats::Scale);

#[pymethods]
impl Scale {
    /// From what the getters `unit` and `precision` give.
    #[new]
    fn new(unit: (Option<u32>, f64), precision: (bool, bool)) -> PyResult<Self> {
        let ((decimals, value), (is_rounded, is_approximate)) = (unit, precision);
        let binary = decimals.is_none().then_some(value);
        let unit = Unit { decimals: decimals.unwrap_or(0), binary, is_rounded, is_approximate };
        unit.try_into().map(Self).map_err(errors::of_reader)
    }

    /// The unit's decimal places, if it is a power of ten, and its value.
    #[getter]
    fn unit(&self) -> (Option<u32>, f64) {
        let Unit { decimals, binary, .. } = self.0.into();
        (binary.is_none().then_some(decimals), self.0.to_f64(1))
    }

    /// Whether the numbers were rounded, and whether they are approximate.
    #[getter]
    fn precision(&self) -> (bool, bool) {
        let Unit { is_rounded, is_approximate, .. } = self.0.into();
        (is_rounded, is_approximate)
    }

    #[getter]
    fn rounding(&self) -> f64 {
        self.0.rounding()
    }

    /// The float nearest to each number of units.
    fn floats<'py>(&self, units: PyReadonlyArray1<'py, u64>) -> PyResult<Array<'py, f64>> {
        array(units.py(), units.as_slice()?.iter().map(|&units| self.0.to_f64(units)))
    }

    /// The most units that are within `cutoff`.
    fn within(&self, cutoff: f64) -> u64 {
        self.0.within(cutoff)
    }
}
