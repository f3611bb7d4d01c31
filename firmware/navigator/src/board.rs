//! The hardware, here emulated: a timer, a flash chip and a satellite receiver. Put yours here.

use cortex_m::peripheral::SYST;
use cortex_m::peripheral::syst::SystClkSource;
use defmt_semihosting as _;
use embedded_storage::nor_flash::{ErrorType, NorFlashErrorKind, ReadNorFlash};

const CLOCK_HZ: u32 = 25_000_000;
const TICK_HZ: u32 = 1_000;

/// Where the chip has the map.
pub const MAP_ADDRESS: u32 = 0;
/// From `minplus prepare town.csv --direction-column oneway --coordinates places.csv --compact --names`.
static CHIP: &[u8] = include_bytes!("../town.minplus");

/// After so many junctions the driver goes astray, and comes out at this one.
const DETOUR: (u32, &str) = (6, "Damson & 4th");

/// Stands for the driver of a serial flash chip.
pub struct Chip;

impl ErrorType for Chip {
    type Error = NorFlashErrorKind;
}

impl ReadNorFlash for Chip {
    const READ_SIZE: usize = 1;

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), Self::Error> {
        let found = CHIP.get(offset as usize..).and_then(|rest| rest.get(..bytes.len()));
        bytes.copy_from_slice(found.ok_or(NorFlashErrorKind::OutOfBounds)?);
        Ok(())
    }

    fn capacity(&self) -> usize {
        CHIP.len()
    }
}

pub struct Board {
    timer: SYST,
    junctions: u32,
}

impl Board {
    pub fn new() -> Self {
        let mut timer = defmt::unwrap!(cortex_m::Peripherals::take()).SYST;
        timer.set_clock_source(SystClkSource::Core);
        timer.set_reload(CLOCK_HZ / TICK_HZ - 1);
        timer.clear_current();
        timer.enable_counter();
        Self { timer, junctions: 0 }
    }

    /// Waits for the next tick. A real navigator would then read its buttons and draw its screen.
    pub fn tick(&mut self) {
        while !self.timer.has_wrapped() {}
    }

    /// Waits until the car is at a junction, and tells which. It is most often the one advised.
    pub fn drive<'a>(&mut self, advised: &'a str) -> &'a str {
        self.tick();
        self.junctions += 1;
        if self.junctions == DETOUR.0 { DETOUR.1 } else { advised }
    }
}

/// Ends the emulator, with an exit status.
pub fn halt(has_succeeded: bool) -> ! {
    semihosting::process::exit(i32::from(!has_succeeded))
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    defmt::error!("panic");
    halt(false)
}
