//! The ways to compute rows, and the report of which was taken.

use std::time::Duration;

/// A way to compute rows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// Δ-stepping from one source on each thread.
    #[default]
    DeltaStepping,
    /// Likewise, but ρ-stepping takes over while many vertices wait.
    RhoStepping,
    /// ρ-stepping from one source at a time, on all threads.
    SharedRhoStepping,
    /// Bellman and Ford's sweeps over the graph, with a source in each vector lane.
    Lanes,
    /// Breadth-first search with a source in each bit, where all edges have one weight.
    BreadthFirst,
    /// One sweep up a contraction hierarchy and one down, in the same lanes.
    Hierarchy,
    /// A table from the labels of a customizable hierarchy. If it is forced, other rows are swept on
    /// that hierarchy.
    Labels,
}

impl Method {
    /// Every method.
    pub const ALL: &[Self] = &[
        Self::DeltaStepping,
        Self::RhoStepping,
        Self::SharedRhoStepping,
        Self::Lanes,
        Self::BreadthFirst,
        Self::Hierarchy,
        Self::Labels,
    ];

    /// Its name, in lower case.
    pub const fn name(self) -> &'static str {
        match self {
            Self::DeltaStepping => "delta",
            Self::RhoStepping => "rho",
            Self::SharedRhoStepping => "shared-rho",
            Self::Lanes => "lanes",
            Self::BreadthFirst => "breadth-first",
            Self::Hierarchy => "hierarchy",
            Self::Labels => "labels",
        }
    }
}

/// How the last query was answered.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// The method that made the last of its rows.
    pub method: Method,
    /// The part of its time that went into preparing the graph.
    pub prepare: Duration,
}
