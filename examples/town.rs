//! A file's own ids and decimals: `cargo run --features formats --example town`.

use minplus::formats::write::Layout;
use minplus::{Network, NetworkError, Query};

fn main() -> Result<(), NetworkError> {
    let mut town = Network::open(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/town.csv"))?;
    let (depot, quay) = (town.vertex("Depot")?, town.vertex("Quay")?);

    if let Some(path) = town.solve(|solver| solver.path(depot, quay))? {
        let stops = Vec::from_iter(path.vertices().map(|vertex| town.ids().name(vertex)));
        println!("{}: {} minutes", stops.join(" > "), town.scale().format(path.cost()));
    }
    town.write(&Query::new(&[depot, quay]), Layout::Matrix, std::io::stdout())
}
