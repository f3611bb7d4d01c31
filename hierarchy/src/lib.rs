//! Contraction hierarchies and the routes on them, as immutable values that threads and back ends
//! borrow. It knows no back end.
//!
//! A graph gets an [`order`], which gives a topology; weights customize that to a metric; and a
//! [`Router`] climbs the metric, or searches if there is none. An [`Index`] holds those parts. Sweeps
//! use a [`Hierarchy`], which is pruned from the metric or else made by [`contract`], and on a GPU the
//! whole [`Customized`] one. Flows and betweenness are loaded onto its [`Shortcuts`], and [`verify`]
//! certifies it.
//!
//! This crate is internal. The others pin it with `=` and do not re-export it, so any release may
//! change all of it.
#![allow(missing_docs)]
#![forbid(unsafe_code)]

mod arrange;
pub mod compact;
mod components;
mod contraction;
mod hierarchy;
mod index;
mod metric;
mod order;
mod route;
mod shortcuts;
mod team;
mod topology;
pub mod verify;

pub use arrange::BAND;
pub use components::strong_components;
pub use contraction::{Contracted, contract};
pub use hierarchy::Hierarchy;
pub use index::{Closures, Index, Order, Step, Whole};
pub use metric::{CLOSED, Customized};
pub use order::order;
pub use route::{Routed, Router, Table, TableRow, Trip, reverse};
pub use shortcuts::{Loader, Loading, Sharer, Shares, Sharing, Shortcuts, edges_on_free_cycles};
pub use team::Team;
pub use topology::{Node, Topology, Tree};
