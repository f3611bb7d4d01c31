//! `minplus costs`

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::ArgGroup;
use minplus::formats::write::{Dtype, Layout, Survey, TextFormat};
use minplus::formats::{Ids, split_ids};
use minplus::{Network, Query, Reach, Solver, Summary, VertexId};
use minplus_host::memory::{self, Grow};

use super::Answer;
use crate::ends::{Sources, Targets, distinct, read_pairs};
use crate::failure::{Result, fail};
use crate::input::GraphArgs;
use crate::output::{Kind, Output};
use crate::session::{Running, Session};
use crate::terminal::note;

/// Costs of the cheapest paths from some vertices, or from all
#[derive(clap::Args)]
#[command(group = ArgGroup::new("sources").required(true))]
#[command(override_usage = "\
minplus costs <GRAPH> <--from <IDS>|--from-file <FILE>|--from-zones|--all> [OPTIONS]
       minplus costs <GRAPH> --pairs <FILE> [OPTIONS]")]
#[command(after_help = "\
Examples:
  minplus costs roads.csv --from Depot,Mill              source,target,cost for every target
  minplus costs roads.csv --from Depot --cutoff 15       only what lies within 15
  minplus costs roads.csv --from Depot,Mill --nearest    which of the two is nearer to each vertex
  minplus costs roads.csv --from Depot --along km        with the length of each cheapest path
  minplus costs city.osm.pbf --from-file homes.csv --to-file clinics.csv
  minplus costs city.osm.pbf --from-file clinics.csv --to-file homes.csv --nearest --reverse
  minplus costs city.osm.pbf --from-file clinics.csv --nearest --cutoff 600 -o streets.geojson
  minplus costs City_net.tntp --from-zones --to-zones    between all zones
  minplus costs roads.csv --from Depot --reverse         the costs to Depot
  minplus costs roads.csv --pairs trips.csv              a cost for each line of trips.csv
  minplus costs roads.csv --all --summary                a line for each source
  minplus costs roads.csv --all -o costs.zarr            any size; run it again to resume")]
pub struct Args {
    #[command(flatten)]
    from: Sources,
    /// A table of source,target, or of from_lon,from_lat,to_lon,to_lat: the cost of each of its lines
    #[arg(long, value_name = "FILE", group = "sources")]
    #[arg(conflicts_with_all = ["to", "to_file", "to_zones", "nearest", "summary", "matrix"])]
    pairs: Option<PathBuf>,
    #[command(flatten)]
    to: Targets,
    /// Only costs up to and including this one, in the unit of the weights: seconds on a map
    #[arg(long, value_name = "COST", allow_negative_numbers = true)]
    cutoff: Option<String>,
    /// A line for each target, with the source that is nearest to it. With --reverse, that is the source
    /// which the target reaches soonest
    #[arg(long, conflicts_with = "matrix")]
    nearest: bool,
    /// With --nearest, up to K lines for each target, the nearest source first [default: 1]
    #[arg(short, value_name = "K", requires = "nearest", value_parser = at_least_one)]
    k: Option<NonZeroUsize>,
    /// Other columns of the graph, by name or by position from 1 and separated by commas. Each is
    /// summed along the cheapest path
    #[arg(long, value_name = "COLUMNS")]
    along: Vec<String>,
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
    /// A .csv, .csv.gz or .npy file, a .zarr store, or a .geojson map: of the streets that are
    /// reached, or of the routes if there are targets [default: CSV on standard output]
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
    Map(Output),
}

