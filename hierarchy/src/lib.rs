//! A contraction hierarchy (Geisberger, Sanders, Schultes and Delling, 2008), as an immutable value
//! that threads and back ends borrow. It knows no back end.
//!
//! This crate is internal. The others pin it with `=` and do not re-export it, so any release may
//! change all of it.

mod contraction;
mod hierarchy;
mod order;

pub use contraction::{Contracted, contract};
pub use hierarchy::Hierarchy;
pub use order::order;
