//! Proof that the device ran all that it was given.
//!
//! Metal can abort a command buffer and go on with the next, and wgpu does not report that (wgpu
//! #9545). So each pass ends by counting itself on the device, and each read-back ends with the
//! count. If it is short of the host's, a pass was cut off, or the read-back is an earlier one.

use wgpu::BufferUsages;

use super::calls::Calls;
use crate::Error;
use crate::buffer::Buffer;
use crate::commands::{Command, Commands, Kernel};
use crate::shaders::{Program, Width, structs};

const AWAITS_COPIES: usize = std::mem::offset_of!(structs::Ledger, awaits_copies) / 4;

pub(crate) struct Ledger {
    buffer: Buffer,
    count_pass: Kernel,
    /// The device's count once all that was submitted has run.
    passes: u32,
    /// If not, the next submit first sets the device's count to the host's.
    is_in_step: bool,
}

impl Ledger {
    pub(crate) fn new(calls: &mut Calls) -> Result<Self, Error> {
        let buffer = calls.allocate(0, BufferUsages::STORAGE | BufferUsages::COPY_SRC)?;
        let entry = Program::Ledger.entry(Width::Narrow, "count_pass");
        let count_pass = calls.kernel(&entry, &[(1, &buffer)], None)?;
        // Ahead of the new buffer's zeros, which must not pass for a first upload that has run.
        Ok(Self { buffer, count_pass, passes: 1, is_in_step: false })
    }

    /// `commands`, with each pass counting itself. They must be the next to be submitted.
    pub(crate) fn counted(
        &mut self,
        calls: &mut Calls,
        mut commands: Commands,
    ) -> Result<Commands, Error> {
        if !self.is_in_step {
            let from = calls.stage(&[self.passes, 1])?;
            let to = self.buffer.clone();
            commands.0.insert(0, Command::Copy { from, words: 0..2, to, at: 0 });
            self.is_in_step = true;
        }
        let mut counted = Commands::default();
        let mut add = |pass: &[Command]| {
            counted.0.extend_from_slice(pass);
            match pass.iter().all(Command::is_dispatch) {
                true => counted.run(&self.count_pass, 1),
                false => counted.clear(&self.buffer, AWAITS_COPIES),
            }
            self.passes = self.passes.wrapping_add(1);
        };
        commands.passes().for_each(&mut add);
        // An empty pass counts the last copies, and gives each submit a count of its own.
        if !commands.0.last().is_some_and(Command::is_dispatch) {
            add(&[]);
        }
        Ok(counted)
    }

    /// Copies the device's count to word `at` of a read-back, and tells what it should be.
    pub(crate) fn copy_count(&self, commands: &mut Commands, to: &Buffer, at: usize) -> u32 {
        commands.copy(&self.buffer, 0..1, to, at);
        self.passes
    }

    /// Lets later work start with a clean record, once a failure has been reported.
    pub(crate) fn start_afresh(&mut self) {
        self.is_in_step = false;
    }
}
