use minplus_conformance::{Backend, Scale, Suite, Test, Verdict};
use minplus_core::{Cost, Graph, Weight};
use minplus_cpu::{CpuDispatcher, Instructions, Method, Options};

use crate::support::on;

pub struct Cpu(pub Options);

impl<C: Cost> Backend<C> for Cpu {
    fn lend<W: Weight>(&self, graph: Graph<'_, W>, test: Test<'_, C>) -> Verdict {
        test.run(CpuDispatcher::with_options(graph, self.0))
    }
}

#[test]
fn the_automatic_choice_conforms() {
    Suite::new(Scale::Large).run_all(&Cpu(on(3)));
}

#[test]
fn delta_stepping_conforms() {
    Suite::new(Scale::Large).seed(1).run_all(&Cpu(on(2).method(Method::DeltaStepping)));
}

#[test]
fn rho_stepping_conforms_on_every_instruction_set() {
    for (instructions, seed) in Instructions::available().into_iter().zip(4..) {
        let options = on(2).method(Method::RhoStepping).instructions(instructions);
        Suite::new(Scale::Medium).seed(seed).run_all(&Cpu(options));
    }
}

#[test]
fn shared_rho_stepping_conforms() {
    Suite::new(Scale::Medium).seed(2).run::<u64>(&Cpu(on(3).method(Method::SharedRhoStepping)));
}

#[test]
fn the_hierarchy_conforms_on_large_graphs() {
    Suite::new(Scale::Large).seed(3).run::<u64>(&Cpu(on(2).method(Method::Hierarchy)));
}

#[test]
fn labels_conform_on_large_graphs() {
    Suite::new(Scale::Large).seed(4).run::<u64>(&Cpu(on(2).method(Method::Labels)));
}

#[test]
fn sweeps_and_tables_conform_on_every_instruction_set() {
    for (instructions, threads) in Instructions::available().into_iter().zip(1..) {
        for method in [Method::Lanes, Method::Hierarchy, Method::Labels] {
            let options = on(threads).method(method).instructions(instructions);
            Suite::new(Scale::Medium).seed(threads as u64).run_all(&Cpu(options));
        }
    }
}

/// The suite gives some graphs a weight of 1 on every edge, and some 0.
#[test]
fn breadth_first_search_conforms() {
    Suite::new(Scale::Large).seed(5).run::<u64>(&Cpu(on(2).method(Method::BreadthFirst)));
}
