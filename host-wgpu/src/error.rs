//! What can go wrong on a GPU.

use std::fmt;
use std::time::Duration;

use minplus_hal::{Fault, FaultKind};
use minplus_host::memory::OutOfMemory;

/// Why a device could not be had, or could not answer. Rows handed over before it are right.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// The query does not suit the graph, or the device's search does not converge.
    Core(minplus_core::Error),
    /// There is no adapter that will do, for this reason.
    NoAdapter(String),
    /// An array that cannot be split is larger than a binding. Nothing was begun.
    #[non_exhaustive]
    TooLarge {
        /// What it holds.
        what: String,
        /// Its size in bytes.
        needed: u64,
        /// The bytes that a binding holds.
        limit: u64,
    },
    /// The device, or the host, has no room for this many more bytes.
    OutOfMemory(u64),
    /// The device was destroyed or reset. Only a new [`Gpu`](crate::Gpu) can answer again.
    DeviceLost,
    /// The device did not answer for this long.
    Timeout(Duration),
    /// The driver, or wgpu, refused a command with this message.
    Driver(String),
    /// The device did not run all that it was given, and its driver did not say so.
    Aborted,
    /// A blocking call was made in a browser, where only the `async` ones can work.
    WouldBlock,
}

/// Not a `From`, which would make the other crate's type part of this one's interface.
pub(crate) fn no_room(error: OutOfMemory) -> Error {
    Error::OutOfMemory(error.needed.try_into().unwrap_or(u64::MAX))
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Core(error) => error.fmt(f),
            Self::NoAdapter(why) => f.write_str(why),
            Self::TooLarge { what, needed, limit } => {
                write!(f, "{what} need {needed} bytes, and a binding on this device holds {limit}")
            }
            Self::OutOfMemory(bytes) => write!(f, "out of memory: no room for {bytes} more bytes"),
            Self::DeviceLost => f.write_str("the device was lost"),
            Self::Timeout(time) => write!(f, "the device did not answer within {time:?}"),
            Self::Driver(message) => write!(f, "the driver failed: {message}"),
            Self::Aborted => f.write_str("the device dropped some of its commands"),
            Self::WouldBlock => f.write_str("a browser cannot block on a GPU; use an async call"),
        }
    }
}

impl std::error::Error for Error {}

impl From<minplus_core::Error> for Error {
    fn from(error: minplus_core::Error) -> Self {
        Self::Core(error)
    }
}

impl Fault for Error {
    fn kind(&self) -> FaultKind {
        match self {
            Self::Core(error) => error.kind(),
            Self::NoAdapter(_) | Self::DeviceLost | Self::WouldBlock => FaultKind::Unavailable,
            Self::TooLarge { .. } | Self::OutOfMemory(_) => FaultKind::Capacity,
            Self::Timeout(_) => FaultKind::Timeout,
            Self::Driver(_) => FaultKind::Other,
            Self::Aborted => FaultKind::BadReply,
        }
    }
}
