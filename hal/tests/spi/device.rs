//! The device, sent frames by hand.

use minplus_core::{Error, Graph, KernelSearch, QueueSearch, QueueSlot};
use minplus_hal::spi::{Device, Limit};
use minplus_hal::{CpuLoop, RoundLoop};

use crate::frame::*;
use crate::rig::DeviceRam;

type Request = (u8, Vec<u8>);

/// 0 → 1 weighs 4, and the source is 0.
fn script() -> Vec<Request> {
    vec![
        (HELLO, vec![]),
        (BEGIN, words(&[2, 1])),
        (WRITE, words(&[0, 0, 0, 1])),
        (WRITE, words(&[1, 0, 1])),
        (WRITE, words(&[2, 0, 4])),
        (COMMIT, vec![]),
        (WRITE, words(&[3, 0, 0])),
        (SEARCH, vec![0xFF; 8]),
    ]
}

/// Sends requests numbered from `first`, and returns the last reply.
fn play(device: &mut Device<'_, u32, u32>, first: u32, requests: &[Request]) -> Frame {
    for (at, (command, payload)) in (0..).zip(requests) {
        device.receive(&Frame::request(*command, first.wrapping_add(at), payload.clone()).encode());
    }
    Frame::decode(device.reply()).unwrap()
}

#[test]
fn each_bad_request_has_its_status() {
    let cases = [
        (0, (BEGIN, words(&[2, 1])), RESET),
        (0, (HELLO, vec![0]), MALFORMED),
        (1, (10, vec![]), MALFORMED),
        (1, (BEGIN, words(&[2])), MALFORMED),
        (1, (BEGIN, words(&[5, 1])), TOO_LARGE),
        (1, (BEGIN, words(&[2, 5])), TOO_LARGE),
        (1, (WRITE, words(&[0, 0, 0])), RESET),
        (1, (COMMIT, vec![]), RESET),
        (2, (WRITE, words(&[4, 0, 0])), MALFORMED),
        (2, (WRITE, words(&[0, 1, 0])), MALFORMED),
        (2, (WRITE, words(&[0, 0, 0, 1, 1])), MALFORMED),
        (2, (WRITE, vec![0; 9]), MALFORMED),
        (2, (WRITE, words(&[3, 0, 0])), RESET),
        (4, (COMMIT, vec![]), BAD_GRAPH),
        (5, (SEARCH, vec![0xFF; 8]), RESET),
        (6, (WRITE, words(&[1, 0, 0])), RESET),
        (6, (WRITE, words(&[3, 0, 2])), MALFORMED),
        (6, (WRITE, words(&[3, 0, 0, 0, 0, 0])), MALFORMED),
        (7, (SEARCH, vec![0xFF; 9]), MALFORMED),
        (8, (READ, words(&[0, 1])), RESET),
        (5, (CHANGE, words(&[0, 1, 4])), RESET),
        (6, (CHANGE, words(&[0, 1, 4])), DONE),
        (6, (CHANGE, words(&[0, 1])), MALFORMED),
        (6, (CHANGE, words(&[1, 1, 4])), MALFORMED),
        (6, (CHANGE, words(&[0, 1, 4, 0, 2, 4])), MALFORMED),
        (6, (CHANGE, words(&[0, 1, 4].repeat(5))), MALFORMED),
        (5, (ROUTE, words(&[0, 1])), RESET),
        (6, (ROUTE, words(&[0, 1])), BUSY),
        (6, (ROUTE, words(&[0, 2])), MALFORMED),
        (8, (HOPS, words(&[0, 0])), RESET),
    ];
    for (after, request, status) in cases {
        let mut ram = DeviceRam::new(4, 4);
        let requests = [&script()[..after], &[request]].concat();
        assert_eq!(play(&mut ram.chip().device, 0, &requests).status, status, "{requests:?}");
    }

    let mut requests = script();
    requests[3].1 = words(&[1, 0, 2]);
    assert_eq!(play(&mut DeviceRam::new(4, 4).chip().device, 0, &requests[..6]).status, BAD_GRAPH);
}

#[test]
fn another_version_is_told_this_one() {
    let mut ram = DeviceRam::<u8, u16>::new(4, 4);
    let mut device = ram.chip().device;
    device.receive(&Frame { version: 2, ..Frame::request(HELLO, 5, vec![]) }.encode());
    let reply = Frame::decode(device.reply()).unwrap();
    assert_eq!((reply.version, reply.status, reply.sequence), (1, VERSION, 5));
}

