use minplus_conformance::{Backend, MOST_TARGETS, Scale, Suite, Test, Verdict};
use minplus_core::{Cost, Graph, KernelSearch, QueueSearch, QueueSlot, Weight};
use minplus_hal::{CpuLoop, RoundLoop};

struct QueueInCpuLoop;

impl<C: Cost> Backend<C> for QueueInCpuLoop {
    fn lend<W: Weight>(&self, graph: Graph<'_, W>, test: Test<'_, C>) -> Verdict {
        let mut costs = vec![C::ZERO; graph.vertex_count()];
        let mut queue = vec![QueueSlot::<u32>::EMPTY; graph.vertex_count()];
        let search = QueueSearch::new(graph, &mut costs, &mut queue).unwrap();
        test.run(&mut CpuLoop::new(search, &mut [C::ZERO; MOST_TARGETS]))
    }
}

enum KernelsIn {
    CpuLoop,
    RoundLoop,
}

impl<C: Cost> Backend<C> for KernelsIn {
    fn lend<W: Weight>(&self, graph: Graph<'_, W>, test: Test<'_, C>) -> Verdict {
        let n = graph.vertex_count();
        let (mut mask, mut costs, mut updating) =
            (vec![true; n], vec![C::ZERO; n], vec![C::ZERO; n]);
        let search = KernelSearch::new(graph, &mut mask, &mut costs, &mut updating).unwrap();
        let memory = &mut vec![C::ZERO; n + MOST_TARGETS];
        match self {
            Self::CpuLoop => test.run(CpuLoop::new(search, memory)),
            Self::RoundLoop => test.run(RoundLoop::new(search, memory).unwrap()),
        }
    }
}

#[test]
fn the_cpu_loop_conforms_with_the_queue_search() {
    Suite::new(Scale::Large).run_all(&QueueInCpuLoop);
}

#[test]
fn the_cpu_loop_conforms_with_the_kernels() {
    Suite::new(Scale::Medium).run_all(&KernelsIn::CpuLoop);
}

#[test]
fn the_round_loop_conforms() {
    Suite::new(Scale::Medium).seed(1).run_all(&KernelsIn::RoundLoop);
}
