//! The automatic choice against each of our own methods.

use anyhow::Result;
use minplus::Query;
use minplus::cpu::{Method, Options};
use minplus_bench::arrays::Arrays;
use minplus_bench::report::{heading, millis, row, times};
use minplus_bench::shapes;

use crate::Settings;
use crate::ours::Trial;
use crate::workload::Workload;

/// A method that prepares is cut off once it has taken this many times as long as the automatic choice.
const MOST_SLOWDOWN: f64 = 1.25;
/// A method that takes the sources one at a time is timed on so many for each core, and scaled up.
const SAMPLE: usize = 8;
/// Short queries are repeated for about this long, and the best time kept.
const LEAST_SECONDS: f64 = 0.05;

pub fn run(settings: &Settings, workloads: &[Workload]) -> Result<()> {
    begin("The automatic choice, in milliseconds");
    let sweep = |workload: &Workload| {
        compare(settings, workload.name, &workload.arrays, &[1, 16, 256, 4_096])
    };
    workloads.iter().try_for_each(sweep)
}

pub fn run_awkward(settings: &Settings) -> Result<()> {
    begin("Awkward graphs, in milliseconds");
    let mut wanted = shapes::AWKWARD.iter().filter(|(name, _)| settings.wants(name));
    wanted.try_for_each(|(name, make)| compare(settings, name, &make(), &[1, 16, 512]))
}

fn begin(title: &str) {
    let mut columns = vec!["Graph", "Sources", "Chosen", "Automatic", "Over the best"];
    columns.extend(Method::ALL.iter().map(|method| method.name()));
    heading(title, &columns);
}

fn compare(settings: &Settings, name: &str, arrays: &Arrays, counts: &[usize]) -> Result<()> {
    for &count in counts {
        let sources =
            if count == 1 { arrays.pick_connected().into() } else { arrays.pick(count, 4) };
        let trial = Trial::new(arrays, Query::new(&sources))?;
        let sampled = count.min(SAMPLE * minplus_bench::cores());
        let sample = Trial::new(arrays, Query::new(&sources[..sampled]))?;
        let (mut chosen, mut most_seconds) = (Method::default(), f64::INFINITY);
        let mut is_out = vec![false; 1 + Method::ALL.len()];
        let seconds = settings.alternate(is_out.len(), |turn| {
            let method = turn.checked_sub(1).map(|at| Method::ALL[at]);
            let options = method.into_iter().fold(Options::default(), Options::method);
            let (trial, scale, most) = match method {
                None => (&trial, 1.0, f64::INFINITY),
                Some(_) if is_out[turn] => return Ok(f64::INFINITY),
                Some(Method::Lanes | Method::BreadthFirst | Method::Hierarchy | Method::Labels) => {
                    (&trial, 1.0, most_seconds)
                }
                Some(_) => (&sample, count as f64 / sampled as f64, f64::INFINITY),
            };
            let mut run = trial.run_for(options, most)?;
            for _ in 0..(LEAST_SECONDS / run.seconds) as usize {
                run.seconds = run.seconds.min(trial.run_for(options, most)?.seconds);
            }
            if turn == 0 {
                (chosen, most_seconds) = (run.method, MOST_SLOWDOWN * run.seconds + LEAST_SECONDS);
            }
            is_out[turn] = run.seconds.is_infinite();
            Ok(run.seconds * scale)
        })?;
        let best = seconds[1..].iter().copied().fold(seconds[0] * MOST_SLOWDOWN, f64::min);
        let cells = [name.into(), count.to_string(), chosen.name().into(), millis(seconds[0])];
        let methods = seconds[1..].iter().map(|&seconds| millis(seconds));
        row(cells.into_iter().chain([times(seconds[0] / best)]).chain(methods));
    }
    Ok(())
}
