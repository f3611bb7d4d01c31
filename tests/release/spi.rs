//! A release's SPI host with today's device, and today's host with a release's device. Both are built
//! on today's core, so that they take the same graphs.
#![allow(dead_code)]

#[path = "../../hal/tests/spi/bus.rs"]
mod bus;
#[path = "../../hal/tests/spi/model.rs"]
mod model;
#[path = "../../hal/tests/spi/rig.rs"]
mod rig;

use std::ops::ControlFlow;

use embedded_hal::spi::ErrorKind;
use fastrand::Rng;
use minplus_core::{QueueSearch, QueueSlot, VertexId};
use minplus_hal::Query;
use minplus_hal::spi::Error;
use old_hal::Dispatcher as _;

use crate::bus::{Bus, Peer};
use crate::model::Model;
use crate::rig::{DeviceRam, HostRam, expected, random_map, rows};

struct Released<'a>(old_hal::spi::Device<'a, u16, u32>);

impl Peer for Released<'_> {
    fn transact(&mut self, mosi: &[u8]) -> Result<Vec<u8>, ErrorKind> {
        let miso = self.0.reply().to_vec();
        self.0.receive(mosi);
        if let Some(mut session) = self.0.session() {
            let (mut costs, mut queue) = ([0; 20], [QueueSlot::<u16>::EMPTY; 20]);
            let search = QueueSearch::new(session.graph(), &mut costs, &mut queue).unwrap();
            session.work(&mut old_hal::CpuLoop::new(search, &mut [])).unwrap();
        }
        Ok(miso)
    }

    fn wait(&mut self, _: u64) {}
}

#[test]
fn todays_host_replans_on_the_released_device() {
    let memory = old_hal::spi::Memory {
        offsets: &mut [0; 21],
        heads: &mut [0; 70],
        weights: &mut [0; 70],
        row: &mut [0; 20],
        sources: &mut [VertexId(0); 3],
        frame: &mut [0; 64],
    };
    let bus = Bus::new(Released(old_hal::spi::Device::new(memory).unwrap()));
    for mut rng in (0..20).map(Rng::with_seed) {
        let map = random_map(&mut rng, 20, 70);
        let ((mut model, mut memory), mut ram) = (Model::new(map.graph()), HostRam::new(20, 0));
        let mut host = memory.lend(ram.host(&bus, map.graph(), rng.bool()));
        for _ in 0..5 {
            let [source, target] = [(); 2].map(|()| VertexId(rng.u32(..20)));
            let sources = [source, target];
            let query = Query::<u16>::new(&sources);
            assert_eq!(rows(&mut host, &query), Ok(model.rows(&query)));
            model.change(&mut host, &mut rng, 9);
            let (stack, marks) = (&mut [0; 20], &mut [false; 20]);
            let hops = host.path(source, target, stack, marks).map(|path| path.hops().collect());
            assert_eq!(hops, model.hops(source, target).map_err(Error::Core));
        }
        assert_eq!(host.statistics().bad_replies, 0);
    }
}

#[test]
fn the_released_host_is_served_by_todays_device() {
    let mut ram = DeviceRam::<u16, u32>::new(20, 70);
    let bus = Bus::new(ram.chip());
    for mut rng in (0..20).map(Rng::with_seed) {
        let (map, mut memory) = (random_map(&mut rng, 20, 70), [0u16; 20]);
        let sources = [(); 4].map(|()| VertexId(rng.u32(..20)));
        let mut host = old_hal::spi::SpiDispatcher::new(&bus, &bus, map.graph(), &mut memory);
        let mut found = Vec::new();
        let keep = |_, row: minplus_core::Row<'_, u16>| {
            found.push(row.words().to_vec());
            ControlFlow::Continue(())
        };
        host.dispatch(&old_hal::Query::new(&sources), &mut old_hal::for_each_row(keep)).unwrap();
        assert_eq!(found, expected(map.graph(), &Query::<u16>::new(&sources)));
    }
}
