//! The tests that need an adapter. `scripts/gpu` runs them on two software drivers.

mod conformance;
mod faults;
mod limits;
mod support;
mod work;
