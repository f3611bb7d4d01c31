//! Each large allocation on the host fails in turn.

use std::ops::ControlFlow;

use minplus_core::{Graph, VertexId};
use minplus_hal::{Dispatcher, Query, RoundLoop, for_each_row};
use minplus_test_allocator::Heap;
use minplus_wgpu::{Error, Gpu, Options, WgpuDispatcher, WgpuKernels};

const LEAVES: u32 = 110_000;

/// A star, whose hub needs thousands of helpers.
fn with_star(test: impl FnOnce(&Heap, &Gpu, Graph<'_, u8>)) {
    let heap = Heap::take();
    let gpu = Gpu::open().expect("these tests need an adapter; scripts/test provides one");
    let offsets = Vec::from_iter((0..LEAVES + 2).map(|vertex| vertex.min(1) * LEAVES));
    let (heads, weights) = (Vec::from_iter(1..=LEAVES), vec![7; LEAVES as usize]);
    test(&heap, &gpu, Graph::new(&offsets, &heads, &weights).unwrap());
}

/// Requires an error from each failure, and that `call` then works.
fn fail_each(heap: &Heap, mut call: impl FnMut() -> Result<(), Error>) {
    // Shaders are compiled the first time, by wgpu, which does not survive a failure.
    call().unwrap();
    for nth in 0.. {
        match heap.failing(nth, &mut call) {
            (Err(Error::OutOfMemory(_)), true) => call().unwrap(),
            (Ok(()), false) => return assert!(nth > 0),
            other => panic!("allocation {nth}: {other:?}"),
        }
    }
}

/// Every query is from the hub, so each row has `leaves` costs of 7 and no others but 0.
fn ask(
    dispatcher: &mut impl Dispatcher<u64, Error = Error>,
    query: Query<'_, u64>,
    leaves: u32,
) -> Result<(), Error> {
    let mut total = 0;
    let mut sink = for_each_row(|_, row| {
        total += row.summary().total;
        ControlFlow::Continue(())
    });
    dispatcher.dispatch(&query, &mut sink)?;
    drop(sink);
    assert_eq!(total, 7 * u128::from(leaves) * query.row_count() as u128);
    Ok(())
}

#[test]
fn the_dispatcher_reports_each_and_goes_on() {
    report_each_and_go_on(Options::default());
}

#[test]
fn so_does_a_sweep() {
    report_each_and_go_on(Options::default().prepare(true).threads(1));
}

fn report_each_and_go_on(options: Options) {
    with_star(|heap, gpu, graph| {
        let make = || WgpuDispatcher::with_options(gpu, graph, options.batch_bytes(0));
        let mut dispatcher = make().unwrap();
        // The upload of a hierarchy is tried again, so one failure need not show.
        let failures = (0..).map(|nth| heap.failing(nth, make)).take_while(|&(_, failed)| failed);
        let errors = Vec::from_iter(failures.filter_map(|(made, _)| made.err()));
        assert!(!errors.is_empty() && errors.iter().all(|it| matches!(it, Error::OutOfMemory(_))));
        let (hubs, leaves) = (vec![VertexId(0); 20_000], vec![VertexId(1); 120_000]);
        for (query, leaves) in [
            (Query::new(&hubs[..2]), LEAVES),
            (Query::nearest_of(&hubs).targets(&leaves[..20_000]), 20_000),
            (Query::new(&hubs[..1]).targets(&leaves), 120_000),
        ] {
            fail_each(heap, || ask(&mut dispatcher, query, leaves));
        }
    });
}

#[test]
fn so_do_the_papers_kernels() {
    with_star(|heap, gpu, graph| {
        fail_each(heap, || WgpuKernels::<u64>::new(gpu, graph).map(drop));
        let (kernels, mut row) =
            (WgpuKernels::new(gpu, graph).unwrap(), vec![0; LEAVES as usize + 1]);
        let mut rounds = RoundLoop::new(kernels, &mut row).unwrap();
        fail_each(heap, || ask(&mut rounds, Query::new(&[VertexId(0)]), LEAVES));
        fail_each(heap, || rounds.kernels().read_mask().map(drop));
    });
}
