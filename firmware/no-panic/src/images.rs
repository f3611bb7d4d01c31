//! Compact images, in memory and in flash that is not mapped.

use embedded_storage::nor_flash::{ErrorType, NorFlashErrorKind, ReadNorFlash};
use minplus::{Cost, Error, Flash, Image, ImageRouter, Storage, Weight};

use crate::{any, keep};

/// All that a navigator needs: to check an image, and a route with its path.
pub fn route<C: Cost>(storage: impl Storage) -> Result<(), Error> {
    let mut router = ImageRouter::<_, C>::new(Image::open(storage)?, any())?;
    router.start(any(), any())?;
    while router.advance(any())?.is_pending() {}
    keep(router.cost());
    while let Some(hop) = router.next_hop()? {
        keep(hop);
    }
    Ok(())
}

pub fn mapped() -> &'static [u8] {
    any()
}

pub fn unmapped() -> impl Storage {
    Flash::<_>::new(Chip, any())
}

pub fn contents<W: Weight, C: Cost>(storage: impl Storage) -> Result<(), Error> {
    let mut image = Image::open_unverified(storage)?;
    keep((image.verify(any()), image.start(any()), image.place(any()), image.unit()));
    keep((image.vertex(any()), image.name(any(), any()), image.junction(any())));
    keep(image.snap(any()));
    keep(image.graph::<W>(any(), any(), any(), any()));
    ImageRouter::<_, C>::new(image, any())?.solve(any(), any()).map(keep)
}

struct Chip;

impl ErrorType for Chip {
    type Error = NorFlashErrorKind;
}

impl ReadNorFlash for Chip {
    const READ_SIZE: usize = 4;

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), Self::Error> {
        keep((offset, bytes));
        any()
    }

    fn capacity(&self) -> usize {
        any()
    }
}
