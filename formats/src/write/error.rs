//! Why writing failed.

use std::{fmt, io};

use minplus_host::memory::OutOfMemory;

/// The kinds of [`WriteError`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum WriteErrorKind {
    /// The output could not be made or written.
    Io,
    /// Whoever was reading the output has gone.
    Closed,
    /// The disk is full, or would be.
    NoSpace,
    /// A cost cannot be held by the type asked for.
    OutOfRange,
    /// The place holds something else, such as the store of another graph or query.
    Occupied,
    /// Something that the output needs was not given, such as a row or a vertex's coordinates.
    Missing,
    /// The memory that writing needs cannot be had.
    OutOfMemory,
}

/// A failure to write. Its text names the place and the cause.
#[derive(Debug)]
pub struct WriteError {
    kind: WriteErrorKind,
    message: String,
}

impl WriteError {
    /// What kind of failure this is.
    pub fn kind(&self) -> WriteErrorKind {
        self.kind
    }

    pub(super) fn new(kind: WriteErrorKind, message: String) -> Self {
        Self { kind, message }
    }

    pub(super) fn unless_all(written: usize, asked: usize, things: &str) -> Result<(), Self> {
        if written == asked {
            return Ok(());
        }
        let message = format!("only {written} of {asked} {things} were written");
        Err(Self::new(WriteErrorKind::Missing, message))
    }
}

impl From<io::Error> for WriteError {
    fn from(error: io::Error) -> Self {
        let kind = match error.kind() {
            io::ErrorKind::BrokenPipe => WriteErrorKind::Closed,
            io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded => WriteErrorKind::NoSpace,
            _ => WriteErrorKind::Io,
        };
        Self::new(kind, error.to_string())
    }
}

#[doc(hidden)]
impl From<OutOfMemory> for WriteError {
    fn from(error: OutOfMemory) -> Self {
        Self::new(WriteErrorKind::OutOfMemory, format!("writing the answer {error}"))
    }
}

impl fmt::Display for WriteError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for WriteError {}
