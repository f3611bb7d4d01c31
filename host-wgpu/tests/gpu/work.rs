//! How much the dispatcher asks of the device, and how it hands rows over.

use std::collections::HashSet;
use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::sync::Mutex;
use std::thread::ThreadId;

use minplus_conformance::{Random, Sample};
use minplus_hal::{Block, Dispatcher, Outcome, Query, SharedSink};
use minplus_wgpu::{Options, WgpuDispatcher};

use crate::support::{ids, on_gpu, ring, rows};

#[test]
fn work_follows_the_active_vertices_and_only_targets_come_back() {
    on_gpu(|gpu| {
        let (arrays, options) = (ring(300).arrays::<u8>(), Options::default().count_edges(true));
        let mut dispatcher = WgpuDispatcher::with_options(gpu, arrays.graph(), options).unwrap();
        let found = rows(&mut dispatcher, Query::<u32>::new(&ids(0..100)).targets(&ids([100])));
        assert_eq!(found, Vec::from_iter((0..100).map(|source| [100 - source])));
        let work = dispatcher.work();
        assert_eq!(work.edges_relaxed, 100 * 300);
        assert!(work.submits < 15 && work.bytes_read < 100 * 4 + 15 * 64, "{work:?}");
    });
}

#[test]
fn near_work_comes_first_so_few_edges_are_relaxed_twice() {
    on_gpu(|gpu| {
        let (mut random, vertex_count) = (Random::new(1), 5000);
        let edges = (0..5 * vertex_count as u32)
            .map(|edge| (edge / 5, random.below(vertex_count) as u32, 1 + random.below(99) as u64));
        let arrays = Sample { vertex_count, edges: edges.collect() }.arrays::<u8>();
        let options = Options::default().count_edges(true);
        let mut dispatcher = WgpuDispatcher::with_options(gpu, arrays.graph(), options).unwrap();
        rows(&mut dispatcher, Query::<u32>::new(&ids(0..32)).targets(&[]));
        let passes = dispatcher.work().edges_relaxed as f64 / (32.0 * 25_000.0);
        assert!(passes < 1.5, "{passes}");
    });
}

struct Recorder {
    window: usize,
    rows: Mutex<Vec<(usize, ThreadId)>>,
}

impl SharedSink<u32> for Recorder {
    fn accept(&self, block: &mut dyn Block<u32>) -> ControlFlow<()> {
        for at in 0..block.row_count() {
            let index = block.index(at);
            assert_eq!(block.row(at).words()[index], 0);
            self.rows.lock().unwrap().push((index, std::thread::current().id()));
        }
        ControlFlow::Continue(())
    }

    fn window(&self) -> Option<NonZeroUsize> {
        NonZeroUsize::new(self.window)
    }
}

#[test]
fn long_rows_are_handed_over_on_several_threads_within_the_window() {
    on_gpu(|gpu| {
        let arrays = Sample { vertex_count: 70_000, edges: Vec::new() }.arrays::<u8>();
        let options = Options::default().batch_bytes(128 << 20).threads(3);
        let mut dispatcher = WgpuDispatcher::with_options(gpu, arrays.graph(), options).unwrap();
        for (window, least_threads) in [(0, 3), (1, 1), (5, 3)] {
            let sink = Recorder { window, rows: Mutex::default() };
            let outcome = dispatcher.dispatch_shared(&Query::new(&ids(0..14)), &sink);
            assert_eq!(outcome, Ok(Outcome::Complete));
            let (mut order, threads): (Vec<_>, HashSet<_>) =
                sink.rows.into_inner().unwrap().into_iter().unzip();
            assert!(threads.len() >= least_threads);
            for (position, &index) in order.iter().enumerate().filter(|_| window > 0) {
                let mut awaited = 0..(index + 1).saturating_sub(window);
                assert!(awaited.all(|row| order[..position].contains(&row)), "{order:?}");
            }
            order.sort_unstable();
            assert_eq!(order, Vec::from_iter(0..14));
        }
    });
}
