//! What a user can set, and what a query reports. No setting changes a result.

use std::num::NonZeroUsize;
use std::time::Duration;

use crate::Instructions;

/// How a [`CpuDispatcher`](crate::CpuDispatcher) may work. The default suits any graph.
#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    pub(crate) threads: Option<NonZeroUsize>,
    pub(crate) method: Option<Method>,
    pub(crate) instructions: Option<Instructions>,
}

impl Options {
    /// Uses at most this many threads, the caller's among them. 0, the default, means one for
    /// each core.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: NonZeroUsize::new(threads), ..self }
    }

    /// Uses this method whether or not it pays, for tests and benchmarks. A plain search still
    /// answers nearest-of-many, and rows with a cost of 2<sup>62</sup> or more.
    #[must_use]
    #[doc(hidden)]
    pub fn method(self, method: Method) -> Self {
        Self { method: Some(method), ..self }
    }

    /// Uses these instructions instead of the best available.
    #[must_use]
    #[doc(hidden)]
    pub fn instructions(self, instructions: Instructions) -> Self {
        Self { instructions: Some(instructions), ..self }
    }
}

/// A way to compute rows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// A search from one source on each thread, with a queue of buckets.
    #[default]
    Buckets,
    /// Likewise, but while many vertices wait, scans of the costs take the place of the queue.
    Scans,
    /// A search from one source at a time, whose scans all threads share.
    SharedScans,
    /// Sweeps over the graph, with a source in each vector lane.
    Lanes,
    /// Vertices are eliminated first, so that one sweep up and one down serve a source a lane.
    Elimination,
}

impl Method {
    /// Every method.
    pub const ALL: &[Self] =
        &[Self::Buckets, Self::Scans, Self::SharedScans, Self::Lanes, Self::Elimination];

    /// Its name, in lower case.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Buckets => "buckets",
            Self::Scans => "scans",
            Self::SharedScans => "shared-scans",
            Self::Lanes => "lanes",
            Self::Elimination => "elimination",
        }
    }
}

/// How the last query was answered.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// The method that made the last of its rows.
    pub method: Method,
    /// The part of its time that went into choosing a method and preparing the graph for it.
    pub prepare: Duration,
}
