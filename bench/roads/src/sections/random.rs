//! What preparing and a path cost on paper1m, which has no hierarchy, in full searches.

use anyhow::Result;
use minplus::Query;
use minplus_bench::files::read;
use minplus_bench::report::{alternate, figure, heading, millis, row, timed};

use crate::Settings;
use crate::job::Job;
use crate::ours::{Ours, new_solver};
use crate::roads::Roads;

pub fn run(settings: &Settings) -> Result<()> {
    let roads = Roads::new("paper1m", read(&settings.workloads.join("paper1m.gr"))?);
    let (ours, search) = (Ours::prepare(&roads)?, Query::new(&roads.sources[..1]));
    let mut answers = Vec::new();
    let seconds = alternate(settings.runs, 3, |turn| {
        if turn == 2 {
            let paths = ours.run(Job::Path)?;
            answers = paths.values;
            return Ok(paths.seconds);
        }
        let mut solver = new_solver(&roads)?;
        let (seconds, outcome) = timed(|| match turn {
            0 => solver.summaries(&search).map(drop),
            _ => solver.prepare().map(drop),
        });
        Ok(outcome.map(|()| seconds)?)
    })?;
    ours.check(Job::Path, &answers)?;

    heading("paper1m, which has no hierarchy", &["Job", "Milliseconds", "In full searches"]);
    let jobs = ["A full search, on every core", "`prepare`", "A path, prepared, on one thread"];
    for (job, &time) in jobs.into_iter().zip(&seconds) {
        row([job.to_string(), millis(time), figure(time / seconds[0])]);
    }
    Ok(())
}
