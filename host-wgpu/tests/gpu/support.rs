use std::ops::ControlFlow;
use std::sync::LazyLock;

use minplus_conformance::{Random, Sample};
use minplus_core::{Cost, VertexId};
use minplus_hal::{Dispatcher, Outcome, Query, for_each_row};
use minplus_wgpu::{Gpu, Options};

static GPU: LazyLock<Result<Gpu, minplus_wgpu::Error>> = LazyLock::new(Gpu::open);

/// Runs `test` on the best adapter.
pub fn on_gpu(test: impl FnOnce(&Gpu)) {
    test(GPU.as_ref().expect("these tests need an adapter; scripts/gpu provides two"));
}

/// A device of an app's own, on the same adapter as `gpu`.
pub fn app_device(gpu: &Gpu, required_limits: wgpu::Limits) -> (wgpu::Device, wgpu::Queue) {
    let instance =
        wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
    let adapters = pollster::block_on(instance.enumerate_adapters(wgpu::Backends::PRIMARY));
    let adapter = adapters.iter().find(|adapter| adapter.get_info().name == gpu.name()).unwrap();
    let descriptor = wgpu::DeviceDescriptor { required_limits, ..Default::default() };
    pollster::block_on(adapter.request_device(&descriptor)).unwrap()
}

pub fn lent(gpu: &Gpu, limits: wgpu::Limits) -> Gpu {
    let (device, queue) = app_device(gpu, limits);
    Gpu::from_wgpu_31(&device, &queue).unwrap()
}

pub fn sweeping() -> Options {
    Options::default().prepare(true)
}

/// A square grid that lacks a sixth of its one-way streets. Weights lose their highest `shift` bits.
pub fn town(side: u32, shift: u32) -> Sample {
    let mut random = Random::new(shift.into());
    let streets = (1..side * side).flat_map(|at| {
        let (west, north) = ((at % side > 0).then(|| at - 1), at.checked_sub(side));
        [west, north].into_iter().flatten().flat_map(move |other| [(at, other), (other, at)])
    });
    let weigh = |(tail, head)| (!random.one_in(6)).then(|| (tail, head, random.word() >> shift));
    Sample { vertex_count: (side * side) as usize, edges: streets.filter_map(weigh).collect() }
}

pub fn ring(vertices: u32) -> Sample {
    let edges = (0..vertices).map(|tail| (tail, (tail + 1) % vertices, 1)).collect();
    Sample { vertex_count: vertices as usize, edges }
}

pub fn ring_row(vertices: u32, source: u32) -> Vec<u32> {
    (0..vertices).map(|target| (target + vertices - source) % vertices).collect()
}

pub fn ids(numbers: impl IntoIterator<Item = u32>) -> Vec<VertexId> {
    numbers.into_iter().map(VertexId).collect()
}

pub fn rows<C: Cost>(dispatcher: &mut impl Dispatcher<C>, query: Query<'_, C>) -> Vec<Vec<C>> {
    let mut rows = Vec::new();
    let outcome = dispatcher.dispatch(
        &query,
        &mut for_each_row(|_, row| {
            rows.push(row.words().to_vec());
            ControlFlow::Continue(())
        }),
    );
    assert_eq!(outcome.unwrap(), Outcome::Complete);
    rows
}
