//! Turn rules, and the tables that speak of turns and of points.
//!
//! An input is a byte that says what follows, and then the choices that make a town with rules, or a
//! table. In the town, every query's answer is the oracle's. A table is refused or can be used.
#![no_main]

#[path = "../../tests/solver/turning.rs"]
mod turning;

use libfuzzer_sys::fuzz_target;
use minplus::formats::write::Layout;
use minplus::formats::{EdgeList, Input, ReadOptions, read, read_coordinates, read_turns};
use minplus::{Backend, Network, NetworkError, Query, Solver, SolverBuilder, SolverError};
use minplus_fuzz::Draw;

const ROADS: &str = "link_id,from,to,time,directed\na,1,2,3,0\nb,2,3,0.5,0\nc,3,1,4,1\nd,2,4,1,0\n";
const PLACES: &str = "id,lon,lat\n1,0,0\n2,179.5,1\n3,-179.5,2\n4,9,90\n";

fuzz_target!(|input: &[u8]| {
    let draw = &mut Draw::new(input);
    match draw.byte() % 4 {
        0 => {
            let below = &mut |bound| draw.below(bound);
            turning::Town::new(below).examine(builder(), below);
        }
        1 => of_turns(draw.rest()),
        kind => of_points(draw.rest(), kind == 3),
    }
});

fn builder() -> SolverBuilder {
    Solver::builder().backend(Backend::Cpu).threads(1)
}

fn roads() -> EdgeList {
    let edges = read(ROADS.as_bytes(), "roads", &ReadOptions::default()).unwrap();
    let places = read_coordinates(Input::new(PLACES.as_bytes(), "places"), edges.ids());
    edges.with_coordinates(places.unwrap())
}

/// Rules make no cost lower, and an image keeps them.
fn of_turns(table: &[u8]) {
    let Ok(edges) = read_turns(Input::new(table, "turns"), roads()) else { return };
    let mut image = Vec::new();
    edges.write_image(&mut image).unwrap();
    let again = read(&image[..], "image", &ReadOptions::default()).unwrap();
    let [free, ruled, stored] = [roads(), edges, again].map(|edges| {
        let mut network = Network::new(edges, builder()).unwrap();
        let to_f64 = |scale: minplus::formats::Scale| {
            move |cost: Option<u64>| cost.map_or(f64::INFINITY, |cost| scale.to_f64(cost))
        };
        match network.solve(|solver| solver.costs_from(0)) {
            Ok(costs) => Vec::from_iter(costs.into_iter().map(to_f64(network.scale()))),
            Err(NetworkError::Solver { error: SolverError::Overflow { .. }, .. }) => Vec::new(),
            Err(error) => panic!("{error}"),
        }
    });
    assert!(ruled == stored && ruled.iter().zip(free).all(|(&ruled, free)| ruled >= free));
}

fn of_points(table: &[u8], are_pairs: bool) {
    let mut network = Network::new(roads(), builder()).unwrap();
    let Ok((ends, _)) = network.read_ends(Input::new(table, "points"), are_pairs) else { return };
    assert!(!are_pairs || ends.len() % 2 == 0);
    let query = Query::new(&ends).cutoff(20);
    network.write(&query.targets(&ends), Layout::Matrix, std::io::sink()).unwrap();
    network.write_streets(&query, std::io::sink()).unwrap();
}
