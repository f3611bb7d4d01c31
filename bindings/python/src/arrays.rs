//! NumPy's arrays, borrowed and made.

use minplus::formats::Scale;
use minplus_host::memory;
use minplus_host::numbers::Unit;
use numpy::{Element, IntoPyArray, PyArray1};
use pyo3::prelude::*;

use crate::errors;

pub type Array<'py, T> = Bound<'py, PyArray1<T>>;

/// Evaluates `$body` with `$values` bound to the slice of `$array`, which has one of these types.
macro_rules! with_slice {
    ($array:expr, [$($number:ty),+], $values:ident => $body:expr) => {
        $(if let Ok(array) = $array.cast::<numpy::PyArray1<$number>>() {
            let array = numpy::PyArrayMethods::try_readonly(array)?;
            let $values = array.as_slice()?;
            $body
        } else)+ {
            Err(pyo3::exceptions::PyTypeError::new_err(concat!(
                "expected an array of one of ",
                stringify!($($number),+)
            )))
        }
    };
}
pub(crate) use with_slice;

/// A vector, or `MemoryError`.
pub fn collect<T>(items: impl IntoIterator<Item = T>) -> PyResult<Vec<T>> {
    memory::collect(items).map_err(errors::of_memory)
}

/// An array, or `MemoryError`. The `numpy` crate's own constructors would panic.
pub fn array<T: Element>(
    py: Python<'_>,
    items: impl IntoIterator<Item = T>,
) -> PyResult<Array<'_, T>> {
    Ok(collect(items)?.into_pyarray(py))
}

/// Whether a cost is the number of its units.
pub fn is_whole(scale: Scale) -> bool {
    matches!(scale.into(), Unit { decimals: 0, binary: None, .. })
}
