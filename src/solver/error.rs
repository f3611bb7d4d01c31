//! Why a solver could not be made, or could not answer.

use std::fmt;

use minplus_host::memory::OutOfMemory;

use super::backend::Backend;
use crate::{EdgeId, Error, FaultKind, Flaw, VertexId};

/// Why a [`Solver`](super::Solver) could not be made, or could not answer.
#[derive(Debug)]
#[non_exhaustive]
pub enum SolverError {
    /// The graph or the query is wrong, as when it names an unknown vertex.
    Invalid(Error),
    /// A path exists, but its cost does not fit in 64 bits.
    #[non_exhaustive]
    Overflow {
        /// Where it starts, or `None` for the nearest of several sources.
        source: Option<VertexId>,
        /// Where it ends.
        target: VertexId,
    },
    /// A sum along a path does not fit in 64 bits.
    #[non_exhaustive]
    SkimOverflow {
        /// The position of the list of values.
        list: usize,
        /// Where the path starts, or `None` for the nearest of several sources.
        source: Option<VertexId>,
        /// Where it ends.
        target: VertexId,
    },
    /// The total of some trips' amounts does not fit in 64 bits.
    TooManyTrips,
    /// The graph has a cycle of zero cost, so its cheapest paths cannot be counted. An edge of weight
    /// 0 that goes both ways is one, and a self-loop is not.
    #[non_exhaustive]
    ZeroCycle {
        /// An edge of it.
        edge: EdgeId,
        /// That edge's tail.
        tail: VertexId,
        /// That edge's head.
        head: VertexId,
    },
    /// Something does not fit in memory.
    #[non_exhaustive]
    TooLarge {
        /// What it is.
        what: String,
        /// The bytes that it needs.
        needed: u128,
        /// The bytes that there are, or 0 if the system refused without saying.
        available: u64,
    },
    /// The checker refused a row.
    #[non_exhaustive]
    WrongRow {
        /// The row's source, or `None` for the nearest of several.
        source: Option<VertexId>,
        /// What is wrong with it.
        flaw: Flaw,
    },
    /// A route is not the one that a checked row gives.
    #[non_exhaustive]
    WrongRoute {
        /// Where it starts.
        source: VertexId,
        /// Where it ends.
        target: VertexId,
    },
    /// The back end failed, or this machine has not got it.
    #[non_exhaustive]
    Backend {
        /// Which one.
        backend: Backend,
        /// What sort of fault it was.
        kind: FaultKind,
        /// The back end's own error.
        cause: Box<dyn std::error::Error + Send + Sync>,
    },
    /// A [`Monitor`](super::Monitor) cancelled the query.
    Cancelled,
}

impl SolverError {
    #[cfg(feature = "wgpu")]
    pub(super) fn of(backend: Backend, fault: impl crate::Fault + Send + Sync + 'static) -> Self {
        Self::Backend { backend, kind: fault.kind(), cause: Box::new(fault) }
    }

    pub(crate) fn too_large(what: impl fmt::Display, error: OutOfMemory) -> Self {
        let OutOfMemory { needed, available } = error;
        Self::TooLarge { what: what.to_string(), needed, available: available.unwrap_or(0) }
    }

    /// The message, with each vertex called what `name` calls it.
    pub(crate) fn describe(&self, name: &dyn Fn(VertexId) -> String) -> String {
        let origin = |source: &Option<VertexId>| source.map_or("the nearest source".into(), name);
        match self {
            Self::Invalid(error) => error.to_string(),
            Self::Overflow { source, target } => format!(
                "the cost from {} to {} does not fit in 64 bits",
                origin(source),
                name(*target)
            ),
            Self::SkimOverflow { source, target, .. } => format!(
                "a sum along the path from {} to {} does not fit in 64 bits",
                origin(source),
                name(*target)
            ),
            Self::TooManyTrips => "the total of the trips does not fit in 64 bits".into(),
            &Self::ZeroCycle { edge, tail, head } => format!(
                "edge {edge}, from {} to {}, is on a cycle of zero cost, so cheapest paths cannot be \
                 counted; give it a weight above 0",
                name(tail),
                name(head)
            ),
            &Self::TooLarge { ref what, needed, available } => {
                let available = Some(available).filter(|&bytes| bytes > 0);
                format!("{what} {}", OutOfMemory { needed, available })
            }
            Self::WrongRow { source, flaw } => {
                let why = match *flaw {
                    Flaw::SourceNotZero(source) => format!("the cost of {} is not 0", name(source)),
                    Flaw::Improvable { tail, head, .. } => {
                        format!("{} is cheaper by the edge from {}", name(head), name(tail))
                    }
                    Flaw::Unfounded(vertex) => format!("no path to {} has its cost", name(vertex)),
                    other => other.to_string(),
                };
                format!("the costs from {} are wrong: {why}", origin(source))
            }
            &Self::WrongRoute { source, target } => {
                format!("the route from {} to {} is wrong", name(source), name(target))
            }
            Self::Backend { backend, cause, .. } => format!("the {backend} back end: {cause}"),
            Self::Cancelled => "the query was cancelled".into(),
        }
    }
}

/// Says what some memory was for.
pub(super) trait NeededBy<T> {
    fn needed_by(self, what: impl fmt::Display) -> Result<T, SolverError>;
}

impl<T> NeededBy<T> for Result<T, OutOfMemory> {
    fn needed_by(self, what: impl fmt::Display) -> Result<T, SolverError> {
        self.map_err(|error| SolverError::too_large(what, error))
    }
}

impl fmt::Display for SolverError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.describe(&|vertex| format!("vertex {vertex}")))
    }
}

impl std::error::Error for SolverError {}

impl From<Error> for SolverError {
    fn from(error: Error) -> Self {
        Self::Invalid(error)
    }
}
