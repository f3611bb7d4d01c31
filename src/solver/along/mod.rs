//! Answers that follow the paths: trees, skims, flows and betweenness.
//!
//! All are made from full rows of costs, so any back end serves. A row tells which edges are *tight*:
//! their tail's cost plus their weight is their head's. `walk` puts those in order, parents first, and
//! an answer is then one pass down that order or one pass up. With far fewer targets than sources,
//! `toward` does the like from each target. Many flows and much betweenness on a graph that has a
//! hierarchy are loaded onto its `shortcuts` instead.

mod betweenness;
mod count;
mod flows;
mod grow;
mod load;
mod rows;
mod shortcuts;
mod skims;
mod sums;
mod toward;
mod trees;
mod trips;
mod walk;

pub use betweenness::Betweenness;
pub use flows::{Flows, Unassigned};
pub use skims::{SkimRow, Skims};
pub use trees::Trees;
pub use trips::Trips;

const WHAT: &str = "following the paths";
