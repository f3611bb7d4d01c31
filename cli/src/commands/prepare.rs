//! `minplus prepare`

use std::io::Write;
use std::path::{Path, PathBuf};

use minplus::{Image, Network};

use super::Answer;
use crate::failure::{Result, fail};
use crate::input::GraphArgs;
use crate::output::{self, Output};
use crate::progress::{self, Unit};
use crate::session::{Effort, Running, Session};
use crate::terminal::note;

/// Prepare a graph once, as an image that opens quickly and routes at once
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  minplus prepare roads.csv -o roads.minplus --coordinates places.csv
  minplus path roads.minplus --pairs trips.csv
  minplus path roads.minplus Depot Quay --weight-column km --close 12,31
  minplus prepare city.osm.pbf --profile bike -o map.minplus --compact --names --places

The image stands for the graph file in every command. It keeps the graph as it is read here, and
each other column that could be a weight. A compact image is for firmware alone.")]
pub struct Args {
    #[command(flatten)]
    graph: GraphArgs,
    /// A .minplus or .minplus.gz file. - is standard output
    #[arg(short, long, value_name = "FILE", help_heading = "Writing")]
    output: PathBuf,
    /// Keep only what firmware needs to route, in a few kilobytes of RAM
    #[arg(long, help_heading = "Writing")]
    compact: bool,
    /// Keep the vertices' ids in a compact image
    #[arg(long, requires = "compact", help_heading = "Writing")]
    names: bool,
    /// Keep the coordinates of a map's or an image's vertices in a compact image, as --coordinates does
    #[arg(long, requires = "compact", help_heading = "Writing")]
    places: bool,
    /// Keep the plain graph in a compact image, in place of the hierarchy, for other searches
    #[arg(long, requires = "compact", help_heading = "Writing")]
    plain: bool,
    #[command(flatten)]
    effort: Effort,
}

impl Args {
    pub fn run(self) -> Result<Answer> {
        let mut out = self.output(&self.output)?;
        let read = if self.compact { GraphArgs::read } else { GraphArgs::read_with_columns };
        let read = |threads| read(&self.graph, threads);
        let running = Running::on_cpu(self.effort);
        let mut session = Session::of(read, self.graph.reading.reverse, &running, false)?;
        let notice = match self.compact {
            true => self.write_compact(&session.network, &mut out)?,
            false => write_full(&mut session, &mut out)?,
        };
        out.finish()?;
        notice.iter().for_each(note);
        session.finish(0);
        Ok(Answer::Yes)
    }

    /// Gives what the user should be told once the file is there.
    fn write_compact(&self, network: &Network, out: &mut Output) -> Result<Option<&'static str>> {
        if self.places && network.coordinates().is_none() {
            fail!("--places: the graph has no coordinates; give --coordinates");
        }
        let has_places = self.places || self.graph.reading.coordinates.is_some();
        let image = network.compact().names(self.names).places(has_places);
        let make = || image.plain(self.plain).to_bytes();
        let bytes = progress::watch("Preparing", Unit::None, || (0, 0), make)?;
        out.write_all(&bytes)?;
        let is_plain = Image::open_unverified(bytes.as_slice())?.route_slots().is_none();
        let notice = "the graph gains nothing by a hierarchy, so the image holds the plain graph";
        Ok((is_plain && !self.plain).then_some(notice))
    }

    fn output(&self, path: &Path) -> Result<Output> {
        if !["minplus", ""].contains(&output::content_extension(path).as_str()) {
            fail!("prepare writes an image, so name the file .minplus, not {}", path.display());
        }
        let out = Output::of_any_name(Some(path), self.graph.files())?;
        if out.is_terminal() {
            fail!("an image is not text, so it will not be written to a terminal");
        }
        Ok(out)
    }
}

fn write_full(session: &mut Session, out: &mut Output) -> Result<Option<&'static str>> {
    let edges = session.prepare()?;
    edges.write_image(out)?;
    let is_plain = edges.order().is_some_and(|order| order.0.is_empty()) && !edges.ids().is_empty();
    let notice = "the graph gains nothing by a hierarchy, so each route will search from both ends";
    Ok(is_plain.then_some(notice))
}
