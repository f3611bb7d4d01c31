//! Both ends of the SPI protocol on arbitrary bytes. Chance never finds a checksum, so the input
//! can also have any frame sealed with the right one.
#![no_main]

mod device;
mod host;

// The simulated bus of the protocol's own tests.
#[allow(dead_code)]
#[path = "../../../hal/tests/spi/bus.rs"]
mod bus;
#[allow(dead_code)]
#[path = "../../../hal/tests/spi/frame.rs"]
mod frame;
#[allow(dead_code)]
#[path = "../../../hal/tests/spi/rig.rs"]
mod rig;

use libfuzzer_sys::fuzz_target;
use minplus_core::Cost;
use minplus_fuzz::{Draw, Word};

use crate::rig::DeviceRam;

fuzz_target!(|input: &[u8]| {
    let draw = &mut Draw::new(input);
    draw.pick(&[
        device::run::<u8, u16>,
        device::run::<u64, u32>,
        device::run::<u16, u64>,
        // The host's costs, then the device's weights and costs.
        host::run::<u16, u16, u16>,
        host::run::<u16, u32, u64>,
        host::run::<u32, u8, u32>,
        host::run::<u64, u64, u64>,
    ])(draw);
});

/// A device's memory, with room for few sources and for frames near the shortest or the longest.
fn device_ram<W: Word, C: Cost>(
    draw: &mut Draw<'_>,
    vertices: usize,
    edges: usize,
) -> DeviceRam<W, C> {
    let mut ram = DeviceRam::new(vertices, edges);
    ram.sources.truncate(1 + draw.below(3));
    ram.frame.resize(draw.pick(&[64, 65, 71, 255, 256, 257]), 7);
    ram
}
