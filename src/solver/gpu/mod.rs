//! A GPU as a solver's engine: always, or for the queries that suit one.

mod auto;
mod choice;
mod device;
mod futures;
mod sample;

pub(super) use auto::Auto;
pub(super) use device::{Device, OnGpu, open};
