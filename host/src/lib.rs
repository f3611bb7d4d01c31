//! What the host crates of minplus share.
//!
//! This crate is internal. The others pin it with `=` and do not re-export it, so any release may
//! change all of it.
#![allow(missing_docs)]

pub mod arcs;
pub mod bits;
pub mod clock;
pub mod crew;
pub mod handover;
pub mod memory;
pub mod numbers;
pub mod request;
pub mod sample;
pub mod simd;
pub mod sort;
pub mod threads;
pub mod turns;
pub mod words;
