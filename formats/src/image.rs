//! The layout of an image, which its reader and its writer share. `docs/image.md` specifies it.

/// The high bit keeps any tool from taking it for text.
pub(crate) const SIGNATURE: &[u8; 8] = b"\x89minplus";
/// Rises only if the header or the table changes. Anything else that is new gets a new section.
pub(crate) const VERSION: u32 = 1;
/// Room for a section for each of a table's columns, in a table of sections of a megabyte.
pub(crate) const MOST_SECTIONS: u32 = 1 << 16;

/// A reader may skip a section whose tag starts with a small letter, and must know any other.
pub(crate) type Tag = [u8; 4];

pub(crate) const GRAPH: Tag = *b"GRPH";
pub(crate) const IDS: Tag = *b"VIDS";
pub(crate) const ENDS: Tag = *b"ENDS";
pub(crate) const WAYS: Tag = *b"WAYS";
pub(crate) const WEIGHTS: Tag = *b"WGHT";
pub(crate) const ZONES: Tag = *b"ZONE";
pub(crate) const COLUMN: Tag = *b"colm";
pub(crate) const COORDINATES: Tag = *b"coor";
pub(crate) const ORDER: Tag = *b"ordr";

/// The first byte of [`IDS`].
pub(crate) mod id_kind {
    pub const RANGE: u8 = 0;
    pub const ASCENDING: u8 = 1;
    pub const TEXT: u8 = 2;
}

/// An edge's byte in [`WAYS`].
pub(crate) mod way {
    pub const FORWARD: u8 = 0;
    pub const BOTH: u8 = 1;
    /// Both, and the way back has a weight of its own.
    pub const EACH: u8 = 2;
}

/// The bits of a column's flags.
pub(crate) mod flag {
    pub const ROUNDED: u8 = 1;
    pub const APPROXIMATE: u8 = 2;
    /// Its numbers have 64 bits, not 32.
    pub const WIDE: u8 = 4;
    pub const HAS_INFINITE: u8 = 8;
    pub const ALL: u8 = 15;
}

/// Turns numbers of this type from the machine's byte order to little-endian, or back.
pub(crate) fn swap_if_big_endian<T>(bytes: &mut [u8]) {
    if cfg!(target_endian = "big") {
        bytes.chunks_exact_mut(size_of::<T>()).for_each(<[u8]>::reverse);
    }
}
