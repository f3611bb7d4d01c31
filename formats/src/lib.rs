//! Users' graph files, with their own ids and exact decimal weights.
//!
//! [`read_path`] and [`read`] turn a table, a matrix, an OpenStreetMap extract, a DIMACS, Matrix Market,
//! TNTP or Harish file, or an [image](EdgeList::write_image), into an [`EdgeList`] of whole numbers. Its
//! [`Ids`] and [`Scale`] turn results back into the user's terms.
//!
//! ```
//! use minplus_formats::{ReadOptions, read};
//!
//! let file = "From;To;Minutes\nDepot;Mill;0,1\nMill;Quay;0,7\n";
//! let edges = read(file.as_bytes(), "roads.csv", &ReadOptions::default())?;
//!
//! assert_eq!(edges.ids().name(edges.heads()[1]), "Quay");
//! let total: u64 = edges.weights().sum();
//! assert_eq!(edges.scale().format(total), "0.8");
//! # Ok::<(), minplus_formats::ReadError>(())
//! ```

mod decimal;
mod edge_list;
mod error;
mod escape;
mod format;
mod ids;
mod image;
pub mod limits;
mod notice;
mod options;
mod precision;
mod read;
mod scale;
mod snap;
mod texts;
pub mod write;

pub use edge_list::{Amounts, Column, Direction, EdgeList, ListedEdge, Number};
pub use error::{ReadError, ReadErrorKind};
pub use format::{Format, Profile};
pub use ids::Ids;
pub use notice::{Notice, NoticeKind};
pub use options::{ReadOptions, ReadProgress};
pub use read::{
    Coordinates, Input, TripTable, read, read_coordinates, read_edge_positions, read_id_list,
    read_pairs, read_path, read_trips, read_turns,
};
pub use scale::Scale;
pub use snap::Snap;
// For the crate `minplus`, the command and the wheel, which are released in step with this one.
#[doc(hidden)]
pub use {
    edge_list::{Attributes, NewWeights, Order, Penalties, Turns},
    read::{CostRow, CostRows, Ends, PointTable, read_ends, split_edge_positions, split_ids},
    scale::ParsedCost,
};
