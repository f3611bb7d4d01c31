//! `minplus costs`

use std::path::{Path, PathBuf};

use clap::ArgGroup;
use minplus::formats::write::{Dtype, Layout, Survey};
use minplus::formats::{Ids, read_id_list, read_pairs};
use minplus::{Network, Query, Summary, VertexId};
use minplus_host::memory::{self, Grow};

use super::Answer;
use crate::failure::{Result, fail};
use crate::input::{self, GraphArgs};
use crate::output::{Kind, Output};
use crate::session::{Running, Session};
use crate::terminal::note;

/// Costs of the cheapest paths from some vertices, or from all
#[derive(clap::Args)]
#[command(group = ArgGroup::new("sources").required(true))]
#[command(override_usage = "\
minplus costs <GRAPH> <--from <IDS>|--from-file <FILE>|--all> [OPTIONS]
       minplus costs <GRAPH> --pairs <FILE> [OPTIONS]")]
#[command(after_help = "\
Examples:
  minplus costs roads.csv --from Depot,Mill              source,target,cost for every target
  minplus costs roads.csv --from Depot --cutoff 15       only what lies within 15
  minplus costs roads.csv --from Depot,Mill --nearest    which of the two is nearer to each vertex
  minplus costs roads.csv --from Depot --reverse         the costs to Depot
  minplus costs roads.csv --pairs trips.csv              a cost for each line of trips.csv
  minplus costs roads.csv --all --summary                a line for each source
  minplus costs roads.csv --all -o costs.zarr            any size; run it again to resume")]
pub struct Args {
    /// The sources, separated by commas and spelled as in the graph
    #[arg(long, value_name = "IDS", group = "sources", allow_hyphen_values = true)]
    from: Vec<String>,
    /// A file of sources, one on each line
    #[arg(long, value_name = "FILE", group = "sources")]
    from_file: Option<PathBuf>,
    /// Every vertex is a source
    #[arg(long, group = "sources")]
    all: bool,
    /// A table of source,target: the cost of each of its lines
    #[arg(long, value_name = "FILE", group = "sources")]
    #[arg(conflicts_with_all = ["to", "to_file", "nearest", "summary", "matrix"])]
    pairs: Option<PathBuf>,
    /// The targets [default: every vertex]
    #[arg(long, value_name = "IDS", conflicts_with = "to_file", allow_hyphen_values = true)]
    to: Vec<String>,
    /// A file of targets, one on each line
    #[arg(long, value_name = "FILE")]
    to_file: Option<PathBuf>,
    /// Only costs up to and including this one
    #[arg(long, value_name = "COST", allow_negative_numbers = true)]
    cutoff: Option<String>,
    /// A line for each target, with the source that is nearest to it
    #[arg(long, conflicts_with = "matrix")]
    nearest: bool,
    /// A line for each source: how many targets it reaches, their total cost and the largest
    #[arg(long, conflicts_with = "matrix")]
    summary: bool,
    #[command(flatten)]
    graph: GraphArgs,
    #[command(flatten)]
    writing: Writing,
    #[command(flatten)]
    running: Running,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Writing")]
struct Writing {
    /// A .csv, .csv.gz or .npy file, or a .zarr store [default: CSV on standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Write CSV with a line for each source and a column for each target
    #[arg(long)]
    matrix: bool,
    /// The numbers in .npy or .zarr; an integer's largest value means no path [default: float64]
    #[arg(long, value_name = "T", ignore_case = true)]
    #[arg(value_parser = crate::one_of(Dtype::ALL, Dtype::name))]
    dtype: Option<Dtype>,
    /// Put no apostrophe before an id that a spreadsheet would run as a formula
    #[arg(long)]
    raw_ids: bool,
}

enum Destination<'a> {
    Stream(Output, Layout),
    Store(&'a Path),
}

impl Args {
    pub fn run(self) -> Result<Answer> {
        let destination = self.destination()?;
        let mut session = Session::open(&self.graph, &self.running, self.writing.raw_ids)?;
        let (ids, scale) = (session.network.ids(), session.network.scale());
        let cutoff = self.cutoff.as_ref().map(|text| scale.parse_cutoff(text)).transpose()?;

        let pairs = match &self.pairs {
            Some(file) => Some(read_pairs(input::open(file)?, ids)?),
            None => None,
        };
        let named = listed("--from", &self.from, self.from_file.as_deref(), ids)?;
        let sources = match (&pairs, named) {
            (Some(pairs), _) => distinct(pairs.iter().map(|&(source, _)| source))?,
            (None, Some(named)) => named,
            (None, None) => memory::collect((0..ids.len() as u32).map(VertexId))?,
        };
        let targets = listed("--to", &self.to, self.to_file.as_deref(), ids)?;
        let mut query = Query::new(&sources);
        (query.targets, query.cutoff) = (targets.as_deref(), cutoff);

        session.search("sources", |network| match destination {
            Destination::Store(path) => self.fill_store(network, &query, path),
            Destination::Stream(mut out, layout) => {
                if let Some(pairs) = &pairs {
                    write_pairs(network, pairs, cutoff, &mut out)?;
                } else if self.nearest {
                    write_nearest(network, &query, layout, &mut out)?;
                } else {
                    out.check_space(|| least_bytes(layout, network.ids(), &query))?;
                    network.write(&query, layout, &mut out)?;
                }
                out.finish()
            }
        })?;
        session.finish(sources.len());
        Ok(Answer::Yes)
    }

