//! The hardware, here emulated: a timer, wheels, and a sensor for obstacles. Put yours here.

use cortex_m::peripheral::syst::SystClkSource;
use defmt_semihosting as _;

const CLOCK_HZ: u32 = 25_000_000;
const TICK_HZ: u32 = 1_000;

pub const WIDTH: u16 = 64;
pub const HEIGHT: u16 = 20;
/// A line for each row. The robot knows the walls, `#`, and must find the pallets, `o`.
const WORLD: &[u8; (WIDTH as usize + 1) * HEIGHT as usize] = include_bytes!("../floor.txt");
/// How many cells the sensor sees in each direction.
const RANGE: u16 = 5;

/// An `x` and a `y`.
#[derive(Clone, Copy)]
pub struct Cell(pub u16, pub u16);

impl defmt::Format for Cell {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "{=u16}/{=u16}", self.0, self.1);
    }
}

/// Has `SysTick` called at every tick.
pub fn start_timer() {
    let mut timer = defmt::unwrap!(cortex_m::Peripherals::take()).SYST;
    timer.set_clock_source(SystClkSource::Core);
    timer.set_reload(CLOCK_HZ / TICK_HZ - 1);
    timer.clear_current();
    timer.enable_interrupt();
    timer.enable_counter();
}

pub fn walls() -> impl Iterator<Item = Cell> {
    cells_of(b'#')
}

pub fn obstacles_near(here: Cell) -> impl Iterator<Item = Cell> {
    cells_of(b'o').filter(move |cell| cell.0.abs_diff(here.0).max(cell.1.abs_diff(here.1)) <= RANGE)
}

fn cells_of(kind: u8) -> impl Iterator<Item = Cell> {
    let places = (0..).zip(WORLD).filter(move |(_, cell)| **cell == kind);
    places.map(|(at, _): (u16, _)| Cell(at % (WIDTH + 1), at / (WIDTH + 1)))
}

/// Drives to a neighbouring cell, which here takes a tick.
pub fn move_to(_: Cell) {
    cortex_m::asm::wfi();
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
