use std::num::NonZeroUsize;

use minplus_conformance::{Backend, Scale, Suite, Test, Verdict};
use minplus_core::{Cost, Graph, Weight};
use minplus_cpu::{CpuDispatcher, Instructions, Method, Options};

struct Cpu(Options);

impl<C: Cost> Backend<C> for Cpu {
    fn lend<W: Weight>(&self, graph: Graph<'_, W>, test: Test<'_, C>) -> Verdict {
        test.run(CpuDispatcher::with_options(graph, self.0))
    }
}

fn on(threads: usize) -> Options {
    Options::default().threads(NonZeroUsize::new(threads).unwrap())
}

#[test]
fn the_automatic_choice_conforms() {
    Suite::new(Scale::Large).run_all(&Cpu(on(3)));
}

#[test]
fn buckets_conform() {
    Suite::new(Scale::Large).seed(1).run_all(&Cpu(on(2).method(Method::Buckets)));
}

#[test]
fn shared_buckets_conform() {
    Suite::new(Scale::Small).seed(2).run_all(&Cpu(on(3).method(Method::SharedBuckets)));
}

#[test]
fn elimination_conforms_on_large_graphs() {
    Suite::new(Scale::Large).seed(3).run::<u64>(&Cpu(on(2).method(Method::Elimination)));
}

#[test]
fn sweeps_conform_on_every_instruction_set() {
    for (instructions, threads) in Instructions::available().into_iter().zip(1..) {
        for method in [Method::Lanes, Method::Elimination] {
            let options = on(threads).method(method).instructions(instructions);
            Suite::new(Scale::Medium).seed(threads as u64).run_all(&Cpu(options));
        }
    }
}
