//! A solver that speaks in the user's own ids and numbers.

mod compact;
mod edges;
mod embed;
mod error;
mod loads;
mod matrix;
mod paths;
mod points;
mod skims;
mod snap;
#[cfg(feature = "zarr")]
mod store;
mod streets;
#[cfg(test)]
mod tests;
mod verify;
mod verify_image;
mod weights;

use std::io::Write;
use std::path::Path;
use std::sync::{Arc, OnceLock};

pub use compact::Compaction;
pub use embed::Embedding;
use error::Namer;
pub use error::NetworkError;
use minplus_formats::write::{Layout, Spelling};
use minplus_formats::{Attributes, Column, Coordinates, EdgeList, Ids, Notice, ReadOptions, Scale};
pub use verify::Verified;

use crate::{
    Buffer, EdgeId, Error, Monitor, Query, SharedSink, Solver, SolverBuilder, SolverError, Timings,
    VertexId,
};

/// A [`Solver`] with the ids and the scale of the [`EdgeList`] that its graph came from.
///
/// Costs are whole numbers of the scale's units. An edge's id is its position among the user's
/// edges, from 0. Clones are cheap, and share the ids and all that a solver's clones share, so give
/// each thread one.
///
/// ```
/// use minplus::formats::{ReadOptions, read};
/// use minplus::{Network, Solver};
///
/// let file = "from,to,minutes\nDepot,Mill,0.1\nMill,Quay,0.7\n";
/// let edges = read(file.as_bytes(), "roads.csv", &ReadOptions::default())?;
/// let mut network = Network::new(edges, Solver::builder())?;
///
/// let (depot, quay) = (network.vertex("Depot")?, network.vertex("Quay")?);
/// let path = network.solve(|solver| solver.path(depot, quay))?.expect("there is a road");
/// assert_eq!(network.scale().format(path.cost()), "0.8");
/// # Ok::<(), minplus::NetworkError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Network {
    solver: Solver,
    ids: Ids,
    scale: Scale,
    attributes: Attributes,
    notices: Vec<Notice>,
    /// Whether some way back may differ from its edge.
    has_reverse_weights: bool,
    raw_ids: bool,
    namer: Namer,
    snapper: Arc<OnceLock<snap::Snapper>>,
    #[cfg(feature = "zarr")]
    fingerprint: OnceLock<minplus_formats::write::Fingerprint>,
}

impl Network {
    /// Reads a graph file or an image with the usual settings.
    ///
    /// # Errors
    /// [`NetworkError::Read`], or as [`new`](Self::new).
    pub fn open(path: impl AsRef<Path>) -> Result<Self, NetworkError> {
        Self::new(minplus_formats::read_path(path, &ReadOptions::default())?, Solver::builder())
    }

    /// Adds the list's vertices, two-way edges, zones and turn rules to `builder`, and builds the
    /// solver. If the list comes from an image, the solver starts with that image's preparation.
    ///
    /// # Errors
    /// As [`SolverBuilder::build`].
    pub fn new(edges: EdgeList, builder: SolverBuilder) -> Result<Self, NetworkError> {
        let (ids, attributes) = (edges.ids().clone(), edges.attributes().clone());
        let penalties =
            attributes.turns().map(|turns| turns.beside(edges.weights(), edges.scale()));
        let penalties = penalties.transpose()?;
        let scale = penalties.as_ref().map_or(edges.scale(), |penalties| penalties.scale);
        let mut notices = edges.notices().to_vec();
        notices.extend(penalties.as_ref().and_then(|penalties| penalties.notice.clone()));
        let solver = edges::build(&edges, penalties, builder);
        let solver = solver.map_err(|error| Namer::quoting(ids.clone()).error(error))?;
        let has_reverse_weights = edges.has_reverse_weights();
        Ok(Self {
            attributes,
            notices,
            has_reverse_weights,
            ..Self::from_solver(solver, ids, scale)?
        })
    }

    /// Gives ids and a scale to a solver whose graph comes from elsewhere.
    ///
    /// # Errors
    /// [`NetworkError::Solver`] unless there is one id for each vertex.
    pub fn from_solver(solver: Solver, ids: Ids, scale: Scale) -> Result<Self, NetworkError> {
        let (expected, found) = (solver.vertex_count(), ids.len());
        if found != expected {
            let error = Error::WrongLength { buffer: Buffer::Costs, expected, found }.into();
            let message = format!("there are {found} ids for {expected} vertices");
            return Err(NetworkError::Solver { error, message });
        }
        Ok(Self {
            solver,
            namer: Namer::quoting(ids.clone()),
            ids,
            scale,
            attributes: Attributes::default(),
            notices: Vec::new(),
            has_reverse_weights: false,
            raw_ids: false,
            snapper: Arc::default(),
            #[cfg(feature = "zarr")]
            fingerprint: Default::default(),
        })
    }

    /// Whether CSV is written, and read back, without the apostrophe that keeps a spreadsheet from
    /// running an id as a formula.
    #[must_use]
    pub fn raw_ids(self, raw_ids: bool) -> Self {
        Self { raw_ids, ..self }
    }