#[test]
fn repeated_and_older_requests_change_nothing_even_as_the_sequence_wraps() {
    let mut ram = DeviceRam::new(4, 4);
    let mut device = ram.chip().device;
    let busy = play(&mut device, u32::MAX - 3, &script());
    assert_eq!((busy.status, busy.sequence), (BUSY, 3));
    assert_eq!(play(&mut device, u32::MAX - 2, &script()[1..]), busy);
    assert!(device.has_work());
}

#[test]
fn one_dispatcher_serves_a_session_until_the_next_graph() {
    let mut ram = DeviceRam::new(4, 4);
    let mut device = ram.chip().device;
    assert!(device.session().is_none());
    play(&mut device, 0, &script()[..6]);

    let mut session = device.session().unwrap();
    let (mut mask, mut costs, mut updating, mut row) = ([false; 2], [0; 2], [0; 2], [0; 2]);
    let kernels = KernelSearch::new(session.graph(), &mut mask, &mut costs, &mut updating).unwrap();
    let mut dispatcher = RoundLoop::new(kernels, &mut row).unwrap();
    let mut sequence = 10..;
    let mut send = |command, payload| {
        session.receive(&Frame::request(command, sequence.next().unwrap(), payload).encode());
        session.work(&mut dispatcher).unwrap();
        (Frame::decode(session.reply()).unwrap(), session.is_open())
    };
    for (sources, right) in [(&[0][..], [0, 4]), (&[1], [!0, 0]), (&[1, 0], [0, 0]), (&[], [!0; 2])]
    {
        send(WRITE, words(&[&[3, 0], sources].concat()));
        assert_eq!(send(SEARCH, vec![0xFF; 8]).0.status, DONE);
        assert_eq!(send(READ, words(&[0, 2])).0.payload, words(&right));
    }
    let (past_the_end, is_open) = send(READ, words(&[1, 2]));
    assert_eq!((past_the_end.status, is_open), (MALFORMED, true));
    assert!(!send(BEGIN, words(&[1, 0])).1);
}

#[test]
fn a_dispatcher_that_fails_or_has_another_graph_gives_no_row() {
    for offsets in [&[0][..], &[0, 0]] {
        let mut ram = DeviceRam::new(4, 4);
        let mut device = ram.chip().device;
        play(&mut device, 0, &script());
        let other = Graph::<u8>::new(offsets, &[], &[]).unwrap();
        let (mut costs, mut queue) = ([0], [QueueSlot::<u32>::EMPTY]);
        let search = QueueSearch::new(other, &mut costs, &mut queue).unwrap();
        let result = device.session().unwrap().work(&mut CpuLoop::new(search, &mut []));
        assert_eq!(matches!(result, Err(Error::UnknownVertex { .. })), offsets.len() == 1);
        assert_eq!(play(&mut device, 0, &[]).status, FAILED);
        assert_eq!(play(&mut device, 20, &[(READ, words(&[0, 1]))]).status, RESET);
    }
}

#[test]
fn memory_that_no_host_could_use_is_refused() {
    let limit_of = |shrink: fn(&mut DeviceRam<u8, u16>)| {
        let mut ram = DeviceRam::new(1, 0);
        shrink(&mut ram);
        Device::new(ram.memory()).err().map(|shortfall| shortfall.limit)
    };
    assert_eq!(limit_of(|_| {}), None);
    assert_eq!(limit_of(|ram| *ram = DeviceRam::new(0, 0)), Some(Limit::Vertices));
    assert_eq!(limit_of(|ram| ram.sources.clear()), Some(Limit::Sources));
    assert_eq!(limit_of(|ram| ram.frame.truncate(63)), Some(Limit::FrameBytes));
}

#[test]
fn a_request_counts_with_or_without_padding() {
    for padding in 0..4 {
        let mut ram = DeviceRam::<u8, u16>::new(4, 4);
        let mut device = ram.chip().device;
        for (sequence, (command, payload)) in (0..).zip(script()).take(2) {
            device.receive(&Frame::request(command, sequence, payload).encode());
        }
        let one_weight = Frame::request(WRITE, 2, [words(&[2, 0]), vec![4]].concat());
        device.receive(&[one_weight.encode(), vec![0; padding]].concat());
        let reply = Frame::decode(device.reply()).unwrap();
        assert_eq!((reply.sequence, reply.status), (2, DONE));
    }
}
