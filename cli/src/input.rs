//! The graph file, the flags that say how to read it, and the files that go with it.

use std::io;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use minplus::EdgeId;
use minplus::formats::{self, EdgeList, Format, Input, Profile, ReadOptions, read_edge_positions};
use minplus_host::memory::Grow;

use crate::failure::{Result, fail};
use crate::progress::{self, Unit};
use crate::terminal::note;

#[derive(clap::Args)]
pub struct GraphArgs {
    /// The graph: a table of edges, a matrix, an OpenStreetMap extract, a DIMACS, Matrix Market, TNTP or
    /// Harish file, or an image from `minplus prepare`, gzipped or not. - is standard input
    #[arg(value_name = "GRAPH")]
    pub path: PathBuf,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(clap::Args, Default, PartialEq)]
#[command(next_help_heading = "Reading")]
pub struct Reading {
    /// The format, in place of the one told from the content
    #[arg(long, value_name = "F", ignore_case = true)]
    #[arg(value_parser = crate::one_of(Format::ALL, Format::name))]
    format: Option<Format>,
    /// Who travels on an OpenStreetMap extract, whose costs are seconds [default: car]
    #[arg(long, value_name = "P", ignore_case = true)]
    #[arg(value_parser = crate::one_of(Profile::ALL, Profile::name))]
    profile: Option<Profile>,
    /// The column where edges start, by name or by position from 1
    #[arg(long, value_name = "C")]
    source_column: Option<String>,
    /// The column where edges end
    #[arg(long, value_name = "C")]
    target_column: Option<String>,
    /// The column of the weights
    #[arg(long, value_name = "C", conflicts_with = "unweighted")]
    weight_column: Option<String>,
    /// The column of the weights from target to source. With it, -1 or an empty cell in either
    /// column of weights means that there is no such way
    #[arg(long, value_name = "C", conflicts_with_all = ["directed", "undirected", "unweighted"])]
    reverse_weight_column: Option<String>,
    /// The column that says which way an edge goes: 1 forward, -1 backward, 0 both; or yes and no,
    /// if it is named like oneway or two_way
    #[arg(long, value_name = "C", conflicts_with_all = ["directed", "undirected"])]
    direction_column: Option<String>,
    /// Every edge goes one way, whatever the file says
    #[arg(long, conflicts_with = "undirected")]
    directed: bool,
    /// Every edge goes both ways, whatever the file says
    #[arg(long)]
    undirected: bool,
    /// Turn every edge round, to get the costs to the sources
    #[arg(long)]
    pub reverse: bool,
    /// Every edge weighs 1
    #[arg(long)]
    unweighted: bool,
    /// Round weights to K decimal places, in place of keeping them exact
    #[arg(long, value_name = "K")]
    decimals: Option<u32>,
    /// Vertices that may start or end a path but not be passed through
    #[arg(long, value_name = "IDS", allow_hyphen_values = true)]
    zones: Option<String>,
    /// Edges that no path may take, by their positions among the file's edges, from 1
    #[arg(long, value_name = "EDGES")]
    close: Vec<String>,
    /// A file of such positions, or a table with a column named edge
    #[arg(long, value_name = "FILE")]
    close_file: Option<PathBuf>,
    /// Edges to close, by the file's own ids for them: those of a map's ways, or a table's link_id
    #[arg(long, value_name = "IDS", allow_hyphen_values = true)]
    close_labels: Vec<String>,
    /// A table of from,via,to vertices with a penalty, or with none to ban the turn; or a GMNS
    /// movement table
    #[arg(long, value_name = "FILE")]
    turns: Option<PathBuf>,
    /// Where the vertices lie, for points and GeoJSON: a table of id,lon,lat or a DIMACS .co file
    #[arg(long, value_name = "FILE")]
    pub coordinates: Option<PathBuf>,
}

impl GraphArgs {
    /// The files that are read.
    pub fn files(&self) -> impl Iterator<Item = &PathBuf> {
        let Reading { close_file, turns, coordinates, .. } = &self.reading;
        [&self.path].into_iter().chain(close_file).chain(turns).chain(coordinates)
    }

    /// Reads the file and shows the reader's notices. `--reverse` is still to be applied. 0 threads
    /// means all.
    pub fn read(&self, threads: usize) -> Result<EdgeList> {
        self.read_as(ReadOptions::default(), threads)
    }

