//! Against the last release, side by side.

use anyhow::{Result, ensure};
use minplus::VertexId;
use minplus::cpu::Instructions;
use minplus::formats::{EdgeList, Ids};
use minplus_bench::arrays::Arrays;
use minplus_bench::report::{heading, millis, row, times};
use minplus_bench::shapes;

use crate::Settings;
use crate::contestant::Job;
use crate::workload::Workload;

pub fn run(settings: &Settings, workloads: &[Workload]) -> Result<()> {
    let Some(released) = &settings.released else {
        println!("Skipped the release: this clone has not got it.");
        return Ok(());
    };
    let columns = ["Job", "Instructions", "Ratio", "Today", "The release"];
    heading("Against the release, in milliseconds", &columns);
    // The portable code is timed only where there is nothing else.
    let mut sets = Instructions::available();
    sets.truncate(sets.len().max(2) - 1);

    let race = |label: String, name, arrays: &Arrays, sources: &[VertexId]| {
        let job = Job::write(settings, name, arrays, sources)?;
        // A solver chooses its own instructions, and there each row is a query.
        let (sets, queries) =
            if name == "prepared" { (&sets[..1], sources.len()) } else { (&sets[..], 1) };
        for &set in sets {
            let mut digest = None;
            let seconds = settings.alternate(2, |turn| {
                let program = [&settings.contestant, released][turn];
                let measured = job.run(program, minplus_bench::cores(), set)?;
                ensure!(
                    *digest.get_or_insert(measured.digest) == measured.digest,
                    "{label} differs"
                );
                Ok(measured.seconds / queries as f64)
            })?;
            let figures = [times(seconds[1] / seconds[0]), millis(seconds[0]), millis(seconds[1])];
            row([label.clone(), set.name().into()].into_iter().chain(figures));
        }
        anyhow::Ok(())
    };
    let sums = |name: &str, arrays: &Arrays, count| {
        race(format!("{name}, {count} sources"), "sums", arrays, &arrays.pick(count, 1))
    };

    for Workload { name, arrays, sources } in workloads {
        if matches!(*name, "paper100k" | "kron18") {
            sums(&format!("{name} with unit weights"), &reweighed(arrays, |_| 1.0)?, 4_096)?;
        }
        if *name == "paper100k" {
            let mut random = fastrand::Rng::with_seed(1);
            let floats = reweighed(arrays, |weight| weight as f64 + random.f64())?;
            sums("paper100k with floats of 17 digits", &floats, 1_024)?;
            sums(name, arrays, 4_096)?;
        } else {
            race(format!("{name}, {} sources", sources.len()), "sums", arrays, sources)?;
        }
        race(format!("{name}, 1 source"), "sums", arrays, &arrays.pick_connected())?;
        if *name == "ny" {
            race("ny, 8192 rows as float64".into(), "floats", arrays, &sources[..8_192])?;
            race("ny, prepared, one full row".into(), "prepared", arrays, &sources[..32])?;
        }
    }
    if settings.wants("grid") {
        let grid = shapes::grid(400, |random| random.u64(1..=99));
        sums("A 400 × 400 grid", &Arrays::new(160_000, &grid), 4_096)?;
    }
    Ok(())
}

/// With floats for weights, made whole as a user's are.
fn reweighed(arrays: &Arrays, weigh: impl FnMut(u64) -> f64) -> Result<Arrays> {
    let (tails, heads) = arrays.edges().map(|(tail, head, _)| (tail, head)).unzip();
    let floats = Vec::from_iter(arrays.weights.iter().copied().map(weigh));
    let list = EdgeList::new(Ids::range(0, arrays.vertex_count() as u32), tails, heads, &floats)?;
    let edges = arrays.edges().zip(list.weights());
    let edges = Vec::from_iter(edges.map(|((tail, head, _), weight)| (tail, head, weight)));
    Ok(Arrays::new(arrays.vertex_count(), &edges))
}
