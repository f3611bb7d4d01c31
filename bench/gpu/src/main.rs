//! Prints the tables of docs/gpu.md for each `FILE:SOURCES`. With no arguments it only names the
//! adapter, and fails if there is none.
//!
//! Each contestant is a process of its own: this program, or with `--released PROGRAM` first, the same
//! source built on a release's crates.

mod contestant;
#[cfg(feature = "today")]
mod counts;
#[cfg(feature = "today")]
mod race;
mod workload;

use std::process::ExitCode;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

fn main() -> ExitCode {
    let arguments = Vec::from_iter(std::env::args().skip(1));
    let ran = match &Vec::from_iter(arguments.iter().map(String::as_str))[..] {
        ["--contestant", backend, workload] => contestant::run(backend, workload),
        #[cfg(feature = "today")]
        ["--released", program, workloads @ ..] => report(Some(program), workloads),
        #[cfg(feature = "today")]
        workloads => report(None, workloads),
        #[cfg(not(feature = "today"))]
        _ => Err("a release can only be a contestant".into()),
    };
    ran.map_or_else(
        |error| {
            eprintln!("{error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

#[cfg(feature = "today")]
fn report(released: Option<&str>, workloads: &[&str]) -> Result<()> {
    let gpu = minplus::wgpu::Gpu::open()?;
    println!("Adapter: {gpu}\n");
    race::print(released, workloads)?;
    println!();
    counts::print(&gpu, workloads)
}
