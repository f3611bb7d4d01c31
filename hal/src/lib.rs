//! What a minplus back end implements. Like the core it has no allocator, `unsafe` or panic.
//!
//! A [`Dispatcher`] is bound to a graph. Given a [`Query`], it hands [`Block`]s of rows to a
//! [`Sink`]. [`CpuLoop`] is the plainest one. Hardware that has only the paper's two kernels
//! implements [`Kernels`], and [`RoundLoop`] makes a dispatcher of it.
//!
//! ```
//! use core::ops::ControlFlow;
//! use minplus_core::{Graph, QueueSearch, QueueSlot, VertexId};
//! use minplus_hal::{CpuLoop, Dispatcher, Query, for_each_row};
//!
//! let graph = Graph::new(&[0, 1, 2, 2], &[1, 2], &[4u8, 3])?;
//! let (mut costs, mut queue) = ([0u16; 3], [QueueSlot::<u16>::EMPTY; 3]);
//! let mut selected = [0; 1];
//! let mut cpu = CpuLoop::new(QueueSearch::new(graph, &mut costs, &mut queue)?, &mut selected);
//!
//! let mut to_dock = [0; 2];
//! let query = Query::new(&[VertexId(0), VertexId(1)]).targets(&[VertexId(2)]);
//! cpu.dispatch(&query, &mut for_each_row(|index, row| {
//!     to_dock[index] = row.words()[0];
//!     ControlFlow::Continue(())
//! }))?;
//! assert_eq!(to_dock, [7, 3]);
//! # Ok::<(), minplus_core::Error>(())
//! ```
#![no_std]
#![forbid(unsafe_code)]
#![deny(
    clippy::arithmetic_side_effects,
    clippy::expect_used,
    clippy::indexing_slicing,
    clippy::panic,
    clippy::unreachable,
    clippy::unwrap_used
)]

mod block;
mod cpu_loop;
mod dispatcher;
mod query;
mod round_loop;
mod sink;
#[cfg(feature = "spi")]
pub mod spi;

pub use block::{Block, DenseBlock};
pub use cpu_loop::CpuLoop;
pub use dispatcher::{Dispatcher, Fault, FaultKind, Outcome};
pub use query::Query;
pub use round_loop::{Kernels, RoundLoop};
pub use sink::{SharedSink, Sink, for_each_row};
