//! What `auto` does once it has a GPU, for which a script stands in.

use std::sync::atomic::AtomicUsize;

use super::*;
use crate::{DenseBlock, Graph, VertexId};

/// Hands over so many rows, and is lost unless that is all of them.
struct Scripted(usize);

impl Engine for Scripted {
    fn run(
        &mut self,
        query: &Query<'_, u64>,
        sink: &dyn SharedSink<u64>,
    ) -> Result<Outcome, SolverError> {
        (0..self.0).for_each(|row| _ = sink.accept(&mut DenseBlock::new(row, 1, &[], None)));
        if self.0 < query.row_count() {
            Err(failed(Error::DeviceLost))
        } else {
            Ok(Outcome::Complete)
        }
    }

    fn report(&self) -> Report {
        Report { backend: Backend::Wgpu, method: "script", prepare: Duration::ZERO }
    }
}

struct Counter(AtomicUsize);

impl SharedSink<u64> for Counter {
    fn accept(&self, block: &mut dyn Block<u64>) -> ControlFlow<()> {
        self.0.fetch_add(block.row_count(), Relaxed);
        ControlFlow::Continue(())
    }
}

const EDGES: usize = 1 << 16;
const MANY: usize = LEAST_WORK as usize / EDGES;

/// The last vertex has all the edges, so that a search from the first is quick.
fn with_either(vertices: usize, script: Scripted, test: impl FnOnce(&mut Either<'_>)) {
    let offsets = [vec![0; vertices], vec![EDGES as u32]].concat();
    let (heads, weights) = (vec![0; EDGES], vec![1u8; EDGES]);
    let graph = AnyGraph::from(Graph::new(&offsets, &heads, &weights).unwrap());
    let mut either = Either::new(graph, CpuDispatcher::new(graph), Hardware::default());
    either.gpu = Some(Ok(Box::new(script)));
    test(&mut either);
}

/// The back end that answered, or `None` after an error, and the rows that came.
fn ask(either: &mut Either<'_>, rows: usize, cutoff: Option<u64>) -> (Option<Backend>, usize) {
    let (sources, counter) = (vec![VertexId(0); rows], Counter(0.into()));
    let mut query = Query::new(&sources).targets(&[VertexId(0)]);
    query.cutoff = cutoff;
    let backend = either.run(&query, &counter).ok().map(|_| either.report().backend);
    (backend, counter.0.into_inner())
}

#[test]
fn only_large_queries_off_the_roads_go_to_the_gpu() {
    with_either(2, Scripted(MANY), |either| {
        assert_eq!(ask(either, MANY, None), (Some(Backend::Wgpu), MANY));
        assert_eq!(ask(either, MANY - 1, None), (Some(Backend::Cpu), MANY - 1));
        assert_eq!(ask(either, MANY, Some(9)), (Some(Backend::Cpu), MANY));
    });
    with_either(EDGES / 4, Scripted(MANY), |either| {
        assert!(!either.suits_gpu(&Query::new(&[VertexId(0); MANY])));
    });
}

#[test]
fn the_cpu_takes_over_from_a_gpu_that_fails_before_any_row() {
    with_either(2, Scripted(0), |either| {
        assert_eq!(ask(either, MANY, None), (Some(Backend::Cpu), MANY));
        let notice = "falling back to the CPU: the wgpu back end: the device was lost";
        assert_eq!(either.notice().as_deref(), Some(notice));
    });
}

#[test]
fn a_gpu_that_fails_later_gives_an_error_and_the_next_query_works() {
    with_either(2, Scripted(3), |either| {
        assert_eq!(ask(either, MANY, None), (None, 3));
        assert_eq!(ask(either, MANY, None), (Some(Backend::Cpu), MANY));
    });
}
