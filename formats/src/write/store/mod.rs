//! A matrix of any size as a Zarr v3 group, filled a block of rows at a time.
//!
//! Every file in it appears whole or not at all, and has the same content whoever writes it. So a
//! block is done exactly when its chunks are there and sound, and processes need not know of each
//! other.

mod arrays;
mod blocks;
mod chunk;
mod folder;
mod grid;
mod manifest;
mod survey;

use std::fs::File;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use minplus_core::VertexId;
use minplus_hal::{Query, SharedSink};
use minplus_host::memory;
use minplus_host::threads::core_count;

use self::arrays::CostsArray;
use self::blocks::BlockWriter;
use self::folder::{METADATA, absent, occupied};
use self::grid::Grid;
pub use self::manifest::Fingerprint;
use self::manifest::{Manifest, OTHER_GRAPH};
use self::survey::Damage;
pub use self::survey::Survey;
use super::file::{check_space, free_space};
use super::{Dtype, Spelling, WriteError, WriteErrorKind, targets};
use crate::Scale;

/// A folder that holds the answer to one query on one graph, or as much of it as has been made.
///
/// Its rows come in numbered blocks. Any number of processes may fill blocks at once, and be
/// killed at any moment. `minplus::Network` makes and fills it, and so can any dispatcher:
///
/// ```
/// use std::error::Error;
///
/// use minplus_core::{AnyGraph, Graph, QueueSearch, QueueSlot, VertexId};
/// use minplus_formats::write::{Dtype, Fingerprint, Spelling, Store};
/// use minplus_formats::{Ids, Scale};
/// use minplus_hal::{CpuLoop, Dispatcher, Query, SharedSink};
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("costs.zarr");
/// let graph = Graph::<u8>::new(&[0, 2, 3, 3], &[1, 2, 2], &[4, 9, 3])?;
/// let (mut costs, mut queue) = ([0; 3], [QueueSlot::<u32>::EMPTY; 3]);
/// let mut dispatcher = CpuLoop::new(QueueSearch::new(graph, &mut costs, &mut queue)?, &mut []);
/// let mut solve = |query: &Query<'_, u64>, sink: &dyn SharedSink<u64>| {
///     dispatcher.dispatch_shared(query, sink).map(drop).map_err(Box::<dyn Error>::from)
/// };
///
/// let (ids, query) = (Ids::range(1, 3), Query::new(&[VertexId(0)]));
/// let spelling = Spelling::new(&ids, Scale::default());
/// let print = Fingerprint::new(AnyGraph::U8(graph), spelling);
/// let store = Store::create(&path, print, spelling, &query, Dtype::Uint16, &mut solve)?;
/// store.fill(print, spelling, &store.missing_blocks()?, &mut solve)?;
/// assert!(store.missing_blocks()?.is_empty());
/// # Ok::<(), Box<dyn Error>>(())
/// ```
///
/// # Panics
/// If a query has a vertex that the ids have not.
#[derive(Debug)]
pub struct Store {
    path: PathBuf,
    manifest: Manifest,
    costs: CostsArray,
    sources: Vec<VertexId>,
    targets: Option<Vec<VertexId>>,
    cutoff: Option<u64>,
    scale: Scale,
    threads: usize,
    /// What `create` found damaged, and wrote again.
    mended: Damage,
}

