//! How time and memory grow from ny to ten times its size. Each figure is from one run.

use anyhow::Result;
use minplus_bench::report::{figure, heading, row, times};
use minplus_bench::shapes;

use crate::Settings;
use crate::job::Job;
use crate::ours::Ours;
use crate::peer::{Files, Peer};
use crate::roads::Roads;

/// Seconds to prepare, megabytes kept, and microseconds a path.
type Figures = [f64; 3];

pub fn run(settings: &Settings) -> Result<()> {
    let Some(ny) = Roads::load(settings, "ny")? else { return Ok(()) };
    let small = measure(settings, &ny)?;
    let large = Roads::new("ten times ny", shapes::copies(ny.vertex_count, &ny.edges, 10));
    let large = measure(settings, &large)?;

    let [time, memory, path] = ["Preparing, s", "Memory, MB", "A path, µs"].map(|f| [f, "Growth"]);
    heading("At ten times ny", &[&["Tool"][..], &time, &memory, &path].concat());
    let names = settings.peer.iter().map(|peer| peer.name.as_str());
    for (name, both) in ["minplus"].into_iter().chain(names).zip(small.into_iter().zip(large)) {
        if let (Some(small), Some(large)) = both {
            let cells = (0..3).flat_map(|at| [figure(large[at]), times(large[at] / small[at])]);
            row([name.to_string()].into_iter().chain(cells));
        }
    }
    Ok(())
}

/// Ours and then each peer's, with only one prepared graph in memory at a time.
fn measure(settings: &Settings, roads: &Roads) -> Result<Vec<Option<Figures>>> {
    let figures = |seconds, bytes, path: f64| Some([seconds, bytes as f64 / 1e6, path * 1e6]);
    let ours = Ours::prepare(roads)?;
    let paths = ours.run(Job::Path)?;
    ours.check(Job::Path, &paths.values)?;
    let mut all = vec![figures(ours.prepare_seconds, ours.bytes, paths.seconds)];
    drop(ours);
    let files = Files::write(settings, roads)?;
    for launch in &settings.peer {
        all.push(match Peer::prepare(launch, &files) {
            Some(mut peer) => {
                figures(peer.prepare_seconds(), peer.bytes, peer.run(Job::Path, &paths.values)?)
            }
            None => None,
        });
    }
    Ok(all)
}
