//! Devices that are lost, slow or shared.

use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use minplus_core::VertexId;
use minplus_hal::{Block, Dispatcher, Kernels, Outcome, Query, Sink, for_each_row};
use minplus_wgpu::{Error, Gpu, Options, WgpuDispatcher, WgpuKernels};

use crate::support::{app_device, ids, on_gpu, ring, ring_row, rows};

/// Checks rows of a ring of 40, and calls `meddle` whenever it is asked whether to go on.
struct Meddler<F> {
    rows: usize,
    meddle: F,
}

impl<F: Fn() -> bool + Send> Sink<u32> for Meddler<F> {
    fn accept(&mut self, block: &mut dyn Block<u32>) -> ControlFlow<()> {
        for at in 0..block.row_count() {
            let source = block.index(at) as u32;
            assert_eq!(block.row(at).words(), ring_row(40, source));
            self.rows += 1;
        }
        ControlFlow::Continue(())
    }

    fn is_cancelled(&self) -> bool {
        (self.meddle)()
    }
}

#[test]
fn a_device_destroyed_in_mid_query_gives_an_error_and_no_wrong_row() {
    on_gpu(|gpu| {
        let arrays = ring(40).arrays::<u8>();
        for moment in [0, 2, 5, 7, 9] {
            let (device, queue) = app_device(gpu, wgpu::Limits::defaults());
            let gpu = Gpu::from_wgpu_31(&device, &queue).unwrap();
            let options = Options::default().binding_bytes(512);
            let mut dispatcher =
                WgpuDispatcher::with_options(&gpu, arrays.graph(), options).unwrap();
            let (asked, driver) = (AtomicUsize::new(0), std::thread::current().id());
            let meddle = || {
                if std::thread::current().id() == driver && asked.fetch_add(1, Relaxed) == moment {
                    device.destroy();
                }
                false
            };
            let (sources, mut sink) = (ids(0..40), Meddler { rows: 0, meddle });
            for _ in 0..2 {
                let outcome = dispatcher.dispatch(&Query::new(&sources), &mut sink);
                assert_eq!(outcome, Err(Error::DeviceLost));
            }
            assert!(sink.rows < 40);
            assert_eq!(WgpuDispatcher::new(&gpu, arrays.graph()).unwrap_err(), Error::DeviceLost);
        }
    });
}

#[test]
fn a_sink_may_destroy_the_device_and_poll_it() {
    on_gpu(|gpu| {
        let (device, queue) = app_device(gpu, wgpu::Limits::defaults());
        let (gpu, arrays) = (Gpu::from_wgpu_31(&device, &queue).unwrap(), ring(40).arrays::<u8>());
        let options = Options::default().binding_bytes(512);
        let mut dispatcher = WgpuDispatcher::with_options(&gpu, arrays.graph(), options).unwrap();
        let mut sink = for_each_row::<u32>(|source, row| {
            device.destroy();
            _ = device.poll(wgpu::PollType::wait_indefinitely());
            assert_eq!(row.words(), ring_row(40, source as u32));
            ControlFlow::Continue(())
        });
        assert_eq!(
            dispatcher.dispatch(&Query::new(&ids(0..40)), &mut sink),
            Err(Error::DeviceLost)
        );
    });
}

#[test]
fn a_sinks_panic_on_another_thread_reaches_the_caller() {
    on_gpu(|gpu| {
        let sample = minplus_conformance::Sample { vertex_count: 70_000, edges: Vec::new() };
        let mut dispatcher = WgpuDispatcher::new(gpu, sample.arrays::<u8>().graph()).unwrap();
        let (sources, mut sink) = (ids(0..99), for_each_row::<u32>(|_, _| panic!("enough")));
        let ask = AssertUnwindSafe(|| dispatcher.dispatch(&Query::new(&sources), &mut sink));
        assert_eq!(catch_unwind(ask).unwrap_err().downcast_ref(), Some(&"enough"));
        assert_eq!(rows(&mut dispatcher, Query::<u32>::new(&ids([3])).targets(&ids([3]))), [[0]]);
    });
}

#[test]
fn the_kernels_of_a_destroyed_device_give_errors() {
    on_gpu(|gpu| {
        let (device, queue) = app_device(gpu, wgpu::Limits::defaults());
        let (gpu, arrays) = (Gpu::from_wgpu_31(&device, &queue).unwrap(), ring(4).arrays::<u8>());
        let mut kernels = WgpuKernels::<u32>::new(&gpu, arrays.graph()).unwrap();
        kernels.reset(&[VertexId(0)]).unwrap();
        kernels.relax().unwrap();
        device.destroy();
        assert_eq!(kernels.commit(), Err(Error::DeviceLost));
        assert_eq!(kernels.read_costs(&mut [0; 4]), Err(Error::DeviceLost));
    });
}

