//! Results in the user's terms: CSV, `.npy`, GeoJSON and, with the feature `zarr`, Zarr stores.
//!
//! A [`Spelling`] turns vertices and costs into text, and writes short answers. `minplus::Network`
//! streams long ones, in a [`Layout`] or to a store.
//!
//! ```
//! use minplus_core::{Reach, VertexId};
//! use minplus_formats::write::Spelling;
//! use minplus_formats::{Ids, Scale};
//!
//! let (ids, mut csv) = (Ids::range(1, 2), Vec::new());
//! let pairs = [(Some(VertexId(0)), VertexId(1), Reach::Exact(80))];
//! Spelling::new(&ids, Scale::new(2)?).write_pairs(pairs, &mut csv)?;
//! assert_eq!(csv, b"source,target,cost\n1,2,0.8\n");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod cells;
mod dtype;
mod error;
mod file;
mod geojson;
mod geometry;
mod image;
mod loads;
mod npy;
mod ordered;
mod paths;
mod rows;
mod skims;
mod spelling;
#[cfg(feature = "zarr")]
mod store;
mod text_format;

use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::sync::OnceLock;

use minplus_core::VertexId;
use minplus_hal::{Block, Query};
use minplus_host::request::target_of;

pub use dtype::Dtype;
pub use error::{WriteError, WriteErrorKind};
pub use rows::Layout;
pub use spelling::Spelling;
#[cfg(feature = "zarr")]
pub use store::Store;
pub use text_format::TextFormat;
// What is hidden is for the crates that are released in step with this one.
#[cfg(feature = "zarr")]
#[doc(hidden)]
pub use store::{Fingerprint, Survey};
#[doc(hidden)]
pub use {
    file::{OutputFile, PackedFile},
    geojson::{MapWriter, Street},
    paths::PathWriter,
    skims::SkimWriter,
    spelling::csv_cell,
    text_format::needed_coordinates,
};

/// How much text is gathered for one write, so that the call costs little beside the copy.
const BUFFER_BYTES: usize = 32 << 10;

/// The window that keeps what waits for an earlier row within a fixed number of bytes.
fn window_for(row_bytes: usize) -> NonZeroUsize {
    // Enough to keep many threads busy behind one slow row, and little beside the graph itself.
    const WAITING_BYTES: usize = 128 << 20;
    // What the bookkeeping of one row takes.
    const OVERHEAD: usize = 128;
    NonZeroUsize::new(WAITING_BYTES / row_bytes.saturating_add(OVERHEAD))
        .unwrap_or(NonZeroUsize::MIN)
}

/// Hands each position of `block` to `take`, until this or another thread has failed.
fn accept_rows(
    block: &mut dyn Block<u64>,
    failure: &OnceLock<WriteError>,
    take: impl Fn(&mut dyn Block<u64>, usize) -> Result<(), WriteError>,
) -> ControlFlow<()> {
    for at in 0..block.row_count() {
        if let Err(error) = take(block, at) {
            failure.get_or_init(|| error);
        }
        if failure.get().is_some() {
            return ControlFlow::Break(());
        }
    }
    ControlFlow::Continue(())
}

/// The vertex of each column.
fn targets(
    spelling: &Spelling<'_>,
    query: &Query<'_, u64>,
) -> impl ExactSizeIterator<Item = VertexId> {
    (0..query.column_count(spelling.ids.len())).map(|column| target_of(query, column))
}
