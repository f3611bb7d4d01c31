//! `minplus prepare`

use std::path::{Path, PathBuf};

use minplus::formats::read_coordinates;

use super::Answer;
use crate::failure::{Result, fail};
use crate::input::{self, GraphArgs};
use crate::output::{self, Output};
use crate::session::{Effort, Running, Session};
use crate::terminal::note;

/// Prepare a graph once, as an image that opens quickly and routes at once
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  minplus prepare roads.csv -o roads.minplus --coordinates places.csv
  minplus path roads.minplus --pairs trips.csv
  minplus path roads.minplus Depot Quay --weight-column km --close 12,31

The image stands for the graph file in every command. It keeps the graph as it is read here, and
each other column that could be a weight.")]
pub struct Args {
    #[command(flatten)]
    graph: GraphArgs,
    /// A .minplus or .minplus.gz file. - is standard output
    #[arg(short, long, value_name = "FILE", help_heading = "Writing")]
    output: PathBuf,
    /// Keep the places in this table of id,lon,lat or DIMACS .co file, for paths as GeoJSON
    #[arg(long, value_name = "FILE", help_heading = "Writing")]
    coordinates: Option<PathBuf>,
    #[command(flatten)]
    effort: Effort,
}

impl Args {
    pub fn run(self) -> Result<Answer> {
        let mut out = self.output(&self.output)?;
        let read = |threads| {
            let edges = self.graph.read_with_columns(threads)?;
            let Some(file) = &self.coordinates else { return Ok(edges) };
            let places = read_coordinates(input::open(file)?, edges.ids())?;
            Ok(edges.with_coordinates(places))
        };
        let running = Running::on_cpu(self.effort);
        let mut session = Session::of(read, self.graph.reading.reverse, &running, false)?;
        let edges = session.prepare()?;
        edges.write_image(&mut out)?;
        out.finish()?;
        if edges.order().is_some_and(|order| order.0.is_empty()) && !edges.ids().is_empty() {
            note(
                "the graph gains nothing by a hierarchy, so each route will search from both ends",
            );
        }
        session.finish(0);
        Ok(Answer::Yes)
    }

    fn output(&self, path: &Path) -> Result<Output> {
        if !["minplus", ""].contains(&output::content_extension(path).as_str()) {
            fail!("prepare writes an image, so name the file .minplus, not {}", path.display());
        }
        let out = Output::create(Some(path), self.graph.files().chain(&self.coordinates))?;
        if out.is_terminal() {
            fail!("an image is not text, so it will not be written to a terminal");
        }
        Ok(out)
    }
}
