//! The minplus back end for GPUs, on Vulkan, Metal, DX12 and a browser's WebGPU, by way of wgpu.
//!
//! [`WgpuDispatcher`] is the one to use. [`WgpuKernels`] are the paper's two kernels, a round at
//! a time. Both give the same bits as every other back end, within WebGPU's default limits and
//! with no optional feature.
//!
//! ```
//! use std::ops::ControlFlow;
//!
//! use minplus_core::{Graph, VertexId};
//! use minplus_hal::{Dispatcher, Query, for_each_row};
//! use minplus_wgpu::{Gpu, WgpuDispatcher};
//!
//! # if Gpu::open().is_err() { return Ok(()); }
//! let graph = Graph::new(&[0, 1, 2, 2], &[1, 2], &[4u8, 3])?;
//! let mut matrix: Vec<u32> = Vec::new();
//! let query = Query::new(&[VertexId(0), VertexId(1)]);
//! WgpuDispatcher::new(&Gpu::open()?, graph)?.dispatch(&query, &mut for_each_row(|_, row| {
//!     matrix.extend(row.words());
//!     ControlFlow::Continue(())
//! }))?;
//! assert_eq!(matrix, [0, 4, 7, u32::MAX, 0, 3]);
//! # Ok::<(), minplus_wgpu::Error>(())
//! ```
//!
//! With the feature `wgpu-31`, an app that uses that version of wgpu can lend its own device
//! through `Gpu::from_wgpu_31`. Nothing else shows wgpu's types.
#![forbid(unsafe_code)]

mod buffer;
mod commands;
mod dispatcher;
mod engine;
mod error;
mod frontier;
mod gpu;
mod kernels;
mod link;
mod options;
mod platform;
mod results;
mod shaders;
mod sweep;

pub use dispatcher::WgpuDispatcher;
// For tests, benchmarks and the crate `minplus`, which pins this one. They are free to change.
#[doc(hidden)]
pub use engine::{Engine, Report, Site, Subject};
pub use error::Error;
pub use gpu::Gpu;
pub use kernels::WgpuKernels;
pub use options::{Options, Work};
