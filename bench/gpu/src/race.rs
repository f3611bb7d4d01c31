//! The times of the GPU, of the release on the same adapter, and of the CPU.

use std::path::Path;
use std::process::{Command, Stdio};

use crate::Result;
use crate::workload::name_of;

const RUNS: usize = 3;

/// What a contestant printed of one job.
struct Line {
    job: String,
    seconds: f64,
    digest: String,
}

pub fn print(released: Option<&str>, workloads: &[&str]) -> Result<()> {
    let own = std::env::current_exe()?;
    let contestants =
        [(Some(&*own), "wgpu"), (released.map(Path::new), "wgpu"), (Some(&own), "cpu")];
    println!(
        "| Graph | Job | `wgpu`, ms | Release, ms | `cpu`, ms | Against the release | Against `cpu` |"
    );
    println!("| --- | --- | --- | --- | --- | --- | --- |");
    for workload in workloads {
        let mut runs = [const { Vec::new() }; 3];
        for _ in 0..RUNS {
            for ((program, backend), runs) in contestants.into_iter().zip(&mut runs) {
                runs.extend(program.map(|program| run(program, backend, workload)).transpose()?);
            }
        }
        for (at, Line { job, digest, .. }) in runs[0][0].iter().enumerate() {
            if runs.iter().flatten().any(|lines| lines[at].digest != *digest) {
                return Err(format!("{workload}: the answers for '{job}' differ").into());
            }
            let [ours, release, cpu] = runs.each_ref().map(|runs| {
                let mut times = Vec::from_iter(runs.iter().map(|lines| lines[at].seconds * 1e3));
                times.sort_by(f64::total_cmp);
                times.get(RUNS / 2).copied().unwrap_or(f64::NAN)
            });
            let (name, gain, against_cpu) = (name_of(workload), release / ours, cpu / ours);
            println!(
                "| {name} | {job} | {ours:.1} | {release:.1} | {cpu:.1} | {gain:.1}× | {against_cpu:.2}× |"
            );
        }
    }
    Ok(())
}

fn run(program: &Path, backend: &str, workload: &str) -> Result<Vec<Line>> {
    let mut command = Command::new(program);
    let output =
        command.args(["--contestant", backend, workload]).stderr(Stdio::inherit()).output()?;
    if !output.status.success() {
        return Err(format!("{} failed on {workload}", program.display()).into());
    }
    let line = |line: &str| match Vec::from_iter(line.split(','))[..] {
        [job, seconds, digest] => {
            Ok(Line { job: job.into(), seconds: seconds.parse()?, digest: digest.into() })
        }
        _ => Err(format!("a contestant printed '{line}'").into()),
    };
    String::from_utf8(output.stdout)?.lines().map(line).collect()
}