impl Store {
    /// Makes the store at `path`, or reopens it, and checks that the disk has room for the rest.
    /// Ids and metadata that have been lost or damaged are written again.
    ///
    /// `solve` hands a query's rows to a sink. It is called, for a few blocks, only if it takes
    /// their compressed size to tell whether there is room.
    ///
    /// # Errors
    /// [`WriteErrorKind::Occupied`] if `path` holds anything but this store or an empty folder, or
    /// [`WriteErrorKind::NoSpace`]. Nothing has then been written.
    #[doc(hidden)]
    pub fn create<E: From<WriteError>>(
        path: &Path,
        graph: Fingerprint,
        spelling: Spelling<'_>,
        query: &Query<'_, u64>,
        dtype: Dtype,
        solve: impl FnOnce(&Query<'_, u64>, &dyn SharedSink<u64>) -> Result<(), E>,
    ) -> Result<Self, E> {
        let (mut store, exists) = Self::plan(path, graph, spelling, query, dtype)?;
        store.check_space(spelling, solve)?;
        let was_laid_out = exists || CostsArray::is_begun(path);
        let written = store.lay_out(spelling)?;
        if was_laid_out {
            store.mended = written;
        }
        Ok(store)
    }

    /// Reopens a store that [`create`](Self::create) has made. It reads only metadata, so it is
    /// quick, and it mends nothing.
    ///
    /// # Errors
    /// [`WriteErrorKind::Missing`] if there is none, or [`WriteErrorKind::Occupied`] if it is
    /// that of another graph, query or type.
    #[doc(hidden)]
    pub fn open(
        path: &Path,
        graph: Fingerprint,
        spelling: Spelling<'_>,
        query: &Query<'_, u64>,
        dtype: Dtype,
    ) -> Result<Self, WriteError> {
        match Self::plan(path, graph, spelling, query, dtype)? {
            (store, true) => Ok(store),
            (_, false) => Err(absent(path)),
        }
    }

    /// Reads blocks back on at most this many threads. 0, the default, means one for each core.
    #[must_use]
    #[doc(hidden)]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// The number of blocks.
    pub fn block_count(&self) -> usize {
        self.costs.grid.block_count()
    }

    /// The rows of a block, as positions among the query's sources. Past the last there are none.
    pub fn block_rows(&self, block: usize) -> Range<usize> {
        self.costs.grid.rows_of(block)
    }

    /// Finds what is still to be made. It reads every chunk that is there and checks it against its
    /// checksum, so it takes time in proportion to them.
    ///
    /// # Errors
    /// If the folder cannot be read.
    #[doc(hidden)]
    pub fn survey(&self) -> Result<Survey, WriteError> {
        let threads = if self.threads == 0 { core_count() } else { self.threads };
        survey::survey(&self.path, self.costs, threads, self.mended.clone())
    }

    /// The blocks that are not on the disk, or are damaged, in ascending order.
    ///
    /// # Errors
    /// As [`survey`](Self::survey), which finds them.
    pub fn missing_blocks(&self) -> Result<Vec<usize>, WriteError> {
        Ok(self.survey()?.missing_blocks)
    }

    /// Writes `blocks`, whether or not they are there already. `solve` hands a query's rows to a
    /// sink.
    ///
    /// # Errors
    /// [`WriteErrorKind::Occupied`] if the store is not that of `graph`, or whatever stops a block
    /// from being made or written. The blocks that were finished stay.
    #[doc(hidden)]
    pub fn fill<E: From<WriteError>>(
        &self,
        graph: Fingerprint,
        spelling: Spelling<'_>,
        blocks: &[usize],
        solve: impl FnOnce(&Query<'_, u64>, &dyn SharedSink<u64>) -> Result<(), E>,
    ) -> Result<(), E> {
        if !self.manifest.is_of(graph) || spelling.scale != self.scale {
            return Err(occupied(&self.path, OTHER_GRAPH).into());
        }
        if let Some(last) = blocks.iter().max().filter(|&&last| last >= self.block_count()) {
            let (path, count) = (self.path.display(), self.block_count());
            let message = format!("{path} has {count} blocks, so there is no block {last}");
            return Err(WriteError::new(WriteErrorKind::Missing, message).into());
        }
        let put = |key: &str, bytes: &[u8]| {
            // A long job must not write into a store that has since taken the place of its own.
            if !self.manifest.is_at(&self.path)? {
                return Err(absent(&self.path));
            }
            folder::put(&self.path, key, bytes)
        };
        BlockWriter::new(self.costs, spelling, self.query(), blocks, &put)?.run(solve)
    }

    /// The store as it is or would be, and whether it is there, ready for blocks.
    fn plan(
        path: &Path,
        graph: Fingerprint,
        spelling: Spelling<'_>,
        query: &Query<'_, u64>,
        dtype: Dtype,
    ) -> Result<(Self, bool), WriteError> {
        if query.nearest {
            let message = "a store has a row for each source, not one for the nearest".into();
            return Err(WriteError::new(WriteErrorKind::Missing, message));
        }
        let manifest = Manifest::new(graph, spelling, query, dtype);
        let grid = Grid::new(query.row_count(), query.column_count(spelling.ids.len()), dtype);
        let costs = CostsArray { grid, dtype };
        let found = if manifest.is_at(path)? { costs.read(path)? } else { None };
        let copy = |vertices: &[VertexId]| memory::collect(vertices.iter().copied());
        let store = Self {
            path: path.to_owned(),
            manifest,
            costs: found.unwrap_or(costs),
            sources: copy(query.sources)?,
            targets: query.targets.map(copy).transpose()?,
            cutoff: query.cutoff,
            scale: spelling.scale,
            threads: 0,
            mended: Damage::default(),
        };
        Ok((store, found.is_some()))
    }

    /// Writes whatever is lacking but the blocks, and tells which files of the arrays those were.
    /// The manifest comes first, to claim the folder, and the metadata of `costs` last, to show that
    /// the rest is there.
    fn lay_out(&self, spelling: Spelling<'_>) -> Result<Damage, WriteError> {
        let path = &self.path;
        folder::make(path)?;
        // Where folders can be locked, two different jobs cannot both find this one empty.
        let _lock = File::open(path).and_then(|folder| folder.lock().map(|()| folder));
        if !self.manifest.is_at(path)? {
            folder::put(path, METADATA, &self.manifest.to_json())?;
        }
        let (query, mut lacked) = (self.query(), Damage::default());
        let written = &mut |key| lacked.add(key);
        arrays::lay_out_ids(path, "source", self.sources.iter().copied(), spelling.ids, written)?;
        arrays::lay_out_ids(path, "target", targets(&spelling, &query), spelling.ids, written)?;
        self.costs.lay_out(path, written)?;
        Ok(lacked)
    }

    fn check_space<E: From<WriteError>>(
        &self,
        spelling: Spelling<'_>,
        solve: impl FnOnce(&Query<'_, u64>, &dyn SharedSink<u64>) -> Result<(), E>,
    ) -> Result<(), E> {
        /// Few enough to cost little, and spread over the sources, whose rows may differ in size.
        const SAMPLES: usize = 4;
        // A damaged chunk already has its room, so there is no need to read any.
        let lacks =
            |&block: &usize| self.costs.keys(block).any(|key| !self.path.join(key).exists());
        let missing = memory::collect((0..self.block_count()).filter(lacks));
        let missing = missing.map_err(WriteError::from)?;
        let chunks = missing.len() as u128 * self.costs.grid.chunks_per_block() as u128;
        let uncompressed = chunks * self.costs.chunk_bytes() as u128;
        if missing.is_empty() || free_space(&self.path).is_none_or(|f| uncompressed <= f.into()) {
            return Ok(());
        }
        let count = SAMPLES.min(missing.len());
        let middle = |part: usize| missing[(2 * part + 1) * missing.len() / (2 * count)];
        let (sample, bytes) = (Vec::from_iter((0..count).map(middle)), AtomicU64::new(0));
        let weigh = |_: &str, chunk: &[u8]| {
            bytes.fetch_add(chunk.len() as u64, Relaxed);
            Ok(())
        };
        BlockWriter::new(self.costs, spelling, self.query(), &sample, &weigh)?.run(solve)?;
        let needed = u128::from(bytes.into_inner()) * missing.len() as u128 / count as u128;
        Ok(check_space(&self.path, "about", needed)?)
    }

    fn query(&self) -> Query<'_, u64> {
        let mut query = Query::new(&self.sources);
        (query.targets, query.cutoff) = (self.targets.as_deref(), self.cutoff);
        query
    }
}
