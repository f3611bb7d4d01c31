//! Recording dispatches and copies.

use std::ops::Range;

use wgpu::Buffer;

use crate::shaders::grid;

/// An entry point, with its buffers bound.
pub(crate) struct Kernel {
    pub pipeline: wgpu::ComputePipeline,
    pub bindings: wgpu::BindGroup,
}

/// The commands of one submit. Each sees all that the ones before it wrote.
pub(crate) struct Commands {
    /// Dispatches that follow one another share a pass.
    pass: Option<wgpu::ComputePass<'static>>,
    encoder: wgpu::CommandEncoder,
    dispatches: u64,
}

impl Commands {
    pub(crate) fn new(device: &wgpu::Device) -> Self {
        let descriptor = wgpu::CommandEncoderDescriptor { label: Some("minplus") };
        Self { pass: None, encoder: device.create_command_encoder(&descriptor), dispatches: 0 }
    }

    /// Runs at least so many invocations.
    pub(crate) fn run(&mut self, kernel: &Kernel, invocations: u32) {
        let [columns, rows] = grid(invocations);
        self.pass_for(kernel).dispatch_workgroups(columns, rows, 1);
    }

    /// Runs as many workgroups as the first three words of `size` say by then.
    pub(crate) fn run_indirect(&mut self, kernel: &Kernel, size: &Buffer) {
        self.pass_for(kernel).dispatch_workgroups_indirect(size, 0);
    }

    pub(crate) fn clear(&mut self, buffer: &Buffer) {
        self.pass = None;
        self.encoder.clear_buffer(buffer, 0, None);
    }

    pub(crate) fn copy(&mut self, from: &Buffer, words: Range<usize>, to: &Buffer, at: usize) {
        self.pass = None;
        let [start, at, bytes] = [words.start, at, words.len()].map(|words| words as u64 * 4);
        self.encoder.copy_buffer_to_buffer(from, start, to, at, bytes);
    }

    /// The commands, and how many of them are dispatches.
    pub(crate) fn finish(mut self) -> (wgpu::CommandBuffer, u64) {
        self.pass = None;
        (self.encoder.finish(), self.dispatches)
    }

    fn pass_for(&mut self, kernel: &Kernel) -> &mut wgpu::ComputePass<'static> {
        let begin = || self.encoder.begin_compute_pass(&Default::default()).forget_lifetime();
        let pass = self.pass.get_or_insert_with(begin);
        pass.set_pipeline(&kernel.pipeline);
        pass.set_bind_group(0, &kernel.bindings, &[]);
        self.dispatches += 1;
        pass
    }
}
