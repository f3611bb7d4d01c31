//! The five graphs, and how many sources are "many" on each.

use anyhow::Result;
use minplus::VertexId;
use minplus_bench::arrays::Arrays;
use minplus_bench::files::{read, read_ny};
use minplus_bench::shapes;

use crate::Settings;

pub struct Workload {
    pub name: &'static str,
    pub arrays: Arrays,
    pub sources: Vec<VertexId>,
}

pub fn load_all(settings: &Settings) -> Result<Vec<Workload>> {
    let all = [
        ("paper100k", Some(2_048)),
        ("paper1m", Some(256)),
        ("kron18", Some(512)),
        ("bremen", None),
        ("ny", Some(32_768)),
    ];
    let mut workloads = Vec::new();
    for (name, count) in all.into_iter().filter(|(name, _)| settings.wants(name)) {
        let (vertex_count, edges) = match (name, &settings.data) {
            ("kron18", _) => (0, Vec::new()),
            ("paper100k" | "paper1m", _) => read(&settings.workloads.join(format!("{name}.gr")))?,
            ("bremen", Some(data)) => read(&data.join("dimacs/bremen_dist.gr.gz"))?,
            (_, Some(data)) => read_ny(data)?,
            (_, None) => {
                println!("Skipped {name}: it needs --data or MINPLUS_DATA.");
                continue;
            }
        };
        let arrays = match name {
            "kron18" => shapes::kronecker(18, 1 << 22),
            _ => Arrays::new(vertex_count, &edges),
        };
        let sources = match count {
            Some(count) => arrays.pick(count, 1),
            None => (0..vertex_count as u32).map(VertexId).collect(),
        };
        workloads.push(Workload { name, arrays, sources });
    }
    Ok(workloads)
}