#[test]
fn a_time_out_is_an_error_after_which_the_device_still_answers() {
    on_gpu(|gpu| {
        // Clearing millions of costs takes any device longer than no time.
        let sample = minplus_conformance::Sample { vertex_count: 1 << 16, edges: vec![(0, 1, 9)] };
        let (arrays, sources) = (sample.arrays::<u8>(), ids([0; 64]));
        let options = Options::default().batch_bytes(128 << 20).timeout(Duration::ZERO);
        let mut hasty = WgpuDispatcher::with_options(gpu, arrays.graph(), options).unwrap();
        let mut sink = for_each_row::<u32>(|_, row| {
            assert_eq!(row.words()[..3], [0, 9, u32::MAX]);
            ControlFlow::Continue(())
        });
        let mut outcomes = (0..20).map(|_| hasty.dispatch(&Query::new(&sources), &mut sink));
        assert_eq!(outcomes.find_map(Result::err), Some(Error::Timeout(Duration::ZERO)));

        let mut patient = WgpuDispatcher::new(gpu, arrays.graph()).unwrap();
        assert_eq!(rows(&mut patient, Query::<u32>::new(&ids([0])).targets(&ids([1]))), [[9]]);
    });
}

#[test]
fn a_long_search_is_cancelled_between_submits() {
    on_gpu(|gpu| {
        let arrays = ring(100_000).arrays::<u8>();
        let mut dispatcher = WgpuDispatcher::new(gpu, arrays.graph()).unwrap();
        let (asked, source) = (AtomicUsize::new(0), ids([0]));
        let mut sink = Meddler { rows: 0, meddle: || asked.fetch_add(1, Relaxed) >= 3 };
        assert_eq!(dispatcher.dispatch(&Query::new(&source), &mut sink), Ok(Outcome::Cancelled));
        assert!(dispatcher.work().submits < 10);
        let near =
            rows(&mut dispatcher, Query::<u32>::new(&source).targets(&ids([2, 3])).cutoff(2u32));
        assert_eq!(near, [[2, u32::MAX]]);
    });
}

#[test]
fn two_threads_share_a_device_with_no_event_loop() {
    on_gpu(|gpu| {
        let arrays = ring(10).arrays::<u8>();
        let ask = || {
            let mut dispatcher = WgpuDispatcher::new(gpu, arrays.graph()).unwrap();
            for source in (0..10).cycle().take(100) {
                assert_eq!(
                    rows(&mut dispatcher, Query::<u32>::new(&ids([source]))),
                    [ring_row(10, source)]
                );
            }
        };
        std::thread::scope(|scope| {
            scope.spawn(ask);
            ask();
        });
    });
}

#[test]
fn a_lent_device_keeps_its_handlers_and_outlives_the_loan() {
    on_gpu(|gpu| {
        let (device, queue) = app_device(gpu, wgpu::Limits::defaults());
        let errors = Arc::new(AtomicUsize::new(0));
        let counter = errors.clone();
        device.on_uncaptured_error(Arc::new(move |_| _ = counter.fetch_add(1, Relaxed)));
        {
            let (gpu, arrays) =
                (Gpu::from_wgpu_31(&device, &queue).unwrap(), ring(5).arrays::<u8>());
            let mut dispatcher = WgpuDispatcher::new(&gpu, arrays.graph()).unwrap();
            assert_eq!(rows(&mut dispatcher, Query::<u32>::new(&ids([3]))), [ring_row(5, 3)]);
        }
        assert_eq!(errors.load(Relaxed), 0);
        let usage = wgpu::BufferUsages::empty();
        _ = device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: 4,
            usage,
            mapped_at_creation: false,
        });
        assert_eq!(errors.load(Relaxed), 1);
    });
}

/// Otherwise a missing layer would pass for a silent one.
#[test]
#[cfg(target_os = "linux")]
fn the_validation_layer_is_loaded_if_it_is_asked_for() {
    on_gpu(|_| {
        let is_asked_for = std::env::var("WGPU_VALIDATION").is_ok_and(|value| value != "0");
        let libraries = std::fs::read_to_string("/proc/self/maps").unwrap();
        assert!(!is_asked_for || libraries.contains("VkLayer_khronos_validation"));
    });
}
