//! What a long piece of work may use, and how it learns that it is no longer wanted.

use minplus_host::handover::Halt;
use minplus_host::simd::Instructions;

#[derive(Clone, Copy)]
pub struct Team<'a> {
    /// At least one. No result depends on their number.
    pub threads: usize,
    pub instructions: Instructions,
    pub is_cancelled: &'a (dyn Fn() -> bool + Sync),
}

impl Team<'_> {
    pub(crate) fn poll(&self) -> Result<(), Halt> {
        if (self.is_cancelled)() { Err(Halt::Cancelled) } else { Ok(()) }
    }

    /// With no more threads than this, if any.
    pub(crate) fn at_most(self, threads: usize) -> Self {
        Self { threads: self.threads.min(threads).max(1), ..self }
    }
}
