//! The benchmark of routes and tables on roads. docs/performance.md gives its method and figures.

mod job;
mod ours;
mod peer;
mod roads;
mod sections;

use std::path::PathBuf;

use anyhow::Result;
use clap::{Parser, ValueEnum};
use minplus_bench::program::Launch;

use crate::job::Job;

/// Measures routes and tables on roads against other hierarchies, and prints Markdown tables
#[derive(Parser)]
#[command(name = "scripts/bench roads")]
struct Settings {
    /// The sections to run [default: all but growth]
    sections: Vec<Section>,
    /// Only these graphs: bremen_dist, bremen_time, south_seattle, ny, town
    #[arg(long, value_delimiter = ',')]
    only: Vec<String>,
    /// Only these jobs
    #[arg(long, value_delimiter = ',')]
    job: Vec<Job>,
    /// Only these peers
    #[arg(long, value_delimiter = ',', value_name = "NAME")]
    against: Vec<String>,
    /// Only our side. No peer is built
    #[arg(long)]
    alone: bool,
    /// How many runs each median is taken over
    #[arg(long, default_value_t = 3, value_parser = clap::value_parser!(u8).range(1..))]
    runs: u8,
    /// A folder with the real graphs in dimacs/ [default: $MINPLUS_DATA]
    #[arg(long)]
    data: Option<PathBuf>,
    /// One more peer, as a program that speaks as bench/common/src/program.rs says. Those of one
    /// name are settings of one peer, and the best counts
    #[arg(long, value_name = "NAME=PROGRAM")]
    peer: Vec<Launch>,
    #[arg(long, hide = true)]
    workloads: PathBuf,
    #[arg(long, hide = true)]
    scratch: PathBuf,
}

#[derive(Clone, Copy, ValueEnum)]
enum Section {
    /// Each job against the fastest peer
    Jobs,
    /// The memory of a prepared graph, and the time to open its image
    Image,
    /// A graph that has no hierarchy
    Random,
    /// Ten times ny, which takes the peers minutes
    Growth,
}

fn main() -> Result<()> {
    let mut settings = Settings::parse();
    settings.data = settings.data.or_else(|| std::env::var_os("MINPLUS_DATA").map(Into::into));
    let against = &settings.against;
    settings.peer.retain(|peer| against.is_empty() || against.contains(&peer.name));
    if settings.alone {
        settings.peer.clear();
    }
    let usual = [Section::Jobs, Section::Image, Section::Random];
    for section in if settings.sections.is_empty() { &usual[..] } else { &settings.sections } {
        match section {
            Section::Jobs => sections::jobs::run(&settings),
            Section::Image => sections::image::run(&settings),
            Section::Random => sections::random::run(&settings),
            Section::Growth => sections::growth::run(&settings),
        }?;
    }
    Ok(())
}
