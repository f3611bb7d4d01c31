//! The queue search, recovery and the checker, to measure their flash.
#![no_std]
#![no_main]

no_panic::program!(no_panic::searches::route::<u8, u16, u16>());
