//! How little a sweep of a hierarchy asks of the device.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

use minplus_conformance::{Oracle, Sample};
use minplus_core::{AnyGraph, Row, Summary};
use minplus_hal::{Block, Dispatcher, Query, SharedSink};
use minplus_hierarchy::{Index, Team, Tree};
use minplus_host::simd::Instructions;
use minplus_wgpu::{Engine, Options, Site, Subject, WgpuDispatcher, Work};

use crate::support::{ids, on_gpu, rows, sweeping, town};

const SIDE: u32 = 40;
const VERTICES: u64 = (SIDE * SIDE) as u64;

fn right_summary(sample: &Sample, source: u32) -> Summary {
    let costs = Oracle::new(sample).costs(&[source]).into_iter();
    Row::new(&Vec::from_iter(costs.map(|cost| Oracle::word(cost, u64::MAX, None))), None).summary()
}

/// What `ask` adds to the dispatcher's work.
fn work_of(dispatcher: &mut WgpuDispatcher, ask: impl FnOnce(&mut WgpuDispatcher)) -> Work {
    let before = dispatcher.work();
    ask(dispatcher);
    let mut work = dispatcher.work();
    work.dispatches -= before.dispatches;
    work.bytes_read -= before.bytes_read;
    work.edges_relaxed -= before.edges_relaxed;
    work
}

/// The summaries of a query's rows, in the order in which they come.
#[derive(Default)]
struct Summaries(Mutex<Vec<Summary>>);

impl SharedSink<u64> for Summaries {
    fn accept(&self, block: &mut dyn Block<u64>) -> ControlFlow<()> {
        self.0.lock().unwrap().extend((0..block.row_count()).map(|at| block.summary(at)));
        ControlFlow::Continue(())
    }

    fn needs_rows(&self) -> bool {
        false
    }
}

#[test]
fn a_batch_takes_few_dispatches_and_only_what_leads_to_its_targets() {
    on_gpu(|gpu| {
        let (arrays, sources) = (town(SIDE, 56).arrays::<u8>(), ids(0..64));
        let options = sweeping().count_edges(true);
        let mut dispatcher = WgpuDispatcher::with_options(gpu, arrays.graph(), options).unwrap();
        let query = Query::<u32>::new(&sources);
        let all = work_of(&mut dispatcher, |it| drop(rows(it, query)));
        let one = work_of(&mut dispatcher, |it| drop(rows(it, query.targets(&ids([700])))));
        assert!(all.dispatches < 30, "{all:?}");
        assert!(one.edges_relaxed < all.edges_relaxed / 3, "{one:?}, {all:?}");
        assert!(one.bytes_read < 64 * 4 + 64, "{one:?}");
    });
}

#[test]
fn no_row_comes_back_for_a_summary() {
    on_gpu(|gpu| {
        // Totals of 32-bit costs that pass 32 bits, and of 64-bit ones that pass 64.
        for (options, shift) in [(Options::default(), 40), (sweeping(), 40), (sweeping(), 8)] {
            let (sample, sink) = (town(SIDE, shift), Summaries::default());
            let arrays = sample.arrays::<u64>();
            let mut dispatcher =
                WgpuDispatcher::with_options(gpu, arrays.graph(), options).unwrap();
            dispatcher.dispatch_shared(&Query::new(&ids(100..116)), &sink).unwrap();
            let right = |source| right_summary(&sample, source);
            let found = sink.0.into_inner().unwrap();
            assert_eq!(found, Vec::from_iter((100..116).map(right)));
            assert!(found[0].total >> (72 - shift) > 0);
            assert!(dispatcher.work().bytes_read < VERTICES * 4, "{:?}", dispatcher.work());
        }
    });
}

/// Checks a summary from a new engine, and tells how many bytes it uploaded for the graph.
fn sweep_from(source: u32, sample: &Sample, index: &Index, site: Arc<Site>) -> u64 {
    let (arrays, sink) = (sample.arrays::<u32>(), Summaries::default());
    let graph = AnyGraph::from(arrays.graph());
    let team = Team { threads: 1, instructions: Instructions::best(), is_cancelled: &|| false };
    index.prepare(graph.into(), team).unwrap();
    let mut engine = Engine::new(site, graph).unwrap();
    engine.load(Subject { graph, hierarchy: index.as_customized() }, false, || false).unwrap();
    let uploaded = engine.report().work.bytes_written;
    engine.answer(&Query::new(&ids([source])), &sink, true).unwrap();
    assert_eq!(engine.report().method, "hierarchy");
    assert_eq!(sink.0.into_inner().unwrap(), [right_summary(sample, source)]);
    uploaded
}

#[test]
fn new_weights_upload_weights_alone() {
    on_gpu(|gpu| {
        let (site, first) = (Site::new(gpu, Options::default()).unwrap(), Index::default());
        let (mut sample, second) = (town(SIDE, 56), first.reweighted(None));
        let whole = sweep_from(100, &sample, &first, site.clone());
        sample.edges.iter_mut().for_each(|(.., weight)| *weight = 255 - *weight);
        let again = sweep_from(100, &sample, &second, site);
        assert_eq!(again, 4 * second.as_customized().unwrap().weights.len() as u64);
        assert!(whole > 2 * again);
    });
}

/// A clique's tree is a path, and a climb from its foot takes all 80,000 arcs.
#[test]
fn no_climb_is_long_enough_for_a_driver_to_end_it() {
    on_gpu(|gpu| {
        let ends = (0..400).flat_map(|tail| (tail..400).map(move |head: u32| (tail, head)));
        let edges = ends.map(|(tail, head)| (tail, head, (head - tail).pow(2).into())).collect();
        let index = Index::default();
        index.adopt(Some(Tree { ranks: (0..400).collect(), depths: (0..400).rev().collect() }));
        let site = Site::new(gpu, Options::default()).unwrap();
        sweep_from(0, &Sample { vertex_count: 400, edges }, &index, site);
    });
}
