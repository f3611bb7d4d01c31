//! Both ends of the SPI accelerator, joined by a simulated bus.

mod bus;
mod conformance;
mod device;
mod faults;
mod frame;
mod futures;
mod hardware;
mod host;
mod model;
mod replanning;
mod rig;
mod transcript;
