//! What depends on the processor and the operating system.

pub(crate) mod memory;
pub(crate) mod simd;
pub(crate) mod team;
pub(crate) mod threads;
