//! What more threads gain, and the memory that they take.

use anyhow::{Result, ensure};
use minplus::cpu::Instructions;
use minplus_bench::report::{figure, heading, millis, row, times};

use crate::Settings;
use crate::contestant::Job;
use crate::workload::Workload;

/// Their memory can be measured on any machine, though their speed cannot.
const MANY_THREADS: usize = 16;

pub fn run(settings: &Settings, workloads: &[Workload]) -> Result<()> {
    let times_of = ["One thread, ms", "Two, ms", "Speed-up"];
    let memory_of = ["Two, MB", "Sixteen, MB", "Growth"];
    heading("Threads, with rows summed", &[&["Many sources"], &times_of[..], &memory_of].concat());
    for Workload { name, arrays, sources } in workloads {
        let job = Job::write(settings, "sums", arrays, sources)?;
        let run = |threads| job.run(&settings.contestant, threads, Instructions::best());
        let (many, mut bytes) = (run(MANY_THREADS)?, 0.0);
        let seconds = settings.alternate(2, |turn| {
            let measured = run(1 + turn)?;
            ensure!(measured.digest == many.digest, "{name} differs from one thread to another");
            bytes = measured.peak_bytes;
            Ok(measured.seconds)
        })?;
        let speed = [millis(seconds[0]), millis(seconds[1]), times(seconds[0] / seconds[1])];
        let (two, many) = (bytes * 1e-6, many.peak_bytes * 1e-6);
        let memory = [figure(two), figure(many), times(many / two)];
        row([name.to_string()].into_iter().chain(speed).chain(memory));
    }
    Ok(())
}
