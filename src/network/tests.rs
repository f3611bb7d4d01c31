//! What only a caller of the library can do. The command's tests cover the rest.

use minplus_formats::write::Layout;
use minplus_formats::{Ids, Scale};

use super::*;

fn ring(count: u32, weight: u64) -> Network {
    let solver = Solver::from_edges((0..count).map(|i| (i, (i + 1) % count, weight))).unwrap();
    Network::from_solver(solver, Ids::range(1, count), Scale::new(1).unwrap()).unwrap()
}

#[test]
fn a_solver_from_elsewhere_needs_an_id_for_each_vertex() {
    let solver = Solver::from_edges([(0, 2, 1)]).unwrap();
    let error = Network::from_solver(solver, Ids::range(0, 2), Scale::default()).unwrap_err();
    assert_eq!(error.to_string(), "there are 2 ids for 3 vertices");
}

#[test]
fn an_unknown_vertex_is_an_error_and_writes_nothing() {
    let (mut network, mut out) = (ring(3, 5), Vec::new());
    assert!(network.write(&Query::new(&[VertexId(3)]), Layout::Long, &mut out).is_err());
    network.write(&Query::new(&[VertexId(2)]), Layout::Matrix, &mut out).unwrap();
    assert_eq!(out, b"source,1,2,3\n3,0.5,1,0\n");
}

fn of_floats(weights: &[f64]) -> Network {
    let edges = EdgeList::new(Ids::range(0, 4), vec![0, 0, 1, 3], vec![1, 2, 2, 2], weights);
    Network::new(edges.unwrap(), Solver::builder()).unwrap()
}

#[test]
fn only_a_cost_that_needs_a_huge_weight_is_an_error() {
    let network = of_floats(&[3.0, f64::MAX, 4.0, f64::MAX]);
    let mut network = network.name_vertices(|vertex| format!("stop {vertex}"));
    let costs = network.solve(|solver| solver.costs_from(0)).unwrap();
    assert_eq!(costs, [Some(0), Some(3), Some(7), None]);
    let error = network.solve(|solver| solver.costs_from(3)).unwrap_err().to_string();
    assert!(error.starts_with("the cost from stop 3 to stop 2 does not fit in 64 bits"), "{error}");
}

