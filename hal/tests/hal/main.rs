//! Tests of the HAL and of the dispatchers that it has.

mod allocation;
mod conformance;
mod hand_over;
#[cfg(feature = "defmt")]
mod logging;
mod loops;
