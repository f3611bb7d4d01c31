//! The GPU back end: its kernels beside the core's, array for array after every round, and its
//! searches and sweeps against the oracle. `scripts/fuzz` runs it on a software driver.
#![no_main]

use std::sync::LazyLock;

use libfuzzer_sys::fuzz_target;
use minplus_conformance::{Backend, Scale, Test, Verdict};
use minplus_core::{Cost, Graph, Weight};
use minplus_fuzz::{Draw, examine};
use minplus_wgpu::{Gpu, Options, WgpuDispatcher, WgpuKernels};

static GPU: LazyLock<Gpu> = LazyLock::new(|| Gpu::open().expect("there is an adapter"));

#[derive(Clone, Copy, Debug)]
enum Subject {
    Dispatcher(Options),
    Kernels(Options),
}

impl<C: Cost> Backend<C> for Subject {
    fn lend<W: Weight>(&self, graph: Graph<'_, W>, test: Test<'_, C>) -> Verdict {
        match *self {
            Self::Dispatcher(options) => {
                test.run(WgpuDispatcher::with_options(&GPU, graph, options).unwrap())
            }
            Self::Kernels(options) => test.compare_arrays(
                WgpuKernels::with_options(&GPU, graph, options).unwrap(),
                |kernels| (kernels.read_mask().unwrap(), kernels.read_updating_costs().unwrap()),
            ),
        }
    }
}

fuzz_target!(|input: &[u8]| {
    let draw = &mut Draw::new(input);
    // Small bindings split a small graph, and its sources, as the device's limit splits a large one.
    let options = Options::default().binding_bytes(draw.pick(&[u64::MAX, 512, 600, 4096]));
    // Short runs give a small hierarchy many levels.
    let sweeps = options.prepare(true).run_work(draw.pick(&[1, 4, 12, 256]));
    let subject = draw.pick(&[
        Subject::Dispatcher(options),
        Subject::Dispatcher(sweeps),
        Subject::Kernels(options),
    ]);
    examine(draw, Scale::Small, 32, &subject);
});
