use minplus_conformance::{Backend, MOST_TARGETS, Random, Sample, Scale, Suite, Test, Verdict};
use minplus_core::{Cost, Graph, Weight};
use minplus_hal::{Dispatcher, Outcome, Query, RoundLoop, Sink};
use minplus_wgpu::{Error, Gpu, Options, WgpuDispatcher, WgpuKernels};

use crate::support::{on_gpu, ring, sweeping, town};

struct Tuned<'a>(&'a Gpu, Options);

impl<C: Cost> Backend<C> for Tuned<'_> {
    fn lend<W: Weight>(&self, graph: Graph<'_, W>, test: Test<'_, C>) -> Verdict {
        test.run(WgpuDispatcher::with_options(self.0, graph, self.1).unwrap())
    }
}

/// The dispatcher's `async` interface.
struct Awaited<'a>(&'a Gpu, Options);

impl<C: Cost> Backend<C> for Awaited<'_> {
    fn lend<W: Weight>(&self, graph: Graph<'_, W>, test: Test<'_, C>) -> Verdict {
        let made = WgpuDispatcher::with_options_async(self.0, graph, self.1);
        test.run(Polled(pollster::block_on(made).unwrap()))
    }
}

struct Polled(WgpuDispatcher);

impl<C: Cost> Dispatcher<C> for Polled {
    type Error = Error;

    fn vertex_count(&self) -> usize {
        Dispatcher::<C>::vertex_count(&self.0)
    }

    fn dispatch(&mut self, query: &Query<'_, C>, sink: &mut dyn Sink<C>) -> Result<Outcome, Error> {
        pollster::block_on(self.0.dispatch_async(query, sink))
    }
}

struct Rounds<'a>(&'a Gpu, Options);

impl<C: Cost> Backend<C> for Rounds<'_> {
    fn lend<W: Weight>(&self, graph: Graph<'_, W>, test: Test<'_, C>) -> Verdict {
        test.compare_arrays(WgpuKernels::with_options(self.0, graph, self.1).unwrap(), |kernels| {
            (kernels.read_mask().unwrap(), kernels.read_updating_costs().unwrap())
        })
    }
}

struct Looped<'a>(&'a Gpu);

impl<C: Cost> Backend<C> for Looped<'_> {
    fn lend<W: Weight>(&self, graph: Graph<'_, W>, test: Test<'_, C>) -> Verdict {
        let mut memory = vec![C::ZERO; graph.vertex_count() + MOST_TARGETS];
        test.run(RoundLoop::new(WgpuKernels::new(self.0, graph).unwrap(), &mut memory).unwrap())
    }
}

fn is_thorough() -> bool {
    std::env::var_os("MINPLUS_GPU_THOROUGH").is_some()
}

/// Every case and so many small graphs, or in a thorough run many larger ones.
fn suite(seed: u64, graphs: usize) -> Suite {
    match is_thorough() {
        true => Suite::new(Scale::Medium).seed(seed),
        false => Suite::new(Scale::Small).seed(seed).graphs(graphs),
    }
}

/// Just enough for the wide costs of the suite's largest graph.
fn smallest_bindings() -> Options {
    Options::default().binding_bytes(if is_thorough() { 1536 } else { 512 })
}

#[test]
fn the_dispatcher_conforms() {
    on_gpu(|gpu| suite(0, 22).run_all(&Tuned(gpu, Options::default())));
}

#[test]
fn the_dispatcher_conforms_in_the_smallest_bindings() {
    on_gpu(|gpu| suite(1, 11).run::<u64>(&Tuned(gpu, smallest_bindings())));
}

/// The suite's own graphs are too sparse to have several hubs, or to keep much work waiting.
#[test]
fn the_dispatcher_conforms_on_crowded_graphs() {
    on_gpu(|gpu| {
        let mut random = Random::new(3);
        for (vertex_count, edge_count, shift) in [(60, 3000, 0), (2000, 9000, 54), (2000, 9000, 24)]
        {
            let mut vertex = || random.below(vertex_count) as u32;
            let ends = Vec::from_iter((0..edge_count).map(|_| (vertex(), vertex())));
            let edges = ends.into_iter().map(|(tail, head)| (tail, head, random.word() >> shift));
            let sample = Sample { vertex_count, edges: edges.collect() };
            let backend = Tuned(gpu, Options::default().binding_bytes(1 << 18));
            Suite::new(Scale::Medium).check_on::<u64>(&sample, &backend).unwrap();
        }
    });
}

#[test]
fn sweeps_conform() {
    on_gpu(|gpu| suite(2, 22).run_all(&Tuned(gpu, sweeping().run_work(6))));
}

/// Some hierarchies fit, with a batch of one pack and a part of one row, and the others are passed over.
#[test]
fn sweeps_conform_in_the_smallest_bindings() {
    on_gpu(|gpu| suite(3, 11).run::<u64>(&Tuned(gpu, smallest_bindings().prepare(true))));
}

/// The suite's own graphs make a run or two of the usual length.
#[test]
fn sweeps_conform_on_towns() {
    on_gpu(|gpu| {
        for shift in [54, 34, 4] {
            let backend = Tuned(gpu, sweeping().batch_bytes(1 << 18));
            Suite::new(Scale::Medium).check_on::<u64>(&town(40, shift), &backend).unwrap();
        }
    });
}

#[test]
fn the_async_interface_conforms() {
    on_gpu(|gpu| {
        for options in [Options::default(), sweeping()] {
            let backend = Awaited(gpu, options.batch_bytes(1 << 13));
            Suite::new(Scale::Medium).check_on::<u64>(&town(9, 33), &backend).unwrap();
        }
    });
}

#[test]
fn the_kernels_equal_the_cores_after_every_round() {
    on_gpu(|gpu| suite(0, 7).run_all(&Rounds(gpu, Options::default())));
}

#[test]
fn the_kernels_equal_the_cores_in_the_smallest_bindings() {
    on_gpu(|gpu| suite(1, 7).run::<u64>(&Rounds(gpu, smallest_bindings())));
}

#[test]
fn the_kernels_make_a_conforming_dispatcher() {
    on_gpu(|gpu| Suite::new(Scale::Small).check_on::<u32>(&ring(5), &Looped(gpu)).unwrap());
}
