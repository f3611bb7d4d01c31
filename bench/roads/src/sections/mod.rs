//! The sections, each of which prints its own tables.

pub mod growth;
pub mod image;
pub mod jobs;
pub mod random;
