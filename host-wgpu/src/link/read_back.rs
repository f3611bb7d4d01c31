//! Words on their way back from the device. Any thread can take its own out of a read-back.

use std::ops::Range;

use bytemuck::Pod;
use futures_channel::oneshot::Receiver;
use minplus_host::memory::Grow;
use wgpu::BufferUsages;

use super::calls::Calls;
use crate::Error;
use crate::buffer::Buffer;
use crate::error::no_room;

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
    buffer: Buffer,
    pub word_count: usize,
}

impl ReadBack {
    /// Copies out the words from `first` on. No view of them outlasts this, since whoever polls a lost
    /// device waits for every view.
    fn copy(&self, first: usize, words: &mut [u32]) -> Result<(), Error> {
        if words.is_empty() {
            return Ok(());
        }
        // A view begins at a multiple of eight bytes.
        let bytes = first as u64 / 2 * 8..(first + words.len()) as u64 * 4;
        let view = self.buffer.get_mapped_range(bytes).or(Err(Error::DeviceLost))?;
        bytemuck::cast_slice_mut(words).copy_from_slice(&view[first % 2 * 4..]);
        Ok(())
    }

    /// The struct or the word at word `first`.
    pub(crate) fn get<T: Pod>(&self, first: usize) -> Result<T, Error> {
        let mut value = [T::zeroed()];
        self.copy(first, bytemuck::cast_slice_mut(&mut value)).map(|()| value[0])
    }

    /// Some of the words, in `room`, where they are aligned for costs of either width.
    pub(crate) fn words<'a>(
        &self,
        words: Range<usize>,
        room: &'a mut Vec<u64>,
    ) -> Result<&'a [u32], Error> {
        room.try_resize(room.len().max(words.len().div_ceil(2)), 0).map_err(no_room)?;
        let room = &mut bytemuck::cast_slice_mut(room)[..words.len()];
        self.copy(words.start, room).map(|()| &*room)
    }
}

/// The buffers that have been read back, and are still mapped. Memory that a device can write takes
/// far longer to get than to fill.
#[derive(Default)]
pub(super) struct Landings(Vec<Buffer>);

impl Landings {
    pub(super) fn take(&mut self, calls: &mut Calls, bytes: u64) -> Result<Buffer, Error> {
        let is_small = |bytes| bytes <= STATUS_BYTES;
        let is_free = |buffer: &mut Buffer| {
            is_small(buffer.size()) == is_small(bytes) && buffer.has_no_clone()
        };
        let free = self.0.iter_mut().position(is_free).map(|at| self.0.swap_remove(at));
        match free {
            Some(buffer) if buffer.size() >= bytes => {
                calls.guarded(0, |_| buffer.unmap()).map(|()| buffer)
            }
            _ => calls.allocate(bytes.max(STATUS_BYTES), BufferUsages::MAP_READ),
        }
    }

    /// `reading` has been mapped.
    pub(super) fn land(&mut self, reading: Reading) -> ReadBack {
        self.0.push(reading.buffer.clone());
        ReadBack { buffer: reading.buffer, word_count: reading.word_count }
    }
}
