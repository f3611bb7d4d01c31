//! What the benchmark's parts share: graphs, peers that are programs, clocks and tables.
#![allow(missing_docs)]

pub mod arrays;
pub mod files;
pub mod heap;
pub mod process;
pub mod program;
pub mod report;
pub mod shapes;

pub fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}
