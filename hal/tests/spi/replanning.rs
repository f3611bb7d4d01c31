//! Changes and paths: right on any device, and small on one that knows their commands.

use embedded_hal::spi::ErrorKind;
use fastrand::Rng;
use minplus_core::{
    Buffer, EdgeId, Error as CoreError, Graph, Hop, QueueSearch, QueueSlot, VertexId, const_graph,
};
use minplus_hal::spi::{Device, Error, Limit};
use minplus_hal::{CpuLoop, Query};

use crate::bus::{Bus, Chip, Peer, Tap};
use crate::frame::{CHANGE, Frame, HOPS};
use crate::futures::{Host, block_on};
use crate::model::Model;
use crate::rig::{DeviceRam, HostRam, random_map, rows};

pub fn hops<P: Peer>(
    host: &mut Host<'_, P, u16, u16>,
    [source, target]: [VertexId; 2],
    is_async: bool,
) -> Result<Vec<Hop<u16>>, Error<ErrorKind>> {
    let (stack, marks) = (&mut [7; 200], &mut [true; 200]);
    let path = match is_async {
        true => block_on(host.path_async(source, target, stack, marks)),
        false => host.path(source, target, stack, marks),
    };
    path.map(|path| path.hops().collect())
}

fn replan_at_random(bus: &Bus<impl Peer>, seed: u64) {
    let mut rng = Rng::with_seed(seed);
    let map = random_map(&mut rng, 20, 70);
    // Two edges may share an id, as the ways of a road do.
    let ids = Vec::from_iter((0..70).map(|_| rng.u32(..50)));
    let graph = if rng.bool() { map.graph().with_edge_ids(&ids).unwrap() } else { map.graph() };
    let ((mut model, mut memory), mut host_ram) = (Model::new(graph), HostRam::new(20, 0));
    let mut host = memory.lend(host_ram.host(bus, graph, rng.bool()));
    for _ in 0..12 {
        model.change(&mut host, &mut rng, 9);
        let ends = [(); 2].map(|()| VertexId(rng.u32(..20)));
        if rng.bool() {
            assert_eq!(rows(&mut host, &Query::new(&ends)), Ok(model.rows(&Query::new(&ends))));
        } else {
            let right = model.hops(ends[0], ends[1]).map_err(Error::Core);
            assert_eq!(hops(&mut host, ends, rng.bool()), right, "seed {seed}");
        }
    }
    assert_eq!((host.statistics().resets, host.statistics().bad_replies), (0, 0));
}

#[test]
fn rows_and_paths_follow_the_changes_whether_or_not_the_device_finds_paths() {
    for seed in 0..300 {
        let mut ram = DeviceRam::<u16, u32>::new(20, 70);
        ram.finds_paths = seed % 3 > 0;
        replan_at_random(&Bus::new(ram.chip()), seed);
    }
}

/// A device whose owner runs the loop of its documentation, on a thread of its own.
struct Served {
    mosi: std::sync::mpsc::Sender<Vec<u8>>,
    miso: std::sync::mpsc::Receiver<Vec<u8>>,
}

impl Peer for Served {
    fn transact(&mut self, mosi: &[u8]) -> Result<Vec<u8>, ErrorKind> {
        self.mosi.send(mosi.to_vec()).unwrap();
        Ok(self.miso.recv().unwrap())
    }

    fn wait(&mut self, _: u64) {}
}

fn serve(
    mut device: Device<'_, u16, u16>,
    transact: impl Fn(&[u8]) -> Option<Vec<u8>>,
) -> Option<()> {
    let (mut costs, mut queue) = ([0; 20], [QueueSlot::<u16>::EMPTY; 20]);
    loop {
        if let Some(mut session) = device.session() {
            let search = QueueSearch::new(session.graph(), &mut costs, &mut queue).unwrap();
            let mut dispatcher = CpuLoop::new(search, &mut []);
            while session.is_open() {
                session.receive(&transact(session.reply())?);
                session.work(&mut dispatcher).unwrap();
            }
        }
        device.receive(&transact(device.reply())?);
    }
}

