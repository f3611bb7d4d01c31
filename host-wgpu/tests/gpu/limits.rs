//! Graphs that pass a limit of the device or of its driver.

use minplus_conformance::Sample;
use minplus_core::{Cost, Graph, VertexId, Weight};
use minplus_hal::{Dispatcher, Fault, FaultKind, Query, RoundLoop};
use minplus_wgpu::{Gpu, WgpuDispatcher, WgpuKernels};

use crate::support::{ids, lent, on_gpu, ring, ring_row, rows};

fn with_bindings_of(gpu: &Gpu, bytes: u64) -> Gpu {
    let limits = wgpu::Limits::defaults();
    lent(gpu, wgpu::Limits { max_storage_buffer_binding_size: bytes, ..limits })
}

/// The row from `source`, which the dispatcher and the kernels must agree on.
fn row_of_both<C: Cost, W: Weight>(gpu: &Gpu, graph: Graph<'_, W>, source: u32) -> Vec<C> {
    let (sources, mut memory) = ([VertexId(source)], vec![C::ZERO; graph.vertex_count()]);
    let mut kernels = RoundLoop::new(WgpuKernels::new(gpu, graph).unwrap(), &mut memory).unwrap();
    let mut tuned = rows(&mut WgpuDispatcher::new(gpu, graph).unwrap(), Query::new(&sources));
    assert!(tuned == rows(&mut kernels, Query::new(&sources)));
    tuned.remove(0)
}

#[test]
fn edges_and_results_may_pass_a_binding() {
    on_gpu(|gpu| {
        // A binding holds four rows of the 60, and 256 of the 600 edges.
        let (gpu, mut sample) = (with_bindings_of(gpu, 1024), ring(60));
        sample.edges = sample.edges.repeat(10);
        let arrays = sample.arrays::<u8>();
        let mut dispatcher = WgpuDispatcher::new(&gpu, arrays.graph()).unwrap();
        let right = Vec::from_iter((0..60).map(|source| ring_row(60, source)));
        assert_eq!(rows(&mut dispatcher, Query::<u32>::new(&ids(0..60))), right);
        assert_eq!(row_of_both::<u32, _>(&gpu, arrays.graph(), 7), right[7]);
    });
}

#[test]
fn lists_of_sources_and_targets_may_pass_a_binding() {
    on_gpu(|gpu| {
        let (gpu, arrays) = (with_bindings_of(gpu, 1024), ring(6).arrays::<u8>());
        let mut dispatcher = WgpuDispatcher::new(&gpu, arrays.graph()).unwrap();
        let (sources, targets) = (ids([0, 3].repeat(500)), ids([5, 1, 3].repeat(500)));
        let nearest = rows(&mut dispatcher, Query::<u32>::nearest_of(&sources).targets(&targets));
        assert_eq!(nearest, [[2, 1, 0].repeat(500)]);
    });
}

#[test]
fn costs_that_cannot_fit_are_refused_with_the_sizes() {
    on_gpu(|gpu| {
        let (gpu, arrays) = (with_bindings_of(gpu, 1024), ring(300).arrays::<u8>());
        let error = WgpuDispatcher::new(&gpu, arrays.graph()).unwrap_err();
        assert_eq!(error.kind(), FaultKind::Capacity);
        assert_eq!(
            error.to_string(),
            "the 32-bit costs of 300 vertices need 1200 bytes, \
             and a binding on this device holds 1024"
        );
        let error = WgpuKernels::<u64>::new(&gpu, arrays.graph()).unwrap_err();
        assert!(error.to_string().contains("300 vertices need 2400 bytes"), "{error}");
    });
}

#[test]
fn costs_that_fit_only_in_32_bits_are_never_passed_off_as_saturated() {
    on_gpu(|gpu| {
        let sample = Sample { vertex_count: 200, edges: vec![(0, 1, 1 << 40), (2, 3, 5)] };
        let (gpu, arrays) = (with_bindings_of(gpu, 1024), sample.arrays::<u64>());
        let mut dispatcher = WgpuDispatcher::new(&gpu, arrays.graph()).unwrap();
        let mut sink = minplus_hal::for_each_row::<u64>(|_, row| panic!("{row:?}"));
        let error = dispatcher.dispatch(&Query::new(&ids([0])), &mut sink).unwrap_err();
        assert!(error.to_string().starts_with("the 64-bit costs of 200 vertices"), "{error}");
        assert_eq!(rows(&mut dispatcher, Query::<u64>::new(&ids([2])).targets(&ids([3]))), [[5]]);
    });
}

#[test]
fn rows_may_outgrow_32_bits_in_mid_query() {
    on_gpu(|gpu| {
        let sample = Sample { vertex_count: 3, edges: vec![(0, 2, 7), (1, 2, 1 << 40)] };
        let arrays = sample.arrays::<u64>();
        let mut dispatcher = WgpuDispatcher::new(gpu, arrays.graph()).unwrap();
        let sources = ids((0..900).map(|row| u32::from(row == 600)));
        let right = Vec::from_iter((0..900).map(|row| [if row == 600 { 1 << 40 } else { 7u64 }]));
        assert_eq!(rows(&mut dispatcher, Query::<u64>::new(&sources).targets(&ids([2]))), right);
    });
}

#[test]
fn a_dispatch_may_pass_65535_groups() {
    on_gpu(|gpu| {
        const LEAVES: u32 = 65_535 * 64 + 1000;
        let offsets = Vec::from_iter((0..LEAVES + 2).map(|vertex| vertex.min(1) * LEAVES));
        let heads = Vec::from_iter(1..=LEAVES);
        let weights = Vec::from_iter(heads.iter().map(|leaf| 1 + (leaf % 7) as u8));
        let graph = Graph::new(&offsets, &heads, &weights).unwrap();
        let row = row_of_both::<u32, _>(&lent(gpu, wgpu::Limits::defaults()), graph, 0);
        assert!(row[1..].iter().copied().eq(weights.iter().map(|&weight| u32::from(weight))));
    });
}

#[test]
fn no_loop_is_long_enough_for_a_driver_to_end_it() {
    on_gpu(|gpu| {
        let (hub, end) = (70_000, 70_001);
        let mut edges = Vec::from_iter((0..70_000).map(|i| (hub, i, u64::from(70_001 - i))));
        edges.push((69_999, end, 3));
        let arrays = Sample { vertex_count: 70_002, edges }.arrays::<u32>();
        let right = Vec::from_iter((0..70_000).map(|i| 70_001 - i).chain([0, 5]));
        assert!(row_of_both::<u64, _>(gpu, arrays.graph(), hub) == right);
    });
}

#[test]
fn a_device_below_the_default_limits_is_refused() {
    on_gpu(|gpu| {
        let (device, queue) = crate::support::app_device(gpu, wgpu::Limits::downlevel_defaults());
        let error = Gpu::from_wgpu_31(&device, &queue).unwrap_err();
        assert!(
            error.to_string().ends_with("allows 4 storage buffers in a shader, and 8 are needed")
        );
    });
}
