//! `minplus path`

use std::path::PathBuf;

use super::Answer;
use crate::ends::{hint, read_pairs};
use crate::failure::{Failure, Result, fail};
use crate::input::GraphArgs;
use crate::output::{Kind, Output};
use crate::session::{Running, Session};
use crate::terminal::say;

/// A cheapest path between two vertices, or for each pair in a table
#[derive(clap::Args)]
#[command(override_usage = "\
minplus path <GRAPH> <FROM> <TO> [OPTIONS]
       minplus path <GRAPH> --pairs <FILE> [OPTIONS]")]
#[command(after_help = "\
Examples:
  minplus path roads.csv Depot Quay
  minplus path roads.csv Depot Quay --coordinates places.csv -o route.geojson
  minplus path roads.csv --pairs trips.csv

The columns are the vertex, the edge that leads to it (its position among the file's edges, from 1)
and the cost so far. The exit status is 1 if there is no path. With --pairs each line starts with
its source and target, and a pair with no path has one line, with the cost inf.")]
pub struct Args {
    #[command(flatten)]
    graph: GraphArgs,
    /// Where the path starts
    #[arg(allow_negative_numbers = true, help_heading = None, required_unless_present = "pairs")]
    from: Option<String>,
    /// Where it ends
    #[arg(allow_negative_numbers = true, help_heading = None, required_unless_present = "pairs")]
    to: Option<String>,
    /// A table of source,target, or of from_lon,from_lat,to_lon,to_lat: the path of each of its lines
    #[arg(long, value_name = "FILE", help_heading = None, conflicts_with_all = ["from", "to"])]
    pairs: Option<PathBuf>,
    /// A .csv or .geojson file [default: standard output, as GeoJSON with --coordinates]
    #[arg(short, long, value_name = "FILE", help_heading = "Writing")]
    output: Option<PathBuf>,
    /// Put no apostrophe before an id that a spreadsheet would run as a formula
    #[arg(long, help_heading = "Writing")]
    raw_ids: bool,
    #[command(flatten)]
    running: Running,
}

impl Args {
    pub fn run(self) -> Result<Answer> {
        let kind = Kind::of(self.output.as_deref())?;
        let is_map = match (kind, &self.graph.reading.coordinates) {
            (Kind::Npy | Kind::Zarr, _) => fail!("path writes .csv or .geojson"),
            // Pairs may be points, which need the coordinates too.
            (Kind::Csv, Some(_)) if self.pairs.is_none() => {
                fail!("--coordinates makes GeoJSON, so name the file .geojson")
            }
            (Kind::GeoJson, _) | (Kind::Unstated, Some(_)) => true,
            _ => false,
        };
        let inputs = self.pairs.iter().chain(self.graph.files());
        let mut out = Output::create(self.output.as_deref(), inputs)?;
        let mut session = Session::open(&self.graph, &self.running, self.raw_ids)?;
        let network = &session.network;
        let ends = self.from.iter().chain(&self.to).map(|id| {
            network
                .vertex(id)
                .map_err(|error| Failure::Error(format!("{error}{}", hint(id, "--pairs", network))))
        });
        let ends = ends.collect::<Result<Vec<_>>>()?;
        let format = session.format(is_map)?;

        let searches = if let Some(file) = &self.pairs {
            let pairs = session.read(|network| read_pairs(file, network))?;
            session.search("pairs", |network| network.write_paths(&pairs, format, &mut out))?;
            pairs.len()
        } else {
            let (source, target) = (ends[0], ends[1]);
            let route = session.search("searches", |network| {
                network.solve(|solver| solver.path(source, target))
            })?;
            let Some(route) = route else {
                let [from, to] = [source, target].map(|end| session.network.ids().name(end));
                say(format_args!("no path leads from {from:?} to {to:?}"));
                session.finish(1);
                return Ok(Answer::No);
            };
            let spelling = session.network.spelling();
            match session.network.coordinates().filter(|_| is_map) {
                Some(places) => spelling.write_geojson(source, route.hops(), places, &mut out)?,
                None => spelling.write_path(source, route.hops(), &mut out)?,
            }
            1
        };
        out.finish()?;
        session.finish(searches);
        Ok(Answer::Yes)
    }
}
