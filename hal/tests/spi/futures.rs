//! The async driver: the simulated bus on embedded-hal-async, and what only futures can do.

use std::cell::Cell;
use std::ops::ControlFlow;
use std::pin::pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::task::{Context, Poll, Wake, Waker};

use embedded_hal::spi::{ErrorKind, Operation};
use fastrand::Rng;
use minplus_core::{Cost, EdgeId, Graph, VertexId, Weight};
use minplus_hal::spi::{Error, SpiDispatcher};
use minplus_hal::{Dispatcher, Outcome, Query, Sink, for_each_row};

use crate::bus::{Bus, Peer};
use crate::model::Model;
use crate::rig::{DeviceRam, HostRam, random_map, rows};

/// Pending once, as a peripheral is until its interrupt.
async fn interrupt() {
    let mut has_come = false;
    let wait = |context: &mut Context<'_>| {
        context.waker().wake_by_ref();
        if std::mem::replace(&mut has_come, true) { Poll::Ready(()) } else { Poll::Pending }
    };
    std::future::poll_fn(wait).await;
}

/// A future can be dropped before a transaction, and after it but before its end is known.
impl<P: Peer> embedded_hal_async::spi::SpiDevice for &Bus<P> {
    async fn transaction(&mut self, operations: &mut [Operation<'_, u8>]) -> Result<(), ErrorKind> {
        interrupt().await;
        let result = embedded_hal::spi::SpiDevice::transaction(self, operations);
        interrupt().await;
        result
    }
}

impl<P: Peer> embedded_hal_async::delay::DelayNs for &Bus<P> {
    async fn delay_ns(&mut self, ns: u32) {
        embedded_hal::delay::DelayNs::delay_ns(self, ns);
        interrupt().await;
    }
}

/// Polls `future` for as long as `between` says to go on. It must ask to be woken each time.
pub fn poll_while<T>(
    future: impl Future<Output = T>,
    mut between: impl FnMut() -> bool,
) -> Option<T> {
    struct Woken(AtomicBool);
    impl Wake for Woken {
        fn wake(self: Arc<Self>) {
            self.0.store(true, Relaxed);
        }
    }
    let woken = Arc::new(Woken(false.into()));
    let (mut future, waker) = (pin!(future), Waker::from(woken.clone()));
    loop {
        match future.as_mut().poll(&mut Context::from_waker(&waker)) {
            Poll::Ready(value) => return Some(value),
            Poll::Pending if between() => assert!(woken.0.swap(false, Relaxed)),
            Poll::Pending => return None,
        }
    }
}

pub fn block_on<T>(future: impl Future<Output = T>) -> T {
    poll_while(future, || true).unwrap()
}

pub type Host<'a, P, W, C> = SpiDispatcher<'a, &'a Bus<P>, &'a Bus<P>, W, C>;

/// A host as a dispatcher, on its async driver or on its blocking one.
pub struct Driven<'h, 'a, P, W, C> {
    pub host: &'h mut Host<'a, P, W, C>,
    pub is_async: bool,
}

impl<P: Peer, W: Weight, C: Cost> Dispatcher<C> for Driven<'_, '_, P, W, C> {
    type Error = Error<ErrorKind>;

    fn vertex_count(&self) -> usize {
        self.host.vertex_count()
    }

    fn dispatch(
        &mut self,
        query: &Query<'_, C>,
        sink: &mut dyn Sink<C>,
    ) -> Result<Outcome, Self::Error> {
        match self.is_async {
            true => block_on(self.host.dispatch_async(query, sink)),
            false => self.host.dispatch(query, sink),
        }
    }
}

#[test]
fn a_call_that_is_dropped_at_any_point_leaves_the_next_one_working() {
    let map = random_map(&mut Rng::with_seed(3), 12, 30);
    let query = Query::<u16>::new(&[VertexId(0), VertexId(5)]);
    for (is_checked, is_loaded) in [(false, false), (false, true), (true, true)] {
        let is_dropped_after = |polls: usize| {
            let (mut ram, mut host_ram) = (DeviceRam::<u16, u16>::new(12, 30), HostRam::new(12, 0));
            let (mut model, mut memory) = Model::new(map.graph());
            let bus = Bus::new(ram.chip());
            bus.peer.borrow_mut().is_deaf_when_busy = true;
            let host = &mut memory.lend(host_ram.host(&bus, map.graph(), is_checked));
            if is_loaded {
                block_on(host.connect_async()).unwrap();
            }
            (0..30).step_by(4).for_each(|edge| model.set_closed(host, EdgeId(edge), true));
            let work = async {
                host.dispatch_async(&query, &mut for_each_row(|_, _| ControlFlow::Continue(())))
                    .await?;
                host.path_async(VertexId(1), VertexId(1), &mut [], &mut [false; 12]).await.map(drop)
            };
            let mut left = 0..polls;
            let ended = poll_while(work, || left.next().is_some());

            // The device may or may not have heard that this one was closed.
            model.set_closed(host, EdgeId(0), false);
            let found = rows(&mut Driven { host, is_async: true }, &query);
            assert_eq!(found, Ok(model.rows(&query)), "after {polls} polls");
            ended.inspect(|ended| assert_eq!(*ended, Ok(()))).is_none()
        };
        assert!((0..).take_while(|&polls| is_dropped_after(polls)).count() > 50);
    }
}

#[test]
fn another_task_runs_during_the_search_and_during_the_check() {
    const VERTICES: usize = 20_000;
    let offsets = Vec::from_iter((0..=VERTICES as u32).map(|at| at.min(VERTICES as u32 - 1)));
    let (heads, weights) = (Vec::from_iter(1..VERTICES as u32), vec![1u8; VERTICES - 1]);
    let line = Graph::new(&offsets, &heads, &weights).unwrap();
    let (mut ram, mut host_ram) =
        (DeviceRam::<u8, u16>::new(VERTICES, VERTICES), HostRam::<u16>::new(VERTICES, 0));
    let bus = Bus::new(ram.chip());
    bus.peer.borrow_mut().search_ns = 100_000_000;
    let mut host = host_ram.host(&bus, line, true);
    host.connect().unwrap();

    let (while_searching, since_the_bus) = (Cell::new(0), Cell::new(0));
    let other_task = || {
        while_searching.update(|turns| turns + u32::from(bus.peer.borrow().device.has_work()));
        since_the_bus.update(|turns| if bus.usage.take().transactions > 0 { 0 } else { turns + 1 });
        true
    };
    let (mut stack, mut marks) = (vec![0; VERTICES], vec![false; VERTICES]);
    let path = host.path_async(VertexId(0), VertexId(VERTICES as u32 - 1), &mut stack, &mut marks);
    assert_eq!(poll_while(path, other_task).unwrap().unwrap().cost(), VERTICES as u16 - 1);
    // A turn each millisecond of the search, and each thousand steps of two walks.
    assert!(while_searching.get() > 100 && since_the_bus.get() > 80, "{since_the_bus:?}");
}
