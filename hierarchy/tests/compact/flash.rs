use embedded_storage::nor_flash::{ErrorType, NorFlashErrorKind, ReadNorFlash, check_read};
use minplus_conformance::Random;
use minplus_core::{Error, Flash, Image, ImageFault, ImageRouter, Storage, VertexId};

use crate::support::{Town, route, slots_for};

/// It takes only reads that are aligned to `ALIGN`.
struct Chip<const ALIGN: usize> {
    bytes: Vec<u8>,
    reads: usize,
    failing_read: usize,
}

impl<const ALIGN: usize> Chip<ALIGN> {
    fn holding(image: &[u8], start: usize) -> Self {
        let mut bytes = [&vec![0xff; start], image].concat();
        bytes.resize(bytes.len().next_multiple_of(ALIGN), 0xff);
        Self { bytes, reads: 0, failing_read: 0 }
    }
}

impl<const ALIGN: usize> ErrorType for Chip<ALIGN> {
    type Error = NorFlashErrorKind;
}

impl<const ALIGN: usize> ReadNorFlash for Chip<ALIGN> {
    const READ_SIZE: usize = ALIGN;

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), Self::Error> {
        check_read(self, offset, bytes.len()).unwrap();
        self.reads += 1;
        if self.reads == self.failing_read {
            bytes.fill(0x55);
            return Err(NorFlashErrorKind::Other);
        }
        bytes.copy_from_slice(&self.bytes[offset as usize..][..bytes.len()]);
        Ok(())
    }

    fn capacity(&self) -> usize {
        self.bytes.len()
    }
}

fn routes(storage: impl Storage) -> Vec<crate::support::Route<u64>> {
    let image = Image::open(storage).unwrap();
    let mut slots = slots_for(&image);
    let router = &mut ImageRouter::new(image, &mut slots).unwrap();
    (0..64).map(|at| route(router, [at, 63 - at].map(VertexId))).collect()
}

#[test]
fn any_buffer_and_alignment_give_the_same_routes() {
    let bytes = Town::grid(8, 1 << 30, &mut Random::new(8)).image();
    let expected = routes(&bytes[..]);
    for start in [0, 1, 7] {
        let at = start as u32;
        assert_eq!(routes(&[&vec![0; start], &bytes[..]].concat()[start..]), expected);
        assert_eq!(routes(Flash::<_, 17>::new(Chip::<1>::holding(&bytes, start), at)), expected);
        assert_eq!(routes(Flash::<_, 24>::new(Chip::<8>::holding(&bytes, start), at)), expected);
        assert_eq!(routes(&mut Flash::<_>::new(Chip::<4>::holding(&bytes, start), at)), expected);
    }
}

#[test]
fn the_buffer_saves_reads_until_the_driver_is_taken() {
    let mut flash = Flash::<_, 20>::new(Chip::<4>::holding(&Vec::from_iter(0..40), 0), 2);
    let read = |flash: &mut Flash<_, 20>, offset| {
        flash.lend(offset, 3)?.first_chunk::<3>().copied().ok_or(ImageFault::Truncated)
    };
    assert_eq!([0, 15].map(|at| read(&mut flash, at)), [Ok([2, 3, 4]), Ok([17, 18, 19])]);
    flash.driver().bytes[2] = 99;
    assert_eq!([0, 35].map(|at| read(&mut flash, at)), [Ok([99, 3, 4]), Ok([37, 38, 39])]);
    assert_eq!(flash.driver().reads, 3);
    for offset in [36, 38, 100, u32::MAX - 1] {
        assert_eq!(read(&mut flash, offset), Err(ImageFault::Truncated));
    }
    assert_eq!(flash.into_driver().bytes.len(), 40);
}

#[test]
fn a_failed_read_fails_one_route() {
    let bytes = Town::grid(8, 99, &mut Random::new(9)).image();
    let (expected, mut failures) = (routes(&bytes[..]).swap_remove(0), 0);
    for failing_read in 1.. {
        let chip = Chip { failing_read, ..Chip::<1>::holding(&bytes, 0) };
        let found = Image::open_unverified(Flash::<_, 32>::new(chip, 0)).and_then(|image| {
            let mut slots = slots_for(&image);
            let router = &mut ImageRouter::new(image, &mut slots)?;
            let [first, second] = [(); 2].map(|()| route(router, [0, 63].map(VertexId)));
            failures += usize::from(first.is_err());
            assert!(first.is_ok() || second == expected);
            first
        });
        if found == expected {
            break;
        }
        assert_eq!(found, Err(Error::Image(ImageFault::Unreadable)));
    }
    assert!(failures > 20);
}
