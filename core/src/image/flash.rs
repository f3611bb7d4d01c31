//! Flash that is not mapped into memory.

use embedded_storage::nor_flash::ReadNorFlash;

use super::{ImageFault, Storage};
use crate::id::to_index;

/// An image in flash that a driver reads, through a buffer of `N` bytes.
///
/// A larger buffer takes fewer reads and more bytes. Every read is aligned as the driver asks, so
/// `N` must be a multiple of its `READ_SIZE` and at least 16 more, or else the build fails.
///
/// `&mut` a driver is one too, and outlasts an image that fails to open.
#[derive(Debug)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Flash<F, const N: usize = 128> {
    driver: F,
    /// Where the image starts in the flash.
    start: u32,
    /// Where the buffer starts in the image. It wraps if that is before the image.
    buffered: u32,
    filled: usize,
    buffer: [u8; N],
}

impl<F: ReadNorFlash, const N: usize> Flash<F, N> {
    /// The image that starts at this address of the flash, which need not be aligned.
    pub const fn new(driver: F, start: u32) -> Self {
        const { assert!(N.is_multiple_of(F::READ_SIZE) && N.saturating_sub(F::READ_SIZE) >= 16) };
        Self { driver, start, buffered: 0, filled: 0, buffer: [0; N] }
    }

    /// The driver, as for writing an update. What was buffered is read again.
    pub const fn driver(&mut self) -> &mut F {
        self.filled = 0;
        &mut self.driver
    }

    /// Gives the driver back.
    pub fn into_driver(self) -> F {
        self.driver
    }

    #[inline(never)]
    fn refill(&mut self, offset: u32) -> Result<(), ImageFault> {
        let align = |len: usize| len.wrapping_sub(len.checked_rem(F::READ_SIZE).unwrap_or(0));
        let address = align(to_index(self.start.checked_add(offset).ok_or(ImageFault::Truncated)?));
        let len = align(self.driver.capacity().saturating_sub(address).min(N));
        let buffer =
            self.buffer.get_mut(..len).filter(|it| !it.is_empty()).ok_or(ImageFault::Truncated)?;
        self.filled = 0;
        self.driver.read(address as u32, buffer).map_err(|_| ImageFault::Unreadable)?;
        (self.buffered, self.filled) = ((address as u32).wrapping_sub(self.start), len);
        Ok(())
    }
}

impl<F: ReadNorFlash, const N: usize> Storage for Flash<F, N> {
    #[inline(always)]
    fn lend(&mut self, offset: u32, len: usize) -> Result<&[u8], ImageFault> {
        if self.filled.saturating_sub(to_index(offset.wrapping_sub(self.buffered))) < len {
            self.refill(offset)?;
        }
        let at = to_index(offset.wrapping_sub(self.buffered));
        self.buffer.get(at..self.filled).ok_or(ImageFault::Truncated)
    }
}