#[test]
fn a_matrix_is_verified_within_the_error_of_its_type() {
    let mut network = of_floats(&[0.1, 9.0, 0.2, 1.0]);
    let query = Query::new(&[VertexId(1), VertexId(0)]).targets(&[VertexId(2), VertexId(3)]);
    network.verify_matrix(&query, &[0.2, f64::INFINITY, 0.1 + 0.2, f64::INFINITY], 0.0).unwrap();
    network.verify_matrix(&query, &[0.2, f32::INFINITY, 0.3, f32::INFINITY], 0.0).unwrap();
    let rough = [0.2, f64::INFINITY, 0.301, f64::INFINITY];
    network.verify_matrix(&query, &rough, 0.01).unwrap();
    let error = network.verify_matrix(&query, &rough, 0.0).unwrap_err();
    assert!(matches!(error, NetworkError::WrongCell { row: 1, column: 0, .. }));
    assert_eq!(error.to_string(), r#"the cost from "0" to "2" is 0.3, not 0.301"#);
    let short = network.verify_matrix(&query, &rough[1..], 0.0);
    assert!(matches!(short, Err(NetworkError::Solver { .. })));
}

#[test]
fn clones_share_the_ids_and_answer_on_their_own_threads() {
    let edges = EdgeList::new(Ids::from_names(["a", "b"]).unwrap(), vec![0], vec![1], &[2.5]);
    let mut network = Network::new(edges.unwrap(), Solver::builder()).unwrap();
    network.solve(Solver::prepare).unwrap();
    std::thread::scope(|scope| {
        for mut clone in [network.clone(), network.clone()] {
            assert_eq!(clone.ids().name(1).as_ptr(), network.ids().name(1).as_ptr());
            scope.spawn(move || {
                assert_eq!(clone.solve(|solver| solver.costs_from(0)).unwrap()[1], Some(25));
            });
        }
    });
}

#[test]
fn an_embedded_graph_of_floats_states_its_unit() {
    let source = of_floats(&[2f64.powi(-60); 4]).embed().to_string();
    assert!(source.contains(&format!("pub const UNIT: f64 = {:e};", 2f64.powi(-60))));
    assert!(!of_floats(&[0.5; 4]).embed().to_string().contains("UNIT"));
}

#[cfg(feature = "zarr")]
mod store {
    use minplus_formats::write::Dtype::Float64;

    use super::*;

    #[track_caller]
    fn assert_fails<T: std::fmt::Debug>(result: Result<T, NetworkError>, words: &str) {
        let error = result.unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }

    #[test]
    fn blocks_are_filled_by_anyone_in_any_order() {
        let folder = tempfile::tempdir().unwrap();
        let (path, sources) = (folder.path().join("c.zarr"), [VertexId(1); 600]);
        let (query, mut worker) = (Query::new(&sources), ring(3, 5));
        assert_fails(worker.open_store(&path, &query, Float64), "there is no store at");
        let store = ring(3, 5).create_store(&path, &query, Float64).unwrap();
        assert_eq!([0, 2, 3].map(|block| store.block_rows(block)), [0..256, 512..600, 600..600]);

        let shared = worker.open_store(&path, &query, Float64).unwrap();
        worker.fill(&shared, &[2, 0, 2]).unwrap();
        assert_eq!(store.missing_blocks().unwrap(), [1]);
        assert_fails(worker.fill(&shared, &[1, 3]), "has 3 blocks, so there is no block 3");
        worker.monitor().cancel();
        assert_fails(worker.fill(&shared, &[1]), "cancelled");
        assert_eq!(store.missing_blocks().unwrap(), [1]);
        worker.fill(&shared, &[0, 1]).unwrap();
        assert!(store.missing_blocks().unwrap().is_empty());
    }

    #[test]
    fn a_store_takes_rows_only_from_its_own_graph() {
        let folder = tempfile::tempdir().unwrap();
        let (path, query) = (folder.path().join("c.zarr"), Query::new(&[VertexId(0)]));
        let (mut ours, mut other) = (ring(3, 5), ring(3, 6));
        let store = ours.create_store(&path, &query, Float64).unwrap();
        assert_fails(other.fill(&store, &[0]), "another graph");

        std::fs::remove_dir_all(&path).unwrap();
        assert_fails(ours.fill(&store, &[0]), "there is no store at");
        let theirs = other.create_store(&path, &query, Float64).unwrap();
        assert_fails(ours.fill(&store, &[0]), "another graph");

        other.solve(|solver| Ok(std::mem::replace(solver, ring(3, 7).solver))).unwrap();
        assert_fails(other.fill(&theirs, &[0]), "another graph");
        assert_eq!(theirs.missing_blocks().unwrap(), [0]);
    }
}

#[test]
fn new_weights_tell_of_the_ways_back_that_they_lose_or_ignore() {
    let mut options = minplus_formats::ReadOptions::default();
    options.reverse_weight_column = Some("back".into());
    let file = "u,v,cost,back\na,b,3,10\nb,c,1,1\n";
    let edges = minplus_formats::read(file.as_bytes(), "roads", &options).unwrap();
    let told =
        |network: &Network| String::from_iter(network.notices().iter().map(|it| it.to_string()));

    let own = Network::new(edges, Solver::builder()).unwrap().without(&[]).unwrap();
    let even = own.with_weights(&[6, 2]).unwrap();
    assert!(told(&even).ends_with("now weighs what its edge does: edge 0"));
    assert_eq!(told(&even.with_weights(&[1, 1]).unwrap()), "");
    let uneven = even.with_weights_each_way(&[1, 1], &[1, 2]).unwrap();
    assert_eq!(told(&uneven), "");
    assert!(told(&uneven.with_weights(&[1, 1]).unwrap()).ends_with("does: edge 1"));
    let one_way = of_floats(&[1.0; 4]).with_weights_each_way(&[1; 4], &[1; 4]).unwrap();
    assert!(told(&one_way).ends_with("for the way back: edge 0 and 3 more"));
}
