//! The command, run as its users run it.

mod along;
mod answers;
mod compact;
#[cfg(unix)]
mod destinations;
mod docs;
mod embed;
mod failures;
mod images;
mod maps;
mod points;
mod reading;
mod searching;
mod size;
mod store;
mod support;
#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod system;
mod tables;
mod turns;
mod verify;
