//! Both ends of the SPI accelerator.

use embedded_hal::delay::DelayNs;
use embedded_hal::spi::{ErrorKind, ErrorType, Operation, SpiDevice};
use minplus::spi::{Device, Error, SpiDispatcher};
use minplus::{Cost, CpuLoop, Dispatcher, Graph, QueueSearch, Weight};

use crate::{any, keep};

/// A bus and a delay that may do anything.
struct Board;

impl ErrorType for Board {
    type Error = ErrorKind;
}

impl SpiDevice for Board {
    fn transaction(&mut self, operations: &mut [Operation<'_, u8>]) -> Result<(), ErrorKind> {
        keep(operations);
        any()
    }
}

impl DelayNs for Board {
    fn delay_ns(&mut self, ns: u32) {
        keep(ns);
    }
}

/// The host's end, with the checker.
pub fn host<W: Weight, C: Cost>() -> Result<(), Error<ErrorKind>> {
    let host = SpiDispatcher::<_, _, W, C>::new(Board, Board, any::<Graph<'_, W>>(), any());
    let mut host = host.checked(any(), any())?.timing(any());
    // As if it had been in use, and so were in any state.
    let host = core::hint::black_box(&mut host);
    keep(host.connect());
    keep((host.dispatch(any(), any()), host.statistics()));
    Ok(())
}

/// The same, with changes and paths.
pub fn replanning_host<W: Weight, C: Cost>() -> Result<(), Error<ErrorKind>> {
    let host = SpiDispatcher::<_, _, W, C>::new(Board, Board, any::<Graph<'_, W>>(), any());
    let mut host = host.replanning(any(), any())?;
    let host = core::hint::black_box(&mut host);
    keep((host.close(any()), host.open(any()), host.set_weight(any(), any())));
    keep(host.path(any(), any(), any(), any()));
    Ok(())
}

/// The device's end, with the queue search behind it.
pub fn device<W: Weight, C: Cost>() -> Result<(), Error<ErrorKind>> {
    let mut device = Device::<W, C>::new(any())?.with_paths(any(), any())?;
    loop {
        if let Some(mut session) = device.session() {
            let search = QueueSearch::<W, C, u16>::new(session.graph(), any(), any())?;
            let mut dispatcher = CpuLoop::new(search, any());
            while session.is_open() {
                keep(session.reply());
                session.receive(any());
                session.work(&mut dispatcher)?;
            }
        }
        keep(device.reply());
        device.receive(any());
    }
}
