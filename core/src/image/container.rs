//! An image's header, its table of sections, and their checksums.

use super::layout::{self, LINE_BYTES, Section, TAGS, Tag, checksum};
use super::storage::{array, require, some, word};
use super::{ImageFault, Storage};
use crate::Progress;

/// A step of verifying takes so many bytes, and about as long as a step of a search.
const STEP_BYTES: u32 = 32;

/// Where a section lies. One that is absent has no length.
#[derive(Clone, Copy, Debug, Default)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub(super) struct Span {
    pub start: u32,
    pub len: u32,
}

/// What the table says.
#[derive(Clone, Copy, Debug, Default)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub(super) struct Table {
    spans: [Span; TAGS.len()],
    /// Where its last line ends.
    end: u32,
    /// Of the whole image.
    pub len: u32,
}

struct Line {
    tag: Tag,
    checksum: u32,
    len: u32,
}

impl Line {
    fn read(storage: &mut impl Storage, offset: u32) -> Result<Self, ImageFault> {
        let [a, b, c, d, e, f, g, h, len @ ..] = *array::<16>(storage, offset)?;
        let len = u32::try_from(u64::from_le_bytes(len)).unwrap_or(u32::MAX);
        Ok(Self { tag: [a, b, c, d], checksum: u32::from_le_bytes([e, f, g, h]), len })
    }
}

impl Table {
    pub fn read(&mut self, storage: &mut impl Storage) -> Result<(), ImageFault> {
        if array(storage, 0)? != layout::SIGNATURE {
            return Err(ImageFault::NotAnImage);
        }
        if word(storage, 8)? != layout::VERSION {
            return Err(ImageFault::TooNew);
        }
        let count = word(storage, 12)?;
        require((1..=layout::MOST_SECTIONS).contains(&count))?;
        self.end = count.wrapping_add(1).wrapping_mul(LINE_BYTES);
        let mut sum = 0;
        for line in 0..=count {
            sum = checksum(sum, array::<16>(storage, line.wrapping_mul(LINE_BYTES))?);
        }
        if word(storage, self.end)? != sum {
            return Err(ImageFault::WrongChecksum);
        }
        if *array(storage, LINE_BYTES)? == layout::FULL {
            return Err(ImageFault::NotCompact);
        }

        self.len = self.first_section();
        for line in 1..=count {
            let Line { tag, len, .. } = Line::read(storage, line.wrapping_mul(LINE_BYTES))?;
            match self.spans.iter_mut().zip(&TAGS).find(|(_, known)| **known == tag) {
                Some((span, _)) => {
                    require(span.start == 0)?;
                    *span = Span { start: self.len, len };
                }
                None if matches!(tag, [b'a'..=b'z', ..]) => {}
                None => return Err(ImageFault::TooNew),
            }
            self.len = self.len.checked_add(len).ok_or(ImageFault::Malformed)?;
        }
        require(self.span(Section::Counts).start == self.first_section())?;
        // Every count that is checked against a length is then bounded by bytes that are there.
        array::<1>(storage, self.len.wrapping_sub(1)).map(drop)
    }

    #[inline]
    pub fn span(&self, section: Section) -> Span {
        self.spans.get(section as usize).copied().unwrap_or_default()
    }

    fn first_section(&self) -> u32 {
        self.end.wrapping_add(4)
    }
}

/// How far the sections have been compared with their checksums.
#[derive(Clone, Copy, Debug, Default)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub(super) struct Verified {
    /// Where the table has the section in hand.
    line: u32,
    /// The bytes of all sections so far, and those that are left of this one.
    done: u32,
    left: u32,
    checksum: u32,
    expected: u32,
}

impl Verified {
    /// A step that fails changes nothing, so the next call takes it again.
    pub fn advance(
        &mut self,
        storage: &mut impl Storage,
        table: &Table,
        steps: usize,
    ) -> Result<Progress, ImageFault> {
        for _ in 0..steps {
            let line = self.line.wrapping_add(LINE_BYTES);
            if self.left > 0 {
                let offset = table.first_section().wrapping_add(self.done);
                let bytes = some(storage, offset, self.left.min(STEP_BYTES))?;
                let len = bytes.len() as u32;
                self.checksum = checksum(self.checksum, bytes);
                (self.done, self.left) = (self.done.wrapping_add(len), self.left.wrapping_sub(len));
            } else if self.checksum != self.expected {
                return Err(ImageFault::WrongChecksum);
            } else if line < table.end {
                let Line { checksum: expected, len: left, .. } = Line::read(storage, line)?;
                *self = Self { line, left, checksum: 0, expected, ..*self };
            } else {
                return Ok(Progress::Done);
            }
        }
        Ok(Progress::Pending)
    }
}