impl Args {
    pub fn run(self) -> Result<Answer> {
        let destination = self.destination()?;
        let along = self.along()?;
        let read = |threads| self.graph.read_needing(&along, threads);
        let (reverse, raw_ids) = (self.graph.reading.reverse, self.writing.raw_ids);
        let mut session = Session::of(read, reverse, &self.running, raw_ids)?;
        let along = Vec::from_iter(along.iter().map(String::as_str));
        let cutoff = session.cutoff(self.cutoff.as_deref())?;
        session.format(matches!(destination, Destination::Map(_)))?;

        let pairs = self.pairs.as_ref().map(|file| session.read(|it| read_pairs(file, it)));
        let pairs = pairs.transpose()?;
        let sources = match &pairs {
            Some(pairs) => distinct(pairs.iter().map(|&(source, _)| source))?,
            None => session.read(|network| self.from.read(network))?,
        };
        let targets = session.read(|network| self.to.read(network))?;
        let mut query = Query::new(&sources);
        (query.targets, query.cutoff) = (targets.as_deref(), cutoff);

        let has_paths = !along.is_empty() && (pairs.is_some() || self.nearest);
        session.search(
            if has_paths { "searches" } else { "sources" },
            |network| match destination {
                Destination::Store(path) => self.fill_store(network, &query, path),
                Destination::Map(mut out) => {
                    if query.targets.is_some() {
                        let pairs = self.routes(network, &query)?;
                        network.write_paths(&pairs, TextFormat::GeoJson, &mut out)?;
                    } else {
                        query.nearest = self.nearest;
                        network.write_streets(&query, &mut out)?;
                    }
                    out.finish()
                }
                Destination::Stream(mut out, layout) => {
                    if let Some(pairs) = &pairs {
                        write_pairs(network, pairs, cutoff, &along, &mut out)?;
                    } else if self.nearest {
                        self.write_nearest(network, &query, &along, &mut out)?;
                    } else {
                        out.check_space(|| {
                            least_bytes(layout, network.ids(), &query, along.len())
                        })?;
                        match &along[..] {
                            [] => network.write(&query, layout, &mut out)?,
                            along => network.write_skims(&query, along, &mut out)?,
                        }
                    }
                    out.finish()
                }
            },
        )?;
        session.finish(sources.len());
        Ok(Answer::Yes)
    }

    /// The columns that `--along` names.
    fn along(&self) -> Result<Vec<String>> {
        let mut columns = Vec::new();
        for list in &self.along {
            match split_ids(list) {
                Ok(names) if !names.is_empty() => columns.extend(names),
                _ => fail!("--along: the list {list:?} lacks the name of a column"),
            }
        }
        Ok(columns)
    }

    fn destination(&self) -> Result<Destination<'_>> {
        let path = self.writing.output.as_deref();
        let kind = Kind::of(path)?;
        let tables = [
            ("--pairs", self.pairs.is_some()),
            ("--nearest", self.nearest),
            ("--summary", self.summary),
            ("--along", !self.along.is_empty()),
        ];
        let table = tables.into_iter().find_map(|(flag, is_given)| is_given.then_some(flag));
        let layout = match (kind, path, table) {
            (Kind::GeoJson, ..) => return Ok(Destination::Map(self.map(path)?)),
            _ if !self.along.is_empty() && (self.summary || self.writing.matrix) => fail!(
                "--along adds columns to the lines of source,target,cost, so it does not go with {}",
                if self.summary { "--summary" } else { "--matrix" }
            ),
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
        Ok(Destination::Stream(self.output(path)?, layout))
    }

    fn map(&self, path: Option<&Path>) -> Result<Output> {
        let others = [
            ("--pairs", self.pairs.is_some()),
            ("-k and no targets", self.k.is_some() && !self.to.are_given()),
            ("--summary", self.summary),
            ("--along", !self.along.is_empty()),
            ("--matrix", self.writing.matrix),
            ("--dtype", self.writing.dtype.is_some()),
        ];
        match others.into_iter().find(|&(_, is_given)| is_given) {
            Some((other, _)) => fail!(
                "as GeoJSON, costs writes the streets that are reached or the routes to targets, \
                 which does not go with {other}{}",
                if self.pairs.is_some() { "; path writes the routes of pairs" } else { "" }
            ),
            None => self.output(path),
        }
    }

