//! What can go wrong between a file and an answer.

use std::fmt;

use minplus_formats::write::WriteError;
use minplus_formats::{Ids, ReadError};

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
    /// A table of costs lacks some, and so cannot be checked.
    #[non_exhaustive]
    PartialRow {
        /// What is missing.
        message: String,
    },
}

impl NetworkError {
    pub(super) fn naming(error: SolverError, ids: &Ids) -> Self {
        Self::Solver { message: error.describe(&|vertex| quoted(ids, vertex)), error }
    }
}

/// A vertex as a message calls it.
pub(super) fn quoted(ids: &Ids, vertex: VertexId) -> String {
    format!("{:?}", ids.name(vertex))
}

impl fmt::Display for NetworkError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Read(error) => error.fmt(f),
            Self::Write(error) => error.fmt(f),
            Self::WrongCost { line, message } => write!(f, "line {line}: {message}"),
            Self::Solver { message, .. } | Self::PartialRow { message } => f.write_str(message),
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
