//! Compact images: written here, and read and routed on by the core.

mod contents;
mod damage;
mod flash;
mod routes;
mod support;
mod verify;
