//! One row at a time. It needs no preparation, and its work follows what it reaches.
//!
//! A search begins and ends with Δ-stepping, and in a small world spends its middle ρ-stepping.

mod columns;
mod delta;
mod goal;
mod queue;
mod relax;
mod rho;
mod searcher;
mod word;

pub(crate) use self::columns::ColumnIndex;
pub(crate) use self::goal::{Goal, Rho};
pub(crate) use self::searcher::Searcher;
pub(crate) use self::word::Word;
