//! The command, run as its users run it.

mod answers;
mod docs;
mod embed;
mod failures;
mod reading;
mod searching;
mod size;
mod store;
mod support;
mod tables;
mod verify;
