//! Times each `FILE:SOURCES` three ways, and prints the tables of docs/gpu.md. With no arguments
//! it only names the adapter, and fails if there is none.

mod workload;

use std::process::ExitCode;

use minplus::RoundLoop;
use minplus::cpu::CpuDispatcher;
use minplus::wgpu::{Gpu, Options, WgpuDispatcher, WgpuKernels, Work};

use crate::workload::{Workload, timed};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const RUNS: usize = 3;

fn main() -> ExitCode {
    report().map_or_else(
        |error| {
            eprintln!("{error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

fn report() -> Result<()> {
    let gpu = Gpu::open()?;
    println!("Adapter: {gpu}\n");
    println!(
        "| Graph | Sources | Kernels, ms | Tuned, ms | `cpu`, ms | Tuned against kernels | Tuned against `cpu` |"
    );
    println!("| --- | --- | --- | --- | --- | --- | --- |");
    let mut counts = Vec::new();
    for argument in std::env::args().skip(1) {
        let workload = Workload::load(&argument)?;
        let (name, sources) = (&workload.name, workload.sources.len());
        // These runs also compile the shaders, which is done once for a device.
        counts.push((name.clone(), count_and_check(&gpu, &workload)?));
        let [kernels, tuned, cpu] = time(&gpu, &workload)?.map(|seconds| seconds * 1e3);
        let (gain, against_cpu) = (kernels / tuned, cpu / tuned);
        println!(
            "| {name} | {sources} | {kernels:.1} | {tuned:.2} | {cpu:.2} | {gain:.1}× | {against_cpu:.2}× |"
        );
    }
    println!("\n| Graph | Method | Edges relaxed | Dispatches | Submits | Bytes read back |");
    println!("| --- | --- | --- | --- | --- | --- |");
    for (name, methods) in counts {
        for (method, (work, sources)) in ["kernels", "tuned"].into_iter().zip(methods) {
            let [edges, dispatches, submits, bytes] =
                [work.edges_relaxed, work.dispatches, work.submits, work.bytes_read]
                    .map(|count| count as f64 / sources as f64);
            println!(
                "| {name} | {method} | {edges:.0} | {dispatches:.1} | {submits:.2} | {bytes:.0} |"
            );
        }
    }
    Ok(())
}

/// Seconds a source for the kernels, the tuned dispatcher and the CPU: the medians of alternating
/// runs, each with its upload or preparation.
fn time(gpu: &Gpu, workload: &Workload) -> Result<[f64; 3]> {
    let (graph, sources) = (workload.graph()?, &workload.sources[..]);
    let mut memory = vec![0; graph.vertex_count()];
    let (mut kernels, mut tuned, mut cpu) = (Vec::new(), Vec::new(), Vec::new());
    for run in 0..RUNS {
        // The kernels take one source at a time, so the runs can share the sources out.
        let share = Vec::from_iter(sources.iter().copied().skip(run).step_by(RUNS));
        let memory = &mut memory[..];
        kernels.push(timed(&share, move || {
            Ok(RoundLoop::new(WgpuKernels::new(gpu, graph)?, memory)?)
        })?);
        tuned.push(timed(sources, || Ok(WgpuDispatcher::new(gpu, graph)?))?);
        cpu.push(timed(sources, || Ok(CpuDispatcher::new(graph)))?);
    }
    Ok([kernels, tuned, cpu].map(|mut runs| {
        runs.sort_by(f64::total_cmp);
        runs[RUNS / 2]
    }))
}

/// The work of the kernels and of the tuned dispatcher, each with its number of sources. Every row
/// must equal the CPU's.
fn count_and_check(gpu: &Gpu, workload: &Workload) -> Result<[(Work, usize); 2]> {
    let (graph, sources) = (workload.graph()?, &workload.sources[..]);
    let right = workload::rows(&mut CpuDispatcher::new(graph), sources)?;

    // A real GPU's batches, so that the counts are those of any adapter.
    let options = Options::default().count_edges(true).batch_bytes(128 << 20);
    let mut tuned = WgpuDispatcher::with_options(gpu, graph, options)?;
    let sample = &sources[..sources.len().div_ceil(16)];
    let mut memory = vec![0; graph.vertex_count()];
    let mut kernels = RoundLoop::new(WgpuKernels::new(gpu, graph)?, &mut memory)?;
    let check = |method: &str, rows: Vec<u32>| match right.starts_with(&rows) {
        true => Ok(()),
        false => Err(format!("{}: the rows of {method} are not the CPU's", workload.name)),
    };
    check("the tuned dispatcher", workload::rows(&mut tuned, sources)?)?;
    check("the kernels", workload::rows(&mut kernels, sample)?)?;

    let mut work = kernels.kernels().work();
    work.edges_relaxed = workload.edges_relaxed_by_kernels(sample)?;
    Ok([(work, sample.len()), (tuned.work(), sources.len())])
}
