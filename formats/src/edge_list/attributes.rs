//! What an edge list holds beside its graph. A `minplus::Network` keeps it, to write an image with.

use std::sync::Arc;

use minplus_core::{EdgeId, VertexId};
use minplus_host::memory::{self, Grow, OutOfMemory};

use super::{Column, EdgeList, Heading, Turns, Weights};
use crate::error::{Quoted, ReadError, fault};
use crate::texts::Texts;
use crate::{Coordinates, Format, Ids, Scale};

/// Where a graph came from, and what it has beside its edges and their weights. Clones share the data.
#[derive(Clone, Debug)]
pub struct Attributes {
    pub(crate) format: Format,
    pub(crate) is_weighted: bool,
    /// The column that the weights come from.
    pub(crate) weights: Heading,
    pub(crate) columns: Vec<Column>,
    pub(crate) labels: Option<Arc<Labels>>,
    pub(crate) coordinates: Option<Coordinates>,
    pub(crate) turns: Option<Turns>,
    /// So many of the first vertices are where trips start and end. 0 if the file does not say.
    pub(crate) centroid_count: u32,
}

/// What a file calls each edge.
#[derive(Debug)]
pub(crate) struct Labels {
    /// What it calls those, such as `way`.
    pub name: String,
    pub texts: Texts,
}

impl Default for Attributes {
    fn default() -> Self {
        let (weights, columns, labels, coordinates, turns, centroid_count) = Default::default();
        Self {
            format: Format::Csv,
            is_weighted: true,
            weights,
            columns,
            labels,
            coordinates,
            turns,
            centroid_count,
        }
    }
}

impl Attributes {
    /// The same, for weights that come from no column.
    #[must_use]
    pub fn reweighted(&self) -> Self {
        Self { is_weighted: true, weights: Heading::default(), ..self.clone() }
    }

    /// The same, for the graph with every edge turned round.
    ///
    /// # Errors
    /// If memory runs out.
    pub fn reversed(mut self) -> Result<Self, OutOfMemory> {
        if let Some(turns) = &mut self.turns {
            turns.rules = turns.rules.reversed()?.into();
        }
        Ok(self)
    }

    /// `None` if no turn has a rule.
    pub fn turns(&self) -> Option<&Turns> {
        self.turns.as_ref()
    }

    /// As [`EdgeList::label`].
    pub fn label(&self, edge: EdgeId) -> Option<&str> {
        let texts = &self.labels.as_ref()?.texts;
        (edge.index() < texts.len()).then(|| texts.get(edge.index()))
    }

    /// As [`EdgeList::labelled`].
    ///
    /// # Errors
    /// Likewise.
    pub fn labelled(&self, wanted: &[impl AsRef<str>]) -> Result<Vec<EdgeId>, ReadError> {
        let mut wanted = memory::collect(wanted.iter().map(|label| (label.as_ref(), false)))?;
        wanted.sort_unstable();
        wanted.dedup();
        let mut edges = Vec::new();
        for (label, edge) in self.labels.iter().flat_map(|labels| labels.texts.iter()).zip(0..) {
            if let Ok(at) = wanted.binary_search_by_key(&label, |&(label, _)| label) {
                wanted[at].1 = true;
                edges.try_push(EdgeId(edge))?;
            }
        }
        match (wanted.iter().find(|&&(_, is_found)| !is_found), &self.labels) {
            (None, _) => Ok(edges),
            (Some((label, _)), Some(labels)) => {
                Err(fault!(UnknownId, "no edge has the {} {}", labels.name, Quoted(label)))
            }
            (Some(_), None) => Err(fault!(
                UnknownId,
                "the edges have no labels; a map's have their ways, and a table's its link_id"
            )),
        }
    }

    /// As [`EdgeList::weight_column`].
    pub fn weight_column(&self) -> Option<&str> {
        self.weights.name.as_deref()
    }

    /// As [`EdgeList::columns`].
    pub fn columns(&self) -> &[Column] {
        &self.columns
    }

    /// As [`EdgeList::centroids`], for a graph with these zones.
    pub fn centroids(
        &self,
        zones: impl Iterator<Item = VertexId> + Clone,
    ) -> impl Iterator<Item = VertexId> + Clone {
        let count = self.centroid_count;
        (0..count).map(VertexId).chain(zones.filter(move |_| count == 0))
    }

    /// As [`EdgeList::coordinates`].
    pub fn coordinates(&self) -> Option<&Coordinates> {
        self.coordinates.as_ref()
    }
}

/// The order of a prepared graph's vertices, which is empty if it has no hierarchy. It is the
/// solver that checks it.
#[derive(Clone, Debug)]
pub struct Order(pub Arc<Vec<u32>>);

#[doc(hidden)]
impl EdgeList {
    /// A list that lacks only [its edges](Self::with_edges). `zones` must be ascending vertices.
    pub fn of_parts(
        ids: Ids,
        scale: Scale,
        zones: Vec<u32>,
        attributes: Attributes,
        order: Option<Order>,
    ) -> Self {
        let empty = Self::one_way(ids, Vec::new(), Vec::new(), Weights::U32(Vec::new()).into());
        Self { scale, zones, attributes, order, ..empty }
    }

    pub fn attributes(&self) -> &Attributes {
        &self.attributes
    }

    /// `None` if the graph has not been prepared.
    pub fn order(&self) -> Option<&Order> {
        self.order.as_ref()
    }
}