#[test]
fn a_change_waits_for_the_session_that_has_the_graph() {
    let ((mosi, heard), (said, miso)) = (std::sync::mpsc::channel(), std::sync::mpsc::channel());
    let device = std::thread::spawn(move || {
        let transact =
            |reply: &[u8]| heard.recv().ok().inspect(|_| said.send(reply.to_vec()).unwrap());
        serve(DeviceRam::new(20, 70).chip().device, transact)
    });
    let bus = Bus::new(Served { mosi, miso });
    (0..20).for_each(|seed| replan_at_random(&bus, seed));
    drop(bus);
    device.join().unwrap();
}

#[test]
fn a_change_and_a_path_take_little_of_the_bus_and_no_room_for_a_row() {
    let map = random_map(&mut Rng::with_seed(1), 200, 600);
    let (mut ram, mut host_ram) = (DeviceRam::<u16, u16>::new(200, 600), HostRam::<u16>::new(0, 0));
    let (bus, (mut model, mut memory)) = (Bus::new(ram.chip()), Model::new(map.graph()));
    let mut host = memory.lend(host_ram.host(&bus, map.graph(), false));
    host.connect().unwrap();
    assert!(bus.usage.take().bytes > 7_000);

    // A pair with a way round the last edge of its path.
    let (source, target, first) = (0..100)
        .find_map(|vertex| {
            let (source, target) = (VertexId(vertex), VertexId(vertex + 100));
            let first = model.hops::<u16>(source, target).ok()?;
            let last = first.last().filter(|_| first.len() > 3)?.edge;
            model.set_closed(&mut host, last, true);
            let has_detour = model.hops::<u16>(source, target).is_ok();
            model.set_closed(&mut host, last, false);
            has_detour.then_some((source, target, first))
        })
        .unwrap();
    host.connect().unwrap();
    bus.usage.take();

    model.set_closed(&mut host, first[first.len() - 1].edge, true);
    let found =
        host.path(source, target, &mut [0; 20], &mut []).unwrap().hops().collect::<Vec<_>>();
    assert!(found != first && Ok(found) == model.hops(source, target));
    assert!(bus.usage.take().bytes < 250);
}

const LINE: Graph<'static, u16> = const_graph!(&[0, 1, 2, 3, 3], &[1, 2, 3], &[4, 200, 9]);

#[test]
fn no_path_and_no_room_are_errors_that_leave_the_graph_on_the_device() {
    let (mut ram, mut host_ram) = (DeviceRam::<u16, u32>::new(4, 3), HostRam::<u16>::new(4, 0));
    let (bus, (_, mut memory)) = (Bus::new(ram.chip()), Model::new(LINE));
    let mut host = memory.lend(host_ram.host(&bus, LINE, false));
    host.set_weight(EdgeId(2), 65_400).unwrap();
    host.connect().unwrap();
    let short = CoreError::TooSmall { buffer: Buffer::Stack, needed: 2, capacity: 1 };
    for (source, target, error) in [
        (1, 0, CoreError::Unreachable(VertexId(0))),
        (0, 3, CoreError::Saturated(VertexId(3))),
        (0, 4, CoreError::UnknownVertex { vertex: VertexId(4), vertex_count: 4 }),
        (0, 2, short),
        (2, 1, CoreError::Unreachable(VertexId(1))),
    ] {
        bus.usage.take();
        let found = host.path(VertexId(source), VertexId(target), &mut [0], &mut []).map(drop);
        assert_eq!(found, Err(error.into()));
        assert!(bus.usage.take().transactions < 6);
    }
}

