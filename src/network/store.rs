//! Matrices larger than memory.

use std::path::Path;

use minplus_formats::write::{Dtype, Fingerprint, Store};

use super::{Network, NetworkError};
use crate::Query;

impl Network {
    /// Makes a Zarr store for the answer to `query`, or reopens the one that an earlier run left,
    /// and checks that the disk has room for what it lacks. Lost or damaged ids are written again
    /// here, and [`Store::missing_blocks`] counts a damaged block as missing.
    ///
    /// ```
    /// use minplus::formats::write::Dtype;
    /// use minplus::{Network, Query};
    ///
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("costs.zarr");
    /// let mut town = Network::open("examples/town.csv")?;
    /// let sources = [town.vertex("Depot")?, town.vertex("Mill")?];
    /// let store = town.create_store(path, &Query::new(&sources), Dtype::Float64)?;
    /// town.fill(&store, &store.missing_blocks()?)?;
    /// assert!(store.missing_blocks()?.is_empty());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// [`NetworkError::Write`] if `path` holds anything else, such as the store of another graph,
    /// query or type, or if there is no room. Nothing has then been written.
    pub fn create_store(
        &mut self,
        path: impl AsRef<Path>,
        query: &Query<'_, u64>,
        dtype: Dtype,
    ) -> Result<Store, NetworkError> {
        self.check(query)?;
        let graph = self.fingerprint();
        let (spelling, stream) = self.split();
        let store = Store::create(path.as_ref(), graph, spelling, query, dtype, stream)?;
        Ok(store.threads(self.solver.thread_count()))
    }

    /// Reopens a store that [`create_store`](Self::create_store) has made, as each of the
    /// processes that share its blocks does.
    ///
    /// # Errors
    /// [`NetworkError::Write`] if there is none, or it is that of another graph, query or type.
    pub fn open_store(
        &self,
        path: impl AsRef<Path>,
        query: &Query<'_, u64>,
        dtype: Dtype,
    ) -> Result<Store, NetworkError> {
        self.check(query)?;
        let store = Store::open(path.as_ref(), self.fingerprint(), self.spelling(), query, dtype)?;
        Ok(store.threads(self.solver.thread_count()))
    }

    /// Computes and writes some of a store's blocks, on all threads and in bounded memory. Other
    /// processes may be filling the same store, and even the same blocks.
    ///
    /// # Errors
    /// The solver's, or [`NetworkError::Write`]. The blocks that were finished stay.
    pub fn fill(&mut self, store: &Store, blocks: &[usize]) -> Result<(), NetworkError> {
        let graph = self.fingerprint();
        let (spelling, stream) = self.split();
        store.fill(graph, spelling, blocks, stream)
    }

    fn fingerprint(&self) -> Fingerprint {
        *self.fingerprint.get_or_init(|| Fingerprint::new(self.solver.graph(), self.spelling()))
    }
}
