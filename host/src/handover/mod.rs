//! How a back end's rows reach the caller's sink.
//!
//! Threads claim rows from a [`Schedule`] and deliver each [`Batch`] to it. It keeps to the sink's
//! window, and a [`Handover`] converts a row to the sink's cost type only if the sink asks for it.

mod batch;
mod blocks;
mod each_block;
mod schedule;
mod shared_rows;

pub use batch::{Batch, OneRow, RawRow, SPARSE_SHARE};
pub use blocks::{Handover, OneAtATime};
pub use each_block::each_block;
pub use schedule::{AnySink, Discard, Failure, Halt, LocalSink, Schedule};
pub use shared_rows::SharedRows;
