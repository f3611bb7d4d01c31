//! The layout of an image, which its readers and its writers share. `docs/image.md` specifies it.
#![allow(missing_docs)]

use crc::{CRC_32_ISO_HDLC, Crc};

/// The high bit keeps any tool from taking it for text.
pub const SIGNATURE: &[u8; 8] = b"\x89minplus";
/// Rises only if the header or the table changes. Anything else that is new gets a new section.
pub const VERSION: u32 = 1;
/// Room for a section for each of a table's columns, in a table of sections of a megabyte.
pub const MOST_SECTIONS: u32 = 1 << 16;
/// The length of the header, and of each line of the table after it.
pub const LINE_BYTES: u32 = 16;

/// A reader may skip a section whose tag starts with a small letter, and must know any other.
pub type Tag = [u8; 4];

/// The first section of a full image.
pub const FULL: Tag = *b"GRPH";
/// The first section of a compact one.
pub const COMPACT: Tag = *b"CMPT";
pub const ZONES: Tag = *b"ZONE";

/// Whether an image begins as a compact one does.
pub fn is_compact(image: &[u8]) -> bool {
    image.get(LINE_BYTES as usize..).is_some_and(|sections| sections.starts_with(&COMPACT))
}

/// A section of a compact image.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Section {
    Counts,
    Zones,
    Approaches,
    Locators,
    Records,
    Offsets,
    Heads,
    Weights,
    EdgeIds,
    FirstName,
    NameEnds,
    NameText,
    NameOrder,
    Places,
}

/// By [`Section`].
pub const TAGS: [Tag; 14] = [
    COMPACT, ZONES, *b"APPR", *b"LOCS", *b"RECS", *b"OFFS", *b"HEAD", *b"EWTS", *b"EIDS", *b"nfst",
    *b"nend", *b"ntxt", *b"nord", *b"plac",
];

/// Depths and counts of arcs, of which an ancestor has up to two, then fit in 16 bits.
pub const MOST_HEIGHT: u32 = 1 << 15;
/// Up to this they fit in 8.
pub const MOST_LOW_HEIGHT: u32 = 1 << 7;
/// Zeros after the last record, so that any field can be read by whole words.
pub const PADDING: usize = 8;
/// The bytes of an arc, and in a record whose first byte has the bit [`IS_WIDE`].
pub const NARROW_ARC: usize = 4;
pub const WIDE_ARC: usize = 12;
pub const IS_WIDE: u32 = 16;
/// As a coordinate: the vertex has no place.
pub const NOWHERE: i32 = i32::MIN;

/// What a record says of its vertex. Offsets are from the start of the image.
#[derive(Clone, Copy, Debug)]
pub struct Heading {
    pub start: u32,
    /// Where the parent's record starts.
    pub parent: Option<u32>,
    pub depth: u32,
    pub vertex: u32,
}

/// What an arc stands for: an edge's id, or where the record of the vertex that it goes by starts.
#[derive(Clone, Copy, Debug)]
pub enum Via {
    Edge(u32),
    Middle(u32),
}

/// The bits that numbers below `count` need.
pub const fn bits_below(count: u32) -> u32 {
    u32::BITS.wrapping_sub(count.saturating_sub(1).leading_zeros())
}

/// The whole bytes that hold so many bits, and at least one.
pub const fn bytes_for(bits: u32) -> u32 {
    if bits == 0 { 1 } else { bits.div_ceil(8) }
}

/// The checksum of `bytes` after others whose checksum is `before`. That of no bytes is 0.
pub fn checksum(before: u32, bytes: &[u8]) -> u32 {
    static CRC: Crc<u32> = Crc::<u32>::new(&CRC_32_ISO_HDLC);
    let mut digest = CRC.digest_with_initial((!before).reverse_bits());
    digest.update(bytes);
    digest.finalize()
}

/// Hands `put` all that stands before sections of these tags, checksums and lengths.
///
/// # Errors
/// Those of `put`.
pub fn write_head<E>(
    mut sections: impl ExactSizeIterator<Item = (Tag, u32, u64)>,
    mut put: impl FnMut(&[u8]) -> Result<(), E>,
) -> Result<(), E> {
    let (count, mut sum) = (sections.len() as u32, 0);
    let mut line = |fields: [&[u8]; 3]| {
        fields.into_iter().try_for_each(|field| put(field).map(|()| sum = checksum(sum, field)))
    };
    line([SIGNATURE, &VERSION.to_le_bytes(), &count.to_le_bytes()])?;
    sections
        .try_for_each(|(tag, sum, len)| line([&tag, &sum.to_le_bytes(), &len.to_le_bytes()]))?;
    put(&sum.to_le_bytes())
}
