//! `minplus embed`

use std::io::{BufWriter, Write};
use std::path::PathBuf;

use minplus::{Backend, Network, Solver};

use super::Answer;
use crate::failure::{Result, fail};
use crate::input::GraphArgs;
use crate::output::Output;
use crate::terminal::note;

/// Write a graph as Rust source, for firmware to keep in flash
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  minplus embed warehouse.csv -o src/map.rs --names

The module has the graph, validated as it compiles, and the types and sizes of the arrays that
search it. It needs only the crate minplus, with no features.")]
pub struct Args {
    #[command(flatten)]
    graph: GraphArgs,
    /// A .rs file [default: standard output]
    #[arg(short, long, value_name = "FILE", help_heading = "Writing")]
    output: Option<PathBuf>,
    /// Include the vertices' ids, and a function that finds a vertex by its id
    #[arg(long, help_heading = "Writing")]
    names: bool,
}

/// Past this many vertices and edges in all, the compiler's memory is worth a word.
const LARGE: usize = 1_000_000;

impl Args {
    pub fn run(self) -> Result<Answer> {
        if let Some(path) = &self.output
            && path.extension().is_some_and(|extension| !extension.eq_ignore_ascii_case("rs"))
        {
            fail!("embed writes Rust source, so name the file .rs, not {}", path.display());
        }
        let mut out = Output::create(self.output.as_deref(), self.graph.files())?;
        let edges = self.graph.read(0)?;
        let (has_zones, size) = (!edges.zones().is_empty(), edges.len() + edges.ids().len());
        let builder = Solver::builder().backend(Backend::Core).reverse(self.graph.reading.reverse);
        let network = Network::new(edges, builder)?;

        let mut buffered = BufWriter::new(&mut out);
        write!(buffered, "{}", network.embed().names(self.names))?;
        buffered.flush()?;
        drop(buffered);
        out.finish()?;
        if has_zones {
            note("the graph has zones, so search from `start(source)` in place of `source`");
        }
        if size > LARGE {
            note("compiling it will take about a gigabyte of memory for each million edges");
        }
        Ok(Answer::Yes)
    }
}
