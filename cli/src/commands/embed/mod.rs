//! `minplus embed`

mod header;

use std::io::{BufWriter, Write};
use std::path::PathBuf;

use minplus::{Backend, Solver};

use self::header::Header;
use super::Answer;
use crate::failure::{Result, fail};
use crate::input::GraphArgs;
use crate::output::Output;
use crate::session;
use crate::terminal::note;

/// Write a graph as Rust or C source, for firmware to keep in flash
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  minplus embed warehouse.csv -o src/map.rs --names
  minplus embed warehouse.csv -o map.h

The module has the graph, validated as it compiles, and the types and sizes of the arrays that
search it. It needs only the crate minplus, with no features. The header has the graph's
arrays, and a function that opens them. It needs only minplus.h, and its names begin as its own does.")]
pub struct Args {
    #[command(flatten)]
    graph: GraphArgs,
    /// A .rs or .h file [default: Rust, on standard output]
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
        let c_prefix = match self.output.as_ref().and_then(|path| Some((path, path.extension()?))) {
            Some((path, kind)) if kind.eq_ignore_ascii_case("h") => Some(header::prefix(path)?),
            Some((path, kind)) if !kind.eq_ignore_ascii_case("rs") => {
                fail!("embed writes Rust or C, so name the file .rs or .h, not {}", path.display());
            }
            _ => None,
        };
        let mut out = Output::create(self.output.as_deref(), self.graph.files())?;
        let edges = self.graph.read(0)?;
        let has_starts = !edges.zones().is_empty() || edges.turn_rule_count() > 0;
        let size = edges.len() + edges.ids().len();
        let builder = Solver::builder().backend(Backend::Core).reverse(self.graph.reading.reverse);
        let network = session::build(edges, builder)?;

        let mut buffered = BufWriter::new(&mut out);
        match &c_prefix {
            Some(prefix) => write!(buffered, "{}", Header::new(&network, prefix, self.names)?)?,
            None => write!(buffered, "{}", network.embed().names(self.names))?,
        }
        buffered.flush()?;
        drop(buffered);
        out.finish()?;
        if has_starts {
            let start = c_prefix.as_ref().map_or("start".into(), |it| format!("{it}_start"));
            note(format!(
                "the graph has zones or turn rules, so search from `{start}(source)` in place of `source`"
            ));
        }
        if size > LARGE && c_prefix.is_none() {
            note("compiling it will take about a gigabyte of memory for each million edges");
        }
        Ok(Answer::Yes)
    }
}
