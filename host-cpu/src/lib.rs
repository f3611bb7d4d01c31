//! The minplus back end for a host's processor: all its cores, and its vector instructions.
//!
//! [`CpuDispatcher`] has a few methods, which give the same bits, and chooses among them by
//! itself. It keeps what it prepares, so later queries on the same dispatcher are quicker.
//!
//! ```
//! use std::ops::ControlFlow;
//!
//! use minplus_core::{Graph, VertexId};
//! use minplus_cpu::CpuDispatcher;
//! use minplus_hal::{Dispatcher, Query, for_each_row};
//!
//! let graph = Graph::new(&[0, 1, 2, 2], &[1, 2], &[4u8, 3])?;
//! let mut matrix: Vec<u32> = Vec::new();
//! let query = Query::new(&[VertexId(0), VertexId(1)]);
//! CpuDispatcher::new(graph).dispatch(&query, &mut for_each_row(|_, row| {
//!     matrix.extend(row.words());
//!     ControlFlow::Continue(())
//! }))?;
//! assert_eq!(matrix, [0, 4, 7, u32::MAX, 0, 3]);
//! # Ok::<(), minplus_cpu::Error>(())
//! ```
#![forbid(unsafe_code)]

mod batches;
mod context;
mod dispatcher;
mod engine;
mod error;
mod lanes;
mod line;
mod method;
mod options;
mod plan;
mod preparation;
mod profile;
mod search;
mod worker;

pub use dispatcher::CpuDispatcher;
pub use error::Error;
pub use options::Options;
// For tests, benchmarks and the crate `minplus`, which pins this one. They are free to change.
#[doc(hidden)]
pub use {
    engine::Engine,
    method::{Method, Report},
    minplus_host::simd::Instructions,
};
