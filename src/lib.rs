//! Exact shortest paths from a microcontroller to a GPU.
//!
//! On a host, a `Solver` takes an edge list and answers queries on all cores:
//!
//! ```
//! # #[cfg(feature = "cpu")] {
//! let mut solver = minplus::Solver::from_edges([(0, 1, 4), (1, 2, 3), (0, 2, 9)])?;
//! assert_eq!(solver.costs_from(0)?, [Some(0), Some(4), Some(7)]);
//! let path = solver.path(0, 2)?.expect("0 reaches 2");
//! assert!(path.vertices().map(|vertex| vertex.0).eq([0, 1, 2]));
//! # }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! With no features the crate is `no_std` and never allocates. A [`Search`] then runs on a
//! [`Graph`] in memory that the caller lends:
//!
//! ```
//! use minplus::{Graph, QueueSearch, QueueSlot, Search, Stop, VertexId, const_graph};
//!
//! const MAP: Graph<'static, u8> = const_graph!(&[0, 2, 3, 3], &[1, 2, 2], &[4, 9, 3]);
//! let (mut costs, mut queue) = ([0u16; 3], [QueueSlot::<u16>::EMPTY; 3]);
//! let mut search = QueueSearch::new(MAP, &mut costs, &mut queue)?;
//! assert_eq!(search.solve(&[VertexId(0)], Stop::NEVER)?.words(), [0, 4, 7]);
//! # Ok::<(), minplus::Error>(())
//! ```
//!
//! | Feature | Adds |
//! | --- | --- |
//! | `cpu` (default) | `Solver`, and the dispatcher on threads and vector instructions |
//! | `formats` | `Network`: users' files and arrays, with their own ids, decimals and floats |
//! | `osm` | Road networks from OpenStreetMap's PBF and XML files |
//! | `zarr` | Matrices larger than memory, in a store that can be resumed |
//! | `wgpu` | The dispatcher on a GPU, and `Backend::Wgpu` |
//! | `wgpu-31` | Lending a device of that version of wgpu |
//! | `spi` | An accelerator on an SPI bus, both ends; `no_std` |
//! | `spi-async` | Its host on embedded-hal-async too |
//! | `embedded-storage` | `Flash`: an [`Image`] in flash that is not mapped; `no_std` |
//! | `defmt` | `defmt::Format` for the `no_std` types |
#![cfg_attr(not(feature = "cpu"), no_std)]

#[cfg(feature = "formats")]
mod network;
#[cfg(feature = "cpu")]
mod solver;

pub use minplus_core::*;
#[cfg(feature = "cpu")]
pub use minplus_cpu as cpu;
#[cfg(feature = "formats")]
pub use minplus_formats as formats;
pub use minplus_hal::*;
#[cfg(feature = "wgpu")]
pub use minplus_wgpu as wgpu;
#[cfg(feature = "formats")]
pub use network::{Compaction, Embedding, Network, NetworkError, Verified};
#[cfg(feature = "cpu")]
pub use solver::{
    Backend, Betweenness, Flows, Matrix, Monitor, Nearest, OwnedPath, Paths, Prepared, Router,
    SkimRow, Skims, Solver, SolverBuilder, SolverError, Timings, Trees, Trips, Unassigned,
};

/// Runs the manual's examples.
#[cfg(all(doctest, feature = "formats"))]
#[cfg_attr(feature = "osm", doc = include_str!("../README.md"))]
#[cfg_attr(feature = "osm", doc = include_str!("../docs/library.md"))]
#[cfg_attr(all(feature = "embedded-storage", feature = "osm"), doc = include_str!("../docs/navigation.md"))]
#[cfg_attr(feature = "wgpu", doc = include_str!("../docs/gpu.md"))]
#[cfg_attr(feature = "spi-async", doc = include_str!("../docs/spi-protocol.md"))]
struct Manual;
