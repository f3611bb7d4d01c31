//! What the `async` interface promises beyond right rows.

use std::ops::ControlFlow;
use std::pin::pin;
use std::task::{Context, Waker};

use minplus_hal::{Outcome, Query, for_each_row};
use minplus_wgpu::{Options, WgpuDispatcher};

use crate::support::{ids, on_gpu, ring, ring_row, rows, sweeping};

#[test]
fn a_query_that_is_dropped_at_any_wait_leaves_the_next_one_working() {
    on_gpu(|gpu| {
        let (arrays, sources) = (ring(12).arrays::<u8>(), ids(0..12));
        for options in [Options::default(), sweeping()] {
            let options = options.batch_bytes(4 * 12 * 4);
            let mut dispatcher =
                WgpuDispatcher::with_options(gpu, arrays.graph(), options).unwrap();
            let mut is_pending_after = |polls| {
                let mut sink = for_each_row::<u32>(|source, row| {
                    assert_eq!(row.words(), ring_row(12, source as u32));
                    ControlFlow::Continue(())
                });
                let query = Query::new(&sources);
                let mut future = Box::pin(dispatcher.dispatch_async(&query, &mut sink));
                let is_pending = pollster::block_on(polled(future.as_mut(), polls)).is_none();
                drop(future);
                assert_eq!(rows(&mut dispatcher, Query::<u32>::new(&ids([5]))), [ring_row(12, 5)]);
                is_pending
            };
            assert!((1..).take_while(|&polls| is_pending_after(polls)).count() > 0);
        }
    });
}

/// What `future` gives within so many polls.
async fn polled<F: Future>(future: F, mut polls: usize) -> Option<F::Output> {
    let mut future = pin!(future);
    std::future::poll_fn(|context| {
        polls -= 1;
        match future.as_mut().poll(context) {
            std::task::Poll::Pending if polls == 0 => None.into(),
            poll => poll.map(Some),
        }
    })
    .await
}

#[test]
fn a_long_search_hands_its_thread_back_and_can_move_to_another() {
    on_gpu(|gpu| {
        let (arrays, source) = (ring(500).arrays::<u8>(), ids([0]));
        let mut dispatcher = WgpuDispatcher::new(gpu, arrays.graph()).unwrap();
        let mut sink = for_each_row::<u32>(|_, row| {
            assert_eq!(row.words(), ring_row(500, 0));
            ControlFlow::Continue(())
        });
        let query = Query::new(&source);
        let mut future = pin!(dispatcher.dispatch_async(&query, &mut sink));
        assert!(future.as_mut().poll(&mut Context::from_waker(Waker::noop())).is_pending());
        let outcome = std::thread::scope(|scope| scope.spawn(|| pollster::block_on(future)).join());
        assert_eq!(outcome.unwrap(), Ok(Outcome::Complete));
    });
}
