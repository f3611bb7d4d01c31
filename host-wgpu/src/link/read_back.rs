//! Words on their way back from the device. They are read where they arrive, on any thread.

use std::ops::Range;
use std::sync::Arc;

use futures_channel::oneshot::Receiver;
use wgpu::{Buffer, BufferUsages};

use super::calls::Calls;
use crate::Error;

/// Statuses take buffers of this size, and costs larger ones.
pub(super) const STATUS_BYTES: u64 = 512;

/// A read-back that is under way. If it is given up, its buffer is not used again.
pub(crate) struct Reading {
    pub(super) buffer: Buffer,
    /// Without the last, which must be `passes`: the ledger's count.
    pub(super) word_count: usize,
    pub(super) passes: u32,
    pub(super) submission: u64,
    pub(super) mapped: Receiver<bool>,
}

/// What was read back. Its buffer is used again once the last clone is dropped.
#[derive(Clone)]
pub(crate) struct ReadBack {
    buffer: Arc<Buffer>,
    pub word_count: usize,
}

impl ReadBack {
    /// Lends `read` some of the words. From an even one on, they are aligned for wide costs.
    ///
    /// If the device is lost meanwhile, whoever polls it waits until `read` has returned.
    pub(crate) fn view<T>(
        &self,
        words: Range<usize>,
        read: impl FnOnce(&[u32]) -> T,
    ) -> Result<T, Error> {
        if words.is_empty() {
            return Ok(read(bytemuck::cast_slice::<u64, _>(&[])));
        }
        let skipped = words.start % 2;
        let bytes = (words.start - skipped) as u64 * 4..words.end as u64 * 4;
        let view = self.buffer.get_mapped_range(bytes).or(Err(Error::DeviceLost))?;
        Ok(read(&bytemuck::cast_slice(&view)[skipped..]))
    }

    pub(crate) fn word(&self, at: usize) -> Result<u32, Error> {
        self.view(at..at + 1, |words| words[0])
    }
}

/// The buffers that have been read back, and are still mapped. Memory that a device can write takes
/// far longer to get than to fill.
#[derive(Default)]
pub(super) struct Landings(Vec<Arc<Buffer>>);

impl Landings {
    pub(super) fn take(&mut self, calls: &mut Calls, bytes: u64) -> Result<Buffer, Error> {
        let is_small = |bytes| bytes <= STATUS_BYTES;
        let is_free = |buffer: &mut Arc<Buffer>| {
            is_small(buffer.size()) == is_small(bytes) && Arc::get_mut(buffer).is_some()
        };
        let free = self.0.iter_mut().position(is_free).map(|at| self.0.swap_remove(at));
        match free.and_then(Arc::into_inner) {
            Some(buffer) if buffer.size() >= bytes => {
                calls.guarded(0, |_| buffer.unmap()).map(|()| buffer)
            }
            _ => calls.allocate(bytes.max(STATUS_BYTES), BufferUsages::MAP_READ),
        }
    }

    /// `reading` has been mapped.
    pub(super) fn land(&mut self, reading: Reading) -> ReadBack {
        let buffer = Arc::new(reading.buffer);
        self.0.push(buffer.clone());
        ReadBack { buffer, word_count: reading.word_count }
    }
}
