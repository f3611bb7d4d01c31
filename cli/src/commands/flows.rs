//! `minplus flows`

use std::path::PathBuf;

use minplus::formats::{ReadOptions, TripTable, read_trips};
use minplus::{Network, Trips, Unassigned};

use super::Answer;
use crate::ends::count_sources;
use crate::failure::Result;
use crate::input::{self, GraphArgs};
use crate::output::Table;
use crate::session::{Running, Session};
use crate::terminal::note;

/// Load a table of trips onto their cheapest paths, and give the flow on each edge
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  minplus flows roads.csv demand.csv
  minplus flows roads.csv demand.csv --close 12 -o detours.csv
  minplus flows city.osm.pbf demand.csv -o flows.geojson
  minplus flows City_net.tntp City_trips.tntp

The columns are the edge (its position among the file's edges, from 1), its source, its target and
its flow. The way back of a two-way edge has a line of its own. A note counts the trips that have no
path.")]
pub struct Args {
    #[command(flatten)]
    graph: GraphArgs,
    /// A table of source, target and amount, a matrix labelled with ids, or a TNTP trip file,
    /// gzipped or not. - is standard input
    #[arg(help_heading = None)]
    trips: PathBuf,
    /// The column of TRIPS that has the amounts, by name or by position from 1
    #[arg(long, value_name = "C", help_heading = None)]
    amount_column: Option<String>,
    /// Only trips that cost up to and including this
    #[arg(long, value_name = "COST", allow_negative_numbers = true, help_heading = None)]
    cutoff: Option<String>,
    #[command(flatten)]
    table: Table,
    #[command(flatten)]
    running: Running,
}

impl Args {
    pub fn run(self) -> Result<Answer> {
        let mut out = self.table.create("flows", self.graph.files().chain([&self.trips]))?;
        let mut session = Session::open(&self.graph, &self.running, self.table.raw_ids)?;
        let cutoff = session.cutoff(self.cutoff.as_deref())?;
        let format = session.format(self.table.is_map())?;
        let mut options = ReadOptions::default();
        options.weight_column.clone_from(&self.amount_column);
        options.threads = self.running.threads();
        let table = session.read(|network| {
            input::watch(options, |it| {
                Ok(read_trips(input::open(&self.trips)?, network.ids(), it)?)
            })
        })?;
        table.notices().iter().for_each(note);

        let trips = Trips::list(table.pairs(), table.amounts());
        let trips = cutoff.map_or(trips, |cutoff| trips.cutoff(cutoff));
        let flows = session.search("searches", |it| it.solve(|solver| solver.flows(&trips)))?;
        session.network.write_flows(&flows, table.scale(), format, &mut out)?;
        out.finish()?;
        self.left_out(flows.unassigned(), &table, &session.network).iter().for_each(note);
        let sources = count_sources(table.pairs(), &session.network)?;
        session.finish(sources);
        Ok(Answer::Yes)
    }

    fn left_out(&self, lost: Unassigned, table: &TripTable, network: &Network) -> Option<String> {
        let [from, to] = <[_; 2]>::from(lost.first?).map(|end| network.ids().name(end));
        let total: u64 = table.amounts().iter().sum();
        let [amount, total] = [lost.amount, total].map(|units| table.scale().format(units));
        let within = if self.cutoff.is_some() { " within the cutoff" } else { "" };
        let pairs = match lost.pairs {
            1 => "1 pair has".into(),
            count => format!("{count} pairs have"),
        };
        Some(format!(
            "{amount} of {total} trips not loaded, as {pairs} no path{within}; the first is from \
             {from:?} to {to:?}"
        ))
    }
}
