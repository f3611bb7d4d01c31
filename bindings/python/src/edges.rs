//! The library's `EdgeList`: what a network is made from, and what is pickled.

use std::sync::Arc;

use minplus::EdgeId;
use minplus::formats::{Direction, EdgeList, Ids, ListedEdge, Number, ReadError, ReadErrorKind};
use minplus_host::memory;
use numpy::{IntoPyArray, PyReadonlyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyList, PyString};

use crate::arrays::{Array, array, collect, with_slice};
use crate::columns::Column;
use crate::errors;
use crate::scale::Scale;

#[pyclass(frozen, module = "minplus._native")]
#[derive(Clone)]
pub struct Edges {
    pub list: EdgeList,
    pub given_weights: Option<Arc<Vec<f64>>>,
}

/// The bits of an edge's ways. Pickles hold them.
pub const OPEN: u8 = 1;
const HAS_WAY_BACK: u8 = 2;
pub const BACK_OPEN: u8 = 4;

/// By position: the tails, heads and weights in units, those of the ways back if any differs from
/// its edge's, and the ways. A closed way has the weight 0.
type Arrays<'py> =
    (Array<'py, u32>, Array<'py, u32>, Array<'py, u64>, Option<Array<'py, u64>>, Array<'py, u8>);
/// The tails, heads and weights.
type Given<'py> = (Borrowed<'py, u32>, Borrowed<'py, u32>, Borrowed<'py, u64>);
type Borrowed<'py, T> = PyReadonlyArray1<'py, T>;

#[pymethods]
impl Edges {
    /// With `compressed`, `tails` is a CSR matrix's `indptr`. `name` says which edge stands at a
    /// position, for an error. The types are those that need no copy on Python's side.
    #[new]
    fn new(
        tails: &Bound<'_, PyAny>,
        heads: &Bound<'_, PyAny>,
        weights: &Bound<'_, PyAny>,
        vertex_count: usize,
        compressed: bool,
        undirected: bool,
        name: &Bound<'_, PyAny>,
    ) -> PyResult<Self> {
        let (py, ids) = (tails.py(), numbered(vertex_count)?);
        let ends = (
            if compressed {
                let edge_count = heads.len()?;
                with_slice!(tails, [i32, i64, u64], offsets => {
                    expand(offsets, vertex_count, edge_count)
                })?
            } else {
                with_slice!(tails, [i32, i64, u64], tails => vertices(tails))?
            },
            with_slice!(heads, [i32, i64, u64], heads => vertices(heads))?,
        );
        let edges = with_slice!(weights, [f64, i32, i64, u64], weights => {
            Ok(py.detach(|| Self::weighing(list(ids, ends, weights, undirected)?, weights)))
        })?;
        edges.or_else(|error| {
            let Some(edge) = error.edge() else { return Err(errors::of_reader(error)) };
            let name: String = name.call1((edge,))?.extract()?;
            if error.kind() != ReadErrorKind::UnknownId {
                let message = error.to_string().replacen(&format!("edge {edge}"), &name, 1);
                return Err(PyValueError::new_err(message));
            }
            // The library has seen only a stand-in for an index that does not fit 32 bits.
            let is_known =
                |end: &Bound<'_, PyAny>| end.extract().is_ok_and(|end: usize| end < vertex_count);
            let head = heads.get_item(edge)?;
            let vertex = if is_known(&head) { tails.get_item(edge)? } else { head };
            Err(PyValueError::new_err(format!(
                "{name} has the vertex {vertex}, but the graph has {vertex_count} vertices, \
                 numbered from 0"
            )))
        })
    }

    /// The edges that gave these `arrays`.
    #[staticmethod]
    fn restore(
        given: Given<'_>,
        reverse_weights: Borrowed<'_, u64>,
        ways: Borrowed<'_, u8>,
        scale: &Scale,
        counts: (usize, u32),
        given_weights: Option<Borrowed<'_, f64>>,
    ) -> PyResult<Self> {
        let (vertex_count, centroid_count) = counts;
        let (reverse_weights, ways) = (reverse_weights.as_slice()?, ways.as_slice()?);
        let one_way = restored(&given, scale, vertex_count, false)?;
        if [reverse_weights.len(), ways.len()] != [one_way.len(); 2] {
            return Err(PyValueError::new_err("the edges' arrays differ in length"));
        }
        let listed = one_way.by_position().zip(reverse_weights).zip(ways);
        let listed = listed.map(|((mut edge, &back), &ways)| {
            edge.weight = edge.weight.filter(|_| ways & OPEN != 0);
            edge.has_way_back = ways & HAS_WAY_BACK != 0;
            edge.reverse_weight = (ways & BACK_OPEN != 0).then_some(back);
            edge
        });
        let list = one_way.with_edges(listed).map_err(errors::of_reader)?;
        let given_weights = given_weights.map(|it| collect(it.as_slice()?.iter().copied()));
        let given_weights = given_weights.transpose()?.map(Arc::new);
        Ok(Self { list: list.with_centroid_count(centroid_count), given_weights })
    }

