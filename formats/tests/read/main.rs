//! The readers, through the public interface.

mod any_bytes;
mod arrays;
mod cases;
mod companions;
mod decimals;
mod directions;
mod exports;
mod formats;
mod ids;
mod images;
mod large;
mod matrices;
mod osm;
#[cfg(feature = "osm")]
mod osm_files;
#[cfg(feature = "osm")]
mod osm_maps;
#[cfg(feature = "osm")]
mod osm_profiles;
#[cfg(feature = "osm")]
mod osm_roads;
#[cfg(feature = "osm")]
mod osm_turns;
mod real_files;
mod round_trip;
mod saving;
mod support;
mod tables;
mod trips;
