//! The sample of version 1: every byte of one query. It must never change.

use minplus_core::{Graph, VertexId};
use minplus_hal::Query;

use crate::bus::{Bus, Chip, Peer, Tap};
use crate::rig::{DeviceRam, HostRam, rows};

#[test]
fn both_ends_send_the_bytes_of_version_1() {
    let hex = |bytes: &[u8]| -> String {
        let group = |group: &[u8]| group.iter().map(|byte| format!("{byte:02x}")).collect();
        bytes.chunks(4).map(group).collect::<Vec<String>>().join(" ")
    };
    let mut transcript = String::new();
    let mut ram = DeviceRam::<u8, u16>::new(100, 400);
    let bus = Bus::new(Tap(ram.chip(), |chip: &mut Chip<'_, _, _>, mosi: &[u8]| {
        let miso = chip.transact(mosi)?;
        let (arrow, bytes) = if mosi[0] == 0 { ('<', &miso[..]) } else { ('>', mosi) };
        transcript += &format!("{arrow} {}\n", hex(bytes));
        Ok(miso)
    }));
    let graph = Graph::new(&[0, 2, 3, 4, 4], &[1, 2, 2, 0], &[4u8, 9, 3, 1]).unwrap();
    let query = Query::new(&[VertexId(0)]);
    let found = rows(&mut HostRam::<u16>::new(4, 0).host(&bus, graph, true), &query);
    assert_eq!(found, Ok(vec![vec![0, 4, 7, u16::MAX]]));
    assert!(transcript.lines().eq(include_str!("version-1.txt").lines()), "{transcript}");
}
