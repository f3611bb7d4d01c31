//! One query's use of a device: its buffers, its submits and what it reads back. Only
//! [`Link::wait`] ever waits for it.

mod calls;
mod ledger;
mod read_back;
#[cfg(test)]
mod tests;

use std::collections::HashMap;
use std::num::NonZeroU64;
use std::time::Duration;

use bytemuck::Pod;
use futures_channel::oneshot;
use minplus_host::clock::Instant;
use wgpu::BufferUsages;

use self::calls::Calls;
use self::ledger::Ledger;
use self::read_back::Landings;
pub(crate) use self::read_back::{ReadBack, Reading};
use crate::buffer::Buffer;
use crate::commands::{Commands, Kernel};
use crate::platform::{self, Waiting};
use crate::shaders::Entry;
use crate::{Error, Gpu, Options, Work};

/// Room for the edges of any vertex once hubs are split.
const LEAST_BINDING: u64 = 512;
/// Keeps every index, and every sum of two, within 32 bits.
const MOST_BINDING: u64 = 1 << 31;
/// A part of a buffer is bound from a multiple of this many bytes.
const PART_BYTES: usize = 256;
/// How long a wait goes without asking whether it is cancelled: less than a user would notice.
const POLL_INTERVAL: Duration = Duration::from_millis(20);

/// Any buffer can be an array or a struct in a shader, or give a dispatch its size.
const ANY_USE: BufferUsages = BufferUsages::STORAGE
    .union(BufferUsages::UNIFORM)
    .union(BufferUsages::INDIRECT)
    .union(BufferUsages::COPY_SRC);

/// The most bytes in a binding.
#[derive(Clone, Copy)]
pub(crate) struct Binding(pub u64);

impl Binding {
    pub(crate) fn of(gpu: &Gpu, options: Options) -> Result<Self, Error> {
        let limits = gpu.device.limits();
        // A read-back is a binding's worth, a flag and the ledger's count.
        let allowed =
            limits.max_storage_buffer_binding_size.min(limits.max_buffer_size.saturating_sub(8));
        Self(allowed).admit(LEAST_BINDING / 4, || "the smallest arrays".into())?;
        Ok(Self(allowed.min(options.binding_bytes.clamp(LEAST_BINDING, MOST_BINDING))))
    }

    pub(crate) fn words(self) -> usize {
        (self.0 / 4) as usize
    }

    /// Refuses an array of so many words if it cannot be bound.
    pub(crate) fn admit(self, words: u64, what: impl FnOnce() -> String) -> Result<(), Error> {
        match words * 4 {
            needed if needed <= self.0 => Ok(()),
            needed => Err(Error::TooLarge { what: what(), needed, limit: self.0 }),
        }
    }
}

pub(crate) struct Link {
    pub options: Options,
    pub binding: Binding,
    pub waiting: Waiting,
    pub work: Work,
    calls: Calls,
    ledger: Ledger,
    /// The copies with which the next submit begins.
    uploads: Commands,
    scratch: HashMap<&'static str, Buffer>,
    landings: Landings,
}

impl Link {
    pub(crate) fn new(gpu: &Gpu, options: Options) -> Result<Self, Error> {
        let (binding, mut calls) = (Binding::of(gpu, options)?, Calls::new(gpu));
        let (ledger, waiting) = (Ledger::new(&mut calls)?, Waiting::Blocking);
        let (work, uploads, scratch, landings) = Default::default();
        Ok(Self { options, binding, waiting, work, calls, ledger, uploads, scratch, landings })
    }

    pub(crate) fn gpu(&self) -> &Gpu {
        &self.calls.gpu
    }

    /// An array of zeros.
    pub(crate) fn array(&mut self, words: usize) -> Result<Buffer, Error> {
        self.calls.allocate(words as u64 * 4, ANY_USE)
    }

    /// An array of at least so many words, which has whatever its last user left in it.
    pub(crate) fn scratch(&mut self, name: &'static str, words: usize) -> Result<Buffer, Error> {
        let kept = self.scratch.remove(name).filter(|kept| kept.size() >= words as u64 * 4);
        let buffer = kept.map_or_else(|| self.array(words), Ok)?;
        self.scratch.insert(name, buffer.clone());
        Ok(buffer)
    }

    /// Gives back what earlier work has left, when memory is short.
    pub(crate) fn free_scratch(&mut self) {
        (self.scratch, self.landings, self.uploads) = Default::default();
    }

    /// A new array, or a struct.
    pub(crate) fn upload(&mut self, values: &[impl Pod]) -> Result<Buffer, Error> {
        let buffer = self.array(size_of_val(values) / 4)?;
        self.write(&buffer, values).map(|()| buffer)
    }

    /// Takes effect after what has been submitted, and before what will be.
    pub(crate) fn write(&mut self, buffer: &Buffer, values: &[impl Pod]) -> Result<(), Error> {
        let words = bytemuck::cast_slice(values);
        self.uploads.copy(&self.calls.stage(words)?, 0..words.len(), buffer, 0);
        self.work.bytes_written += size_of_val(values) as u64;
        Ok(())
    }

    /// Binds `buffers`, by their numbers in the shader, to an entry point that uses just those.
    pub(crate) fn kernel(
        &mut self,
        entry: &Entry,
        buffers: &[(u32, &Buffer)],
    ) -> Result<Kernel, Error> {
        self.calls.kernel(entry, buffers, None)
    }

