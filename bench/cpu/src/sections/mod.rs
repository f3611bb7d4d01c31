//! Each section prints one or two tables.

pub mod choice;
pub mod cliffs;
pub mod kernels;
pub mod limits;
pub mod peers;
pub mod release;
pub mod threads;
