//! The host, on a wire that the input meddles with. It gives an error or the right rows and path, in
//! bounded time, and the right ones once the meddling ends. Only a host that does not check may be fooled,
//! and only by a lie with a right checksum.

use std::cell::{Cell, RefCell};

use embedded_hal::spi::ErrorKind;
use minplus_conformance::{Oracle, Sample};
use minplus_core::{Cost, EdgeId, Error as CoreError, Graph, VertexId};
use minplus_fuzz::{Draw, Word, vertex_ids, widen};
use minplus_hal::spi::{Error, Timing, replanning_words};
use minplus_hal::{Outcome, Query};

use crate::bus::{Bus, Chip, Peer, Tap};
use crate::device_ram;
use crate::frame::Frame;
use crate::rig::{HostRam, attempt};

/// Far more than any query needs, with every request retried until its time is up.
const MOST_TRANSACTIONS: u64 = 100_000;

pub fn run<C: Word + Cost, DeviceW: Word, DeviceC: Word + Cost>(draw: &mut Draw<'_>) {
    let sample = draw.sample(70, DeviceW::MAX, C::MAX);
    let (size, edges) = (sample.vertex_count, sample.edges.len());
    let (vertex_room, edge_room) = (draw.room(size).max(1), draw.room(edges));
    let fits = vertex_room >= size && edge_room >= edges;
    let mut ram = device_ram::<DeviceW, DeviceC>(draw, vertex_room, edge_room);
    ram.finds_paths = !draw.one_in(3);
    let has_room_for_a_path = ram.finds_paths;
    let mut chip = ram.chip();
    (chip.is_deaf_when_busy, chip.needs_whole_words) = (draw.one_in(2), draw.one_in(2));
    // Up to the reply time-out below. That of a search has room for several such spells.
    chip.deaf_ns = draw.below(251) as u64 * 4_000;

    let sources = draw.list(4, |draw| draw.below(size) as u32);
    let targets = draw.one_in(2).then(|| draw.list(3, |draw| draw.below(size) as u32));
    let cutoff = draw.one_in(3).then(|| draw.word(C::MAX).min(C::MAX));
    let (source_ids, target_ids) = (vertex_ids(&sources), targets.as_deref().map(vertex_ids));
    let mut query = Query::new(&source_ids);
    (query.targets, query.cutoff) = (target_ids.as_deref(), cutoff.map(C::clamped));
    query.nearest = draw.one_in(3);

    // New weights, and `None` to close an edge.
    let mut changes = draw.list(4, |draw| {
        (draw.below(edges), draw.one_in(2).then(|| draw.word(DeviceW::MAX).min(DeviceW::MAX)))
    });
    changes.retain(|&(edge, _)| edge < edges);
    let arrays = sample.arrays::<u64>();
    let oracle = Oracle::new(&changed(arrays.graph(), &changes));
    let (from, to) = (draw.below(size), draw.below(size));
    let right_cost = oracle.row(&[from as u32], C::MAX, None)[to];
    let row_from = |sources: &[u32]| {
        let full = oracle.row(sources, C::MAX, cutoff);
        let picked = targets.iter().flatten().map(|&target| full[target as usize]);
        if targets.is_some() { picked.collect() } else { full.clone() }
    };
    let groups = if query.nearest { vec![&sources[..]] } else { sources.chunks(1).collect() };
    let right: Vec<Vec<u64>> = groups.into_iter().map(row_from).collect();

    let (is_checked, is_frugal) = (draw.one_in(2), draw.one_in(2) && targets.is_some());
    let mut host_ram = HostRam::<C>::new(size, query.column_count(0));
    if is_frugal && !is_checked {
        host_ram.words.truncate(query.column_count(0));
    }
    let wire = Wire {
        draw: RefCell::new(Draw::new(draw.rest())),
        has_lied: Cell::new(false),
        sent: Cell::new(0),
    };
    let bus = Bus::new(Tap(chip, |chip: &mut Chip<'_, _, _>, mosi: &[u8]| wire.carry(chip, mosi)));
    let mut timing = Timing::DEFAULT;
    (timing.reply_timeout_ms, timing.search_timeout_ms) = (1, 6);
    let has_room_for_a_path = has_room_for_a_path || host_ram.words.len() >= size;
    let (mut words, mut weights) = (vec![7; replanning_words(edges)], vec![7; edges]);
    let host = host_ram.host(&bus, arrays.graph(), is_checked).timing(timing);
    let mut host = host.replanning(&mut words, &mut weights).unwrap();
    if !changes.is_empty() {
        // Whether the changes then go alone or with the graph is up to the wire.
        let _ = host.connect();
    }
    for &(edge, weight) in &changes {
        let edge = EdgeId(edge as u32);
        match weight {
            Some(weight) => host.set_weight(edge, weight).unwrap(),
            None => host.close(edge).unwrap(),
        }
    }

    for queries_left in (0..3).rev() {
        if queries_left == 0 {
            *wire.draw.borrow_mut() = Draw::new(&[]);
        }
        let is_calm = wire.draw.borrow().is_empty();
        let (rows, result) = attempt(&mut host, &query);
        let rows: Vec<_> = rows.iter().map(|row| widen(row)).collect();
        let is_sure = is_checked || !wire.has_lied.get();
        assert!(!is_sure || right.starts_with(&rows), "found {rows:?}, expected {right:?}");
        match result {
            Ok(outcome) => assert_eq!((outcome, rows.len()), (Outcome::Complete, right.len())),
            Err(Error::Capacity(_)) if !fits => {}
            Err(error) => assert!(!is_calm, "on a calm wire, {error}"),
        }
        if has_room_for_a_path {
            let (stack, marks) = (&mut vec![0; size], &mut vec![false; size]);
            let path = host.path(VertexId(from as u32), VertexId(to as u32), stack, marks);
            let found = match path {
                Ok(path) => Ok(path.cost().into()),
                Err(Error::Core(CoreError::Unreachable(_))) => Ok(C::MAX),
                Err(Error::Core(CoreError::Saturated(_))) => Ok(C::MAX - 1),
                Err(error) => Err(error),
            };
            match found {
                Ok(cost) if is_checked || !wire.has_lied.get() => assert_eq!(cost, right_cost),
                Ok(_) => {}
                Err(Error::Capacity(_)) if !fits => {}
                Err(error) => assert!(!is_calm, "on a calm wire, {error}"),
            }
        }
        if is_calm {
            break;
        }
    }
}

fn changed(graph: Graph<'_, u64>, changes: &[(usize, Option<u64>)]) -> Sample {
    let edges = graph.edges().filter_map(|edge| {
        let mut own = changes.iter().filter(|(id, _)| *id == edge.id.index());
        let weight = own.try_fold(edge.weight, |_, &(_, weight)| weight)?;
        Some((edge.tail.0, edge.head.0, weight))
    });
    Sample { vertex_count: graph.vertex_count(), edges: edges.collect() }
}

struct Wire<'a> {
    draw: RefCell<Draw<'a>>,
    has_lied: Cell<bool>,
    sent: Cell<u64>,
}

impl Wire<'_> {
    fn carry<W: Word, C: Cost>(
        &self,
        chip: &mut Chip<'_, W, C>,
        mosi: &[u8],
    ) -> Result<Vec<u8>, ErrorKind> {
        assert!(self.sent.replace(self.sent.get() + 1) < MOST_TRANSACTIONS, "the host never ends");
        let draw = &mut *self.draw.borrow_mut();
        let (mishap, mut mosi) = (draw.byte(), mosi.to_vec());
        match mishap {
            192..200 => flip_a_bit(draw, &mut mosi),
            200..204 => mosi.truncate(draw.below(mosi.len())),
            204..208 => chip.device.reset(),
            208..210 => return Err(ErrorKind::Other),
            _ => {}
        }
        let truth = chip.transact(&mosi)?;
        let mut miso = truth.clone();
        match (mishap, Frame::decode(&truth)) {
            (210..212, _) => return Err(ErrorKind::Overrun),
            (212..220, _) => flip_a_bit(draw, &mut miso),
            (220..228, _) => miso = draw.bytes(80).into(),
            (228..232, _) => miso = mosi,
            (232.., Some(frame)) => miso = falsified(draw, frame).encode(),
            _ => {}
        }
        // The bus reads ones past the end of what was sent.
        let heard = Frame::decode(&[&miso[..], &[0xFF; 300]].concat());
        if heard.is_some_and(|frame| frame.marker == 0x5A && frame.encode() != truth) {
            self.has_lied.set(true);
        }
        Ok(miso)
    }
}

fn flip_a_bit(draw: &mut Draw<'_>, bytes: &mut [u8]) {
    if let Some(byte) = bytes.get_mut(draw.below(bytes.len())) {
        *byte ^= 1 << draw.below(8);
    }
}

fn falsified(draw: &mut Draw<'_>, mut frame: Frame) -> Frame {
    match draw.below(8) {
        0 | 1 => flip_a_bit(draw, &mut frame.payload),
        2 | 3 => {
            let at = draw.below(frame.payload.len() / 2) * 2;
            let word = (draw.word(u32::MAX.into()) as u32).to_le_bytes();
            frame.payload.iter_mut().skip(at).zip(word).for_each(|(byte, new)| *byte = new);
        }
        4 => frame.payload = draw.bytes(60).into(),
        5 => frame.status = draw.index(8) as u8,
        6 => (frame.version, frame.command) = (draw.index(3) as u8, draw.index(10) as u8),
        _ => frame.sequence = frame.sequence.wrapping_add(draw.pick(&[1, u32::MAX])),
    }
    frame
}
