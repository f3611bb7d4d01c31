//! Trees, skims, flows and betweenness.

use std::ops::ControlFlow;
use std::sync::OnceLock;

use minplus::formats::{Amounts, Number, ReadErrorKind};
use minplus::{EdgeId, NetworkError, SkimRow, Trips, VertexId};
use minplus_host::handover::SharedRows;
use numpy::IntoPyArray;
use pyo3::exceptions::{PyOverflowError, PyValueError};
use pyo3::prelude::*;

use crate::arrays::{Array, array, collect, with_slice};
use crate::columns::Column;
use crate::errors;
use crate::network::{Bytes, Network};
use crate::request::{Request, Vertices};
use crate::rows::{self, Encoding, Failure};
use crate::scale::Scale;

/// The edge into each vertex, row after row, or `u32::MAX`.
#[pyfunction]
pub fn trees<'py>(
    py: Python<'py>,
    network: &mut Network,
    request: Request,
    progress: Option<Py<PyAny>>,
) -> PyResult<Array<'py, u32>> {
    let query = request.query();
    let trees = network.run(py, query.row_count(), progress, |network, _| {
        Ok(network.solve(|solver| solver.trees(&query))?)
    })?;
    Ok(trees.into_words().into_pyarray(py))
}

/// Fills the first of `matrices` with the costs, and the others with the sums of the columns.
#[pyfunction]
pub fn skims(
    py: Python<'_>,
    network: &mut Network,
    request: Request,
    along: Vec<(String, PyRef<'_, Column>)>,
    dtype: &str,
    mut matrices: Vec<Bytes<'_>>,
    progress: Option<Py<PyAny>>,
) -> PyResult<()> {
    if matrices.len() != 1 + along.len() {
        return Err(PyValueError::new_err("expected a matrix for the costs and for each column"));
    }
    let (query, of_costs) = (request.query(), network.encoding(dtype)?);
    let width = query.column_count(network.network.ids().len()) * of_costs.dtype.size();
    let along = Vec::from_iter(along.iter().map(|(name, column)| (name, &column.0)));
    let matrices = matrices.iter_mut().map(|matrix| matrix.as_slice_mut());
    let matrices = matrices.collect::<Result<Vec<_>, _>>()?;
    network.run(py, query.row_count(), progress, |network, _| {
        let slots = matrices.into_iter().map(|matrix| SharedRows::new(matrix, width));
        let slots = slots.collect::<Result<Vec<_>, _>>()?;
        let words = along.iter().map(|(_, column)| column.words());
        let words = words.collect::<Result<Vec<_>, _>>().map_err(NetworkError::from)?;
        let write = |row: SkimRow<'_>| {
            let ends = |column| rows::ends_of(&query, row.index(), column);
            of_costs.encode(row.costs().words(), slots[0].take(row.index()), ends)?;
            for (list, (name, column)) in along.iter().enumerate() {
                let encoding = Encoding { scale: column.scale(), ..of_costs };
                let written =
                    encoding.encode(row.along(list), slots[1 + list].take(row.index()), ends);
                written.map_err(|failure| failure.in_sum_of(name))?;
            }
            Ok(())
        };
        let failure = OnceLock::<Failure>::new();
        let accept = |row: SkimRow<'_>| {
            let Err(found) = write(row) else { return ControlFlow::Continue(()) };
            failure.get_or_init(|| found);
            ControlFlow::Break(())
        };
        let words = Vec::from_iter(words.iter().map(Vec::as_slice));
        network.solve(|solver| solver.stream_skims(&query, &words, None, accept))?;
        failure.into_inner().map_or(Ok(()), Err)
    })
}

/// How many pairs had trips and no path, the units of those trips, and the first such pair.
type Unassigned = (usize, u64, Option<(u32, u32)>);

/// The units on every edge's way forward and then on every way back, and their scale.
///
/// `amounts` is a matrix row after row, or with `are_pairs` has one for each source and its target.
#[pyfunction]
pub fn flows<'py>(
    network: &mut Network,
    trips: (Vertices, Vertices, Bound<'py, PyAny>),
    are_pairs: bool,
    cutoff: Option<u64>,
    threads: usize,
    progress: Option<Py<PyAny>>,
) -> PyResult<(Array<'py, u64>, Scale, Unassigned)> {
    let (Vertices(sources), Vertices(targets), amounts) = trips;
    let ends = |at: usize| match are_pairs {
        true => (sources[at], targets[at]),
        false => (sources[at / targets.len()], targets[at % targets.len()]),
    };
    let py = amounts.py();
    let amounts = with_slice!(amounts, [f64, f32, i32, i64, u64], amounts => {
        scaled(py, network, amounts, threads, ends)
    })?;
    let pairs = collect((0..if are_pairs { sources.len() } else { 0 }).map(ends))?;
    let trips = match are_pairs {
        true => Trips::list(&pairs, amounts.units()),
        false => Trips::matrix(&sources, &targets, amounts.units()),
    };
    let trips = if let Some(cutoff) = cutoff { trips.cutoff(cutoff) } else { trips };
    let flows = network.run(py, sources.len(), progress, |network, _| {
        Ok(network.solve(|solver| solver.flows(&trips))?)
    })?;
    let edges = (0..flows.edge_count() as u32).map(EdgeId);
    let ways = edges.clone().map(|edge| flows.forward(edge));
    let ways = array(py, ways.chain(edges.map(|edge| flows.back(edge))))?;
    let left = flows.unassigned();
    let first = left.first.map(|(source, target)| (source.0, target.0));
    Ok((ways, Scale(amounts.scale()), (left.pairs, left.amount, first)))
}

fn scaled<W: Number>(
    py: Python<'_>,
    network: &Network,
    amounts: &[W],
    threads: usize,
    ends: impl Fn(usize) -> (VertexId, VertexId) + Sync,
) -> PyResult<Amounts> {
    let namer = &network.namer;
    let place = |at| format!("from {} to {}", namer.name(ends(at).0), namer.name(ends(at).1));
    py.detach(|| Amounts::on_threads(amounts, threads, place)).map_err(|error| match error.kind() {
        ReadErrorKind::Limit if error.io_error().is_none() => {
            PyOverflowError::new_err(error.to_string())
        }
        _ => errors::of_reader(error),
    })
}

/// By edge if `of_edges`, and otherwise by vertex.
#[pyfunction]
pub fn betweenness<'py>(
    py: Python<'py>,
    network: &mut Network,
    request: Request,
    of_edges: bool,
    progress: Option<Py<PyAny>>,
) -> PyResult<Array<'py, f64>> {
    let query = request.query();
    let found = network.run(py, query.row_count(), progress, |network, _| {
        Ok(network.solve(|solver| solver.betweenness(&query))?)
    })?;
    array(py, if of_edges { found.edges() } else { found.vertices() }.iter().copied())
}
