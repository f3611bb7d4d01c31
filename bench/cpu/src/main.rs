//! The benchmark of the CPU back end. docs/performance.md gives its method and its figures.

mod chart;
mod contestant;
mod ours;
mod peers;
mod sections;
mod workload;

use std::path::PathBuf;

use anyhow::Result;
use clap::{Parser, ValueEnum};
use minplus_bench::program::Launch;
use minplus_bench::report;

/// Measures the CPU back end, and prints Markdown tables
#[derive(Parser)]
#[command(name = "scripts/bench cpu")]
struct Settings {
    /// The sections to run [default: all]
    sections: Vec<Section>,
    /// Only these graphs
    #[arg(long, value_delimiter = ',')]
    only: Vec<String>,
    /// How many runs each median is taken over
    #[arg(long, default_value_t = 3, value_parser = clap::value_parser!(u8).range(1..))]
    runs: u8,
    /// A folder with bremen_dist.gr.gz, bremen_time.gr.gz and NY.gr.gz in dimacs/ [default: $MINPLUS_DATA]
    #[arg(long)]
    data: Option<PathBuf>,
    /// The program `sssp` of the GAP Benchmark Suite, to have it among the peers
    #[arg(long)]
    gapbs: Option<PathBuf>,
    /// One more hierarchy, as a program that speaks as bench/common/src/program.rs says
    #[arg(long, value_name = "NAME=PROGRAM")]
    peer: Vec<Launch>,
    /// Draw the ratios to the peers in this SVG file
    #[arg(long)]
    chart: Option<PathBuf>,
    #[arg(long, hide = true)]
    workloads: PathBuf,
    #[arg(long, hide = true)]
    scratch: PathBuf,
    #[arg(long, hide = true)]
    contestant: PathBuf,
    #[arg(long, hide = true)]
    released: Option<PathBuf>,
    #[arg(long, hide = true)]
    boost: Option<PathBuf>,
    #[arg(long, hide = true)]
    scipy: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Section {
    /// Against the fastest peer
    Peers,
    /// Against the last release
    Release,
    /// The automatic choice against each method
    Choice,
    /// Graphs that are made to trip a method up
    Awkward,
    /// Small changes to a job that should not change its time much
    Cliffs,
    /// What more threads gain, and the memory that they take
    Threads,
    /// The distance to what the hardware can do
    Limits,
    /// The paper's inner loop, written three ways
    Kernels,
}

fn main() -> Result<()> {
    let mut settings = Settings::parse();
    settings.data = settings.data.or_else(|| std::env::var_os("MINPLUS_DATA").map(Into::into));
    let all = Section::value_variants();
    let workloads = workload::load_all(&settings)?;
    for section in if settings.sections.is_empty() { all } else { &settings.sections } {
        match section {
            Section::Peers => sections::peers::run(&settings, &workloads),
            Section::Release => sections::release::run(&settings, &workloads),
            Section::Choice => sections::choice::run(&settings, &workloads),
            Section::Awkward => sections::choice::run_awkward(&settings),
            Section::Cliffs => sections::cliffs::run(&settings),
            Section::Threads => sections::threads::run(&settings, &workloads),
            Section::Limits => sections::limits::run(&settings, &workloads),
            Section::Kernels => sections::kernels::run(&settings, &workloads),
        }?;
    }
    Ok(())
}

impl Settings {
    fn wants(&self, graph: &str) -> bool {
        self.only.is_empty() || self.only.iter().any(|name| name == graph)
    }

    fn alternate(
        &self,
        contestants: usize,
        measure: impl FnMut(usize) -> Result<f64>,
    ) -> Result<Vec<f64>> {
        report::alternate(self.runs, contestants, measure)
    }
}