    fn output(&self, path: Option<&Path>) -> Result<Output> {
        let lists = [&self.from.from_file, &self.to.to_file, &self.pairs].into_iter().flatten();
        Output::create(path, lists.chain(self.graph.files()))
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

    fn k(&self, query: &Query<'_, u64>) -> usize {
        self.k.map_or(1, NonZeroUsize::get).min(query.sources.len().max(1))
    }

    /// The source and the target of each line that the table would have, if it has both.
    fn routes(
        &self,
        network: &mut Network,
        query: &Query<'_, u64>,
    ) -> Result<Vec<(VertexId, VertexId)>> {
        if self.nearest {
            let nearest = network.k_nearest(query, self.k(query))?;
            return Ok(memory::collect(
                nearest.iter().filter_map(|it| Some((it.source?, it.target))),
            )?);
        }
        /// The costs that are held at a time, to find the pairs within a cutoff.
        const MOST_COSTS: usize = 1 << 20;
        let (targets, mut pairs) = (query.targets.unwrap_or_default(), Vec::new());
        for sources in query.sources.chunks(MOST_COSTS.div_ceil(targets.len().max(1))) {
            let mut part = *query;
            part.sources = sources;
            let costs =
                query.cutoff.map(|_| network.solve_for(&part, Solver::matrix)).transpose()?;
            for (row, &source) in sources.iter().enumerate() {
                let is_within = |column| {
                    costs.as_ref().is_none_or(|it| it.get(row, column) != Some(Reach::BeyondCutoff))
                };
                let within = (0..targets.len()).filter(|&column| is_within(column));
                pairs.try_extend(within.map(|column| (source, targets[column])))?;
            }
        }
        Ok(pairs)
    }

    /// As a summary, each source's line is about the targets to which it is among the nearest.
    fn write_nearest(
        &self,
        network: &mut Network,
        query: &Query<'_, u64>,
        along: &[&str],
        out: &mut Output,
    ) -> Result<()> {
        let k = self.k(query);
        let nearest = network.k_nearest(query, k)?;
        if self.summary {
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
        // A target that no source reaches keeps one line.
        let found =
            nearest.iter().enumerate().filter(|(at, it)| it.source.is_some() || at % k == 0);
        write_lines(network, found.map(|(_, it)| (it.source, it.target, it.cost)), along, out)
    }
}

/// A size in bytes that the answer to `query`, with so many sums, is sure to reach.
fn least_bytes(layout: Layout, ids: &Ids, query: &Query<'_, u64>, sums: usize) -> u128 {
    let (rows, columns) = (query.row_count() as u128, query.column_count(ids.len()) as u128);
    let length = |vertices: &[VertexId]| -> u128 {
        vertices.iter().map(|&vertex| ids.name(vertex).len() as u128).sum()
    };
    match layout {
        Layout::Long if query.cutoff.is_none() => {
            let all = || ids.iter().map(|id| id.len() as u128).sum();
            let (sources, targets) =
                (length(query.sources), query.targets.map_or_else(all, length));
            let rest = ",,0\n".len() + ",0".len() * sums;
            sources * columns + targets * rows + rest as u128 * rows * columns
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
    along: &[&str],
    out: &mut Output,
) -> Result<()> {
    if !along.is_empty() && cutoff.is_none() {
        let pairs = memory::collect(pairs.iter().map(|&(source, target)| (Some(source), target)))?;
        return Ok(network.write_pair_skims(&pairs, along, out)?);
    }
    let costs = network.pairs(pairs, cutoff)?;
    let lines =
        pairs.iter().zip(costs).map(|(&(source, target), cost)| (Some(source), target, cost));
    write_lines(network, lines, along, out)
}

/// Writes sources, targets and costs, with any sums along their paths.
fn write_lines(
    network: &mut Network,
    lines: impl Iterator<Item = (Option<VertexId>, VertexId, Reach<u64>)>,
    along: &[&str],
    out: &mut Output,
) -> Result<()> {
    if along.is_empty() {
        return Ok(network.spelling().write_pairs(lines, out)?);
    }
    let within = lines.filter(|&(.., cost)| cost != Reach::BeyondCutoff);
    let pairs = memory::collect(within.map(|(source, target, _)| (source, target)))?;
    Ok(network.write_pair_skims(&pairs, along, out)?)
}

fn at_least_one(text: &str) -> Result<NonZeroUsize, &'static str> {
    text.parse().map_err(|_| "it must be a whole number, 1 or more")
}
