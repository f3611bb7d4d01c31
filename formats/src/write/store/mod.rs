//! A matrix of any size as a Zarr v3 group, filled a block of rows at a time.
//!
//! Every file in it appears whole or not at all, and has the same content whoever writes it. So a
//! block is done exactly when its chunks are there, and processes need not know of each other.

mod arrays;
mod blocks;
mod grid;
mod manifest;

use std::fs::{self, File};
use std::io::{self, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use minplus_core::VertexId;
use minplus_hal::{Query, SharedSink};

use self::arrays::{CostsArray, METADATA};
use self::blocks::BlockWriter;
use self::grid::Grid;
pub use self::manifest::Fingerprint;
use self::manifest::Manifest;
use super::file::{check_space, free_space, name_file};
use super::{Dtype, OutputFile, Spelling, WriteError, WriteErrorKind, targets};

/// A folder that holds the answer to one query on one graph, or as much of it as has been made.
///
/// Its rows come in numbered blocks. Any number of processes may fill blocks at once, and be
/// killed at any moment. `minplus::Network` makes and fills it.
#[derive(Debug)]
pub struct Store {
    path: PathBuf,
    manifest: Manifest,
    costs: CostsArray,
    sources: Vec<VertexId>,
    targets: Option<Vec<VertexId>>,
    cutoff: Option<u64>,
}

impl Store {
    /// Makes the store at `path`, or reopens it, and checks that the disk has room for the rest.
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
        let (store, exists) = Self::plan(path, graph, spelling, query, dtype)?;
        store.check_space(spelling, solve)?;
        if !exists {
            store.lay_out(spelling)?;
        }
        Ok(store)
    }

    /// Reopens a store that [`create`](Self::create) has made.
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

    /// The number of blocks.
    pub fn block_count(&self) -> usize {
        self.costs.grid.block_count()
    }

    /// The rows of a block, as positions among the query's sources. Past the last there are none.
    pub fn block_rows(&self, block: usize) -> Range<usize> {
        self.costs.grid.rows_of(block)
    }

    /// The blocks that are not yet on the disk, in ascending order.
    ///
    /// # Errors
    /// If the folder cannot be read.
    pub fn missing_blocks(&self) -> Result<Vec<usize>, WriteError> {
        let mut missing = Vec::new();
        for block in 0..self.block_count() {
            if !self.has_block(block)? {
                missing.push(block);
            }
        }
        Ok(missing)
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
        self.manifest.check_graph(graph, &self.path)?;
        let put = |key: &str, bytes: &[u8]| {
            // A long job must not write into a store that has since taken the place of its own.
            if !self.manifest.is_at(&self.path)? {
                return Err(absent(&self.path));
            }
            self.put(key, bytes)
        };
        BlockWriter::new(self, spelling, blocks, &put)?.run(solve)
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
        let found = if manifest.is_at(path)? { CostsArray::read(path, grid, dtype)? } else { None };
        let exists = found.is_some();
        let store = Self {
            path: path.to_owned(),
            manifest,
            costs: found.map_or_else(|| CostsArray::new(grid, dtype), Ok)?,
            sources: query.sources.to_vec(),
            targets: query.targets.map(<[_]>::to_vec),
            cutoff: query.cutoff,
        };
        Ok((store, exists))
    }

    /// Writes everything but the blocks. The manifest comes first, to claim the folder, and the
    /// metadata of `costs` last, to show that the rest is there.
    fn lay_out(&self, spelling: Spelling<'_>) -> Result<(), WriteError> {
        make_folder(&self.path)?;
        // Where folders can be locked, two different jobs cannot both find this one empty.
        let _lock = File::open(&self.path).and_then(|folder| folder.lock().map(|()| folder));
        if !self.manifest.is_at(&self.path)? {
            self.put(METADATA, &self.manifest.to_json())?;
        }
        let put = |key: &str, bytes: &[u8]| self.put(key, bytes);
        let targets = Vec::from_iter(targets(&spelling, &self.query(&[])));
        arrays::write_ids("source", &self.sources, spelling.ids, put)?;
        arrays::write_ids("target", &targets, spelling.ids, put)?;
        self.costs.write_metadata(put)
    }

    fn check_space<E: From<WriteError>>(
        &self,
        spelling: Spelling<'_>,
        solve: impl FnOnce(&Query<'_, u64>, &dyn SharedSink<u64>) -> Result<(), E>,
    ) -> Result<(), E> {
        const SAMPLES: usize = 4;
        let missing = self.missing_blocks()?;
        let uncompressed = missing.len() as u128 * self.costs.block_bytes() as u128;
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
        BlockWriter::new(self, spelling, &sample, &weigh)?.run(solve)?;
        let needed = u128::from(bytes.into_inner()) * missing.len() as u128 / count as u128;
        Ok(check_space(&self.path, "about", needed)?)
    }

    fn has_block(&self, block: usize) -> Result<bool, WriteError> {
        for chunk in 0..self.costs.grid.chunks_per_block() {
            let file = self.path.join(self.costs.key(block, chunk));
            if if_present(&file, fs::metadata(&file))?.is_none_or(|found| found.len() == 0) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The store's query, cut down to `sources`.
    fn query<'a>(&'a self, sources: &'a [VertexId]) -> Query<'a, u64> {
        let mut query = Query::new(sources);
        (query.targets, query.cutoff) = (self.targets.as_deref(), self.cutoff);
        query
    }

    fn put(&self, key: &str, bytes: &[u8]) -> Result<(), WriteError> {
        for (end, _) in key.match_indices('/') {
            make_folder(&self.path.join(&key[..end]))?;
        }
        let mut file = OutputFile::create(self.path.join(key))?;
        file.write_all(bytes)?;
        file.commit()
    }
}

fn make_folder(path: &Path) -> io::Result<()> {
    match fs::create_dir(path) {
        Err(error) if error.kind() != io::ErrorKind::AlreadyExists => Err(name_file(path, &error)),
        _ => Ok(()),
    }
}

/// What was read from `path`, or `None` if there is no such file.
fn if_present<T>(path: &Path, read: io::Result<T>) -> Result<Option<T>, WriteError> {
    match read {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        other => other.map(Some).map_err(|error| {
            WriteError::new(WriteErrorKind::Io, format!("cannot read {}: {error}", path.display()))
        }),
    }
}

fn absent(path: &Path) -> WriteError {
    WriteError::new(WriteErrorKind::Missing, format!("there is no store at {}", path.display()))
}

/// `what` completes a sentence that starts with the path.
fn occupied(path: &Path, what: &str) -> WriteError {
    let message = format!("{} {what}; remove it, or choose another name", path.display());
    WriteError::new(WriteErrorKind::Occupied, message)
}
