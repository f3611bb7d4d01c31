//! Whether `auto` sends a query to a GPU.

use minplus_host::request::{Columns, Request};

/// Sources times edges that one core gets through in a second. The benchmark's small worlds give
/// from 1 to 6.5 billion, and the paper's graph of 100,000 vertices about this.
const WORK_PER_CORE_SECOND: u128 = 2_000_000_000;
/// The CPU keeps any shorter job, since opening a device takes up to 4.5 s (wgpu #10011).
const LEAST_SECONDS: u128 = 5;
/// Roads and grids have at most this many edges a vertex. The CPU sweeps their hierarchy in
/// microseconds a source.
const MOST_ROAD_DEGREE: u128 = 4;

/// All that the choice depends on besides the query.
#[derive(Clone, Copy)]
pub(super) struct Situation {
    pub vertices: usize,
    pub edges: usize,
    /// The cores that the CPU may use.
    pub cores: usize,
    /// Whether an earlier query found that there is no GPU to use.
    pub is_gpu_ruled_out: bool,
}

pub(super) fn wants_gpu(situation: Situation, request: &Request<'_>) -> bool {
    let Situation { vertices, edges, cores, is_gpu_ruled_out } = situation;
    let is_like_roads = edges as u128 <= MOST_ROAD_DEGREE * vertices as u128;
    let work = edges as u128 * request.row_count() as u128;
    let is_long = work >= LEAST_SECONDS * WORK_PER_CORE_SECOND * cores as u128;
    // A cutoff or a few targets a row keep each search small, which the CPU gains more by.
    let is_bounded = request.cutoff.is_some() || matches!(request.columns, Columns::PerRow { .. });
    is_long && !is_like_roads && !is_bounded && !is_gpu_ruled_out
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Query, VertexId};

    fn wants_gpu(situation: Situation, query: &Query<'_, u64>) -> bool {
        super::wants_gpu(situation, &Request::of(query, situation.vertices))
    }

    /// The paper's graph, on which the benchmark's two cores take 14 s for all 100,000 sources.
    const PAPER: Situation =
        Situation { vertices: 100_000, edges: 500_000, cores: 2, is_gpu_ruled_out: false };

    #[test]
    fn only_seconds_of_work_on_these_cores_go_to_the_gpu() {
        let sources = vec![VertexId(0); 100_000];
        let wants =
            |cores, rows| wants_gpu(Situation { cores, ..PAPER }, &Query::new(&sources[..rows]));
        assert!(wants(2, 100_000) && wants(2, 40_000) && wants(1, 20_000));
        assert!(!wants(2, 39_999) && !wants(2, 1000) && !wants(16, 100_000));
    }

    #[test]
    fn roads_cutoffs_and_single_rows_stay_on_the_cpu_as_does_all_after_a_failure() {
        let sources = vec![VertexId(0); 100_000];
        let query = Query::new(&sources);
        assert!(!wants_gpu(Situation { vertices: 125_000, ..PAPER }, &query));
        assert!(!wants_gpu(PAPER, &query.cutoff(9)));
        assert!(!wants_gpu(PAPER, &Query::nearest_of(&sources)));
        assert!(!wants_gpu(Situation { is_gpu_ruled_out: true, ..PAPER }, &query));
    }
}
