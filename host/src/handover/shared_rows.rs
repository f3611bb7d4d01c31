//! An array of rows, for a sink whose threads fill different ones at once.

use std::sync::Mutex;

use minplus_hal::Block;

use crate::memory::{OutOfMemory, collect};
use crate::threads::lock;

pub struct SharedRows<'a, T>(Vec<Mutex<&'a mut [T]>>);

impl<'a, T> SharedRows<'a, T> {
    pub fn new(values: &'a mut [T], width: usize) -> Result<Self, OutOfMemory> {
        collect(values.chunks_mut(width.max(1)).map(Mutex::new)).map(Self)
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    /// A row that it lacks, or that has been taken before, is empty.
    pub fn take(&self, row: usize) -> &'a mut [T] {
        self.0.get(row).map(|slot| std::mem::take(&mut *lock(slot))).unwrap_or_default()
    }

    /// One for each row of the block.
    pub fn take_all(&self, block: &dyn Block<u64>) -> Vec<&'a mut [T]> {
        (0..block.row_count()).map(|at| self.take(block.index(at))).collect()
    }
}
