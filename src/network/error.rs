//! What can go wrong between a file and an answer.

use std::fmt;
use std::sync::Arc;

use minplus_formats::write::WriteError;
use minplus_formats::{Ids, ReadError};
use minplus_host::memory::OutOfMemory;

use crate::{SolverError, VertexId};

/// Why a [`Network`](super::Network) could not be made, or could not answer. Its text calls
/// vertices by their ids.
#[derive(Debug)]
#[non_exhaustive]
pub enum NetworkError {
    /// A file or an id could not be read.
    Read(ReadError),
    /// The answer could not be written.
    Write(WriteError),
    /// The solver failed.
    #[non_exhaustive]
    Solver {
        /// Its error, which numbers the vertices.
        error: SolverError,
        /// The same, with their ids.
        message: String,
    },
    /// A table of costs has a wrong one.
    #[non_exhaustive]
    WrongCost {
        /// Its line, counted from 1.
        line: u64,
        /// Which cost it is, and why it is wrong.
        message: String,
    },
    /// A matrix of costs has a wrong one.
    #[non_exhaustive]
    WrongCell {
        /// Its row, counted from 0.
        row: usize,
        /// Its column, counted from 0.
        column: usize,
        /// Which cost it is, and what it should be.
        message: String,
    },
    /// A point could not be moved to a vertex.
    #[non_exhaustive]
    Point {
        /// Which, and why not.
        message: String,
    },
    /// An image is damaged, or is not right for the graph.
    #[non_exhaustive]
    WrongImage {
        /// Where it is wrong, and why.
        message: String,
    },
    /// A table of costs lacks some, and so cannot be checked.
    #[non_exhaustive]
    PartialRow {
        /// What is missing.
        message: String,
    },
}

/// What errors call the vertices.
#[derive(Clone)]
pub(super) struct Namer(pub Arc<dyn Fn(VertexId) -> String + Send + Sync>);

impl Namer {
    pub fn quoting(ids: Ids) -> Self {
        Self(Arc::new(move |vertex| format!("{:?}", ids.name(vertex))))
    }

    pub fn name(&self, vertex: VertexId) -> String {
        self.0(vertex)
    }

    pub fn error(&self, error: SolverError) -> NetworkError {
        let mut message = error.describe(&*self.0);
        if let SolverError::Overflow { .. } = error {
            message += " at the precision of the weights; if a huge weight stands for a closed \
                        edge, make it inf";
        }
        NetworkError::Solver { error, message }
    }
}

impl fmt::Debug for Namer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Namer")
    }
}

impl fmt::Display for NetworkError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Read(error) => error.fmt(f),
            Self::Write(error) => error.fmt(f),
            Self::WrongCost { line, message } => write!(f, "line {line}: {message}"),
            Self::Solver { message, .. }
            | Self::WrongCell { message, .. }
            | Self::Point { message }
            | Self::WrongImage { message }
            | Self::PartialRow { message } => f.write_str(message),
        }
    }
}

impl std::error::Error for NetworkError {}

impl From<ReadError> for NetworkError {
    fn from(error: ReadError) -> Self {
        Self::Read(error)
    }
}

impl From<WriteError> for NetworkError {
    fn from(error: WriteError) -> Self {
        Self::Write(error)
    }
}

#[doc(hidden)]
impl From<OutOfMemory> for NetworkError {
    fn from(lack: OutOfMemory) -> Self {
        let error = SolverError::too_large("the network", lack);
        Self::Solver { message: error.to_string(), error }
    }
}
