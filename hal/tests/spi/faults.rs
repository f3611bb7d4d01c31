//! Seeded faults: every query ends in bounded time with right rows or an error, and the next works.

use std::collections::{BTreeMap, VecDeque};

use embedded_hal::spi::ErrorKind;
use fastrand::Rng;
use minplus_core::{Error as CoreError, VertexId};
use minplus_hal::spi::{Error, Timing};
use minplus_hal::{Fault as _, FaultKind, Query};

use crate::bus::{Bus, Chip, Peer};
use crate::frame::{BUSY, Frame};
use crate::futures::Driven;
use crate::model::Model;
use crate::replanning::hops;
use crate::rig::{DeviceRam, HostRam, attempt, random_map, rows};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Fault {
    FlippedMosi,
    FlippedMiso,
    LostRequest,
    LostReply,
    CutShort,
    RepeatedRequest,
    ReplayedRequest,
    ReplayedReply,
    Reset,
    StuckMosi,
    StuckMiso,
    BusError,
    // The lies, which carry a right checksum.
    FalseWord,
    FalseStatus,
    FalseLength,
    FalselyBusy,
    Misheard,
}

use Fault::*;

#[rustfmt::skip]
const ALL: [Fault; 17] = [
    FlippedMosi, FlippedMiso, LostRequest, LostReply, CutShort, RepeatedRequest, ReplayedRequest,
    ReplayedReply, Reset, StuckMosi, StuckMiso, BusError, FalseWord, FalseStatus, FalseLength,
    FalselyBusy, Misheard,
];

struct Faulty<'a> {
    chip: Chip<'a, u16, u32>,
    rng: Rng,
    kinds: &'a [Fault],
    /// A transaction has a fault one time in this many, or never if it is 0.
    odds: u32,
    /// A fault that lasts, for so many more transactions.
    lasting: Option<(Fault, u32)>,
    level: u8,
    /// What recent requests sent, and what recent polls found.
    requests: VecDeque<Vec<u8>>,
    replies: VecDeque<Vec<u8>>,
    counts: &'a mut BTreeMap<Fault, u32>,
}

impl Faulty<'_> {
    fn next_fault(&mut self, is_poll: bool) -> Option<Fault> {
        if let Some((fault, left @ 1..)) = &mut self.lasting {
            *left -= 1;
            return Some(*fault);
        }
        if self.odds == 0 || self.rng.u32(..self.odds) > 0 {
            return None;
        }
        let fault = self.kinds[self.rng.usize(..self.kinds.len())];
        let can_bite = match fault {
            FlippedMosi | LostRequest | RepeatedRequest | Misheard => !is_poll,
            FlippedMiso | LostReply | ReplayedReply => is_poll,
            FalseWord | FalseStatus | FalseLength => is_poll,
            _ => true,
        };
        if matches!(fault, StuckMosi | StuckMiso | FalselyBusy) {
            let transactions = if self.rng.u8(..8) == 0 { u32::MAX } else { self.rng.u32(..10) };
            (self.lasting, self.level) = (Some((fault, transactions)), self.rng.u8(..2) * 0xFF);
        }
        can_bite.then(|| {
            *self.counts.entry(fault).or_default() += 1;
            fault
        })
    }

    fn flip(&mut self, bytes: &mut [u8]) {
        for _ in 0..self.rng.usize(1..4).min(bytes.len()) {
            bytes[self.rng.usize(..bytes.len())] ^= 1 << self.rng.u8(..8);
        }
    }

    fn forge(&mut self, bytes: &mut Vec<u8>, lie: Fault) {
        let Some(mut frame) = Frame::decode(bytes) else { return };
        match lie {
            FalseStatus => frame.status = self.rng.u8(..10),
            FalseLength => frame.payload.resize(self.rng.usize(..48), 0),
            FalselyBusy => (frame.status, frame.payload) = (BUSY, Vec::new()),
            _ => self.flip(&mut frame.payload),
        }
        *bytes = frame.encode();
    }
}

impl Peer for Faulty<'_> {
    fn transact(&mut self, sent: &[u8]) -> Result<Vec<u8>, ErrorKind> {
        let is_poll = sent[0] == 0;
        let fault = self.next_fault(is_poll);
        let mut mosi = sent.to_vec();
        match fault {
            Some(FlippedMosi) => self.flip(&mut mosi),
            Some(LostRequest) => mosi.clear(),
            Some(CutShort) => mosi.truncate(self.rng.usize(..sent.len())),
            Some(RepeatedRequest) => drop(self.chip.transact(&mosi)),
            Some(ReplayedRequest) => {
                self.chip.transact(self.rng.choice(&self.requests).unwrap_or(&mosi))?;
            }
            Some(Reset) => self.chip.device.reset(),
            Some(StuckMosi) => mosi.fill(self.level),
            Some(Misheard) => self.forge(&mut mosi, Misheard),
            _ => {}
        }
        let mut miso = self.chip.transact(&mosi)?;
        let (history, seen) =
            if is_poll { (&mut self.replies, &miso) } else { (&mut self.requests, &sent.to_vec()) };
        history.push_front(seen.clone());
        history.truncate(30);
        match fault {
            Some(FlippedMiso) => self.flip(&mut miso),
            Some(LostReply) => miso.clear(),
            Some(CutShort) => miso.truncate(mosi.len()),
            Some(ReplayedReply) => miso.clone_from(self.rng.choice(&self.replies).unwrap()),
            Some(StuckMiso) => miso = vec![self.level; sent.len()],
            Some(BusError) => return Err(ErrorKind::Overrun),
            Some(lie @ (FalseWord | FalseStatus | FalseLength | FalselyBusy)) => {
                self.forge(&mut miso, lie);
            }
            _ => {}
        }
        Ok(miso)
    }

    fn wait(&mut self, ns: u64) {
        self.chip.wait(ns);
    }
}

