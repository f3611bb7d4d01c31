//! One thread against two.

use anyhow::Result;
use minplus::Query;
use minplus::cpu::Options;
use minplus_bench::report::{heading, millis, row, times};

use crate::Settings;
use crate::ours::Trial;
use crate::workload::Workload;

pub fn run(settings: &Settings, workloads: &[Workload]) -> Result<()> {
    heading("Threads, in milliseconds", &["Many sources", "One", "Two", "Speed-up"]);
    for Workload { name, arrays, sources } in workloads {
        let trial = Trial::new(arrays, Query::new(sources))?;
        let seconds = settings
            .alternate(2, |turn| Ok(trial.run(Options::default().threads(1 + turn))?.seconds))?;
        let (one, two) = (seconds[0], seconds[1]);
        row([name.to_string(), millis(one), millis(two), times(one / two)]);
    }
    Ok(())
}
