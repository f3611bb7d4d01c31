//! Counts the instructions and the stack of a call, under `qemu-system-arm -icount shift=7`.

use core::arch::asm;
use core::hint::black_box;

use cortex_m::peripheral::SYST;
use cortex_m::peripheral::syst::SystClkSource;

/// An instruction takes 2⁷ ns of emulated time.
const INSTRUCTION_NS: u32 = 128;
/// The board's clock runs at 25 MHz.
const TICK_NS: u32 = 40;
const TICK_MASK: u32 = (1 << 24) - 1;

pub struct Meter {
    timer: SYST,
    /// What a call that does nothing counts.
    overhead: u32,
}

impl Meter {
    pub fn new(mut timer: SYST) -> Self {
        timer.set_clock_source(SystClkSource::Core);
        timer.set_reload(TICK_MASK);
        timer.enable_counter();
        let mut meter = Self { timer, overhead: 0 };
        meter.overhead = meter.instructions(&mut || ());
        // SAFETY: `nop` does nothing.
        let known = meter.instructions(&mut || unsafe { asm!(".rept 1000", "nop", ".endr") });
        assert_eq!(known, 1000, "run this under QEMU with -icount shift=7");
        meter
    }

    #[inline(never)]
    pub fn instructions(&mut self, work: &mut dyn FnMut()) -> u32 {
        self.timer.clear_current();
        let work = black_box(work);
        let start = SYST::get_current();
        work();
        let ticks = start.wrapping_sub(SYST::get_current()) & TICK_MASK;
        assert!(!self.timer.has_wrapped(), "the call is too long for SysTick");
        (ticks * TICK_NS + INSTRUCTION_NS / 2) / INSTRUCTION_NS - self.overhead
    }
}

/// How many bytes of stack `work` writes to, found by painting the stack first.
#[inline(never)]
pub fn stack_bytes(work: &mut dyn FnMut()) -> usize {
    const PAINT: u32 = 0xC5A3_9E71;
    const WORDS: usize = 4096;
    let top: *mut u32;
    // SAFETY: this only reads the stack pointer.
    unsafe { asm!("mov {}, sp", out(reg) top) };
    let mut depth = WORDS;
    while depth > 0 {
        // SAFETY: nothing lives below the stack pointer, as no interrupt is enabled.
        unsafe { top.sub(depth).write_volatile(PAINT) };
        depth -= 1;
    }
    black_box(work)();
    depth = WORDS;
    // SAFETY: as above.
    while depth > 0 && unsafe { top.sub(depth).read_volatile() } == PAINT {
        depth -= 1;
    }
    assert!(depth < WORDS, "the call went past the paint");
    depth * size_of::<u32>()
}
