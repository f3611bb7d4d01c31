//! The device, sent anything. It ignores what is no request, replies in whole frames, gives right
//! costs and paths for whatever graph it holds, and afterwards serves a real host.

use minplus_conformance::{Oracle, Sample};
use minplus_core::{Cost, VertexId};
use minplus_fuzz::{Draw, Word, widen};
use minplus_hal::Query;

use crate::bus::{Bus, Chip, Peer};
use crate::device_ram;
use crate::frame::{
    BEGIN, BUSY, CHANGE, COMMIT, DONE, Frame, HELLO, HOPS, READ, ROUTE, SEARCH, WRITE, words,
};
use crate::rig::{HostRam, rows};

const VERTICES: usize = 16;
const EDGES: usize = 64;
const SOURCES_ARRAY: u32 = 3;

pub fn run<W: Word, C: Word + Cost>(draw: &mut Draw<'_>) {
    let mut ram = device_ram::<W, C>(draw, VERTICES, EDGES);
    let frame_bytes = ram.frame.len();
    let bus = Bus::new(ram.chip());
    let mut sample = draw.sample(1, W::MAX, C::MAX);
    sample.edges.truncate(EDGES);
    // Few inputs would get as far as a search by themselves.
    if draw.one_in(2) {
        assert_serves::<W, C>(&bus, &sample);
    }

    let mut witness = Witness { frame_bytes, sources: None, cutoff: None };
    while !draw.is_empty() {
        let chip = &mut *bus.peer.borrow_mut();
        match draw.below(16) {
            0..11 => {
                let last = Frame::decode(chip.device.reply()).map_or(0, |reply| reply.sequence);
                witness.send(chip, &request::<W, C>(draw, last).encode());
            }
            11 | 12 => chip.wait(chip.search_ns),
            13 | 14 => witness.send(chip, draw.bytes(80)),
            _ => chip.device.reset(),
        }
    }
    assert_serves::<W, C>(&bus, &sample);
}

fn assert_serves<W: Word, C: Word + Cost>(bus: &Bus<Chip<'_, W, C>>, sample: &Sample) {
    let (arrays, mut ram) = (sample.arrays::<W>(), HostRam::<C>::new(sample.vertex_count, 0));
    let found = rows(&mut ram.host(bus, arrays.graph(), false), &Query::new(&[VertexId(0)]));
    assert_eq!(widen(&found.unwrap()[0]), Oracle::new(sample).row(&[0], C::MAX, None));
}

/// Mostly the next request in turn, with a payload of the right shape.
fn request<W: Word, C: Word>(draw: &mut Draw<'_>, last_sequence: u32) -> Frame {
    let small = |draw: &mut Draw<'_>, most: usize| {
        let bound = draw.pick(&[1, 3, most + 1]);
        draw.index(bound)
    };
    let command =
        draw.pick(&[WRITE, WRITE, SEARCH, READ, COMMIT, BEGIN, HELLO, 0, CHANGE, ROUTE, HOPS]);
    let payload = match command {
        BEGIN => words(&[small(draw, VERTICES), small(draw, EDGES)]),
        READ | ROUTE | HOPS => words(&[small(draw, VERTICES), small(draw, VERTICES)]),
        SEARCH => draw.word(C::MAX).to_le_bytes().into(),
        WRITE => {
            let array = draw.index(4);
            let width = if array == 2 { size_of::<W>() } else { 4 };
            let mut payload = words(&[array, small(draw, EDGES)]);
            for _ in 0..draw.below(5) {
                let item = if array == 2 { draw.word(C::MAX) } else { small(draw, 9).into() };
                payload.extend(&item.to_le_bytes()[..width]);
            }
            payload
        }
        CHANGE => {
            let change = |draw: &mut Draw<'_>| {
                let ids = words(&[small(draw, EDGES), small(draw, VERTICES)]);
                [&ids, &draw.word(C::MAX).to_le_bytes()[..size_of::<W>()]].concat()
            };
            draw.list(3, change).concat()
        }
        _ => Vec::new(),
    };
    let mut frame = Frame::request(command, last_sequence.wrapping_add(1), payload);
    match draw.byte() {
        0..232 => {}
        232..240 => frame.payload = draw.bytes(60).into(),
        240..248 => frame.sequence = last_sequence.wrapping_add(draw.word(u32::MAX.into()) as u32),
        248..252 => (frame.command, frame.status) = (draw.byte(), draw.byte()),
        _ => (frame.marker, frame.version) = (draw.pick(&[frame.marker, 0x5A]), draw.byte()),
    }
    frame
}

