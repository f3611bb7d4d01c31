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
mod gzip;
mod harish;
mod image;
mod input;
mod kept;
mod lists;
mod marks;
mod matrix;
mod matrix_market;
mod networkx;
mod numbers;
#[cfg(feature = "osm")]
mod osm;
mod parallel;
mod plain;
mod points;
mod positions;
mod reweigh;
mod suspicion;
mod table;
mod text;
mod tntp;
mod trips;
mod turns;
mod weights;

use std::io::Read;
use std::path::Path;

pub use coordinates::{Coordinates, read_coordinates};
pub use cost_rows::{CostRow, CostRows};
use input::Bytes;
pub use input::Input;
pub use lists::{read_id_list, read_pairs, split_ids};
pub use points::{Ends, PointTable, read_ends};
pub use positions::{read_edge_positions, split_edge_positions};
use table::{EdgeColumns, Purpose, Shape, sniff};
use text::Text;
pub use trips::{TripTable, read_trips};
pub use turns::read_turns;

use crate::error::{Quoted, Result, fault};
use crate::{EdgeList, Format, Notice, NoticeKind, ReadOptions};

/// Reads the graph in a file, which may be an image. Its name plays no part in telling the format.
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

impl EdgeList {
    /// With what the files beside a graph say: its [turn rules](read_turns), and its
    /// [coordinates](read_coordinates).
    #[doc(hidden)]
    pub fn with_files(
        mut self,
        turns: Option<Input<'_>>,
        coordinates: Option<Input<'_>>,
    ) -> Result<Self> {
        if let Some(input) = turns {
            self = read_turns(input, self)?;
        }
        let Some(input) = coordinates else { return Ok(self) };
        let places = read_coordinates(input, self.ids())?;
        Ok(self.with_coordinates(places))
    }
}

fn read_input(input: Input<'_>, options: &ReadOptions) -> Result<EdgeList> {
    let name = input.name.clone();
    read_graph(input, options).map_err(|error| error.in_file(&name))
}

fn read_graph(mut input: Input<'_>, options: &ReadOptions) -> Result<EdgeList> {
    let is_map = input.look(|input| detect::is_map(input, options.format))?;
    check_options(options)?;
    let mut edges = if is_map {
        read_map(input, options)?
    } else {
        read_bytes(Bytes::unpacked(input)?, options)?
    };
    if let Some(zones) = &options.zones {
        let zones = zones.iter().map(|id| Ok(edges.ids.resolve(id)?.0));
        edges.zones = zones.collect::<Result<_>>()?;
        edges.zones.sort_unstable();
        edges.zones.dedup();
        if !edges.zones.is_empty() {
            edges.attributes.centroid_count = 0;
        }
    }
    for given in &options.needed_columns {
        let what = format!("the numbers of {}", Quoted(given));
        let notice = edges.column(given)?.and_then(|column| kept::rounding_notice(column, &what));
        edges.notices.extend(notice);
    }
    Ok(edges)
}

#[cfg(feature = "osm")]
use osm::read as read_map;

#[cfg(not(feature = "osm"))]
fn read_map(_: Input<'_>, _: &ReadOptions) -> Result<EdgeList> {
    Err(fault!(Unsupported, "to read OpenStreetMap files, build minplus with the feature `osm`"))
}

fn read_bytes(bytes: Bytes<'_>, options: &ReadOptions) -> Result<EdgeList> {
    if bytes.is_image() {
        return image::read(bytes, options);
    }
    let mut text = Text::of_bytes(bytes, options.observer.clone())?;
    let mut edges = read_text(&mut text, options)?;
    edges.notices.extend(text.windows_1252_line.map(|line| {
        let message =
            format!("text that is not UTF-8, first on line {line}, is read as Windows-1252");
        Notice::new(NoticeKind::Encoding, message)
    }));
    Ok(edges)
}

/// Refuses options that contradict each other.
fn check_options(options: &ReadOptions) -> Result<()> {
    let has_reverse = options.reverse_weight_column.is_some();
    let rival = match options.directed {
        Some(true) if options.has_way_column() => "--directed",
        Some(false) if options.has_way_column() => "--undirected",
        _ if has_reverse && options.unweighted => "--unweighted",
        _ => return Ok(()),
    };
    let flag = if has_reverse { "--reverse-weight-column" } else { "--direction-column" };
    Err(fault!(Columns, "{flag} and {rival} contradict each other; give only one"))
}

fn read_text(text: &mut Text<'_>, options: &ReadOptions) -> Result<EdgeList> {
    let is_empty = text.skip_while(str::is_empty)?.is_none();
    let format = match options.format {
        None => detect::detect(text.peek()?)?,
        given => given,
    };
    match format {
        _ if options.profile.is_some() && is_empty => Err(text::empty_file()),
        _ if options.profile.is_some() => {
            Err(fault!(Columns, "--profile is for OpenStreetMap files, and this is not one"))
        }
        Some(Format::Osm) => unreachable!("a map is not read line by line"),
        None | Some(Format::Csv | Format::Tsv | Format::Whitespace) => read_table(text, options),
        Some(format) if options.has_way_column() => Err(fault!(
            Columns,
            "this file is in the {format} format, which has no column for a direction or a way back"
        )),
        Some(Format::Tntp) => tntp::read(text, options),
        Some(format) if options.columns().next().is_some() => Err(fault!(
            Columns,
            "this file is in the {format} format, which has no columns to choose from"
        )),
        Some(Format::Dimacs) => dimacs::read(text, options),
        Some(Format::MatrixMarket) => matrix_market::read(text, options),
        Some(Format::Harish) => harish::read(text, options),
        Some(Format::Matrix) => read_table(text, options),
    }
}

fn read_table(text: &mut Text<'_>, options: &ReadOptions) -> Result<EdgeList> {
    let view = text.peek()?;
    let mut suspicions = suspicion::of_lines(view, options);
    if let Some(separator) = networkx::detect(view, options)? {
        return suspicion::voice(suspicions, networkx::read(text, separator, options));
    }
    let purpose = Purpose {
        format: options.format,
        may_be_matrix: options.format.is_none() && options.columns().next().is_none(),
        naming: &|names| EdgeColumns::naming(names, options),
        ids: None,
    };
    let layout = sniff(text, &purpose)?;
    if let Shape::Matrix { first } = layout.shape {
        return matrix::read(text, layout, first, options);
    }
    suspicions.extend(suspicion::of_layout(&layout, options));
    suspicion::voice(suspicions, edge_table::read(text, layout, options))
}
