//! What the programs share that print the figures of docs/firmware.md, as lines of words.
//! `bench/firmware/run` makes tables of them. They are separate programs so that what one calls
//! does not change what is inlined in another.
#![no_std]

pub mod maps;
pub mod meter;

#[panic_handler]
fn panic(info: &core::panic::PanicInfo<'_>) -> ! {
    semihosting::eprintln!("{info}");
    semihosting::process::exit(1)
}