    /// Has errors call each vertex what `name` calls it, for a caller that keeps ids of its own.
    #[must_use]
    #[doc(hidden)]
    pub fn name_vertices(self, name: impl Fn(VertexId) -> String + Send + Sync + 'static) -> Self {
        Self { namer: Namer(Arc::new(name)), ..self }
    }

    /// The vertices' ids.
    pub fn ids(&self) -> &Ids {
        &self.ids
    }

    /// What one unit of cost is worth.
    pub fn scale(&self) -> Scale {
        self.scale
    }

    /// What the user should be told of the reading of the graph, or of its latest weights.
    pub fn notices(&self) -> &[Notice] {
        &self.notices
    }

    /// As [`EdgeList::columns`].
    pub fn columns(&self) -> &[Column] {
        self.attributes.columns()
    }

    /// As [`EdgeList::column`].
    ///
    /// # Errors
    /// [`NetworkError::Read`], likewise.
    pub fn column(&self, name: &str) -> Result<Option<&Column>, NetworkError> {
        Ok(self.attributes.column(name)?)
    }

    /// As [`EdgeList::centroids`].
    pub fn centroids(&self) -> impl Iterator<Item = VertexId> + Clone {
        self.attributes.centroids(self.solver.zones().iter().copied())
    }

    /// As [`EdgeList::label`].
    pub fn label(&self, edge: EdgeId) -> Option<&str> {
        self.attributes.label(edge)
    }

    /// As [`EdgeList::labelled`].
    ///
    /// # Errors
    /// [`NetworkError::Read`], likewise.
    pub fn labelled(&self, labels: &[impl AsRef<str>]) -> Result<Vec<EdgeId>, NetworkError> {
        Ok(self.attributes.labelled(labels)?)
    }

    /// As [`EdgeList::coordinates`].
    pub fn coordinates(&self) -> Option<&Coordinates> {
        self.attributes.coordinates()
    }

    /// The ids and the scale, for writing answers with.
    pub fn spelling(&self) -> Spelling<'_> {
        Spelling::new(&self.ids, self.scale).labelled(&self.attributes).raw_ids(self.raw_ids)
    }

    /// The vertex whose id is spelled so.
    ///
    /// # Errors
    /// [`NetworkError::Read`], which names the nearest known ids.
    pub fn vertex(&self, id: &str) -> Result<VertexId, NetworkError> {
        Ok(self.ids.resolve(id)?)
    }

    /// As [`Solver::timings`].
    pub fn timings(&self) -> Timings {
        self.solver.timings()
    }

    /// As [`Solver::backend_notice`].
    pub fn backend_notice(&self) -> Option<String> {
        self.solver.backend_notice()
    }

    /// As [`Solver::monitor`].
    pub fn monitor(&mut self) -> Monitor {
        self.solver.monitor()
    }

    /// As [`Solver::prepare`]. Clones share the result.
    ///
    /// # Errors
    /// The solver's.
    pub fn prepare(&mut self) -> Result<(), NetworkError> {
        self.solver.prepare().map(drop).map_err(|error| self.namer.error(error))
    }

    /// Asks the solver something.
    ///
    /// # Errors
    /// The solver's, with vertices called by their ids.
    pub fn solve<T>(
        &mut self,
        ask: impl FnOnce(&mut Solver) -> Result<T, SolverError>,
    ) -> Result<T, NetworkError> {
        // The caller may change the graph.
        #[cfg(feature = "zarr")]
        self.fingerprint.take();
        ask(&mut self.solver).map_err(|error| self.namer.error(error))
    }

    /// Writes the answer to `query` as it is made, in bounded memory. `out` needs no buffering.
    ///
    /// # Errors
    /// The solver's, or [`NetworkError::Write`]. Part of the answer may have been written.
    pub fn write(
        &mut self,
        query: &Query<'_, u64>,
        layout: Layout,
        out: impl Write + Send,
    ) -> Result<(), NetworkError> {
        self.check(query)?;
        let (spelling, stream) = self.split();
        spelling.write_rows(query, layout, out, stream)
    }

    fn check(&self, query: &Query<'_, u64>) -> Result<(), NetworkError> {
        query.check(self.ids.end()).map_err(|error| self.namer.error(error.into()))
    }

    /// The spelling, and a way to stream rows while that is in use.
    fn split(&mut self) -> (Spelling<'_>, impl Stream) {
        let (solver, ids, namer) = (&mut self.solver, &self.ids, &self.namer);
        let spelling = Spelling::new(ids, self.scale).raw_ids(self.raw_ids);
        let stream = |query: &Query<'_, u64>, sink: &dyn SharedSink<u64>| {
            points::at_vertices(ids, query, |query| {
                solver.stream(query, sink).map(drop).map_err(|error| namer.error(error))
            })
        };
        (spelling, stream)
    }
}

trait Stream: FnOnce(&Query<'_, u64>, &dyn SharedSink<u64>) -> Result<(), NetworkError> {}

impl<F: FnOnce(&Query<'_, u64>, &dyn SharedSink<u64>) -> Result<(), NetworkError>> Stream for F {}
