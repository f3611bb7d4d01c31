//! Tables as people save them: what every reader of rows and columns shares.
//!
//! `record` splits a row. `sniff` takes a `sample` of the first rows with each separator, and
//! `header` and `labels` make a `layout` of the best. From that, `ends` and `columns` choose the
//! columns.

mod columns;
mod direction;
mod ends;
mod header;
mod labels;
mod layout;
mod names;
mod places;
mod point_columns;
mod purpose;
mod record;
mod rows;
mod sample;
mod sniff;

pub(super) use columns::EdgeColumns;
pub(super) use direction::DirectionWords;
pub(super) use labels::{EDGE_COLUMNS, is_entry, is_gap, is_no_edge};
pub(super) use layout::{Layout, Shape, counts_from};
pub(super) use names::{Name, end_columns};
pub(super) use places::{PlaceColumns, coordinate};
pub(super) use point_columns::PointColumns;
pub(super) use purpose::{Naming, Purpose, end_naming};
pub(super) use record::{Carry, Record, Remark, Separator, Stop};
pub(super) use rows::{Records, Rows};
pub(super) use sniff::sniff;
