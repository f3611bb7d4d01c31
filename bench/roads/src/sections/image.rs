//! The memory of a prepared graph, and the time to open its image.

use anyhow::{Result, ensure};
use minplus::Network;
use minplus::formats::{Ids, Scale};
use minplus_bench::report::{alternate, figure, heading, millis, row, timed};

use crate::Settings;
use crate::ours::{Ours, new_solver};
use crate::roads::Roads;

pub fn run(settings: &Settings) -> Result<()> {
    let lines = Roads::wanted(settings).map(|roads| measure(settings, &roads?));
    let lines = lines.collect::<Result<Vec<_>>>()?;
    let memory = ["Graph", "Heap, bytes a vertex", "Image, bytes a vertex"];
    let time = ["Preparing, ms", "Opening and a first path, ms", "Its share"];
    let title = "Prepared with its graph, and as an image";
    heading(title, &[&memory[..], &time, &["Opening and `prepare`, ms"]].concat());
    lines.into_iter().for_each(row);
    Ok(())
}

fn measure(settings: &Settings, roads: &Roads) -> Result<[String; 7]> {
    let (file, (source, target)) = (settings.scratch.join("roads.minplus"), roads.pairs[0]);
    let ids = Ids::range(0, roads.vertex_count as u32);
    let mut network = Network::from_solver(new_solver(roads)?, ids, Scale::default())?;
    network.save(&file)?;
    let expected = network.solve(|solver| solver.path(source, target))?;

    let mut heap = 0;
    let seconds = alternate(settings.runs, 3, |turn| {
        if turn == 0 {
            let ours = Ours::prepare(roads)?;
            heap = ours.bytes;
            return Ok(ours.prepare_seconds);
        }
        let (seconds, opened) = timed(|| {
            let mut network = Network::open(&file)?;
            if turn == 2 {
                network.prepare()?;
            }
            network.solve(|solver| solver.path(source, target)).map(|path| (path, network))
        });
        ensure!(opened?.0 == expected, "the image of {} gives another path", roads.name);
        Ok(seconds)
    })?;
    let per_vertex = |bytes: u64| figure(bytes as f64 / roads.vertex_count as f64);
    Ok([
        roads.name.into(),
        per_vertex(heap),
        per_vertex(file.metadata()?.len()),
        millis(seconds[0]),
        millis(seconds[1]),
        figure(seconds[1] / seconds[0]),
        millis(seconds[2]),
    ])
}
