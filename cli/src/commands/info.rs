//! `minplus info`

use std::io::Write;

use minplus::Image;
use minplus::formats::write::{Spelling, csv_cell};
use minplus::formats::{Column, Direction, EdgeList, Ids, Scale};
use minplus_host::memory;

use super::Answer;
use crate::compact;
use crate::failure::{Result, fail};
use crate::input::{GraphArgs, Reading};
use crate::output::Output;
use crate::terminal::note;

/// Show how a graph file is read
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  minplus info roads.csv
  minplus info roads.csv --vertices    the ids of the rows and columns of a .npy")]
pub struct Args {
    /// List the vertices, in the order of a full row
    #[arg(long)]
    vertices: bool,
    /// Put no apostrophe before an id that a spreadsheet would run as a formula
    #[arg(long)]
    raw_ids: bool,
    #[command(flatten)]
    graph: GraphArgs,
}

impl Args {
    pub fn run(self) -> Result<Answer> {
        let mut out = Output::create(None, self.graph.files())?;
        let notices = match compact::read(&self.graph.path)? {
            Some(bytes) => self.show_compact(&bytes, &mut out).map(|()| Vec::new())?,
            None => self.show_graph(&mut out)?,
        };
        out.finish()?;
        notices.iter().for_each(note);
        Ok(Answer::Yes)
    }

    /// Gives what is to be said besides.
    fn show_graph(&self, out: &mut Output) -> Result<Vec<String>> {
        let edges = self.graph.read(0)?;
        if self.vertices {
            return self.write_vertices(edges.ids(), out).map(|()| Vec::new());
        }
        write_properties(&properties(&edges)?, out)?;
        Ok([extras(&edges), centroids(&edges), turns(&edges)].into_iter().flatten().collect())
    }

    fn show_compact(&self, bytes: &[u8], out: &mut Output) -> Result<()> {
        if self.graph.reading != Reading::default() {
            fail!(
                "{} is a compact image, to which no flag for reading applies",
                self.graph.path.display()
            );
        }
        let image = &mut match Image::open(bytes) {
            Ok(image) => image,
            Err(error) => fail!("{}: {error}", self.graph.path.display()),
        };
        if self.vertices {
            return self.write_vertices(&compact::ids(image)?, out);
        }
        write_properties(&compact::properties(image)?, out)
    }

    fn write_vertices(&self, ids: &Ids, out: &mut Output) -> Result<()> {
        Ok(Spelling::new(ids, Scale::default()).raw_ids(self.raw_ids).write_vertices(out)?)
    }
}

fn write_properties(properties: &[(&str, String)], out: &mut Output) -> Result<()> {
    let lines = properties.iter().map(|(name, value)| format!("{name},{value}\n"));
    Ok(write!(out, "property,value\n{}", String::from_iter(lines))?)
}

/// What an image holds that its file's table of properties does not show.
fn extras(edges: &EdgeList) -> Option<String> {
    let hierarchy = if edges.order()?.0.is_empty() { "no" } else { "a" };
    let places = if edges.coordinates().is_some() { "" } else { "no " };
    let name = |column: &Column| match (column.name(), column.position()) {
        (None, Some(position)) => format!("{position} (unnamed)"),
        (name, _) => format!("{:?}", name.unwrap_or_default()),
    };
    let columns = match &Vec::from_iter(edges.columns().iter().map(name))[..] {
        [] => "no other columns".into(),
        [only] => format!("the other column {only}"),
        names => format!("the other columns {}", names.join(", ")),
    };
    Some(format!("this is an image with {hierarchy} hierarchy, {places}coordinates and {columns}"))
}

/// The table's `zones` are only those that may not be passed through.
fn centroids(edges: &EdgeList) -> Option<String> {
    let count = edges.centroids().count();
    (count > edges.zones().len()).then(|| {
        format!(
            "--from-zones and --to-zones name {count} zones, with those that may be passed through"
        )
    })
}

fn turns(edges: &EdgeList) -> Option<String> {
    match edges.turn_rule_count() {
        0 => None,
        1 => Some("1 turn is banned or has a penalty".into()),
        count => Some(format!("{count} turns are banned or have a penalty")),
    }
}

fn properties(edges: &EdgeList) -> Result<[(&'static str, String); 13]> {
    let mut has_edge = memory::filled(edges.ids().len(), false)?;
    edges.tails().iter().chain(edges.heads()).for_each(|&end| has_edge[end as usize] = true);
    // A row counts once, even if its way back has another weight.
    let rows = (0..edges.len()).filter(|&at| !edges.is_way_back(at));
    let loops = rows.filter(|&at| edges.tails()[at] == edges.heads()[at]);
    let rows = edges.edge_count() - edges.closed_count();
    let direction = match edges.direction() {
        _ if rows < edges.len() => "mixed",
        Direction::Directed => "directed",
        Direction::Undirected => "undirected",
        Direction::Mixed => "mixed",
    };
    let weights = match (edges.weight_column(), edges.is_weighted()) {
        (Some(column), true) => csv_cell(column),
        (None, true) => "given".into(),
        (_, false) => "all 1".into(),
    };
    let spell = |weight: Option<u64>| weight.map_or(String::new(), |w| edges.scale().format(w));
    Ok([
        ("format", edges.format().to_string()),
        ("vertices", edges.ids().len().to_string()),
        ("edges", rows.to_string()),
        ("direction", direction.into()),
        ("weights", weights),
        ("decimals", edges.scale().decimals().to_string()),
        ("lightest", spell(edges.weights().min())),
        ("heaviest", spell(edges.weights().max())),
        ("zero_weights", edges.weights().filter(|&weight| weight == 0).count().to_string()),
        ("self_loops", loops.count().to_string()),
        ("closed_edges", edges.closed_count().to_string()),
        ("isolated_vertices", has_edge.iter().filter(|&&has_edge| !has_edge).count().to_string()),
        ("zones", edges.zones().len().to_string()),
    ])
}
