//! The dispatches and copies of one submit.

use std::ops::Range;
use std::sync::Arc;

use crate::buffer::Buffer;
use crate::shaders::grid;

/// An entry point, with its buffers bound.
#[derive(Clone)]
pub(crate) struct Kernel {
    pub pipeline: wgpu::ComputePipeline,
    pub bindings: wgpu::BindGroup,
    /// Those that are bound, so that they are not freed before it has run.
    pub _buffers: Arc<[Buffer]>,
}

#[derive(Clone)]
pub(crate) enum Command {
    Run(Kernel, Groups),
    /// Zeroes a buffer from this word on.
    Clear(Buffer, usize),
    Copy {
        from: Buffer,
        words: Range<usize>,
        to: Buffer,
        at: usize,
    },
}

#[derive(Clone)]
pub(crate) enum Groups {
    /// So many columns and rows.
    Grid([u32; 2]),
    /// As many as the first three words of this buffer say by then.
    Indirect(Buffer),
}

impl Command {
    pub(crate) fn is_dispatch(&self) -> bool {
        matches!(self, Self::Run(..))
    }
}

/// Commands in order. Each sees all that the ones before it wrote.
#[derive(Default)]
pub(crate) struct Commands(pub Vec<Command>);

impl Commands {
    /// Runs at least so many invocations.
    pub(crate) fn run(&mut self, kernel: &Kernel, invocations: u32) {
        self.0.push(Command::Run(kernel.clone(), Groups::Grid(grid(invocations))));
    }

    pub(crate) fn run_indirect(&mut self, kernel: &Kernel, size: &Buffer) {
        self.0.push(Command::Run(kernel.clone(), Groups::Indirect(size.clone())));
    }

    pub(crate) fn clear(&mut self, buffer: &Buffer, first_word: usize) {
        self.0.push(Command::Clear(buffer.clone(), first_word));
    }

    pub(crate) fn copy(&mut self, from: &Buffer, words: Range<usize>, to: &Buffer, at: usize) {
        self.0.push(Command::Copy { from: from.clone(), words, to: to.clone(), at });
    }

    /// The runs of dispatches, and the runs of clears and copies between them. wgpu gives each
    /// run a command buffer of its own.
    pub(crate) fn passes(&self) -> impl Iterator<Item = &[Command]> {
        self.0.chunk_by(|a, b| a.is_dispatch() == b.is_dispatch())
    }

    pub(crate) fn encode(&self, device: &wgpu::Device) -> wgpu::CommandBuffer {
        let descriptor = wgpu::CommandEncoderDescriptor { label: Some("minplus") };
        let (mut encoder, mut open_pass) = (device.create_command_encoder(&descriptor), None);
        let bytes = |words: usize| words as u64 * 4;
        for command in &self.0 {
            open_pass.take_if(|_| !command.is_dispatch());
            match command {
                Command::Run(kernel, groups) => {
                    let begin =
                        || encoder.begin_compute_pass(&Default::default()).forget_lifetime();
                    let pass = open_pass.get_or_insert_with(begin);
                    pass.set_pipeline(&kernel.pipeline);
                    pass.set_bind_group(0, &kernel.bindings, &[]);
                    match groups {
                        &Groups::Grid([columns, rows]) => {
                            pass.dispatch_workgroups(columns, rows, 1)
                        }
                        Groups::Indirect(size) => pass.dispatch_workgroups_indirect(size, 0),
                    }
                }
                Command::Clear(buffer, first) => encoder.clear_buffer(buffer, bytes(*first), None),
                Command::Copy { from, words, to, at } => {
                    let [start, at, size] = [words.start, *at, words.len()].map(bytes);
                    encoder.copy_buffer_to_buffer(from, start, to, at, size);
                }
            }
        }
        drop(open_pass);
        encoder.finish()
    }
}
