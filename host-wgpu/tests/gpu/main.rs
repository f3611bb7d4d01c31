//! The tests that need an adapter. `scripts/gpu` runs them on two software drivers.

mod conformance;
mod faults;
mod futures;
mod limits;
#[cfg(target_os = "linux")]
mod scarcity;
mod support;
mod sweeps;
mod work;
