//! The host: what it negotiates, how long it waits, and what it tells its caller.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering};

use embedded_hal::spi::ErrorKind;
use fastrand::Rng;
use minplus_core::{Buffer, Error as CoreError, Flaw, Graph, VertexId, const_graph};
use minplus_hal::spi::{Error, Limit};
use minplus_hal::{Block, Dispatcher, Fault, FaultKind, Outcome, Query, Sink};

use crate::bus::{Bus, Chip, Peer, Tap};
use crate::frame::{BEGIN, Frame, HELLO, READ, words};
use crate::rig::{DeviceRam, HostRam, expected, random_map, rows};

const LINE: Graph<'static, u32> = const_graph!(&[0, 1, 2, 2], &[1, 2], &[4, 300]);
const FROM_0: Query<'static, u16> = Query::new(&[VertexId(0)]);

type Answer = Result<Vec<Vec<u16>>, Error<ErrorKind>>;

fn ask<P: Peer>(bus: &Bus<P>, is_checked: bool, query: &Query<'_, u16>) -> Answer {
    rows(&mut HostRam::new(3, 0).host(bus, LINE, is_checked), query)
}

/// Asks a device whose replies to `command` are rewritten, checksum and all.
fn ask_liar(is_checked: bool, query: &Query<'_, u16>, command: u8, lie: fn(&mut Frame)) -> Answer {
    let mut ram = DeviceRam::<u16, u16>::new(3, 2);
    let bus = Bus::new(Tap(ram.chip(), |chip: &mut Chip<'_, _, _>, mosi: &[u8]| {
        let Some(mut reply) = Frame::decode(&chip.transact(mosi)?) else { return Ok(Vec::new()) };
        if reply.command == command {
            lie(&mut reply);
        }
        Ok(reply.encode())
    }));
    ask(&bus, is_checked, query)
}

#[test]
fn a_device_that_is_too_small_is_refused_before_the_upload() {
    let refusal = |error: Error<ErrorKind>| {
        assert_eq!(error.kind(), FaultKind::Capacity);
        let Error::Capacity(shortfall) = error else { panic!("{error}") };
        (shortfall.limit, shortfall.needed, shortfall.capacity)
    };
    let of_size = |vertices, edges| {
        let mut ram = DeviceRam::<u16, u16>::new(vertices, edges);
        let bus = Bus::new(ram.chip());
        let error = ask(&bus, false, &FROM_0).unwrap_err();
        assert_eq!(bus.usage.take().transactions, 2);
        error
    };
    assert_eq!(refusal(of_size(2, 2)), (Limit::Vertices, 3, 2));
    assert_eq!(of_size(3, 1).to_string(), "the device has room for 1 edges and needs 2");

    let mut ram = DeviceRam::<u8, u16>::new(3, 2);
    let bus = Bus::new(ram.chip());
    assert_eq!(refusal(ask(&bus, false, &FROM_0).unwrap_err()), (Limit::WeightBytes, 2, 1));
    let wide = HostRam::<u32>::new(3, 0).host(&bus, LINE, false).connect();
    assert_eq!(refusal(wide.unwrap_err()), (Limit::CostBytes, 4, 2));
}

#[test]
fn the_two_ends_need_not_have_the_same_widths() {
    let graph = Graph::new(&[0, 1, 2, 3, 3, 3], &[1, 2, 3], &[65_533, 1 << 40, 0u64]).unwrap();
    let mut ram = DeviceRam::<u16, u64>::new(5, 3);
    let (bus, mut host_ram) = (Bus::new(ram.chip()), HostRam::new(5, 0));
    let mut host = host_ram.host(&bus, graph, false);
    let row = vec![0, 65_533, 65_534, 65_534, 65_535];
    assert_eq!(rows(&mut host, &FROM_0), Ok(vec![row.clone()]));
    assert_eq!(rows(&mut host, &FROM_0.cutoff(65_534)), Ok(vec![row]));
    let capacity = host.connect().unwrap();
    assert_eq!((capacity.weight_bytes, capacity.cost_bytes, capacity.frame_bytes), (2, 8, 64));
}

#[test]
fn a_few_targets_need_no_room_for_a_row_and_little_of_the_bus() {
    let map = random_map(&mut Rng::with_seed(1), 200, 600);
    let mut ram = DeviceRam::<u16, u16>::new(200, 600);
    let (bus, mut host_ram) = (Bus::new(ram.chip()), HostRam::new(0, 2));
    let mut host = host_ram.host(&bus, map.graph(), false);
    host.connect().unwrap();
    bus.usage.take();

    let query = FROM_0.targets(&[VertexId(199), VertexId(5)]);
    assert_eq!(rows(&mut host, &query), Ok(expected(map.graph(), &query)));
    assert!(bus.usage.take().bytes < 200);
    let full = CoreError::TooSmall { buffer: Buffer::Results, needed: 200, capacity: 2 };
    assert_eq!(rows(&mut host, &FROM_0), Err(full.into()));
}

#[test]
fn a_reset_is_noticed_and_the_graph_sent_again() {
    let mut ram = DeviceRam::<u16, u16>::new(3, 2);
    let mut uploads = 0;
    let bus = Bus::new(Tap(ram.chip(), |chip: &mut Chip<'_, _, _>, mosi: &[u8]| {
        uploads += u32::from(mosi[2] == BEGIN);
        chip.transact(mosi)
    }));
    let mut host_ram = HostRam::new(3, 0);
    let mut host = host_ram.host(&bus, LINE, false);
    for is_reset in [false, false, true, false] {
        if is_reset {
            bus.peer.borrow_mut().0.device.reset();
        }
        assert_eq!(rows(&mut host, &FROM_0), Ok(vec![vec![0, 4, 304]]));
    }
    let statistics = host.statistics();
    assert_eq!((statistics.resets, statistics.misses, statistics.bad_replies), (1, 0, 0));
    assert_eq!(uploads, 2);
}

