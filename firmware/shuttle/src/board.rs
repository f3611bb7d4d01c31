//! The hardware, here emulated: a timer, and wheels with a sensor for obstacles. Put yours here.

use cortex_m::peripheral::SYST;
use cortex_m::peripheral::syst::SystClkSource;
use defmt_semihosting as _;
use minplus::VertexId;

use crate::map;

const CLOCK_HZ: u32 = 25_000_000;
const TICK_HZ: u32 = 1_000;

/// Somebody has left a pallet between these two places.
const PALLET: [VertexId; 2] = [map::vertex("C4").unwrap(), map::vertex("D4").unwrap()];

pub struct Board {
    timer: SYST,
    ticks: u32,
}

impl Board {
    pub fn new() -> Self {
        let mut timer = defmt::unwrap!(cortex_m::Peripherals::take()).SYST;
        timer.set_clock_source(SystClkSource::Core);
        timer.set_reload(CLOCK_HZ / TICK_HZ - 1);
        timer.clear_current();
        timer.enable_counter();
        Self { timer, ticks: 0 }
    }

    /// Waits for the next tick. A real shuttle would then read its sensors and set its motors.
    pub fn tick(&mut self) {
        while !self.timer.has_wrapped() {}
        self.ticks += 1;
    }

    pub fn ticks(&self) -> u32 {
        self.ticks
    }

    /// Drives to a neighbouring place, and tells whether the way was clear. If not, it stays.
    pub fn drive(&mut self, from: VertexId, to: VertexId) -> bool {
        self.tick();
        PALLET != [from, to] && PALLET != [to, from]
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
