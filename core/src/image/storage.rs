//! Where an image lies, and what can be wrong with it.

use core::fmt;

use crate::Error;
use crate::id::to_index;

/// What holds an [`Image`](crate::Image): bytes in memory or in mapped flash, at any alignment, or a
/// `Flash` that is not mapped. Implement it for any other place, such as a card or a file.
pub trait Storage {
    /// The bytes from `offset` on, where the image starts at 0: at least `len`, which is at most 16,
    /// and as many more as are at hand. Most calls ask for bytes that the last one gave, so a slow
    /// device should keep them.
    ///
    /// # Errors
    /// [`ImageFault::Truncated`] past the end, for which fewer bytes also do, or
    /// [`ImageFault::Unreadable`].
    fn lend(&mut self, offset: u32, len: usize) -> Result<&[u8], ImageFault>;
}

impl Storage for &[u8] {
    #[inline(always)]
    fn lend(&mut self, offset: u32, _: usize) -> Result<&[u8], ImageFault> {
        self.get(to_index(offset)..).ok_or(ImageFault::Truncated)
    }
}

impl<const N: usize> Storage for &[u8; N] {
    #[inline(always)]
    fn lend(&mut self, offset: u32, _: usize) -> Result<&[u8], ImageFault> {
        self.get(to_index(offset)..).ok_or(ImageFault::Truncated)
    }
}

impl<S: Storage + ?Sized> Storage for &mut S {
    #[inline(always)]
    fn lend(&mut self, offset: u32, len: usize) -> Result<&[u8], ImageFault> {
        S::lend(self, offset, len)
    }
}

/// Why an image cannot give what was asked of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
// As wide as an error's other fields, so that a `Result` of it is copied by words.
#[repr(u32)]
pub enum ImageFault {
    /// It does not start as an image does, as when the flash is erased.
    NotAnImage,
    /// It is a full image, for hosts.
    NotCompact,
    /// It needs a later release.
    TooNew,
    /// The storage ends before the image does.
    Truncated,
    /// The storage failed.
    Unreadable,
    /// A checksum is wrong.
    WrongChecksum,
    /// It says something that cannot be.
    Malformed,
    /// It holds the plain graph, and no hierarchy to route on.
    NoHierarchy,
    /// It holds a hierarchy, and not the plain graph.
    NoGraph,
    /// A weight is too large for the type that was asked for.
    TooHeavy,
    /// It was prepared without names.
    NoNames,
    /// It was prepared without places, or has them only on small islands.
    NoPlaces,
}

impl fmt::Display for ImageFault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::NotAnImage => "these bytes are not an image",
            Self::NotCompact => "the image is a full one; prepare it with --compact",
            Self::TooNew => "the image needs a newer minplus",
            Self::Truncated => "the image ends too soon, so it is truncated",
            Self::Unreadable => "the image's storage could not be read",
            Self::WrongChecksum => "the image is damaged: a checksum is wrong",
            Self::Malformed => "the image is damaged: its parts do not fit together",
            Self::NoHierarchy => "the image has no hierarchy, so search its plain graph",
            Self::NoGraph => "the image has no plain graph; prepare it with --plain",
            Self::TooHeavy => "the image has a weight that is too large for the weight type",
            Self::NoNames => "the image has no names; prepare it with --names",
            Self::NoPlaces => "the image has no places to snap to; prepare it with --places",
        })
    }
}

impl core::error::Error for ImageFault {}

impl From<ImageFault> for Error {
    #[inline]
    fn from(fault: ImageFault) -> Self {
        Self::Image(fault)
    }
}

/// Refuses the image unless this holds.
#[inline(always)]
pub(super) fn require(holds: bool) -> Result<(), ImageFault> {
    if holds { Ok(()) } else { Err(ImageFault::Malformed) }
}

#[inline(always)]
pub(super) fn array<const N: usize>(
    storage: &mut impl Storage,
    offset: u32,
) -> Result<&[u8; N], ImageFault> {
    storage.lend(offset, N)?.first_chunk().ok_or(ImageFault::Truncated)
}

#[inline(always)]
pub(super) fn word(storage: &mut impl Storage, offset: u32) -> Result<u32, ImageFault> {
    Ok(u32::from_le_bytes(*array(storage, offset)?))
}

/// At least one byte, and at most `most`, which is not 0.
pub(super) fn some(
    storage: &mut impl Storage,
    offset: u32,
    most: u32,
) -> Result<&[u8], ImageFault> {
    match storage.lend(offset, 1)? {
        [] => Err(ImageFault::Truncated),
        bytes => Ok(bytes.get(..to_index(most)).unwrap_or(bytes)),
    }
}

pub(super) fn fill(
    storage: &mut impl Storage,
    offset: u32,
    bytes: &mut [u8],
) -> Result<(), ImageFault> {
    for (byte, at) in bytes.iter_mut().zip(0..u32::MAX) {
        [*byte] = *array(storage, offset.wrapping_add(at))?;
    }
    Ok(())
}