#[test]
fn a_host_that_restarts_never_gets_the_rows_of_its_old_graph() {
    let mut ram = DeviceRam::<u16, u16>::new(3, 2);
    let bus = Bus::new(ram.chip());
    assert_eq!(ask(&bus, false, &FROM_0), Ok(vec![vec![0, 4, 304]]));
    let other = Graph::new(LINE.starts().split_at(2).0, &[0], &[1u8]).unwrap();
    assert_eq!(rows(&mut HostRam::new(3, 0).host(&bus, other, false), &FROM_0), Ok(vec![vec![0]]));
}

#[test]
fn no_device_and_a_slow_one_each_take_their_own_timeout() {
    let mut ram = DeviceRam::<u16, u16>::new(3, 2);
    for line in [|_: &[u8]| vec![0; 64], |_: &[u8]| vec![0xFF; 64], <[u8]>::to_vec] {
        let bus = Bus::new(Tap(ram.chip(), |_: &mut Chip<'_, _, _>, mosi: &[u8]| Ok(line(mosi))));
        assert_eq!(ask(&bus, false, &FROM_0), Err(Error::NoReply));
        assert!((100..=101).contains(&(bus.usage.take().waited_ns / 1_000_000)));
    }
    for is_deaf in [false, true] {
        let bus = Bus::new(ram.chip());
        bus.peer.borrow_mut().is_deaf_when_busy = is_deaf;
        bus.peer.borrow_mut().search_ns = 9_000_000_000;
        assert_eq!(ask(&bus, false, &FROM_0), Ok(vec![vec![0, 4, 304]]));
        bus.usage.take();
        bus.peer.borrow_mut().search_ns = u64::MAX;
        let error = if is_deaf { Error::NoReply } else { Error::Timeout };
        assert_eq!(ask(&bus, false, &FROM_0), Err(error));
        assert!((10_000..=10_002).contains(&(bus.usage.take().waited_ns / 1_000_000)));
    }
}

#[test]
fn a_query_can_be_cancelled_at_any_point_and_the_next_works() {
    struct CancelAfter(AtomicUsize);
    impl Sink<u16> for CancelAfter {
        fn accept(&mut self, _: &mut dyn Block<u16>) -> ControlFlow<()> {
            panic!("the row came before the cancellation")
        }
        fn is_cancelled(&self) -> bool {
            self.0.fetch_sub(1, Ordering::Relaxed) == 0
        }
    }
    for polls in 0..30 {
        let mut ram = DeviceRam::<u16, u16>::new(3, 2);
        let (mut chip, mut host_ram) = (ram.chip(), HostRam::new(3, 0));
        // Deaf for longer than a plain request may take.
        (chip.is_deaf_when_busy, chip.search_ns) = (true, 500_000_000);
        let bus = Bus::new(chip);
        let mut host = host_ram.host(&bus, LINE, false);
        let outcome = host.dispatch(&FROM_0, &mut CancelAfter(polls.into()));
        assert_eq!(outcome, Ok(Outcome::Cancelled));
        assert_eq!(rows(&mut host, &Query::new(&[VertexId(1)])), Ok(vec![vec![65_535, 0, 300]]));
    }
}

#[test]
fn only_a_host_that_checks_catches_a_false_cost() {
    let cheaper: fn(&mut Frame) = |reply| reply.payload[2] = 3;
    assert_eq!(ask_liar(false, &FROM_0, READ, cheaper), Ok(vec![vec![0, 3, 304]]));
    let flaw = CoreError::WrongRow(Flaw::Unfounded(VertexId(1)));
    assert_eq!(ask_liar(true, &FROM_0, READ, cheaper), Err(flaw.into()));

    let past_the_cutoff: fn(&mut Frame) = |reply| reply.payload[5] = 0;
    let row = vec![0, 4, 65_535];
    assert_eq!(ask_liar(true, &FROM_0.cutoff(9), READ, past_the_cutoff), Ok(vec![row]));
}

#[test]
fn a_reply_that_breaks_the_protocol_is_named() {
    let greeting = |lie| ask_liar(false, &FROM_0, HELLO, lie).unwrap_err();
    assert_eq!(greeting(|reply| reply.version = 2), Error::Version(2));
    assert_eq!(greeting(|reply| reply.payload = words(&[3, 2, 0, 64, 2, 2])), Error::BadReply);
    assert_eq!(greeting(|reply| reply.payload = words(&[3, 2, 1, 63, 2, 2])), Error::BadReply);
    assert_eq!(greeting(|reply| reply.payload = words(&[3, 2, 1, 64, 0, 2])), Error::BadReply);
    assert_eq!(greeting(|reply| reply.payload = words(&[3, 2, 1, 64, 2, 9])), Error::BadReply);
    assert_eq!(greeting(|reply| reply.payload.clear()), Error::BadReply);
    assert_eq!(greeting(|reply| reply.status = 99), Error::Refused(99));
    assert_eq!(greeting(|reply| reply.sequence += 1), Error::NoReply);
}
