//! Each job against the fastest peer.

use anyhow::Result;
use clap::ValueEnum;
use minplus_bench::report::{Race, alternate, figure, heading, row, times};

use crate::Settings;
use crate::job::Job;
use crate::ours::Ours;
use crate::peer::{Files, ONCE_SECONDS, Peer};
use crate::roads::Roads;

pub fn run(settings: &Settings) -> Result<()> {
    let wanted = |job: &&Job| settings.job.is_empty() || settings.job.contains(job);
    let jobs = Vec::from_iter(Job::value_variants().iter().filter(wanted).copied());
    let mut lines = vec![Vec::new(); jobs.len()];
    for roads in Roads::wanted(settings) {
        let roads = roads?;
        let files = Files::write(settings, &roads)?;
        let mut peers =
            Vec::from_iter(settings.peer.iter().filter_map(|p| Peer::prepare(p, &files)));
        let ours = Ours::prepare(&roads)?;
        for (&job, lines) in jobs.iter().zip(&mut lines) {
            lines.push(race(settings, job, &ours, &mut peers).map(|race| (roads.name, race))?);
        }
    }

    let names = Race::names(lines.iter().flatten().map(|(_, race)| race));
    for (job, lines) in jobs.iter().zip(&lines) {
        heading(job.title(), &[&["Graph", "Ratio", "minplus"], &names[..]].concat());
        for (graph, race) in lines {
            let spell = |seconds| figure(seconds * job.units());
            let ours = [graph.to_string(), times(race.ratio()), spell(race.ours)];
            row(ours.into_iter().chain(race.cells(&names, spell)));
        }
    }
    if !names.is_empty() {
        println!(
            "\nA peer's queries are timed on a sample, and its preparation or new weights only once \
             if they take over {ONCE_SECONDS} s. A dash means that it has no call for the job. \
             fast_paths and cch have no quicker way to a cost than a path."
        );
    }
    Ok(())
}

fn race(settings: &Settings, job: Job, ours: &Ours<'_>, peers: &mut [Peer<'_>]) -> Result<Race> {
    let mut answers = Vec::new();
    let seconds = alternate(settings.runs, 1 + peers.len(), |turn| match turn.checked_sub(1) {
        None => ours.run(job).map(|timed| {
            answers = timed.values;
            timed.seconds
        }),
        Some(at) => peers[at].run(job, &answers),
    })?;
    ours.check(job, &answers)?;
    Ok(Race::new(&seconds, peers.iter().map(Peer::name)))
}
