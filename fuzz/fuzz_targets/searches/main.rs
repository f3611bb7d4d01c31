//! Every search on a processor against the 128-bit oracle, at every width.
#![no_main]

mod cpu;
mod in_core;

use libfuzzer_sys::fuzz_target;
use minplus_fuzz::{AtEveryWidth, Draw};

fuzz_target!(|input: &[u8]| {
    let draw = &mut Draw::new(input);
    draw.pick(&[in_core::Searches::run_any, cpu::run])(draw);
});
