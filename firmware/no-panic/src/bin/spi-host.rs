//! The host's end of the SPI accelerator, to measure its flash.
#![no_std]
#![no_main]

no_panic::program!(no_panic::spi::host::<u8, u16>());
