//! Calls to wgpu that fail with an [`Error`], instead of reaching the device's handler, which by
//! default panics.

use std::num::NonZeroU64;
use std::pin::Pin;
use std::task::{Context, Poll, Waker};

use minplus_host::threads::lock;
use wgpu::{BufferUsages, ErrorFilter};

use crate::buffer::Buffer;
use crate::commands::Kernel;
use crate::shaders::Entry;
use crate::{Error, Gpu, platform};

/// A binding cannot be empty, and some drivers read a uniform 16 bytes at a time.
const LEAST_BUFFER_BYTES: u64 = 64;

type Verdict = Pin<Box<dyn Future<Output = Result<(), Error>> + Send>>;

pub(crate) struct Calls {
    pub gpu: Gpu,
    /// A browser tells of errors only later. A native driver leaves this empty.
    awaited: Vec<Verdict>,
}

impl Calls {
    pub(crate) fn new(gpu: &Gpu) -> Self {
        Self { gpu: gpu.clone(), awaited: Vec::new() }
    }

    /// A buffer of zeros, which copies can write.
    pub(crate) fn allocate(&mut self, bytes: u64, usage: BufferUsages) -> Result<Buffer, Error> {
        let (size, usage) = (bytes.max(LEAST_BUFFER_BYTES), usage | BufferUsages::COPY_DST);
        let descriptor =
            wgpu::BufferDescriptor { label: None, size, usage, mapped_at_creation: false };
        self.guarded(size, |gpu| Buffer::new(gpu.device.create_buffer(&descriptor)))
    }

    /// A buffer of `words` to copy from.
    pub(crate) fn stage(&mut self, words: &[u32]) -> Result<Buffer, Error> {
        let bytes: &[u8] = bytemuck::cast_slice(words);
        let size = (bytes.len() as u64).max(LEAST_BUFFER_BYTES);
        self.guarded(size, |gpu| platform::stage(gpu, bytes, size))?.map(Buffer::new)
    }

    /// As [`Link::kernel`](super::Link::kernel). If there is a `part`, only those bytes of the first buffer
    /// are bound.
    pub(crate) fn kernel(
        &mut self,
        entry: &Entry,
        buffers: &[(u32, &Buffer)],
        mut part: Option<(u64, NonZeroU64)>,
    ) -> Result<Kernel, Error> {
        let pipeline = self.pipeline(entry)?;
        let entries = Vec::from_iter(buffers.iter().map(|&(binding, buffer)| {
            let (offset, size) =
                part.take().map_or((0, None), |(offset, size)| (offset, Some(size)));
            let bound = wgpu::BufferBinding { buffer, offset, size };
            wgpu::BindGroupEntry { binding, resource: wgpu::BindingResource::Buffer(bound) }
        }));
        let bindings = self.guarded(0, |gpu| {
            let layout = &pipeline.get_bind_group_layout(0);
            let descriptor = wgpu::BindGroupDescriptor { label: None, layout, entries: &entries };
            gpu.device.create_bind_group(&descriptor)
        })?;
        Ok(Kernel { pipeline, bindings, _buffers: buffers.iter().map(|it| it.1.clone()).collect() })
    }

    pub(crate) fn pipeline(&mut self, entry: &Entry) -> Result<wgpu::ComputePipeline, Error> {
        let pipelines = self.gpu.pipelines.clone();
        let mut pipelines = lock(&pipelines);
        if let Some(pipeline) = pipelines.get(entry) {
            return Ok(pipeline.clone());
        }
        let label = Some(entry.name);
        let source = wgpu::ShaderSource::Wgsl(entry.program.text(entry.width).into());
        let constants =
            &Vec::from_iter(entry.overrides.iter().map(|&(name, value)| (name, f64::from(value))));
        let pipeline = self.guarded(0, |Gpu { device, .. }| {
            device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
                label,
                layout: None,
                module: &device
                    .create_shader_module(wgpu::ShaderModuleDescriptor { label, source }),
                entry_point: label,
                compilation_options: wgpu::PipelineCompilationOptions {
                    constants,
                    // One driver zeroes it while the shader is already running (wgpu #4591). The
                    // shaders set it themselves.
                    zero_initialize_workgroup_memory: false,
                },
                cache: None,
            })
        })?;
        pipelines.insert(entry.clone(), pipeline.clone());
        Ok(pipeline)
    }

    /// Makes calls to wgpu that need about so many `bytes`. An error that they raise is returned
    /// now, or else by [`settle`](Self::settle).
    pub(crate) fn guarded<T>(
        &mut self,
        bytes: u64,
        calls: impl FnOnce(&Gpu) -> T,
    ) -> Result<T, Error> {
        let device = &self.gpu.device;
        let outer = device.push_error_scope(ErrorFilter::Validation);
        let middle = device.push_error_scope(ErrorFilter::Internal);
        let inner = device.push_error_scope(ErrorFilter::OutOfMemory);
        let value = calls(&self.gpu);
        let [memory, internal, validation] = [inner, middle, outer].map(|scope| scope.pop());
        // First, since wgpu loses the device if it runs out of memory for its own needs.
        if platform::is_lost(device) {
            return Err(Error::DeviceLost);
        }
        let mut verdict: Verdict = Box::pin(async move {
            memory.await.map_or(Ok(()), |_| Err(Error::OutOfMemory(bytes)))?;
            let message = internal.await.map(|error| error.to_string());
            let message = message.or(validation.await.map(|error| error.to_string()));
            message.map_or(Ok(()), |message| Err(Error::Driver(message)))
        });
        match verdict.as_mut().poll(&mut Context::from_waker(Waker::noop())) {
            Poll::Ready(verdict) => verdict?,
            Poll::Pending => self.awaited.push(verdict),
        }
        Ok(value)
    }

    /// Waits for the first error that the calls so far have raised, if there is one.
    pub(crate) async fn settle(&mut self) -> Result<(), Error> {
        for verdict in std::mem::take(&mut self.awaited) {
            verdict.await?;
        }
        Ok(())
    }
}
