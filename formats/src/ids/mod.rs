//! The users' names for vertices.

mod builder;
mod doubt;
mod interner;
mod nearest;
mod points;
mod stored;
mod table;

pub(crate) use builder::IdsBuilder;
pub(crate) use doubt::doubt;
pub use table::Ids;
pub(crate) use table::{Repr, plain_number};
