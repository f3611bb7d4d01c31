//! The sink that gathers rows into blocks. Whichever thread brings a block's last row compresses
//! and writes it, while the others go on.

use std::collections::HashMap;
use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::sync::{Mutex, OnceLock};

use minplus_core::VertexId;
use minplus_hal::{Block, Query, SharedSink};

use super::Store;
use super::arrays::Put;
use crate::write::{Spelling, WriteError, WriteErrorKind, accept_rows, lock, window_for};

pub(super) struct BlockWriter<'a> {
    store: &'a Store,
    spelling: Spelling<'a>,
    /// Ascending, so that only the last can be short.
    blocks: Vec<usize>,
    /// The sources of those blocks, one after another.
    sources: Vec<VertexId>,
    put: &'a (dyn Put + Sync),
    state: Mutex<State>,
    failure: OnceLock<WriteError>,
}

#[derive(Default)]
struct State {
    /// For each block that is begun, its rows so far and their number.
    begun: HashMap<usize, (Vec<Vec<u8>>, usize)>,
    written: usize,
    /// Buffers to use again, since fresh pages cost more than filling them does.
    spare_rows: Vec<Vec<u8>>,
    spare_chunks: Vec<Vec<u8>>,
}

impl<'a> BlockWriter<'a> {
    pub fn new(
        store: &'a Store,
        spelling: Spelling<'a>,
        blocks: &[usize],
        put: &'a (dyn Put + Sync),
    ) -> Result<Self, WriteError> {
        let mut blocks = blocks.to_vec();
        blocks.sort_unstable();
        blocks.dedup();
        if let Some(last) = blocks.last().filter(|&&last| last >= store.block_count()) {
            let (path, count) = (store.path.display(), store.block_count());
            let message = format!("{path} has {count} blocks, so there is no block {last}");
            return Err(WriteError::new(WriteErrorKind::Missing, message));
        }
        let sources = blocks.iter().flat_map(|&block| &store.sources[store.block_rows(block)]);
        let sources = sources.copied().collect();
        let (state, failure) = (Mutex::default(), OnceLock::new());
        Ok(Self { store, spelling, blocks, sources, put, state, failure })
    }

    pub fn run<E: From<WriteError>>(
        mut self,
        solve: impl FnOnce(&Query<'_, u64>, &dyn SharedSink<u64>) -> Result<(), E>,
    ) -> Result<(), E> {
        solve(&self.store.query(&self.sources), &self)?;
        self.failure.take().map_or(Ok(()), Err)?;
        Ok(WriteError::unless_all(lock(&self.state).written, self.blocks.len(), "blocks")?)
    }

    fn take_row(&self, index: usize, words: &[u64]) -> Result<(), WriteError> {
        let costs = &self.store.costs;
        let mut row = lock(&self.state).spare_rows.pop().unwrap_or_default();
        let query = self.store.query(&self.sources);
        costs.dtype.encode_row(&self.spelling, &query, index, words, &mut row)?;

        let (block, at) = (index / costs.grid.block_rows, index % costs.grid.block_rows);
        let block = self.blocks[block];
        let length = costs.grid.rows_of(block).len();
        let mut state = lock(&self.state);
        let (rows, count) = state.begun.entry(block).or_insert_with(|| (vec![vec![]; length], 0));
        (rows[at], *count) = (row, *count + 1);
        if *count < length {
            return Ok(());
        }
        let (rows, _) = state.begun.remove(&block).unwrap_or_default();
        let mut room = state.spare_chunks.pop().unwrap_or_default();
        drop(state);

        costs.write_block(block, &rows, &mut room, self.put)?;
        let mut state = lock(&self.state);
        state.written += 1;
        state.spare_rows.extend(rows);
        state.spare_chunks.push(room);
        Ok(())
    }
}

impl SharedSink<u64> for BlockWriter<'_> {
    fn accept(&self, block: &mut dyn Block<u64>) -> ControlFlow<()> {
        accept_rows(block, &self.failure, |block, at| {
            self.take_row(block.index(at), block.row(at).words())
        })
    }

    /// Wide enough that every thread can be compressing a block of its own.
    fn window(&self) -> Option<NonZeroUsize> {
        /// The most rows that a back end's thread is taken to work on at once.
        const BATCH: usize = 64;
        let costs = &self.store.costs;
        let threads = std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
        let busy = 2 * threads * costs.grid.block_rows.max(BATCH);
        NonZeroUsize::new(window_for(costs.grid.columns * costs.dtype.size()).get().max(busy))
    }

    fn is_cancelled(&self) -> bool {
        self.failure.get().is_some()
    }
}
