//! Why the command stops short.

use std::io;

use minplus::formats::ReadError;
use minplus::formats::write::{WriteError, WriteErrorKind};
use minplus::{NetworkError, SolverError};
use minplus_host::memory::OutOfMemory;

pub type Result<T, E = Failure> = std::result::Result<T, E>;

pub enum Failure {
    /// Something is wrong, and this says what.
    Error(String),
    /// The output is a pipe whose reader has all that it wants. That is no error.
    ReaderGone,
}

/// Returns from the function with an error of this text.
macro_rules! fail {
    ($($message:tt)+) => {
        return Err($crate::failure::Failure::Error(format!($($message)+)))
    };
}
pub(crate) use fail;

impl From<WriteError> for Failure {
    fn from(error: WriteError) -> Self {
        match error.kind() {
            WriteErrorKind::Closed => Self::ReaderGone,
            _ => Self::Error(error.to_string()),
        }
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        WriteError::from(error).into()
    }
}

impl From<NetworkError> for Failure {
    fn from(error: NetworkError) -> Self {
        match error {
            NetworkError::Write(error) => error.into(),
            other => Self::Error(other.to_string()),
        }
    }
}

impl From<OutOfMemory> for Failure {
    fn from(error: OutOfMemory) -> Self {
        Self::Error(format!("the command {error}"))
    }
}

impl From<ReadError> for Failure {
    fn from(error: ReadError) -> Self {
        Self::Error(error.to_string())
    }
}

impl From<minplus::Error> for Failure {
    fn from(error: minplus::Error) -> Self {
        Self::Error(error.to_string())
    }
}

impl From<SolverError> for Failure {
    fn from(error: SolverError) -> Self {
        Self::Error(error.to_string())
    }
}
