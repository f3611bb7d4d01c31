//! An accelerator on an SPI bus, so that a small controller can hand its searches to a bigger chip.
//!
//! [`SpiDispatcher`] is the controller's end, on embedded-hal's `SpiDevice` and `DelayNs`, or with
//! the feature `spi-async` on embedded-hal-async's.
//! [`Device`] is the other, and serves any [`Dispatcher`](crate::Dispatcher). Neither allocates or
//! panics. `docs/spi-protocol.md` in the repository specifies what goes over the wire.

mod capacity;
mod device;
mod endpoint;
mod error;
mod host;
mod wire;

pub use capacity::{Capacity, Limit, Shortfall};
pub use device::{Device, Memory, Session};
pub use error::Error;
pub use host::{SpiDispatcher, Statistics, Timing, replanning_words};

/// The version of the protocol that both ends speak.
pub const PROTOCOL_VERSION: u8 = 1;
