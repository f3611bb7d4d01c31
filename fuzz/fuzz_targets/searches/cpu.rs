//! The CPU back end, with each method forced so that small graphs reach it.

use minplus_conformance::{Backend, Scale, Test, Verdict};
use minplus_core::{Cost, Graph, Weight};
use minplus_cpu::{CpuDispatcher, Instructions, Method, Options};
use minplus_fuzz::{Draw, examine};

#[derive(Debug)]
struct Cpu(Options);

impl<C: Cost> Backend<C> for Cpu {
    fn lend<W: Weight>(&self, graph: Graph<'_, W>, test: Test<'_, C>) -> Verdict {
        test.run(CpuDispatcher::with_options(graph, self.0))
    }
}

pub fn run(draw: &mut Draw<'_>) {
    // More threads are rare, since they make an input slow and its coverage vary.
    let threads = draw.pick(&[1, 1, 1, 1, 1, 1, 2, 3]);
    let instructions = draw.pick(&Instructions::available());
    let options = Options::default().threads(threads).instructions(instructions);
    let forced = Method::ALL.get(draw.below(Method::ALL.len() + 1));
    let cpu = Cpu(forced.map_or(options, |&method| options.method(method)));
    let scale = draw.pick(&[Scale::Small, Scale::Small, Scale::Medium, Scale::Large]);
    examine(draw, scale, 200, &cpu);
}