    fn destination(&self) -> Result<Destination<'_>> {
        let path = self.writing.output.as_deref();
        let kind = Kind::of(path)?;
        let tables = [
            ("--pairs", self.pairs.is_some()),
            ("--nearest", self.nearest),
            ("--summary", self.summary),
        ];
        let table = tables.into_iter().find_map(|(flag, is_given)| is_given.then_some(flag));
        let layout = match (kind, path, table) {
            (Kind::GeoJson, ..) => {
                fail!("costs writes .csv, .npy or .zarr; only path writes GeoJSON")
            }
            (Kind::Npy | Kind::Zarr, _, Some(flag)) => {
                fail!("{flag} makes a table, not a matrix, so it is written only as CSV")
            }
            (Kind::Zarr, Some(path), _) => return Ok(Destination::Store(path)),
            (Kind::Npy, ..) => Layout::Npy(self.writing.dtype.unwrap_or_default()),
            _ if self.writing.dtype.is_some() => fail!("--dtype needs -o with a .npy or a .zarr"),
            _ if self.summary => Layout::Summary,
            _ if self.writing.matrix => Layout::Matrix,
            _ => Layout::Long,
        };
        let lists = [&self.from_file, &self.to_file, &self.pairs].into_iter().flatten();
        Ok(Destination::Stream(Output::create(path, lists.chain(self.graph.files()))?, layout))
    }

    fn fill_store(&self, network: &mut Network, query: &Query<'_, u64>, path: &Path) -> Result<()> {
        let store = network.create_store(path, query, self.writing.dtype.unwrap_or_default())?;
        let Survey { missing_blocks: missing, notice, .. } = store.survey()?;
        notice.iter().for_each(note);
        if missing.len() < store.block_count() {
            let left: usize = missing.iter().map(|&block| store.block_rows(block).len()).sum();
            let (path, all) = (path.display(), query.row_count());
            note(format_args!("{path} already has {} of its {all} sources", all - left));
        }
        Ok(network.fill(&store, &missing)?)
    }
}

/// The vertices in a flag's lists or in its file, if either was given.
fn listed(
    flag: &str,
    lists: &[String],
    file: Option<&Path>,
    ids: &Ids,
) -> Result<Option<Vec<VertexId>>> {
    let mut vertices = match file {
        Some(file) => read_id_list(input::open(file)?, ids)?,
        None if lists.is_empty() => return Ok(None),
        None => Vec::new(),
    };
    for list in lists {
        match ids.resolve_list(list) {
            Ok(found) if found.is_empty() => fail!("{flag}: the list is empty"),
            Ok(found) => vertices.try_extend(found)?,
            Err(error) => fail!("{flag}: {error}"),
        }
    }
    Ok(Some(vertices))
}

/// In ascending order.
fn distinct(vertices: impl Iterator<Item = VertexId>) -> Result<Vec<VertexId>> {
    let mut vertices = memory::collect(vertices)?;
    vertices.sort_unstable();
    vertices.dedup();
    Ok(vertices)
}

/// A size in bytes that the answer to `query` is sure to reach.
fn least_bytes(layout: Layout, ids: &Ids, query: &Query<'_, u64>) -> u128 {
    let (rows, columns) = (query.row_count() as u128, query.column_count(ids.len()) as u128);
    let length = |vertices: &[VertexId]| -> u128 {
        vertices.iter().map(|&vertex| ids.name(vertex).len() as u128).sum()
    };
    match layout {
        Layout::Long if query.cutoff.is_none() => {
            let all = || ids.iter().map(|id| id.len() as u128).sum();
            let (sources, targets) =
                (length(query.sources), query.targets.map_or_else(all, length));
            sources * columns + targets * rows + ",,0\n".len() as u128 * rows * columns
        }
        Layout::Matrix => ",0".len() as u128 * rows * columns,
        Layout::Summary => "a,0,0,0\n".len() as u128 * rows,
        Layout::Npy(dtype) => dtype.size() as u128 * rows * columns,
        _ => 0,
    }
}

fn write_pairs(
    network: &mut Network,
    pairs: &[(VertexId, VertexId)],
    cutoff: Option<u64>,
    out: &mut Output,
) -> Result<()> {
    let costs = network.solve(|solver| solver.pairs(pairs, cutoff))?;
    let lines =
        pairs.iter().zip(costs).map(|(&(source, target), cost)| (Some(source), target, cost));
    Ok(network.spelling().write_pairs(lines, out)?)
}

/// As a summary, each source's line is about the targets to which it is the nearest.
fn write_nearest(
    network: &mut Network,
    query: &Query<'_, u64>,
    layout: Layout,
    out: &mut Output,
) -> Result<()> {
    let nearest = network.solve(|solver| solver.nearest(query))?;
    if layout == Layout::Summary {
        let sources = distinct(query.sources.iter().copied())?;
        let position = |source: VertexId| sources.partition_point(|&other| other < source);
        let mut served = memory::filled(sources.len(), Summary::default())?;
        for found in &nearest {
            if let Some(source) = found.source {
                served[position(source)].add(found.cost);
            }
        }
        let line = |&source| (source, served[position(source)]);
        return Ok(network.spelling().write_summaries(query.sources.iter().map(line), out)?);
    }
    let lines = nearest.iter().map(|found| (found.source, found.target, found.cost));
    Ok(network.spelling().write_pairs(lines, out)?)
}
