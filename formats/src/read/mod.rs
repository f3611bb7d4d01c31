//! Reading: graphs, and the lists and tables that speak of their vertices.
//!
//! `input` and `text` turn bytes into blocks of lines. A format's module reads its header and says
//! how a row spells an edge; `parallel` turns blocks into batches, and `gather` joins those.

mod batch;
mod coordinates;
mod cost_rows;
mod detect;
mod dimacs;
mod edge_table;
mod fields;
mod gather;
mod harish;
mod input;
mod lists;
mod marks;
mod matrix_market;
mod parallel;
mod plain;
mod table;
mod text;
mod tntp;
mod weights;

use std::io::Read;
use std::path::Path;

pub use coordinates::{Coordinates, read_coordinates};
pub use cost_rows::{CostRow, CostRows};
pub use input::Input;
pub use lists::{read_id_list, read_pairs, split_ids};
use text::Text;

use crate::error::{ReadError, Result, fault};
use crate::{EdgeList, Format, Notice, NoticeKind, ReadOptions};

/// Reads the graph in a file. Its name plays no part in telling the format.
///
/// # Errors
/// If the file cannot be opened, and as for [`read`].
pub fn read_path(path: impl AsRef<Path>, options: &ReadOptions) -> Result<EdgeList> {
    read_input(Input::open(path)?, options)
}

/// Reads a graph from a stream, which needs no buffering. Errors call it `name`.
///
/// # Errors
/// If the input is unreadable, malformed, ambiguous or past a [limit](crate::limits), if a weight
/// is negative or no number, or if a zone in `options` is unknown. The first fault in the file is
/// the one reported, whatever the number of threads.
pub fn read(reader: impl Read, name: &str, options: &ReadOptions) -> Result<EdgeList> {
    read_input(Input::new(reader, name), options)
}

fn read_input(input: Input<'_>, options: &ReadOptions) -> Result<EdgeList> {
    Text::with(input, options.observer.clone(), |mut text| {
        let mut edges = read_text(&mut text, options)?;
        edges.notices.extend(text.windows_1252_line.map(|line| {
            let message =
                format!("text that is not UTF-8, first on line {line}, is read as Windows-1252");
            Notice::new(NoticeKind::Encoding, message)
        }));
        if let Some(zones) = &options.zones {
            let zones = zones.iter().map(|id| Ok(edges.ids.resolve(id)?.0));
            edges.zones = zones.collect::<Result<_>>()?;
            edges.zones.sort_unstable();
            edges.zones.dedup();
        }
        Ok(edges)
    })
}

fn read_text(text: &mut Text<'_>, options: &ReadOptions) -> Result<EdgeList> {
    text.skip_while(str::is_empty)?;
    let format = match options.format {
        None => detect::detect(text.peek()?)?,
        given => given,
    };
    let columns = [&options.source_column, &options.target_column, &options.weight_column];
    match format {
        None | Some(Format::Csv | Format::Tsv | Format::Whitespace) => {
            edge_table::read(text, options)
        }
        Some(Format::Tntp) => tntp::read(text, options),
        Some(format) if columns.iter().any(|column| column.is_some()) => Err(fault!(
            Columns,
            "this file is in the {format} format, which has no columns to choose from"
        )),
        Some(Format::Dimacs) => dimacs::read(text, options),
        Some(Format::MatrixMarket) => matrix_market::read(text, options),
        Some(Format::Harish) => harish::read(text, options),
    }
}

fn empty_file() -> ReadError {
    fault!(Malformed, "the file is empty, or has only comments")
}
