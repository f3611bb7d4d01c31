//! Against the last release, side by side.

use std::path::Path;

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

const COLUMNS: [&str; 5] = ["Job", "Instructions", "Ratio", "Today", "The release"];

pub fn run(settings: &Settings, workloads: &[Workload]) -> Result<()> {
    let Some(released) = &settings.released else {
        println!("Skipped the release: this clone has not got it.");
        return Ok(());
    };
    // The portable code is timed only where there is nothing else.
    let mut sets = Instructions::available();
    sets.truncate(sets.len().max(2) - 1);
    let (each_set, best_set) =
        (Race { settings, released, sets: &sets }, Race { settings, released, sets: &sets[..1] });

    heading("Against the release, in milliseconds", &COLUMNS);
    for Workload { name, arrays, sources } in workloads {
        if matches!(*name, "paper100k" | "kron18") {
            each_set.sums(
                &format!("{name} with unit weights"),
                &reweighed(arrays, |_| 1.0)?,
                4_096,
            )?;
        }
        if *name == "paper100k" {
            let mut random = fastrand::Rng::with_seed(1);
            let floats = reweighed(arrays, |weight| weight as f64 + random.f64())?;
            each_set.sums("paper100k with floats of 17 digits", &floats, 1_024)?;
            each_set.sums(name, arrays, 4_096)?;
        } else {
            each_set.run(format!("{name}, {} sources", sources.len()), "sums", arrays, sources)?;
        }
        each_set.sums(name, arrays, 1)?;
        if *name == "ny" {
            each_set.run("ny, 8192 rows as float64".into(), "floats", arrays, &sources[..8_192])?;
            // A solver chooses its own instructions.
            best_set.run(
                "ny, prepared, one full row".into(),
                "prepared",
                arrays,
                &sources[..32],
            )?;
        }
    }
    if settings.wants("grid") {
        let grid = shapes::grid(400, |random| random.u64(1..=99));
        each_set.sums("A 400 × 400 grid", &Arrays::new(160_000, &grid), 4_096)?;
    }

    heading("Fewer sources, and awkward graphs", &COLUMNS);
    for Workload { name, arrays, .. } in workloads {
        [16, 32, 128].into_iter().try_for_each(|count| best_set.sums(name, arrays, count))?;
    }
    for (name, make) in shapes::AWKWARD.iter().filter(|(name, _)| settings.wants(name)) {
        let arrays = make();
        [1, 16, 512].into_iter().try_for_each(|count| best_set.sums(name, &arrays, count))?;
    }
    Ok(())
}

struct Race<'a> {
    settings: &'a Settings,
    released: &'a Path,
    sets: &'a [Instructions],
}

impl Race<'_> {
    fn sums(&self, graph: &str, arrays: &Arrays, count: usize) -> Result<()> {
        match count {
            1 => self.run(format!("{graph}, 1 source"), "sums", arrays, &arrays.pick_connected()),
            _ => self.run(
                format!("{graph}, {count} sources"),
                "sums",
                arrays,
                &arrays.pick(count, 1),
            ),
        }
    }

    /// Prints a row for each set of instructions.
    fn run(
        &self,
        label: String,
        name: &'static str,
        arrays: &Arrays,
        sources: &[VertexId],
    ) -> Result<()> {
        let job = Job::write(self.settings, name, arrays, sources)?;
        let queries = if name == "prepared" { sources.len() } else { 1 };
        for &set in self.sets {
            let mut digest = None;
            let seconds = self.settings.alternate(2, |turn| {
                let program = [&self.settings.contestant, self.released][turn];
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
        Ok(())
    }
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
