//! Against the fastest peer.

use anyhow::Result;
use minplus::Query;
use minplus::cpu::Options;
use minplus_bench::arrays::Arrays;
use minplus_bench::report::{Race, heading, median, millis, row, times};

use crate::ours::Trial;
use crate::peers::{self, GRAPH_FILE, Hierarchy, Peer, Tuned};
use crate::workload::Workload;
use crate::{Settings, chart};

struct Line {
    label: String,
    is_one_source: bool,
    race: Race,
    /// Our method, and the seconds that it prepared for.
    method: (&'static str, f64),
}

pub fn run(settings: &Settings, workloads: &[Workload]) -> Result<()> {
    for (name, program) in [("GAPBS", &settings.gapbs), ("Boost", &settings.boost)] {
        if program.is_none() {
            println!("Skipped {name}: this machine has not got it.");
        }
    }
    let mut lines = Vec::new();
    for Workload { name, arrays, sources } in workloads {
        let simple = arrays.simplified();
        let mut peers = peers::all(settings, &simple)?;
        let one = arrays.pick_connected();
        let trial = Trial::new(arrays, Query::new(&one))?;
        lines.push(race(settings, &trial, &mut peers, format!("{name}, 1 source"))?);
        if matches!(*name, "bremen" | "ny") {
            let file = settings.scratch.join(GRAPH_FILE);
            for launch in &settings.peer {
                peers.push(Box::new(Hierarchy::prepare(launch, &file, simple.vertex_count())?));
            }
        }
        let trial = Trial::new(arrays, Query::new(sources))?;
        lines.push(race(
            settings,
            &trial,
            &mut peers,
            format!("{name}, {} sources", sources.len()),
        )?);
    }

    lines.sort_by_key(|line| line.is_one_source);
    let names = Race::names(lines.iter().map(|line| &line.race));
    let ours = ["Workload", "Ratio", "Method", "minplus", "of it preparing"];
    heading("Against the peers, with rows summed, in milliseconds", &[&ours[..], &names].concat());
    for Line { label, race, method: (method, prepare), .. } in &lines {
        let (ratio, method) = (times(race.ratio()), method.to_string());
        let ours = [label.clone(), ratio, method, millis(race.ours), millis(*prepare)];
        row(ours.into_iter().chain(race.cells(&names, millis)));
    }
    if let Some(path) = &settings.chart {
        let bars = Vec::from_iter(lines.into_iter().map(|line| (line.label, line.race.ratio())));
        std::fs::write(path, chart::svg(&bars))?;
    }
    Ok(())
}

fn race(
    settings: &Settings,
    trial: &Trial<'_>,
    peers: &mut [Box<dyn Peer>],
    label: String,
) -> Result<Line> {
    let delta = likely_delta(trial.arrays);
    let tune = |peer: &mut Box<dyn Peer>| Tuned::new(peer.as_mut(), &trial.query, delta);
    let tuned = peers.iter_mut().map(tune).collect::<Result<Vec<_>>>()?;
    let mut runs = Vec::new();
    let seconds = settings.alternate(1 + peers.len(), |turn| match turn.checked_sub(1) {
        None => Ok(runs.push_mut(trial.run(Options::default())?).seconds),
        Some(at) => tuned[at].seconds(peers[at].as_mut(), &trial.query, &runs[0].totals),
    })?;

    if let Some(at) = (0..peers.len()).min_by(|&a, &b| seconds[1 + a].total_cmp(&seconds[1 + b])) {
        eprintln!(
            "{label}: {} is the fastest peer, with {:?}",
            peers[at].name(),
            tuned[at].setting
        );
    }
    let prepare = median(runs.iter().map(|run| run.prepare_seconds).collect());
    let race = Race::new(&seconds, peers.iter().map(|peer| peer.name()));
    let is_one_source = trial.query.sources.len() == 1;
    Ok(Line { label, is_one_source, race, method: (runs[0].method.name(), prepare) })
}

/// The mean weight over the mean degree.
fn likely_delta(arrays: &Arrays) -> u64 {
    let edges = arrays.heads.len() as u64;
    let mean_weight = arrays.weights.iter().sum::<u64>() / edges;
    (mean_weight * arrays.vertex_count() as u64 / edges).next_power_of_two()
}
