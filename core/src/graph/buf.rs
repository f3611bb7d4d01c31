//! A graph that owns its arrays, of a capacity fixed at compile time.

use heapless::Vec;

use super::{Graph, check_counts};
use crate::{Buffer, EdgeId, Error, VertexId, Weight};

/// A graph of at most `VERTICES` vertices and `EDGES` edges that takes edges in any order.
///
/// ```
/// use minplus_core::GraphBuf;
///
/// let mut map = GraphBuf::<u8, 8, 16>::new();
/// let (hall, dock) = (map.add_vertex()?, map.add_vertex()?);
/// let ramp = map.add_edge(hall, dock, 4)?;
/// map.set_weight(ramp, 9)?;
/// assert_eq!(map.graph().weights(), [9]);
/// map.remove_edge(ramp)?;
/// assert_eq!(map.add_edge(dock, hall, 2)?, ramp);
/// # Ok::<(), minplus_core::Error>(())
/// ```
#[derive(Clone, Debug, Default, Eq)]
pub struct GraphBuf<W, const VERTICES: usize, const EDGES: usize> {
    starts: Vec<u32, VERTICES>,
    heads: Vec<u32, EDGES>,
    weights: Vec<W, EDGES>,
    /// The id in each slot, and after those the ids that are free again, the last freed first.
    ids: Vec<u32, EDGES>,
}

impl<W: Weight, const VERTICES: usize, const EDGES: usize> GraphBuf<W, VERTICES, EDGES> {
    /// A graph of no vertices.
    pub const fn new() -> Self {
        Self { starts: Vec::new(), heads: Vec::new(), weights: Vec::new(), ids: Vec::new() }
    }

    /// A graph of `vertex_count` vertices and these `(tail, head, weight)` edges, in linear time.
    ///
    /// # Errors
    /// [`Error::UnknownVertex`], [`Error::TooSmall`] or [`Error::TooManyIds`].
    pub fn from_edges(vertex_count: usize, edges: &[(u32, u32, W)]) -> Result<Self, Error> {
        let mut buf = Self::new();
        grow(&mut buf.starts, Buffer::Vertices, vertex_count, 0)?;
        buf.grow_edges(edges.len())?;
        let Self { starts, heads, weights, ids } = &mut buf;
        Graph::arrange(edges.iter().copied(), starts, heads, weights, ids)?;
        Ok(buf)
    }

    /// Adds a vertex with no edges.
    ///
    /// # Errors
    /// [`Error::TooSmall`] if the graph is full. It is then unchanged.
    pub fn add_vertex(&mut self) -> Result<VertexId, Error> {
        let vertex = self.starts.len();
        check_counts(vertex.saturating_add(1), 0)?;
        let start = self.heads.len() as u32;
        grow(&mut self.starts, Buffer::Vertices, vertex.saturating_add(1), start)?;
        Ok(VertexId(vertex as u32))
    }

    /// Adds an edge, and returns its id: the last that [`remove_edge`](Self::remove_edge) freed,
    /// or if none is free, the number of edges before it. So every id is below `EDGES`. The edges
    /// of later vertices move up a slot, so this is quickest in order of tail.
    ///
    /// # Errors
    /// [`Error::UnknownVertex`], or [`Error::TooSmall`] if the graph is full. It is then unchanged.
    pub fn add_edge(&mut self, tail: VertexId, head: VertexId, weight: W) -> Result<EdgeId, Error> {
        tail.check(self.starts.len())?;
        head.check(self.starts.len())?;
        let (count, slot) = (self.heads.len(), self.graph().slots(tail).end);
        let id = self.ids.get(count).copied().unwrap_or(count as u32);
        self.grow_edges(count.saturating_add(1))?;
        shift_in(&mut self.heads, slot, head.0);
        shift_in(&mut self.weights, slot, weight);
        shift_in(self.ids.get_mut(..=count).unwrap_or_default(), slot, id);
        for start in self.starts.iter_mut().skip(tail.index().saturating_add(1)) {
            *start = start.wrapping_add(1);
        }
        Ok(EdgeId(id))
    }

