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