#[test]
fn a_change_needs_its_memory_and_its_edge_and_must_fit_the_device() {
    let (mut ram, mut host_ram) = (DeviceRam::<u8, u16>::new(4, 3), HostRam::<u16>::new(4, 0));
    let (bus, query) = (Bus::new(ram.chip()), Query::new(&[VertexId(0)]));
    let lacks = |result: Result<(), _>, lacking| matches!(result, Err(CoreError::TooSmall { buffer, .. }) if buffer == lacking);
    assert!(lacks(host_ram.host(&bus, LINE, false).close(EdgeId(0)), Buffer::EdgeSet));
    assert!(lacks(
        host_ram.host(&bus, LINE, false).replanning(&mut [0], &mut []).map(drop),
        Buffer::EdgeSet
    ));
    let (words, weights) = (&mut [0; 2], &mut [0; 3]);
    let mut host = host_ram.host(&bus, LINE, false).replanning(words, &mut []).unwrap();
    assert!(lacks(host.set_weight(EdgeId(0), 1), Buffer::Weights));
    assert_eq!(host.close(EdgeId(3)), Err(CoreError::UnknownEdge(EdgeId(3))));
    host.close(EdgeId(1)).unwrap();
    assert_eq!(rows(&mut host, &query), Ok(vec![vec![0, 4, 65_535, 65_535]]));

    let mut host = host_ram.host(&bus, LINE, false).replanning(words, weights).unwrap();
    host.connect().unwrap();
    bus.usage.take();
    host.set_weight(EdgeId(0), 256).unwrap();
    assert!(
        matches!(rows(&mut host, &query), Err(Error::Capacity(lack)) if lack.limit == Limit::WeightBytes)
    );
    host.set_weight(EdgeId(0), 255).unwrap();
    assert_eq!(rows(&mut host, &query), Ok(vec![vec![0, 255, 455, 464]]));
    assert!(bus.usage.take().transactions < 12, "the device has kept the graph");
}

#[test]
fn a_path_that_is_none_or_takes_a_closed_edge_or_has_another_cost_is_refused() {
    let ways: Graph<'static, u16> = const_graph!(&[0, 3, 4, 4], &[1, 1, 1, 2], &[1, 5, 7, 1]);
    for slots in [[0u32, 3], [3, 1], [1, 1], [1, 77], [2, 3]] {
        let (mut ram, mut host_ram) = (DeviceRam::<u16, u16>::new(3, 4), HostRam::new(3, 0));
        let bus = Bus::new(Tap(ram.chip(), |chip: &mut Chip<'_, _, _>, mosi: &[u8]| {
            let Some(mut reply) = Frame::decode(&chip.transact(mosi)?) else {
                return Ok(Vec::new());
            };
            if reply.command == HOPS {
                reply.payload = crate::frame::words(&slots);
            }
            Ok(reply.encode())
        }));
        let (_, mut memory) = Model::new(ways);
        let mut host = memory.lend(host_ram.host(&bus, ways, false));
        host.close(EdgeId(0)).unwrap();
        assert_eq!(hops(&mut host, [VertexId(0), VertexId(2)], false), Err(Error::BadReply));
    }
}

#[test]
fn a_device_may_take_as_long_over_a_changed_graph_as_over_a_new_one() {
    let (mut ram, mut host_ram) = (DeviceRam::<u16, u16>::new(4, 3), HostRam::<u16>::new(4, 0));
    let mut last = 0;
    let bus = Bus::new(Tap(ram.chip(), |chip: &mut Chip<'_, _, _>, mosi: &[u8]| {
        let is_first_question = mosi[0] != 0 && std::mem::replace(&mut last, mosi[2]) == CHANGE;
        chip.deaf_ns = if is_first_question { 500_000_000 } else { 0 };
        chip.transact(mosi)
    }));
    let (_, mut memory) = Model::new(LINE);
    let mut host = memory.lend(host_ram.host(&bus, LINE, false));
    host.connect().unwrap();
    host.close(EdgeId(2)).unwrap();
    assert_eq!(rows(&mut host, &Query::new(&[VertexId(0)])), Ok(vec![vec![0, 4, 204, 65_535]]));
}
