//! The flags that name a query's sources and targets.

use std::path::{Path, PathBuf};

use minplus::{Network, VertexId};
use minplus_host::memory::{self, Grow};

use crate::failure::{Result, fail};
use crate::input;
use crate::terminal::note;

/// A command that takes these declares the group `sources`.
#[derive(clap::Args)]
pub struct Sources {
    /// The sources, separated by commas and spelled as in the graph
    #[arg(long, value_name = "IDS", group = "sources", allow_hyphen_values = true)]
    from: Vec<String>,
    /// A file of sources, one on each line, or a table of points: id,lon,lat
    #[arg(long, value_name = "FILE", group = "sources")]
    pub from_file: Option<PathBuf>,
    /// The sources are the zones: those that a TNTP file counts, or those of --zones
    #[arg(long, group = "sources")]
    from_zones: bool,
    /// Every vertex is a source
    #[arg(long, group = "sources")]
    all: bool,
}

#[derive(clap::Args)]
#[group(multiple = false)]
pub struct Targets {
    /// The targets [default: every vertex]
    #[arg(long, value_name = "IDS", allow_hyphen_values = true)]
    to: Vec<String>,
    /// A file of targets, one on each line, or a table of points: id,lon,lat
    #[arg(long, value_name = "FILE")]
    pub to_file: Option<PathBuf>,
    /// The targets are the zones
    #[arg(long)]
    to_zones: bool,
}

impl Sources {
    /// Every vertex, unless a flag names some.
    pub fn read(&self, network: &mut Network) -> Result<Vec<VertexId>> {
        let count = network.ids().len() as u32;
        let all = || Ok(memory::collect((0..count).map(VertexId))?);
        let file = self.from_file.as_deref();
        listed("--from", &self.from, file, self.from_zones, network)?.map_or_else(all, Ok)
    }
}

impl Targets {
    pub fn are_given(&self) -> bool {
        !self.to.is_empty() || self.to_file.is_some() || self.to_zones
    }

    /// `None` if no flag names some.
    pub fn read(&self, network: &mut Network) -> Result<Option<Vec<VertexId>>> {
        listed("--to", &self.to, self.to_file.as_deref(), self.to_zones, network)
    }
}

/// The vertices in a flag's lists or in its file, or the zones, if one of those was asked for.
fn listed(
    flag: &str,
    lists: &[String],
    file: Option<&Path>,
    wants_zones: bool,
    network: &mut Network,
) -> Result<Option<Vec<VertexId>>> {
    let mut vertices = match file {
        Some(file) => read_file(file, false, network)?,
        None if wants_zones && network.centroids().next().is_none() => fail!(
            "{flag}-zones: the graph has no zones; a TNTP file counts them in <NUMBER OF ZONES>. \
             List the vertices with {flag} or {flag}-file"
        ),
        None if wants_zones => memory::collect(network.centroids())?,
        None if lists.is_empty() => return Ok(None),
        None => Vec::new(),
    };
    for list in lists {
        match network.ids().resolve_list(list) {
            Ok(found) if found.is_empty() => fail!("{flag}: the list is empty"),
            Ok(found) => vertices.try_extend(found)?,
            Err(error) => fail!("{flag}: {error}{}", hint(list, &format!("{flag}-file"), network)),
        }
    }
    Ok(Some(vertices))
}

/// What to add to the error for unknown ids, if `given` is rather a file or a point, which go with `flag`.
pub fn hint(given: &str, flag: &str, network: &Network) -> String {
    let is_degrees = |word: &str| word.contains('.') && word.trim().parse::<f64>().is_ok();
    if Path::new(given).is_file() {
        format!("; give a file with {flag}")
    } else if network.coordinates().is_some() && given.split(',').all(is_degrees) {
        format!("; give points as a table, with {flag}")
    } else {
        String::new()
    }
}

/// The pairs of vertices or of points in a table.
pub fn read_pairs(file: &Path, network: &mut Network) -> Result<Vec<(VertexId, VertexId)>> {
    let ends = read_file(file, true, network)?;
    Ok(memory::collect(ends.as_chunks().0.iter().map(|&pair| pair.into()))?)
}

fn read_file(file: &Path, are_pairs: bool, network: &mut Network) -> Result<Vec<VertexId>> {
    let (ends, notices) = network.read_ends(input::open(file)?, are_pairs)?;
    notices.iter().for_each(note);
    Ok(ends)
}

/// In ascending order.
pub fn distinct(vertices: impl Iterator<Item = VertexId>) -> Result<Vec<VertexId>> {
    let mut vertices = memory::collect(vertices)?;
    vertices.sort_unstable();
    vertices.dedup();
    Ok(vertices)
}

/// How many of a graph's vertices are the source of some pair.
pub fn count_sources(pairs: &[(VertexId, VertexId)], network: &Network) -> Result<usize> {
    let mut is_source = memory::filled(network.ids().len(), false)?;
    pairs.iter().for_each(|(source, _)| is_source[source.index()] = true);
    Ok(is_source.into_iter().filter(|&is_source| is_source).count())
}
