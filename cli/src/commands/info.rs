//! `minplus info`

use std::io::Write;

use minplus::formats::write::{Spelling, csv_cell};
use minplus::formats::{Direction, EdgeList};
use minplus_host::memory;

use super::Answer;
use crate::failure::Result;
use crate::input::GraphArgs;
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
        let edges = self.graph.read(0)?;
        if self.vertices {
            Spelling::new(edges.ids(), edges.scale())
                .raw_ids(self.raw_ids)
                .write_vertices(&mut out)?;
        } else {
            let lines = properties(&edges)?.map(|(name, value)| format!("{name},{value}\n"));
            write!(out, "property,value\n{}", lines.concat())?;
        }
        out.finish()?;
        if !self.vertices {
            extras(&edges).iter().for_each(note);
        }
        Ok(Answer::Yes)
    }
}

/// What an image holds that its file's table of properties does not show.
fn extras(edges: &EdgeList) -> Option<String> {
    let hierarchy = if edges.order()?.0.is_empty() { "no" } else { "a" };
    let places = if edges.coordinates().is_some() { "" } else { "no " };
    let names = Vec::from_iter(edges.columns().iter().map(|it| it.name().unwrap_or_default()));
    let columns = if names.is_empty() {
        "no other columns".into()
    } else {
        format!("the other columns {names:?}")
    };
    Some(format!("this is an image with {hierarchy} hierarchy, {places}coordinates and {columns}"))
}

fn properties(edges: &EdgeList) -> Result<[(&'static str, String); 13]> {
    let mut has_edge = memory::filled(edges.ids().len(), false)?;
    edges.tails().iter().chain(edges.heads()).for_each(|&end| has_edge[end as usize] = true);
    // A row counts once, even if its way back has another weight.
    let rows = (0..edges.len()).filter(|&at| !edges.is_way_back(at));
    let loops = rows.clone().filter(|&at| edges.tails()[at] == edges.heads()[at]);
    let rows = rows.count();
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
