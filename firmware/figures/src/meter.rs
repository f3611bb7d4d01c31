//! Counts the instructions and the stack of a call, under `qemu-system-arm -icount shift=7`.

use core::arch::asm;
use core::hint::black_box;

use minplus::Progress;

/// An instruction takes 2⁷ ns of emulated time.
const INSTRUCTION_NS: u64 = 128;
/// The board's clock runs at 25 MHz.
const TICK_NS: u64 = 40;
/// The board's first timer counts down in 32 bits. SysTick has too few for a long plan.
const TIMER_CONTROL: *mut u32 = 0x4000_0000 as _;
const TIMER_VALUE: *mut u32 = 0x4000_0004 as _;
const TIMER_RELOAD: *mut u32 = 0x4000_0008 as _;

pub struct Meter {
    /// What a call that does nothing counts.
    overhead: u32,
}

impl Meter {
    pub fn start() -> Self {
        // SAFETY: these are the timer's registers, which nothing else uses.
        unsafe {
            TIMER_RELOAD.write_volatile(u32::MAX);
            TIMER_CONTROL.write_volatile(1);
        }
        let mut meter = Self { overhead: 0 };
        meter.overhead = meter.instructions(&mut || ());
        // SAFETY: `nop` does nothing.
        let known = meter.instructions(&mut || unsafe { asm!(".rept 1000", "nop", ".endr") });
        assert_eq!(known, 1000, "run this under QEMU with -icount shift=7");
        meter
    }

    #[inline(never)]
    pub fn instructions(&mut self, work: &mut dyn FnMut()) -> u32 {
        let work = black_box(work);
        // SAFETY: as in `start`.
        let left = unsafe {
            TIMER_VALUE.write_volatile(u32::MAX);
            work();
            TIMER_VALUE.read_volatile()
        };
        let time = u64::from(u32::MAX - left) * TICK_NS;
        ((time + INSTRUCTION_NS / 2) / INSTRUCTION_NS) as u32 - self.overhead
    }
}

/// How many bytes of stack `work` writes to, found by painting the stack first.
#[inline(never)]
fn stack_bytes(work: &mut dyn FnMut()) -> usize {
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

/// The most stack and the longest step that have been seen of some part.
#[derive(Clone, Copy, Default)]
pub struct Worst {
    pub stack_bytes: usize,
    pub step_instructions: u32,
}

impl Worst {
    /// `run` makes the part and runs it to its end, and has its argument take each step.
    pub fn measure(&mut self, meter: &mut Meter, run: &mut dyn FnMut(&mut Stepper<'_>)) {
        let bytes = stack_bytes(&mut || run(&mut |advance| while advance(64).is_pending() {}));
        self.stack_bytes = self.stack_bytes.max(bytes);
        run(&mut |advance| {
            let mut progress = Progress::Pending;
            while progress.is_pending() {
                let step = meter.instructions(&mut || progress = advance(black_box(1)));
                self.step_instructions = self.step_instructions.max(step);
            }
        });
    }
}

pub type Stepper<'a> = dyn FnMut(&mut dyn FnMut(usize) -> Progress) + 'a;
