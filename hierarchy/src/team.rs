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
    /// # Errors
    /// If the work is no longer wanted.
    pub fn poll(&self) -> Result<(), Halt> {
        if (self.is_cancelled)() { Err(Halt::Cancelled) } else { Ok(()) }
    }

    /// Polls about once a millisecond in a pass over the ranks, whose work grows with their degrees.
    #[inline(always)]
    pub(crate) fn poll_at(&self, rank: usize, degree: usize) -> Result<(), Halt> {
        const RANKS: usize = 1 << 10;
        const LARGE_DEGREE: usize = 64;
        if rank.is_multiple_of(RANKS) || degree >= LARGE_DEGREE { self.poll() } else { Ok(()) }
    }

    /// With no more threads than this, if any.
    pub(crate) fn at_most(self, threads: usize) -> Self {
        Self { threads: self.threads.min(threads).max(1), ..self }
    }
}
