//! The hardware, here emulated: a timer, a flash chip, a keypad and a satellite receiver. Put yours here.

use core::ffi::CStr;

use cortex_m::peripheral::SYST;
use cortex_m::peripheral::syst::SystClkSource;
use defmt_semihosting as _;
use embedded_storage::nor_flash::{ErrorType, NorFlashErrorKind, ReadNorFlash};
use semihosting::experimental::env;
use semihosting::fs::File;
use semihosting::io::{Read, Seek, SeekFrom};

const CLOCK_HZ: u32 = 25_000_000;
const TICK_HZ: u32 = 1_000;

/// Where the chip has the map.
pub const MAP_ADDRESS: u32 = 0;
/// From `minplus prepare town.csv --direction-column oneway --coordinates places.csv --compact --names`.
const TOWN: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/town.minplus");
const COMMUTE: [&str; 2] = ["Alder & 1st", "Larch & 11th"];
/// After so many junctions of the commute the driver goes astray, and comes out at this one.
const DETOUR: (u32, &str) = (6, "Damson & 4th");

const ARGUMENT_BYTES: usize = 8192;

/// Calls `run` with the hardware, and with the names of where the trip starts and ends. The emulator's
/// arguments are the chip's file and those two. With none, it is the commute in the town.
pub fn start<T>(run: impl FnOnce(&mut Board, Chip, [&str; 2]) -> T) -> T {
    let arguments = defmt::unwrap!(env::args::<ARGUMENT_BYTES>().ok());
    let mut given = (&arguments).skip(1).flatten();
    let (map, ends, detour) = match [(); 3].map(|()| given.next()) {
        [None, ..] => (TOWN, COMMUTE, Some(DETOUR)),
        [Some(map), Some(from), Some(to)] => (map, [from, to], None),
        _ => defmt::panic!("give a map and two of its names"),
    };
    run(&mut Board::new(detour), defmt::unwrap!(Chip::open(map), "cannot read {}", map), ends)
}

/// Stands for the driver of a serial flash chip. Its contents are a file on the emulator's host.
pub struct Chip {
    file: File,
    size: usize,
}

impl Chip {
    fn open(path: &str) -> Option<Self> {
        let mut ended = [0; ARGUMENT_BYTES];
        ended.get_mut(..path.len())?.copy_from_slice(path.as_bytes());
        let file = File::open(CStr::from_bytes_until_nul(&ended).ok()?).ok()?;
        Some(Self { size: file.metadata().ok()?.len().try_into().ok()?, file })
    }
}

impl ErrorType for Chip {
    type Error = NorFlashErrorKind;
}

impl ReadNorFlash for Chip {
    const READ_SIZE: usize = 1;

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), Self::Error> {
        let found = self.file.seek(SeekFrom::Start(offset.into()));
        found.and_then(|_| self.file.read_exact(bytes)).map_err(|_| NorFlashErrorKind::OutOfBounds)
    }

    fn capacity(&self) -> usize {
        self.size
    }
}

pub struct Board {
    timer: SYST,
    junctions: u32,
    detour: Option<(u32, &'static str)>,
}

impl Board {
    fn new(detour: Option<(u32, &'static str)>) -> Self {
        let mut timer = defmt::unwrap!(cortex_m::Peripherals::take()).SYST;
        timer.set_clock_source(SystClkSource::Core);
        timer.set_reload(CLOCK_HZ / TICK_HZ - 1);
        timer.clear_current();
        timer.enable_counter();
        Self { timer, junctions: 0, detour }
    }

    /// Waits for the next tick. A real navigator would then read its buttons and draw its screen.
    pub fn tick(&mut self) {
        while !self.timer.has_wrapped() {}
    }

    /// Waits until the car is at a junction, and tells which. It is most often the one advised.
    pub fn drive<'a>(&mut self, advised: &'a str) -> &'a str {
        self.tick();
        self.junctions += 1;
        self.detour.filter(|&(after, _)| after == self.junctions).map_or(advised, |(_, at)| at)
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
