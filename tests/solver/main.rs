//! `Solver` and `Network` from outside, under an allocator that counts and fails.

mod along;
mod betweenness;
mod cliffs;
mod given;
#[cfg(feature = "formats")]
mod images;
mod memory;
mod nearest;
#[cfg(feature = "formats")]
mod network;
mod routes;
mod scene;
mod sharing;
mod support;
mod turned;
#[cfg(feature = "formats")]
mod turning;
#[cfg(feature = "formats")]
mod turns;
