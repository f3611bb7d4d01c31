//! The conformance suite, as a third party runs it.

use example_back_end::{Cell, Streamer};
use minplus::{Cost, Fault, FaultKind, Graph, RoundLoop, Weight};
use minplus_conformance::{Backend, MOST_TARGETS, Scale, Suite, Test, Verdict};

enum Board {
    RoundByRound,
    AsDispatcher,
}

impl<C: Cost> Backend<C> for Board {
    fn lend<W: Weight>(&self, graph: Graph<'_, W>, test: Test<'_, C>) -> Verdict {
        let mut cells = vec![Cell::default(); graph.vertex_count()];
        let kernels = Streamer::new(graph, &mut cells).unwrap();
        let mut memory = vec![C::ZERO; graph.vertex_count() + MOST_TARGETS];
        match self {
            Self::RoundByRound => test.compare_rounds(kernels),
            Self::AsDispatcher => test.run(RoundLoop::new(kernels, &mut memory).unwrap()),
        }
    }
}

#[test]
fn every_round_equals_the_cores() {
    Suite::new(Scale::Small).run::<u16>(&Board::RoundByRound);
}

#[test]
fn the_dispatcher_conforms() {
    Suite::new(Scale::Small).run_all(&Board::AsDispatcher);
}

#[test]
fn a_graph_that_is_too_large_is_a_matter_of_capacity() {
    let graph = Graph::new(&[0, 1, 1], &[1], &[4u8]).unwrap();
    let error = Streamer::<_, u16>::new(graph, &mut [Cell::default()]).unwrap_err();
    assert_eq!(error.kind(), FaultKind::Capacity);
}
