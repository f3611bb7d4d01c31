//! A browser's WebGPU, which answers only once the caller has returned to the event loop.

use std::time::Duration;

use futures_channel::oneshot::Receiver;
use js_sys::Reflect;
use wgpu::{Adapter, Buffer, BufferUsages, CommandBuffer, Device, Instance, InstanceDescriptor, Queue};

use super::Waiting;
use crate::{Error, Gpu};

pub(crate) const NO_ADAPTER: &str = "this browser has no WebGPU, or no adapter for it";

pub(crate) fn block_on<T, E: From<Error>>(_: impl Future<Output = Result<T, E>>) -> Result<T, E> {
    Err(Error::WouldBlock.into())
}

/// A browser shows one adapter at most.
pub(crate) async fn adapters(descriptor: InstanceDescriptor) -> Vec<Adapter> {
    // Anywhere else, as in Node.js, wgpu would panic.
    let is_global = |name: &str| Reflect::has(&js_sys::global(), &name.into()) == Ok(true);
    if !is_global("Window") && !is_global("WorkerGlobalScope") {
        return Vec::new();
    }
    let power_preference = wgpu::PowerPreference::HighPerformance;
    let options = wgpu::RequestAdapterOptions { power_preference, ..Default::default() };
    Vec::from_iter(Instance::new(descriptor).request_adapter(&options).await.ok())
}

/// With one thread, no app can destroy the device between two lines of ours.
pub(crate) fn own_handle(device: &Device) -> Option<Device> {
    device.as_webgpu().map(|_| device.clone())
}

/// wgpu passes on only the description, which browsers mostly withhold.
pub(crate) fn name_of(device: &Device) -> String {
    let info = device.as_webgpu().and_then(|it| Reflect::get(it, &"adapterInfo".into()).ok());
    let text = |field: &str| {
        let text = Reflect::get(info.as_ref()?, &field.into()).ok()?.as_string();
        text.filter(|text| !text.is_empty())
    };
    let kind = || Some(format!("{} {}", text("vendor")?, text("architecture")?));
    text("description").or_else(kind).or_else(|| text("vendor")).unwrap_or("an adapter".into())
}

/// A browser tells only by failing the next read-back.
pub(crate) fn is_lost(_: &Device) -> bool {
    false
}

/// A buffer of `size` that begins with `bytes`. To map it would copy them twice, and panic if there
/// were no memory.
pub(crate) fn stage(gpu: &Gpu, bytes: &[u8], size: u64) -> Result<Buffer, Error> {
    let usage = BufferUsages::COPY_DST | BufferUsages::COPY_SRC;
    let descriptor = wgpu::BufferDescriptor { label: None, size, usage, mapped_at_creation: false };
    let buffer = gpu.device.create_buffer(&descriptor);
    gpu.queue.write_buffer(&buffer, 0, bytes);
    Ok(buffer)
}

/// Work that has been submitted still ends.
pub(crate) fn free(buffer: &Buffer) {
    buffer.destroy();
}

pub(crate) fn submit(queue: &Queue, commands: CommandBuffer) -> Option<u64> {
    queue.submit([commands]);
    Some(0)
}

/// Waits until the buffer is `mapped`. The browser itself gives up on a device that hangs.
pub(crate) async fn pause(
    _: &Device,
    _submission: u64,
    mapped: &mut Receiver<bool>,
    _: Duration,
    _: Waiting,
) -> Result<bool, Error> {
    if mapped.await == Ok(true) { Ok(true) } else { Err(Error::DeviceLost) }
}