    /// A [`kernel`](Self::kernel) for each of some small structs, which is its binding `number`.
    pub(crate) fn kernel_for_each<T: Pod>(
        &mut self,
        entry: &Entry,
        buffers: &[(u32, &Buffer)],
        (number, structs): (u32, &[T]),
    ) -> Result<Vec<Kernel>, Error> {
        let mut parts = vec![[0u32; PART_BYTES / 4]; structs.len()];
        for (part, value) in parts.iter_mut().zip(structs) {
            bytemuck::bytes_of_mut(part)[..size_of::<T>()]
                .copy_from_slice(bytemuck::bytes_of(value));
        }
        let (buffer, size) = (self.upload(&parts)?, NonZeroU64::new(PART_BYTES as u64));
        let buffers = [&[(number, &buffer)], buffers].concat();
        let part = |at: usize| Some((at * PART_BYTES) as u64).zip(size);
        (0..structs.len()).map(|at| self.calls.kernel(entry, &buffers, part(at))).collect()
    }

    /// Waits for any error in what has been asked so far.
    pub(crate) async fn settle(&mut self) -> Result<(), Error> {
        self.calls.settle().await
    }

    /// Waits until the graph is known to be on the device, as no query could make up for its loss.
    pub(crate) async fn confirm_upload(&mut self) -> Result<(), Error> {
        let (work, timeout) = (self.work, self.options.timeout.max(Options::default().timeout));
        let reading = self.submit_and_read(|_| (), &[])?;
        self.work = work;
        self.wait_up_to(timeout, reading, &|| false).await.map(drop)
    }

    /// Submits what `record` records.
    pub(crate) fn submit(&mut self, record: impl FnOnce(&mut Commands)) -> Result<(), Error> {
        let commands = self.commands(record)?;
        self.send(commands).map(drop)
    }

    /// Submits what `record` records, and starts to read back the first words of each of `parts`.
    pub(crate) fn submit_and_read(
        &mut self,
        record: impl FnOnce(&mut Commands),
        parts: &[(&Buffer, usize)],
    ) -> Result<Reading, Error> {
        let bytes = parts.iter().map(|&(_, words)| words as u64 * 4).sum::<u64>() + 4;
        let buffer = self.landings.take(&mut self.calls, bytes)?;
        let (mut commands, mut word_count) = (self.commands(record)?, 0);
        for &(part, words) in parts {
            commands.copy(part, 0..words, &buffer, word_count);
            word_count += words;
        }
        let passes = self.ledger.copy_count(&mut commands, &buffer, word_count);
        let submission = self.send(commands)?;
        let (sender, mapped) = oneshot::channel();
        self.calls.guarded(bytes, |_| {
            // No one listens if the read-back has been given up.
            buffer.map_async(wgpu::MapMode::Read, ..bytes, move |map| _ = sender.send(map.is_ok()));
        })?;
        self.work.bytes_read += bytes;
        Ok(Reading { buffer, word_count, passes, submission, mapped })
    }

    fn commands(&mut self, record: impl FnOnce(&mut Commands)) -> Result<Commands, Error> {
        let mut commands = std::mem::take(&mut self.uploads);
        record(&mut commands);
        self.work.dispatches += commands.0.iter().filter(|it| it.is_dispatch()).count() as u64;
        self.work.submits += 1;
        self.ledger.counted(&mut self.calls, commands)
    }

    /// Returns the submission's number.
    fn send(&mut self, commands: Commands) -> Result<u64, Error> {
        #[cfg(test)]
        let commands = tests::edited(commands);
        let submit = |gpu: &Gpu| platform::submit(&gpu.queue, commands.encode(&gpu.device));
        let submission =
            self.calls.guarded(0, submit).and_then(|sent| sent.ok_or(Error::DeviceLost));
        submission.inspect_err(|_| self.ledger.start_afresh())
    }

    /// What was read, or `None` if it `gives_up` first.
    pub(crate) async fn wait(
        &mut self,
        reading: Reading,
        gives_up: &(dyn Fn() -> bool + Sync),
    ) -> Result<Option<ReadBack>, Error> {
        self.wait_up_to(self.options.timeout, reading, gives_up).await
    }

    async fn wait_up_to(
        &mut self,
        timeout: Duration,
        mut reading: Reading,
        gives_up: &(dyn Fn() -> bool + Sync),
    ) -> Result<Option<ReadBack>, Error> {
        self.settle().await?;
        let (device, started) = (&self.calls.gpu.device, Instant::now());
        loop {
            let time = timeout.saturating_sub(started.elapsed()).min(POLL_INTERVAL);
            let Reading { submission, ref mut mapped, .. } = reading;
            if platform::pause(device, submission, mapped, time, self.waiting).await? {
                break;
            } else if gives_up() {
                return Ok(None);
            } else if started.elapsed() >= timeout {
                return Err(Error::Timeout(timeout));
            }
        }
        let (passes, read) = (reading.passes, self.landings.land(reading));
        if read.get::<u32>(read.word_count)? != passes {
            self.ledger.start_afresh();
            return Err(Error::Aborted);
        }
        Ok(Some(read))
    }
}
