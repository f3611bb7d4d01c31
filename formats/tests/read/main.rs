//! The readers, through the public interface.

mod real_files;
mod support;
