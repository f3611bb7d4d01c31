//! The layout of a full image, which its reader and its writer share. `docs/image.md` specifies it.

pub(crate) use minplus_core::image_layout::{
    COMPACT, FULL as GRAPH, MOST_SECTIONS, SIGNATURE, Tag, VERSION, ZONES, write_head,
};

pub(crate) const IDS: Tag = *b"VIDS";
pub(crate) const ENDS: Tag = *b"ENDS";
pub(crate) const WAYS: Tag = *b"WAYS";
pub(crate) const WEIGHTS: Tag = *b"WGHT";
pub(crate) const TURNS: Tag = *b"TURN";
pub(crate) const CENTROIDS: Tag = *b"cent";
pub(crate) const COLUMN: Tag = *b"colm";
pub(crate) const LABELS: Tag = *b"labl";
pub(crate) const COORDINATES: Tag = *b"coor";
pub(crate) const SHAPES: Tag = *b"shap";
pub(crate) const ORDER: Tag = *b"ordr";

/// What a pickle keeps in this format, since it has no arrays of its own for them.
pub(crate) const EXTRAS: [Tag; 4] = [TURNS, LABELS, COORDINATES, SHAPES];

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
