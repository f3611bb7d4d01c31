//! Graph files and trip tables, through the command's readers.

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use minplus::formats::{self, Ids, Input, ReadError, ReadOptions};
use pyo3::prelude::*;
use pyo3::types::{PyList, PyString};

use crate::arrays::{Array, array};
use crate::edges::{Edges, numbered};
use crate::errors;
use crate::request;
use crate::scale::Scale;
use crate::watch::watch;

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Reading {
    format: Option<String>,
    profile: Option<String>,
    turns: Option<PathBuf>,
    coordinates: Option<PathBuf>,
    source: Option<String>,
    target: Option<String>,
    weight: Option<String>,
    reverse_weight: Option<String>,
    direction: Option<String>,
    directed: Option<bool>,
    unweighted: bool,
    decimals: Option<u32>,
    columns: bool,
    threads: usize,
}

#[derive(Default)]
struct Reader {
    bytes: AtomicU64,
    total: AtomicU64,
    is_cancelled: AtomicBool,
}

/// The edges, the ids and the zones.
type File<'py> = (Edges, Bound<'py, PyAny>, Array<'py, u32>);

#[pyfunction]
pub fn read(
    py: Python<'_>,
    path: PathBuf,
    reading: Reading,
    progress: Option<Py<PyAny>>,
) -> PyResult<File<'_>> {
    let mut options = ReadOptions::default();
    options.format =
        reading.format.map(|name| name.parse()).transpose().map_err(errors::of_reader)?;
    options.profile =
        reading.profile.map(|name| name.parse()).transpose().map_err(errors::of_reader)?;
    options.source_column = reading.source;
    options.target_column = reading.target;
    options.weight_column = reading.weight;
    options.reverse_weight_column = reading.reverse_weight;
    options.direction_column = reading.direction;
    options.directed = reading.directed;
    options.unweighted = reading.unweighted;
    options.decimals = reading.decimals;
    options.keep_columns = reading.columns;
    options.threads = reading.threads;
    let edges = watched(py, options, progress, |options| {
        let [turns, coordinates] =
            [reading.turns, reading.coordinates].map(|it| it.map(Input::open));
        formats::read_path(&path, options)?.with_files(turns.transpose()?, coordinates.transpose()?)
    })?;
    let (ids, zones) = (listed(py, edges.ids())?, array(py, edges.zones().iter().copied())?);
    // The zones become an option of the graph, which the user may change.
    Ok((edges.without_zones().into(), ids, zones))
}

/// The sources, the targets, the amounts in units, their scale, and the notices.
type Trips<'py> = (Array<'py, u32>, Array<'py, u32>, Array<'py, u64>, Scale, Vec<String>);

/// Without `ids`, a vertex is its own number. `columns` are the source, the target and the amount.
#[pyfunction]
pub fn read_trips<'py>(
    py: Python<'py>,
    path: PathBuf,
    ids: Option<Bound<'py, PyList>>,
    vertex_count: usize,
    columns: [Option<String>; 3],
) -> PyResult<Trips<'py>> {
    let mut options = ReadOptions::default();
    [options.source_column, options.target_column, options.weight_column] = columns;
    let ids = ids.map_or_else(|| numbered(vertex_count), |ids| request::named(&ids))?;
    let read = |options: &ReadOptions| formats::read_trips(Input::open(&path)?, &ids, options);
    let table = watched(py, options, None, read)?;
    Ok((
        array(py, table.pairs().iter().map(|pair| pair.0.0))?,
        array(py, table.pairs().iter().map(|pair| pair.1.0))?,
        array(py, table.amounts().iter().copied())?,
        Scale(table.scale()),
        table.notices().iter().map(ToString::to_string).collect(),
    ))
}

/// Reads without the GIL, with Ctrl-C and progress.
fn watched<T: Send>(
    py: Python<'_>,
    mut options: ReadOptions,
    progress: Option<Py<PyAny>>,
    read: impl FnOnce(&ReadOptions) -> Result<T, ReadError> + Send,
) -> PyResult<T> {
    let reader = Arc::new(Reader::default());
    let shared = Arc::clone(&reader);
    options.on_progress(move |progress| {
        shared.bytes.store(progress.bytes, Relaxed);
        shared.total.store(progress.total.unwrap_or(0), Relaxed);
        if shared.is_cancelled.load(Relaxed) {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    });
    let position = || (reader.bytes.load(Relaxed), reader.total.load(Relaxed));
    let cancel = || reader.is_cancelled.store(true, Relaxed);
    watch(py, progress.as_ref(), position, cancel, || read(&options))?.map_err(errors::of_reader)
}

/// An int64 array if that holds the ids, and otherwise a list.
fn listed<'py>(py: Python<'py>, ids: &Ids) -> PyResult<Bound<'py, PyAny>> {
    let vertices = 0..ids.len() as u32;
    let narrow = |vertex: u32| i64::try_from(ids.number(vertex)?).ok();
    if vertices.clone().all(|vertex| narrow(vertex).is_some()) {
        return Ok(array(py, vertices.map(|vertex| narrow(vertex).unwrap_or_default()))?.into_any());
    }
    let list = PyList::empty(py);
    for vertex in vertices {
        match ids.number(vertex) {
            Some(number) => list.append(number)?,
            // `PyString::new` would panic where memory runs out.
            None => list.append(PyString::from_bytes(py, ids.name(vertex).as_bytes())?)?,
        }
    }
    Ok(list.into_any())
}
