//! The device's end of the SPI accelerator, to measure its flash.
#![no_std]
#![no_main]

no_panic::program!(no_panic::spi::device::<u8, u16>());
