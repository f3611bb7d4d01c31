//! The CPU back end, through its public interface.

mod choice;
mod conformance;
mod large;
mod short;
mod support;
mod traits;