    /// As [`read`](Self::read), and keeps the file's other columns.
    pub fn read_with_columns(&self, threads: usize) -> Result<EdgeList> {
        let mut options = ReadOptions::default();
        options.keep_columns = true;
        self.read_as(options, threads)
    }

    /// As [`read`](Self::read), and keeps these columns.
    pub fn read_needing(&self, columns: &[String], threads: usize) -> Result<EdgeList> {
        let mut options = ReadOptions::default();
        options.needed_columns = columns.to_vec();
        self.read_as(options, threads)
    }

    fn read_as(&self, mut options: ReadOptions, threads: usize) -> Result<EdgeList> {
        let flags = &self.reading;
        options.format = flags.format;
        options.profile = flags.profile;
        options.source_column = flags.source_column.clone();
        options.target_column = flags.target_column.clone();
        options.weight_column = flags.weight_column.clone();
        options.reverse_weight_column = flags.reverse_weight_column.clone();
        options.direction_column = flags.direction_column.clone();
        options.directed = (flags.directed || flags.undirected).then_some(flags.directed);
        options.unweighted = flags.unweighted;
        options.decimals = flags.decimals;
        options.zones = flags.zones.as_deref().map(formats::split_ids).transpose()?;
        options.threads = threads;

        let edges = watch(options, |options| {
            if takes_stdin(&self.path)? {
                Ok(formats::read(io::stdin().lock(), STDIN, options)?)
            } else {
                Ok(formats::read_path(&self.path, options)?)
            }
        })?;
        // They may explain an error in another file.
        edges.notices().iter().for_each(note);
        let told = edges.notices().len();
        let [turns, coordinates] =
            [&flags.turns, &flags.coordinates].map(|it| it.as_deref().map(open));
        let edges = edges.with_files(turns.transpose()?, coordinates.transpose()?)?;
        edges.notices()[told..].iter().for_each(note);
        let closed = flags.closed(&edges)?;
        Ok(if closed.is_empty() { edges } else { edges.without(&closed)? })
    }
}

impl Reading {
    /// The edges that are to be closed.
    fn closed(&self, edges: &EdgeList) -> Result<Vec<EdgeId>> {
        let count = edges.edge_count();
        let mut closed = match &self.close_file {
            Some(file) => read_edge_positions(open(file)?, count)?,
            None => Vec::new(),
        };
        for list in &self.close {
            match formats::split_edge_positions(list, count) {
                Ok(listed) => closed.try_extend(listed)?,
                Err(error) => fail!("--close: {error}"),
            }
        }
        for list in &self.close_labels {
            match formats::split_ids(list).and_then(|labels| edges.labelled(&labels)) {
                Ok(listed) => closed.try_extend(listed)?,
                Err(error) => fail!("--close-labels: {error}"),
            }
        }
        Ok(closed)
    }
}

/// Reads a file under a progress bar.
pub fn watch<T>(
    mut options: ReadOptions,
    read: impl FnOnce(&ReadOptions) -> Result<T>,
) -> Result<T> {
    let bytes = Arc::new([AtomicU64::new(0), AtomicU64::new(0)]);
    let reported = Arc::clone(&bytes);
    options.on_progress(move |progress| {
        reported[0].store(progress.bytes, Relaxed);
        reported[1].store(progress.total.unwrap_or(0), Relaxed);
        ControlFlow::Continue(())
    });
    let position = || (bytes[0].load(Relaxed), bytes[1].load(Relaxed));
    progress::watch("Reading", Unit::Bytes, position, || read(&options))
}

pub const STDIN: &str = "standard input";

/// Opens a file, or standard input for `-`.
pub fn open(path: &Path) -> Result<Input<'static>> {
    Ok(if takes_stdin(path)? { Input::new(io::stdin().lock(), STDIN) } else { Input::open(path)? })
}

/// Whether `path` means standard input, which can be read only once.
pub fn takes_stdin(path: &Path) -> Result<bool> {
    static IS_TAKEN: AtomicBool = AtomicBool::new(false);
    let means_stdin = path == Path::new("-");
    if means_stdin && IS_TAKEN.swap(true, Relaxed) {
        fail!("only one of the files can be - ({STDIN})");
    }
    Ok(means_stdin)
}