#[derive(Debug, Default)]
struct Tally {
    faults: BTreeMap<Fault, u32>,
    survived: u32,
    errors: Vec<FaultKind>,
}

/// Twenty queries on a changing graph under faults, each followed by one with none.
fn run(seed: u64, is_async: bool, tally: &mut Tally) {
    let mut rng = Rng::with_seed(seed);
    let (vertices, edges) = (rng.u32(1..30), rng.usize(..60));
    let map = random_map(&mut rng, vertices, edges);
    // Only a host that checks can be proof against lies.
    let is_checked = !seed.is_multiple_of(3);
    let kinds = &ALL[..if is_checked { ALL.len() } else { FalseWord as usize }];

    let mut device_ram = DeviceRam::new(30, 60);
    let mut chip = device_ram.chip();
    (chip.is_deaf_when_busy, chip.needs_whole_words) = (rng.bool(), rng.bool());
    chip.deaf_ns = [0, 0, 0, rng.u64(..200_000)][rng.usize(..4)];
    let bus = Bus::new(Faulty {
        chip,
        rng: rng.fork(),
        kinds,
        odds: 0,
        lasting: None,
        level: 0,
        requests: VecDeque::new(),
        replies: VecDeque::new(),
        counts: &mut tally.faults,
    });
    let mut timing = Timing::DEFAULT;
    (timing.reply_timeout_ms, timing.search_timeout_ms) = (5, 10);
    let mut host_ram = HostRam::<u16>::new(vertices as usize, if is_checked { 5 } else { 4 });
    let (mut model, mut memory) = Model::new(map.graph());
    let host = &mut memory.lend(host_ram.host(&bus, map.graph(), is_checked).timing(timing));

    for _ in 0..20 {
        let mut some_vertices = |most| -> Vec<_> {
            (0..rng.usize(1..=most)).map(|_| VertexId(rng.u32(..vertices))).collect()
        };
        let (sources, targets) = (some_vertices(5), some_vertices(5));
        let mut query = Query::new(&sources);
        query.nearest = rng.u8(..4) == 0;
        query.targets = rng.bool().then_some(&targets);
        query.cutoff = rng.bool().then(|| rng.u16(..40));
        model.change(host, &mut rng, 5);
        let right = model.rows(&query);

        bus.peer.borrow_mut().odds = [3, 8, 20][rng.usize(..3)];
        bus.usage.take();
        let (found, result) = attempt(&mut Driven { host, is_async }, &query);
        assert!(right.starts_with(&found), "seed {seed}: a wrong row got through");
        match result {
            Ok(_) => tally.survived += u32::from(found.len() == right.len()),
            Err(error) => tally.errors.push(error.kind()),
        }
        assert!(result.is_err() || found == right, "seed {seed}: a row is missing");
        // Five rows, three tries at each, under 40 requests a try, and a timeout for each.
        let waited_ms = bus.usage.take().waited_ns / 1_000_000;
        assert!(waited_ms <= 5 * 3 * 40 * 11, "seed {seed}: waited {waited_ms} ms");

        let (ends, right_hops) = ([sources[0], targets[0]], model.hops(sources[0], targets[0]));
        match hops(host, ends, is_async) {
            Ok(found) => assert_eq!(Ok(found), right_hops, "seed {seed}: a wrong path got through"),
            Err(Error::Core(CoreError::WrongRow(_))) => {}
            Err(Error::Core(error)) => assert_eq!(Err(error), right_hops, "seed {seed}"),
            Err(_) => {}
        }

        let mut wires = bus.peer.borrow_mut();
        (wires.odds, wires.lasting) = (0, None);
        drop(wires);
        assert_eq!(
            rows(&mut Driven { host, is_async }, &query),
            Ok(right),
            "seed {seed}: the next query"
        );
    }
}

#[test]
fn a_hundred_thousand_faults_give_right_answers_or_an_error() {
    endure(0..2_000, false);
}

#[test]
fn so_they_do_on_the_async_driver() {
    endure(2_000..4_000, true);
}

fn endure(seeds: std::ops::Range<u64>, is_async: bool) {
    let mut tally = Tally::default();
    seeds.for_each(|seed| run(seed, is_async, &mut tally));

    let Tally { faults, survived, errors } = tally;
    let total: u32 = faults.values().sum();
    println!("{total} faults, {survived} queries answered, {} errors: {faults:?}", errors.len());
    assert!(total > 100_000);
    assert!(ALL.iter().all(|fault| faults[fault] > 2_000));
    assert!(survived as usize > errors.len(), "retries should outlast most faults");
    for kind in [FaultKind::Link, FaultKind::Timeout, FaultKind::Unavailable, FaultKind::BadReply] {
        assert!(errors.contains(&kind), "no fault ended in {kind:?}");
    }
}