    /// From the open edges and their positions, which is all that a pickle of version 1 has.
    #[staticmethod]
    fn restore_open(
        given: Given<'_>,
        positions: Option<Borrowed<'_, u32>>,
        scale: &Scale,
        vertex_count: usize,
        undirected: bool,
    ) -> PyResult<Self> {
        let edges = restored(&given, scale, vertex_count, undirected)?;
        let Some(positions) = positions else { return Ok(edges.into()) };
        edges.with_edge_ids(positions.as_slice()?).map(Self::from).map_err(errors::of_reader)
    }

    fn arrays<'py>(&self, py: Python<'py>) -> PyResult<Arrays<'py>> {
        let edges = self.list.by_position();
        let differs = |edge: ListedEdge| edge.has_way_back && edge.reverse_weight != edge.weight;
        let reverse_weights = edges.clone().map(|edge| edge.reverse_weight.unwrap_or(0));
        let ways = |edge: ListedEdge| {
            u8::from(edge.weight.is_some()) * OPEN
                + u8::from(edge.has_way_back) * HAS_WAY_BACK
                + u8::from(edge.reverse_weight.is_some()) * BACK_OPEN
        };
        Ok((
            array(py, edges.clone().map(|edge| edge.tail.0))?,
            array(py, edges.clone().map(|edge| edge.head.0))?,
            array(py, edges.clone().map(|edge| edge.weight.unwrap_or(0)))?,
            edges.clone().any(differs).then(|| array(py, reverse_weights)).transpose()?,
            array(py, edges.map(ways))?,
        ))
    }

    /// Those that a program gave, and then any for the ways back, if one was too large for its units.
    fn given_weights<'py>(&self, py: Python<'py>) -> PyResult<Option<Array<'py, f64>>> {
        self.given_weights.as_ref().map(|weights| array(py, weights.iter().copied())).transpose()
    }

    /// The bytes of the turn rules, labels, coordinates and shapes, if it has any.
    fn extras<'py>(&self, py: Python<'py>) -> PyResult<Option<Array<'py, u8>>> {
        let extras = py.detach(|| self.list.extras());
        Ok(extras.map_err(|error| errors::of_network(error.into()))?.map(|it| it.into_pyarray(py)))
    }

    fn with_extras(&self, extras: Borrowed<'_, u8>) -> PyResult<Self> {
        let (py, extras) = (extras.py(), extras.as_slice()?);
        let list = py.detach(|| self.list.clone().with_extras(extras));
        Ok(Self { list: list.map_err(errors::of_reader)?, ..self.clone() })
    }

    /// The zones that a user gives take the place of those that the file counts.
    fn without_centroids(&self) -> Self {
        Self { list: self.list.clone().with_centroid_count(0), ..self.clone() }
    }

    /// By position: an int64 array if that keeps their spelling, and otherwise a list.
    fn labels<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyAny>>> {
        if self.list.label(EdgeId(0)).is_none() {
            return Ok(None);
        }
        let labels = (0..self.list.edge_count() as u32)
            .map(|at| self.list.label(EdgeId(at)).unwrap_or_default());
        let number = |label: &str| label.parse().ok().filter(|it: &i64| it.to_string() == label);
        if labels.clone().all(|label| number(label).is_some()) {
            return Ok(Some(
                array(py, labels.map(|it| number(it).unwrap_or_default()))?.into_any(),
            ));
        }
        let list = PyList::empty(py);
        for label in labels {
            list.append(PyString::from_bytes(py, label.as_bytes())?)?;
        }
        Ok(Some(list.into_any()))
    }

    /// The scale of a network's costs, which is finer than that of the weights if a turn's penalty
    /// is. Also what the user should be told of the penalties.
    fn cost_scale(&self) -> PyResult<(Scale, Option<String>)> {
        let Some(turns) = self.list.attributes().turns() else { return Ok((self.scale(), None)) };
        let penalties = turns.beside(self.list.weights(), self.list.scale());
        let penalties = penalties.map_err(errors::of_reader)?;
        Ok((Scale(penalties.scale), penalties.notice.map(|notice| notice.to_string())))
    }

    /// A file's columns, with that of the weights.
    fn columns(&self) -> PyResult<Vec<Column>> {
        Ok(self.list.all_columns().map_err(errors::of_reader)?.into_iter().map(Column).collect())
    }

    #[getter]
    fn format(&self) -> &'static str {
        self.list.format().name()
    }

    #[getter]
    fn scale(&self) -> Scale {
        Scale(self.list.scale())
    }

    /// So many of the first vertices are where a file says that trips start and end.
    #[getter]
    fn centroid_count(&self) -> usize {
        self.list.centroids().count()
    }

    #[getter]
    fn notices(&self) -> Vec<String> {
        self.list.notices().iter().map(ToString::to_string).collect()
    }

    #[getter]
    fn vertex_count(&self) -> usize {
        self.list.ids().len()
    }

    /// How many of the user's edges are open.
    #[getter]
    fn edge_count(&self) -> usize {
        self.list.edge_count() - self.list.closed_count()
    }

    /// How many there are with the closed ones.
    #[getter]
    fn position_count(&self) -> usize {
        self.list.edge_count()
    }

    #[getter]
    fn undirected(&self) -> bool {
        self.list.direction() == Direction::Undirected
    }
}

