//! Against the fastest peer.

use anyhow::Result;
use minplus::Query;
use minplus::cpu::Options;

use crate::arrays::Arrays;
use crate::ours::Trial;
use crate::peers::{self, FastPaths, NAMES, Peer, Tuned};
use crate::report::{heading, median, millis, row, times};
use crate::workload::Workload;
use crate::{Settings, chart};

const TABLE_SIDE: usize = 2_000;

struct Line {
    label: String,
    /// Lines are grouped by this.
    kind: usize,
    ratio: f64,
    cells: Vec<String>,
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
        let mut compare = |kind, what: &str, query, peers: &mut [_]| {
            let (label, trial) = (format!("{name}, {what}"), Trial::new(arrays, query)?);
            race(settings, &trial, peers, label, kind).map(|line| lines.push(line))
        };
        compare(0, &format!("{} sources", sources.len()), Query::new(sources), &mut peers)?;
        let one = arrays.pick_connected();
        compare(2, "1 source", Query::new(&one), &mut peers)?;
        let targets = arrays.pick(TABLE_SIDE, 3);
        if *name == "ny" {
            peers.push(Box::new(FastPaths::new(&simple)));
            let table = Query::new(&sources[..TABLE_SIDE]).targets(&targets);
            compare(1, &format!("{TABLE_SIDE} × {TABLE_SIDE}"), table, &mut peers)?;
        }
    }

    lines.sort_by_key(|line| line.kind);
    let ours = ["Workload", "Ratio", "Method", "minplus", "of it preparing"];
    heading("Against the peers, in milliseconds", &[&ours[..], &NAMES].concat());
    lines.iter().for_each(|line| row(&line.cells));
    if let Some(path) = &settings.chart {
        let bars = Vec::from_iter(lines.into_iter().map(|line| (line.label, line.ratio)));
        std::fs::write(path, chart::svg(&bars))?;
    }
    Ok(())
}

fn race(
    settings: &Settings,
    trial: &Trial<'_>,
    peers: &mut [Box<dyn Peer>],
    label: String,
    kind: usize,
) -> Result<Line> {
    let delta = likely_delta(trial.arrays);
    let tune = |peer: &mut Box<dyn Peer>| Tuned::new(peer.as_mut(), &trial.query, delta);
    let tuned = peers.iter_mut().map(tune).collect::<Result<Vec<_>>>()?;
    let mut runs = Vec::new();
    let seconds = settings.alternate(1 + peers.len(), |turn| match turn.checked_sub(1) {
        None => Ok(runs.push_mut(trial.run(Options::default())?).seconds),
        Some(at) => tuned[at].seconds(peers[at].as_mut(), &trial.query, &runs[0].totals),
    })?;

    let (ours, theirs) = (seconds[0], &seconds[1..]);
    let fastest = theirs.iter().copied().fold(f64::INFINITY, f64::min);
    let of_peer = |name| match peers.iter().position(|peer| peer.name() == name) {
        Some(at) if theirs[at] == fastest => {
            eprintln!("{label}: {name} is the fastest peer, with {:?}", tuned[at].setting);
            format!("**{}**", millis(fastest))
        }
        Some(at) => millis(theirs[at]),
        None => millis(f64::INFINITY),
    };
    let prepare = median(runs.iter().map(|run| run.prepare_seconds).collect());
    let (ratio, method) = (fastest / ours, runs[0].method.name().into());
    let mut cells = vec![label.clone(), times(ratio), method, millis(ours), millis(prepare)];
    cells.extend(NAMES.map(of_peer));
    Ok(Line { label, kind, ratio, cells })
}

/// The mean weight over the mean degree.
fn likely_delta(arrays: &Arrays) -> u64 {
    let edges = arrays.heads.len() as u64;
    let mean_weight = arrays.weights.iter().sum::<u64>() / edges;
    (mean_weight * arrays.vertex_count() as u64 / edges).next_power_of_two()
}
