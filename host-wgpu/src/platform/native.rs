//! Vulkan, Metal and DX12, where a read-back ends only once some thread polls the device.

use std::sync::Arc;
use std::task::Poll;
use std::time::Duration;

use futures_channel::oneshot::{self, Receiver};
use minplus_host::threads;
use wgpu::{Adapter, Buffer, BufferUsages, CommandBuffer, Device, Instance, InstanceDescriptor, Queue};

use super::Waiting;
use crate::{Error, Gpu};

pub(crate) const NO_ADAPTER: &str = "no Vulkan, Metal or DX12 adapter was found";

pub(crate) fn block_on<T, E>(future: impl Future<Output = Result<T, E>>) -> Result<T, E> {
    pollster::block_on(future)
}

pub(crate) async fn adapters(descriptor: InstanceDescriptor) -> Vec<Adapter> {
    Instance::new(descriptor).enumerate_adapters(wgpu::Backends::PRIMARY).await
}

/// A handle of our own. An app's `Device::destroy` unmaps the buffers that were made through its
/// handle, and would panic if another thread were reading one.
pub(crate) fn own_handle(device: &Device) -> Option<Device> {
    device.as_core().map(Device::from_core)
}

pub(crate) fn name_of(device: &Device) -> String {
    device.adapter_info().name
}

pub(crate) fn is_lost(device: &Device) -> bool {
    device.as_core().is_some_and(|device| !device.is_valid())
}

/// A buffer of `size` that begins with `bytes`. `Queue::write_buffer` would make one by itself, but
/// loses the device if there is no memory for it.
pub(crate) fn stage(gpu: &Gpu, bytes: &[u8], size: u64) -> Result<Buffer, Error> {
    let usage = BufferUsages::MAP_WRITE | BufferUsages::COPY_SRC;
    let descriptor = wgpu::BufferDescriptor { label: None, size, usage, mapped_at_creation: true };
    let buffer = gpu.device.create_buffer(&descriptor);
    let view = buffer.get_mapped_range_mut(..);
    let written = view.map(|mut view| view.slice(..bytes.len()).copy_from_slice(bytes));
    buffer.unmap();
    written.map(|()| buffer).map_err(|error| Error::Driver(error.to_string()))
}

/// To drop it is enough.
pub(crate) fn free(_: &Buffer) {}

/// Returns the submission's number.
pub(crate) fn submit(queue: &Queue, commands: CommandBuffer) -> Option<u64> {
    queue.as_core()?.submit(&[commands.as_core()?])
}

/// Waits for a submission for up to `time`, and then tells whether its buffer is `mapped`.
pub(crate) async fn pause(
    device: &Device,
    submission: u64,
    mapped: &mut Receiver<bool>,
    time: Duration,
    waiting: Waiting,
) -> Result<bool, Error> {
    if waiting == Waiting::Async && let Ok(Some(is_mapped)) = mapped.try_recv() {
        // Or a query whose sink is the slower would never let another task run.
        let_others_run().await;
        return if is_mapped { Ok(true) } else { Err(Error::DeviceLost) };
    }
    // `wgpu::Device::poll` panics if the driver has lost the device. The layer below does not.
    let device = device.as_core().ok_or(Error::DeviceLost)?;
    let wait =
        wgpu::wgt::PollType::Wait { submission_index: Some(submission), timeout: Some(time) };
    let poll = Arc::new(move || {
        device.poll(wait.clone()).err().is_none_or(|error| error.to_poll_error().is_some())
    });
    let is_alive = match (waiting == Waiting::Async).then(|| elsewhere(poll.clone())).flatten() {
        Some(answer) => answer.await == Ok(true),
        None => poll(),
    };
    match mapped.try_recv() {
        Ok(Some(true)) if is_alive => Ok(true),
        Ok(None) if is_alive => {
            // Another thread's poll may be about to run the callback.
            std::thread::yield_now();
            Ok(false)
        }
        _ => Err(Error::DeviceLost),
    }
}

/// Polls on a thread that ends with the poll, so no runtime is needed and nothing is left to shut
/// down. `None` if no thread can be had.
fn elsewhere(poll: Arc<impl Fn() -> bool + Send + Sync + 'static>) -> Option<Receiver<bool>> {
    let (sender, answer) = oneshot::channel();
    let thread = threads::builder()?.spawn(move || {
        let is_alive = poll();
        // First, or this thread might be left to close the device while the process exits.
        drop(poll);
        _ = sender.send(is_alive);
    });
    thread.ok().map(|_| answer)
}

async fn let_others_run() {
    let mut has_yielded = false;
    std::future::poll_fn(|context| {
        if std::mem::replace(&mut has_yielded, true) {
            return Poll::Ready(());
        }
        context.waker().wake_by_ref();
        Poll::Pending
    })
    .await;
}
