//! The readers, through the public interface.

mod any_bytes;
mod arrays;
mod cases;
mod companions;
mod decimals;
mod directions;
mod exports;
mod formats;
mod ids;
mod images;
mod large;
mod matrices;
mod real_files;
mod round_trip;
mod saving;
mod support;
mod tables;
mod trips;
