//! Each large allocation of a `Network` fails in turn.

use std::fmt::Write;
use std::io::ErrorKind;

use minplus::formats::{EdgeList, Ids, Input, ReadOptions, read};
use minplus::{Network, NetworkError, Query, SolverError, VertexId};
use minplus_test_allocator::Heap;

use crate::support::on;

const COUNT: u32 = 30_000;

/// Each failure must be an error that says so, and `call` must then work.
#[track_caller]
fn survives<T>(heap: &Heap, mut call: impl FnMut() -> Result<T, NetworkError>) {
    for nth in 0.. {
        match heap.failing(nth, &mut call) {
            (Ok(_), false) => return assert!(nth > 1, "too few allocations were large"),
            (Err(NetworkError::Solver { error: SolverError::TooLarge { .. }, .. }), true) => {}
            (Err(NetworkError::Read(error)), true) => {
                assert_eq!(
                    error.io_error().map(|error| error.kind()),
                    Some(ErrorKind::OutOfMemory)
                );
            }
            (outcome, _) => panic!("without allocation {nth}: {:?}", outcome.err()),
        }
    }
}

#[test]
fn in_scaling_floats() {
    let heap = Heap::take();
    let weight = |at| [f64::INFINITY, 1e30, f64::from(at) / 3.0][at as usize % 3];
    let weights = Vec::from_iter((0..2 * COUNT).map(weight));
    let mut ends = vec![vec![0; weights.len()]; 100];
    survives(&heap, || {
        let [tails, heads] = [(); 2].map(|()| ends.pop().expect("there are enough"));
        Network::new(EdgeList::new(Ids::range(0, 2), tails, heads, &weights)?, on(1))
    });
}

#[test]
fn in_new_weights_and_in_listing_the_edges() {
    let heap = Heap::take();
    let weights = Vec::from_iter((0..COUNT).map(|at| [f64::INFINITY, 0.5][at as usize % 2]));
    let (tails, heads) = (Vec::from_iter(0..COUNT), Vec::from_iter(1..=COUNT));
    let edges = EdgeList::new(Ids::range(0, COUNT + 1), tails, heads, &weights).unwrap();
    let network = Network::new(edges.undirected(), on(1)).unwrap();
    survives(&heap, || network.with_weights_each_way(&weights, &weights)?.edges());
}

#[test]
fn in_mixed_directions_and_in_verifying() {
    let heap = Heap::take();
    let (mut file, mut table) = (String::from("u,v,weight,directed\n"), String::new());
    for at in 0..COUNT {
        writeln!(file, "{at},{},1,{}", at + 1, at % 2).unwrap();
        writeln!(table, "0,{at},{at}").unwrap();
    }
    writeln!(table, "0,{COUNT},{COUNT}").unwrap();
    let edges = read(file.as_bytes(), "chain", &ReadOptions::default()).unwrap();
    survives(&heap, || Network::new(edges.clone(), on(1)));

    let (network, row) = (Network::new(edges, on(1)).unwrap(), Vec::from_iter(0..=COUNT));
    survives(&heap, || network.clone().verify(Input::new(table.as_bytes(), "costs"), None));
    survives(&heap, || network.clone().verify_matrix(&Query::new(&[VertexId(0)]), &row, 0.0));
}