/// Follows what the device says that it has done, and holds it to that.
struct Witness {
    frame_bytes: usize,
    /// What the device holds, where its replies tell.
    sources: Option<Vec<u32>>,
    cutoff: Option<u64>,
}

impl Witness {
    fn send<W: Word, C: Word + Cost>(&mut self, chip: &mut Chip<'_, W, C>, bytes: &[u8]) {
        let before = chip.device.reply().to_vec();
        chip.device.receive(bytes);
        let after = chip.device.reply();
        let Some(request) = Frame::decode(bytes).filter(|frame| frame.marker == 0xA5) else {
            return assert_eq!(before, after, "it answered what is no request");
        };
        if before == after {
            // It may have been ignored, or carried out with the same reply as the last.
            return (self.sources, self.cutoff) = (None, None);
        }
        let reply = Frame::decode(after).expect("a reply is a frame");
        assert!(after.len() <= self.frame_bytes);
        assert_eq!((reply.marker, reply.command), (0x5A, request.command));
        assert_eq!(reply.sequence, request.sequence);

        let fields = numbers(&request.payload, 4);
        match (request.command, reply.status, &fields[..]) {
            (BEGIN, DONE, _) => self.sources = Some(Vec::new()),
            (WRITE, DONE, [array, first, items @ ..]) if *array == SOURCES_ARRAY.into() => {
                let kept = self.sources.take().or((*first == 0).then(Vec::new));
                self.sources = kept.map(|kept| {
                    let items = items.iter().map(|&item| item as u32);
                    kept[..*first as usize].iter().copied().chain(items).collect()
                });
            }
            (WRITE, _, [array, ..]) if *array == SOURCES_ARRAY.into() => self.sources = None,
            (SEARCH, BUSY, _) => self.cutoff = Some(numbers(&request.payload, 8)[0]),
            (ROUTE, BUSY, &[source, _]) => {
                (self.sources, self.cutoff) = (Some(vec![source as u32]), Some(u64::MAX));
            }
            (READ, DONE, &[first, count]) => {
                if let Some((_, right)) = self.solved(chip) {
                    let found = numbers(&reply.payload, size_of::<C>());
                    assert_eq!(found, right[first as usize..][..count as usize]);
                }
            }
            (HOPS, DONE, _) => {
                if let Some((sample, right)) = self.solved(chip) {
                    let mut last_head = None;
                    for slot in numbers(&reply.payload, 4) {
                        let (tail, head, weight) = sample.edges[slot as usize];
                        assert_eq!(right[tail as usize] + weight, right[head as usize]);
                        assert!(last_head.replace(head).is_none_or(|last| last == tail));
                    }
                }
            }
            _ => {}
        }
    }

    /// The device's graph, and the row that it must have found, if its replies have told which.
    fn solved<W: Word, C: Word + Cost>(
        &self,
        chip: &mut Chip<'_, W, C>,
    ) -> Option<(Sample, Vec<u64>)> {
        let graph = chip.device.session().expect("a device with costs has a graph").graph();
        let edges = graph.edges().map(|edge| (edge.tail.0, edge.head.0, edge.weight.into()));
        let sample = Sample { vertex_count: graph.vertex_count(), edges: edges.collect() };
        let row = Oracle::new(&sample).row(self.sources.as_ref()?, C::MAX, Some(self.cutoff?));
        Some((sample, row))
    }
}

fn numbers(bytes: &[u8], width: usize) -> Vec<u64> {
    bytes.chunks_exact(width).map(|number| Draw::new(number).number(width)).collect()
}
