//! How a matrix is cut into blocks of rows, and a block into chunks.

use std::ops::Range;

use crate::write::Dtype;

/// A block is held in memory until its last row has come.
const MOST_BLOCK_BYTES: usize = 32 << 20;
/// A block is also the most work that a thread can lose.
const MOST_BLOCK_ROWS: usize = 256;
/// A reader unpacks a whole chunk for one cost.
const MOST_CHUNK_BYTES: usize = 8 << 20;

#[derive(Clone, Copy, Debug)]
pub(super) struct Grid {
    pub rows: usize,
    pub columns: usize,
    pub block_rows: usize,
    pub chunk_columns: usize,
}

impl Grid {
    /// The cut depends on nothing but the shape, so that every machine makes the same.
    pub fn new(rows: usize, columns: usize, dtype: Dtype) -> Self {
        let row_bytes = columns.saturating_mul(dtype.size()).max(1);
        // A power of two, as the back ends' batches are.
        let block_rows = 1 << (MOST_BLOCK_BYTES / row_bytes).clamp(1, MOST_BLOCK_ROWS).ilog2();
        let block_rows = rows.clamp(1, block_rows);
        let chunks = (block_rows * row_bytes).div_ceil(MOST_CHUNK_BYTES);
        Self { rows, columns, block_rows, chunk_columns: columns.div_ceil(chunks).max(1) }
    }

    pub fn block_count(self) -> usize {
        if self.columns == 0 { 0 } else { self.rows.div_ceil(self.block_rows) }
    }

    pub fn chunks_per_block(self) -> usize {
        self.columns.div_ceil(self.chunk_columns)
    }

    pub fn rows_of(self, block: usize) -> Range<usize> {
        part(block, self.block_rows, self.rows)
    }

    pub fn columns_of(self, chunk: usize) -> Range<usize> {
        part(chunk, self.chunk_columns, self.columns)
    }
}

fn part(index: usize, length: usize, whole: usize) -> Range<usize> {
    let start = index.saturating_mul(length).min(whole);
    start..start.saturating_add(length).min(whole)
}
