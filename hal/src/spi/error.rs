//! What can go wrong at the host's end.

use core::fmt;

use super::wire::status;
use super::{PROTOCOL_VERSION, Shortfall};
use crate::{Fault, FaultKind};

/// Why a query over SPI failed. `E` is the bus's error. The dispatcher stays usable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Error<E> {
    /// The query is wrong, the host's memory is too small, or a row failed its check.
    Core(minplus_core::Error),
    /// The graph, its weights or the cost type do not fit the device.
    Capacity(Shortfall),
    /// The bus reported an error.
    Bus(E),
    /// No intact reply came in time, however often the request was sent.
    NoReply,
    /// The device was still searching when the time was up.
    Timeout,
    /// The device kept losing its graph.
    Reset,
    /// The device speaks this version of the protocol, which is not ours.
    Version(u8),
    /// The device refused a request, with this status of the protocol.
    Refused(u8),
    /// An intact reply is not one that the protocol allows.
    BadReply,
}

impl<E> From<minplus_core::Error> for Error<E> {
    fn from(error: minplus_core::Error) -> Self {
        Self::Core(error)
    }
}

impl<E> From<Shortfall> for Error<E> {
    fn from(shortfall: Shortfall) -> Self {
        Self::Capacity(shortfall)
    }
}

impl<E: fmt::Debug> fmt::Display for Error<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Core(error) => error.fmt(f),
            Self::Capacity(shortfall) => shortfall.fmt(f),
            Self::Bus(error) => write!(f, "the SPI bus failed: {error:?}"),
            Self::NoReply => f.write_str("the device sent no intact reply in time"),
            Self::Timeout => f.write_str("the device was still searching when the time was up"),
            Self::Reset => f.write_str("the device keeps being reset"),
            Self::Version(version) => {
                write!(f, "the device speaks protocol {version} and the host {PROTOCOL_VERSION}")
            }
            Self::Refused(status::MALFORMED) => f.write_str("the device found a request malformed"),
            Self::Refused(status::TOO_LARGE) => f.write_str("the device found the graph too large"),
            Self::Refused(status::BAD_GRAPH) => f.write_str("the device found the graph invalid"),
            Self::Refused(status::FAILED) => f.write_str("the device's search failed"),
            Self::Refused(other) => write!(f, "the device refused a request with status {other}"),
            Self::BadReply => f.write_str("the device's reply breaks the protocol"),
        }
    }
}

impl<E: fmt::Debug> core::error::Error for Error<E> {}

impl<E: fmt::Debug> Fault for Error<E> {
    fn kind(&self) -> FaultKind {
        match self {
            Self::Core(error) => error.kind(),
            Self::Capacity(_) | Self::Refused(status::TOO_LARGE) => FaultKind::Capacity,
            Self::Bus(_) | Self::NoReply => FaultKind::Link,
            Self::Timeout => FaultKind::Timeout,
            Self::Reset | Self::Version(_) => FaultKind::Unavailable,
            Self::Refused(status::FAILED) => FaultKind::Other,
            Self::Refused(_) | Self::BadReply => FaultKind::BadReply,
        }
    }
}
