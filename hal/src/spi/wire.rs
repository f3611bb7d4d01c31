//! Frames, as both ends write and read them. `docs/spi-protocol.md` is their specification.

use crc::{CRC_32_ISO_HDLC, Crc};

use super::PROTOCOL_VERSION;

static CHECKSUM: Crc<u32> = Crc::<u32>::new(&CRC_32_ISO_HDLC);

const HEADER_BYTES: usize = 12;
/// The bytes of a frame that are not its payload: the header and the checksum.
pub(super) const OVERHEAD: usize = HEADER_BYTES + 4;
/// The longest frame that every device takes.
pub(super) const LEAST_FRAME_BYTES: usize = 64;
/// The reply to `ROUTE`: a cost of eight bytes, and a number of edges.
pub(super) const ROUTE_BYTES: usize = 12;

/// The first byte of a frame. They differ, so that a looped-back request is not a reply.
#[derive(Clone, Copy)]
pub(super) enum Direction {
    Request = 0xA5,
    Reply = 0x5A,
}

pub(super) mod command {
    pub const HELLO: u8 = 1;
    pub const BEGIN: u8 = 2;
    pub const WRITE: u8 = 3;
    pub const COMMIT: u8 = 4;
    pub const SEARCH: u8 = 5;
    pub const READ: u8 = 6;
    // A device may lack these.
    pub const CHANGE: u8 = 7;
    pub const ROUTE: u8 = 8;
    pub const HOPS: u8 = 9;
}

pub(super) mod status {
    pub const DONE: u8 = 0;
    pub const BUSY: u8 = 1;
    pub const RESET: u8 = 2;
    pub const VERSION: u8 = 3;
    pub const MALFORMED: u8 = 4;
    pub const TOO_LARGE: u8 = 5;
    pub const BAD_GRAPH: u8 = 6;
    pub const FAILED: u8 = 7;
}

/// What a `WRITE` fills.
pub(super) mod array {
    pub const STARTS: usize = 0;
    pub const HEADS: usize = 1;
    pub const WEIGHTS: usize = 2;
    pub const SOURCES: usize = 3;
}

/// What names a request, and what its reply repeats.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub(super) struct Tag {
    pub command: u8,
    pub sequence: u32,
}

/// A frame whose checksum is right.
pub(super) struct Frame<'a> {
    pub version: u8,
    pub status: u8,
    pub tag: Tag,
    pub payload: Reader<'a>,
}

impl<'a> Frame<'a> {
    /// Finds the frame at the start of `bytes`, whatever follows it.
    pub fn open(direction: Direction, bytes: &'a [u8]) -> Option<Self> {
        let (&[first, version, command, status], rest) = bytes.split_first_chunk()?;
        if first != direction as u8 {
            return None;
        }
        let mut rest = Reader(rest);
        let (sequence, length) = (rest.u32()?, rest.count()?);
        let (payload, rest) = rest.0.split_at_checked(length)?;
        let covered = bytes.get(..length.checked_add(HEADER_BYTES)?)?;
        let tag = Tag { command, sequence };
        (Reader(rest).u32()? == CHECKSUM.checksum(covered)).then_some(Self {
            version,
            status,
            tag,
            payload: Reader(payload),
        })
    }
}

/// Takes little-endian numbers off the front of a payload.
pub(super) struct Reader<'a>(pub &'a [u8]);

impl<'a> Reader<'a> {
    /// The payload of a frame that has been opened before, and found to have this length.
    pub fn payload_of(frame: &'a [u8], length: usize) -> Self {
        Self(frame.get(HEADER_BYTES..).and_then(|rest| rest.get(..length)).unwrap_or_default())
    }

    pub fn word(&mut self, width: usize) -> Option<u64> {
        let (bytes, rest) = self.0.split_at_checked(width)?;
        self.0 = rest;
        Some(bytes.iter().rfold(0, |word, &byte| word << 8 | u64::from(byte)))
    }

    pub fn u32(&mut self) -> Option<u32> {
        self.word(4).map(|word| word as u32)
    }

    /// A 32-bit count. One too large for `usize` misses every slice.
    pub fn count(&mut self) -> Option<usize> {
        self.u32().map(|count| usize::try_from(count).unwrap_or(usize::MAX))
    }

    /// A payload that is exactly `N` counts.
    pub fn counts<const N: usize>(mut self) -> Option<[usize; N]> {
        let mut counts = [0; N];
        for count in &mut counts {
            *count = self.count()?;
        }
        self.0.is_empty().then_some(counts)
    }
}

/// Builds a frame in place: first its payload, then what surrounds it.
pub(super) struct Writer<'a> {
    frame: &'a mut [u8],
    end: usize,
}

impl<'a> Writer<'a> {
    pub fn new(frame: &'a mut [u8]) -> Self {
        Self::at(frame, HEADER_BYTES)
    }

    /// Goes on from where another left off.
    pub fn at(frame: &'a mut [u8], end: usize) -> Self {
        Self { frame, end }
    }

    pub fn end(&self) -> usize {
        self.end
    }

    /// How many more words of this width the payload can take.
    pub fn room(&self, width: usize) -> usize {
        let bytes = self.frame.len().saturating_sub(self.end).saturating_sub(4);
        bytes.checked_div(width).unwrap_or(0)
    }

    pub fn word(&mut self, mut word: u64, width: usize) {
        for _ in 0..width {
            if let Some(byte) = self.frame.get_mut(self.end) {
                (*byte, self.end) = (word as u8, self.end.wrapping_add(1));
            }
            word >>= 8;
        }
    }

    /// Writes 32-bit counts, of which the largest stands for any larger.
    pub fn counts(&mut self, counts: &[usize]) {
        for &count in counts {
            self.word(u32::try_from(count).unwrap_or(u32::MAX).into(), 4);
        }
    }

    /// Adds the header and the checksum, and returns the length of the frame.
    pub fn seal(mut self, direction: Direction, tag: Tag, status: u8) -> usize {
        let end = core::mem::take(&mut self.end);
        let opening = [direction as u8, PROTOCOL_VERSION, tag.command, status];
        self.word(u32::from_le_bytes(opening).into(), 4);
        self.word(tag.sequence.into(), 4);
        self.counts(&[end.saturating_sub(HEADER_BYTES)]);
        self.end = end;
        self.word(CHECKSUM.checksum(self.frame.get(..end).unwrap_or_default()).into(), 4);
        self.end
    }
}

/// The largest word of `width` bytes.
pub(super) fn largest_word(width: usize) -> u64 {
    (0..width).fold(0, |word, _| word << 8 | 0xFF)
}