    /// Removes an edge, in time that follows the size of the graph. The others keep their ids and
    /// their order, and a later edge takes its room and its id.
    ///
    /// # Errors
    /// [`Error::UnknownEdge`].
    pub fn remove_edge(&mut self, edge: EdgeId) -> Result<(), Error> {
        let ids = self.ids.get_mut(..self.heads.len()).unwrap_or_default();
        let slot = ids.iter().position(|&id| id == edge.0).ok_or(Error::UnknownEdge(edge))?;
        shift_out(ids, slot, edge.0);
        shift_out(&mut self.heads, slot, 0);
        shift_out(&mut self.weights, slot, W::zero());
        self.heads.pop();
        self.weights.pop();
        for start in self.starts.iter_mut().filter(|start| **start > slot as u32) {
            *start = start.wrapping_sub(1);
        }
        Ok(())
    }

    /// Changes the weight of one edge, which it finds by going through them all. For many edges,
    /// use [`weights_mut`](Self::weights_mut).
    ///
    /// # Errors
    /// [`Error::UnknownEdge`].
    pub fn set_weight(&mut self, edge: EdgeId, weight: W) -> Result<(), Error> {
        let found = self.weights_mut().find(|(id, _)| *id == edge);
        *found.ok_or(Error::UnknownEdge(edge))?.1 = weight;
        Ok(())
    }

    /// Every edge's id and weight, to change in place.
    pub fn weights_mut(&mut self) -> impl Iterator<Item = (EdgeId, &mut W)> {
        self.ids.iter().map(|&id| EdgeId(id)).zip(self.weights.iter_mut())
    }

    /// Lends the graph, at no cost.
    pub fn graph(&self) -> Graph<'_, W> {
        self.lent()
    }

    /// The three arrays have one capacity, so either all grow or none does.
    fn grow_edges(&mut self, edge_count: usize) -> Result<(), Error> {
        check_counts(0, edge_count)?;
        grow(&mut self.heads, Buffer::Edges, edge_count, 0)?;
        grow(&mut self.weights, Buffer::Weights, edge_count, W::zero())?;
        let id_count = edge_count.max(self.ids.len());
        grow(&mut self.ids, Buffer::EdgeIds, id_count, 0)
    }
}

impl<W, const VERTICES: usize, const EDGES: usize> GraphBuf<W, VERTICES, EDGES> {
    fn lent(&self) -> Graph<'_, W> {
        let ids = self.ids.get(..self.heads.len()).unwrap_or_default();
        Graph { starts: &self.starts, heads: &self.heads, weights: &self.weights, ids }
    }
}

/// Two are equal if their graphs are, whichever ids they have free for later edges.
impl<W: PartialEq, const VERTICES: usize, const EDGES: usize> PartialEq
    for GraphBuf<W, VERTICES, EDGES>
{
    fn eq(&self, other: &Self) -> bool {
        self.lent() == other.lent()
    }
}

#[cfg(feature = "defmt")]
impl<W: Weight + defmt::Format, const VERTICES: usize, const EDGES: usize> defmt::Format
    for GraphBuf<W, VERTICES, EDGES>
{
    fn format(&self, f: defmt::Formatter<'_>) {
        self.graph().format(f);
    }
}

fn grow<T: Copy, const N: usize>(
    array: &mut Vec<T, N>,
    buffer: Buffer,
    needed: usize,
    filler: T,
) -> Result<(), Error> {
    array.resize(needed, filler).or(Err(Error::TooSmall { buffer, needed, capacity: N }))
}

/// Puts `item` at `position` and moves what follows up by one, over the last entry.
fn shift_in<T>(array: &mut [T], position: usize, mut item: T) {
    for entry in array.iter_mut().skip(position) {
        core::mem::swap(entry, &mut item);
    }
}

/// Moves what follows `position` down by one, over the entry there, and puts `item` last.
fn shift_out<T>(array: &mut [T], position: usize, mut item: T) {
    for entry in array.iter_mut().skip(position).rev() {
        core::mem::swap(entry, &mut item);
    }
}
