//! Many rows at once, with a source in each vector lane.
//!
//! A vertex's costs from a batch of sources fill a cache line, and relaxing an edge for them all
//! is an add and a minimum. Costs are pushed up the hierarchy, if there is one, and around the core
//! until they settle. Then they are pulled down again.

mod breadth;
mod cell;
mod climb;
mod core;
mod counter;
mod descent;
mod job;
mod layout;
mod overflow;
mod pull;
mod push;
mod reverse;
mod rows;
mod selection;
mod settle;
mod single;
mod stages;
mod summary;
mod summed;
mod sweeper;
mod thin;
mod transpose;

pub(crate) use self::breadth::{BIT_LANES, MOST_LEVELS};
pub(crate) use self::job::{Job, Swept};
pub(crate) use self::layout::Layout;
pub(crate) use self::rows::{RowBuffers, Rows};
pub(crate) use self::selection::Selection;
pub(crate) use self::single::Single;
pub(crate) use self::summed::Summed;
pub(crate) use self::sweeper::Sweeper;
