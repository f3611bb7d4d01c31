//! `--backend wgpu`, and what `auto` does about a GPU. `scripts/gpu` runs this on two drivers.

use std::path::Path;
use std::process::Command;

use minplus::wgpu::Gpu;

/// The exit status, standard output and standard error.
fn run(folder: &Path, line: &str, variables: &[(&str, &str)]) -> (i32, String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_minplus"));
    command.args(line.split(' ')).current_dir(folder).envs(variables.iter().copied());
    let (output, text) = (command.output().unwrap(), |bytes| String::from_utf8(bytes).unwrap());
    (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
}

fn examples() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/../examples"))
}

fn adapter() -> Gpu {
    Gpu::open().expect("these tests need an adapter; scripts/gpu provides two")
}

fn assert_same_as_cpu(gpu: &Gpu, folder: &Path, line: &str) {
    let (status, right, _) = run(folder, &format!("{line} --backend cpu"), &[]);
    assert_eq!(status, 0, "{line}");
    let (status, found, messages) = run(folder, &format!("{line} --backend wgpu --timings"), &[]);
    assert!(status == 0 && found == right, "{line}: {messages}");
    assert_eq!(messages.matches(&format!("note: using {gpu}\n")).count(), 1, "{messages}");
    assert!(messages.contains(r#""backend":"wgpu""#), "{messages}");
}

#[test]
fn wgpu_names_its_adapter_and_prints_what_cpu_does() {
    let gpu = adapter();
    let folder = tempfile::tempdir().unwrap();
    let edges = "source,target,weight\na,b,3000000000\nb,c,3000000000\nc,a,1\nz,a,0\n";
    std::fs::write(folder.path().join("g.csv"), edges).unwrap();
    for line in ["costs g.csv --all --verify", "costs g.csv --from b,z --nearest", "path g.csv z c"]
    {
        assert_same_as_cpu(&gpu, folder.path(), line);
    }
    let (_, table, _) = run(examples(), "backends", &[]);
    assert!(table.lines().any(|row| row.starts_with("wgpu,yes,") && row.contains(gpu.name())));
}

#[test]
#[ignore = "needs MINPLUS_DATA"]
fn real_roads_give_what_cpu_does() {
    let gpu = adapter();
    let data = std::env::var_os("MINPLUS_DATA").expect("MINPLUS_DATA is not set");
    let line = "costs dimacs/bremen_dist.gr.gz --from 0,17,20000,40460";
    assert_same_as_cpu(&gpu, Path::new(&data), line);
}

#[test]
fn auto_takes_only_a_discrete_gpu_and_is_silent_about_any_other() {
    let gpu = adapter();
    // Sources times edges make a long job for one thread, though no edge is ever reached.
    let (folder, count) = (tempfile::tempdir().unwrap(), 110_000);
    let graph = format!("p sp 2 {count}\n{}", "a 2 2 1\n".repeat(count));
    std::fs::write(folder.path().join("g.gr"), graph).unwrap();
    std::fs::write(folder.path().join("from.txt"), "1\n".repeat(count)).unwrap();
    let line = "costs g.gr --from-file from.txt --to 2 --threads 1 --timings";
    let (status, _, messages) = run(folder.path(), line, &[]);
    assert_eq!(status, 0, "{messages}");
    let backend = if gpu.is_discrete() { "wgpu" } else { "cpu" };
    assert!(messages.contains(&format!(r#""backend":"{backend}""#)), "{messages}");
    assert!(!messages.contains(r#""method":"none""#), "{messages}");
    assert_eq!(messages.contains(gpu.name()), gpu.is_discrete(), "{messages}");
    assert!(!messages.contains("falling back"), "{messages}");
}

#[test]
fn no_adapter_is_an_error_for_wgpu_and_none_for_auto() {
    let (none, why) = (&[("WGPU_BACKEND", "noop")], "no Vulkan, Metal or DX12 adapter was found");
    let (status, out, messages) = run(examples(), "costs town.csv --all --backend wgpu", none);
    assert!(status == 2 && out.is_empty() && messages.contains(why), "{messages}");
    assert_eq!(run(examples(), "costs town.csv --all", none).0, 0);
    let (_, table, _) = run(examples(), "backends", none);
    assert!(table.contains(&format!("\nauto,yes,\"uses cpu: {why}\"\n")), "{table}");
    assert!(table.contains("\nwgpu,no,"), "{table}");
}
