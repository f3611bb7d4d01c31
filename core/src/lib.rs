//! The core of minplus: shortest paths with no allocator, no `unsafe` and no panic.
//!
//! A [`Graph`] is validated once. A [`Search`] turns it into a [`Row`] of costs, a [`Recovery`]
//! turns a row into a [`Path`], and a [`Checker`] tells whether a row is right. Each borrows its
//! memory from the caller, and runs either to the end or for a bounded number of steps.
//! A [`Tree`] gives the paths and next hops of a whole row.
//!
//! A [`Planner`] finds one path in memory of its own, on a [`Graph`], a [`Grid`] or any other
//! [`Adjacency`]. It can live in a `static`, and be advanced from an interrupt.
//!
//! ```
//! use minplus_core::{Checker, Graph, QueueSearch, QueueSlot, Reach, Recovery, Search, Stop};
//! use minplus_core::{VertexId, const_graph};
//!
//! // 0 → 1 weighs 4, 0 → 2 weighs 9, and 1 → 2 weighs 3.
//! const MAP: Graph<'static, u8> = const_graph!(&[0, 2, 3, 3], &[1, 2, 2], &[4, 9, 3]);
//! let (home, dock) = (VertexId(0), VertexId(2));
//!
//! let (mut costs, mut queue) = ([0u16; 3], [QueueSlot::<u16>::EMPTY; 3]);
//! let mut search = QueueSearch::new(MAP, &mut costs, &mut queue)?;
//! let row = search.solve(&[home], Stop::NEVER)?;
//! assert_eq!(row.get(dock.index()), Some(Reach::Exact(7)));
//!
//! let (mut stack, mut marks) = ([0; 3], [false; 3]);
//! Checker::new(MAP, row, &[home], &mut stack, &mut marks)?.finish()?;
//! let path = Recovery::new(MAP, row, home, dock, &mut stack, &mut marks)?.finish()?;
//! assert!(path.vertices().eq([0, 1, 2].map(VertexId)));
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

mod adjacency;
mod budget;
mod checker;
mod cost;
mod error;
mod graph;
mod grid;
mod id;
mod image;
mod nearest;
mod path;
mod row;
mod search;
mod stack;
mod tree;
mod walk;

pub use adjacency::Adjacency;
pub use budget::Progress;
pub use checker::Checker;
pub use cost::{Cost, Reach, Weight};
pub use error::{Buffer, Error, Flaw};
pub use graph::{AnyGraph, Edge, EdgeSet, Graph, GraphBuf, Subgraph, edge_set_words};
pub use grid::{Grid, Moves, grid_bytes};
pub use id::{EdgeId, VertexId};
#[cfg(feature = "embedded-storage")]
pub use image::Flash;
#[doc(hidden)]
pub use image::layout as image_layout;
pub use image::{Image, ImageFault, ImageRouter, RouteSlot, Storage};
pub use nearest::nearest_sources;
pub use path::{Hop, Path, Recovery};
pub use row::{Row, Summary};
pub use search::{
    AllPairs, FrontierSlot, GuidedSearch, KernelSearch, Planner, QueueIndex, QueueSearch,
    QueueSlot, Search, Stop,
};
pub use stack::Stack;
pub use tree::{Branch, Tree};