impl Edges {
    /// `list` was scaled from `weights`.
    pub fn weighing<W: Number>(list: EdgeList, weights: &[W]) -> Result<Self, ReadError> {
        let is_saturated = list.weights().any(|units| units == u64::MAX);
        let given = is_saturated.then(|| memory::collect(weights.iter().map(|it| it.to_f64())));
        Ok(Self { list, given_weights: given.transpose()?.map(Arc::new) })
    }
}

impl From<EdgeList> for Edges {
    fn from(list: EdgeList) -> Self {
        Self { list, given_weights: None }
    }
}

fn restored(
    (tails, heads, weights): &Given<'_>,
    scale: &Scale,
    vertex_count: usize,
    undirected: bool,
) -> PyResult<EdgeList> {
    let copy = |array: &Borrowed<'_, u32>| collect(array.as_slice()?.iter().copied());
    let ends = (copy(tails)?, copy(heads)?);
    let edges = list(numbered(vertex_count)?, ends, weights.as_slice()?, undirected);
    Ok(edges.map_err(errors::of_reader)?.with_scale(scale.0))
}

fn list<W: Number>(
    ids: Ids,
    (tails, heads): (Vec<u32>, Vec<u32>),
    weights: &[W],
    undirected: bool,
) -> Result<EdgeList, ReadError> {
    let edges = EdgeList::new(ids, tails, heads, weights)?;
    Ok(if undirected { edges.undirected() } else { edges })
}

pub fn numbered(vertex_count: usize) -> PyResult<Ids> {
    let count = u32::try_from(vertex_count).ok().filter(|&count| count < u32::MAX);
    let too_many = || PyValueError::new_err(minplus::Error::TooManyIds.to_string());
    Ok(Ids::range(0, count.ok_or_else(too_many)?))
}

/// An index that does not fit becomes one that no graph has.
fn vertices<T: Copy + TryInto<u32>>(indices: &[T]) -> PyResult<Vec<u32>> {
    collect(indices.iter().map(|&index| index.try_into().unwrap_or(u32::MAX)))
}

/// The tail of each edge, from the offset of each vertex's first.
fn expand<T>(offsets: &[T], vertex_count: usize, edge_count: usize) -> PyResult<Vec<u32>>
where
    T: Copy + Ord + TryInto<usize>,
{
    let index = |offset: &T| (*offset).try_into().ok();
    if offsets.len() != vertex_count + 1
        || (index(&offsets[0]), index(&offsets[vertex_count])) != (Some(0), Some(edge_count))
        || !offsets.is_sorted()
    {
        return Err(PyValueError::new_err("indptr must rise from 0 to the number of entries"));
    }
    // Counting the vertices that start at each edge has no branch on their degrees to mispredict.
    let mut tails: Vec<u32> = memory::zeroed(edge_count + 1).map_err(errors::of_memory)?;
    offsets[1..].iter().filter_map(index).for_each(|offset| tails[offset] += 1);
    tails.pop();
    let mut tail = 0;
    for started in &mut tails {
        tail += *started;
        *started = tail;
    }
    Ok(tails)
}
