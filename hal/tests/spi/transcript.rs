//! The samples of version 1, byte for byte. They must never change.

use embedded_hal::spi::ErrorKind;
use minplus_core::{EdgeId, Graph, VertexId};
use minplus_hal::Query;

use crate::bus::{Bus, Chip, Peer, Tap};
use crate::futures::Host;
use crate::rig::{DeviceRam, HostRam, rows};

/// Every frame that goes over the bus while `ask` uses a host of the sample's graph.
fn transcript(is_checked: bool, ask: impl FnOnce(Host<'_, Tapped<'_, '_>, u8, u16>)) -> String {
    let hex = |bytes: &[u8]| -> String {
        let group = |group: &[u8]| group.iter().map(|byte| format!("{byte:02x}")).collect();
        bytes.chunks(4).map(group).collect::<Vec<String>>().join(" ")
    };
    let (mut transcript, mut ram) = (String::new(), DeviceRam::<u8, u16>::new(100, 400));
    let mut note = |chip: &mut Chip<'_, _, _>, mosi: &[u8]| {
        let miso = chip.transact(mosi)?;
        let (arrow, bytes) = if mosi[0] == 0 { ('<', &miso[..]) } else { ('>', mosi) };
        transcript += &format!("{arrow} {}\n", hex(bytes));
        Ok(miso)
    };
    let graph = Graph::new(&[0, 2, 3, 4, 4], &[1, 2, 2, 0], &[4u8, 9, 3, 1]).unwrap();
    let (bus, words) = (Bus::new(Tap(ram.chip(), &mut note as _)), &mut [0; 2]);
    ask(HostRam::new(4, 0).host(&bus, graph, is_checked).replanning(words, &mut []).unwrap());
    transcript
}

type Tapped<'a, 'b> = Tap<
    Chip<'a, u8, u16>,
    &'b mut dyn FnMut(&mut Chip<'_, u8, u16>, &[u8]) -> Result<Vec<u8>, ErrorKind>,
>;

#[test]
fn both_ends_send_the_bytes_of_version_1() {
    let found = transcript(true, |mut host| {
        assert_eq!(rows(&mut host, &Query::new(&[VertexId(0)])), Ok(vec![vec![0, 4, 7, u16::MAX]]));
    });
    assert!(found.lines().eq(include_str!("version-1.txt").lines()), "{found}");
}

#[test]
fn and_those_of_a_change_and_a_path() {
    let found = transcript(false, |mut host| {
        host.connect().unwrap();
        host.close(EdgeId(2)).unwrap();
        assert_eq!(host.path(VertexId(0), VertexId(2), &mut [0; 4], &mut []).unwrap().cost(), 9);
    });
    assert!(found.lines().eq(include_str!("version-1-replanning.txt").lines()), "{found}");
}
