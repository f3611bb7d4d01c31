//! An image's header, its table of sections, and their checksums.

use std::fmt::Display;

use bytemuck::Pod;
use minplus_host::memory::{self, Grow};

use crate::error::{ReadError, Result, fault};
use crate::image::{self, Tag};
use crate::options::Observer;
use crate::read::input::Bytes;

/// So much is read at a time, so that it is still in a core's cache for the checksum.
const CHUNK_BYTES: usize = 256 << 10;

/// A section's line in the table.
pub(super) struct Entry {
    pub tag: Tag,
    checksum: u32,
    length: u64,
}

/// Reads an image from its first byte to its last.
pub(super) struct Reader<'a> {
    bytes: Bytes<'a>,
    observer: Option<&'a Observer>,
    /// Whether the file is known to be as long as its table says. If not, memory is taken only as
    /// the bytes arrive.
    is_whole: bool,
    /// The bytes left in this section.
    left: u64,
    checksum: crc32fast::Hasher,
}

pub(super) fn damaged(cause: impl Display) -> ReadError {
    fault!(Malformed, "the image is damaged: {cause}")
}

pub(super) fn require(holds: bool, otherwise: &str) -> Result<()> {
    if holds { Ok(()) } else { Err(damaged(otherwise)) }
}

fn truncated() -> ReadError {
    fault!(Malformed, "the image ends too soon, so the file is truncated")
}

const SURPLUS: &str = "other bytes follow its end";

impl<'a> Reader<'a> {
    /// Reads up to the first section.
    pub fn new(bytes: Bytes<'a>, observer: Option<&'a Observer>) -> Result<(Self, Vec<Entry>)> {
        let checksum = crc32fast::Hasher::new();
        let mut this = Self { bytes, observer, is_whole: false, left: u64::MAX, checksum };
        this.number::<[u8; 8]>()?;
        let version: u32 = this.number()?;
        if version != image::VERSION {
            return Err(fault!(
                Unsupported,
                "the image has format {version}, and this minplus reads {}; use a newer minplus, \
                 or prepare the graph again",
                image::VERSION
            ));
        }
        let count: u32 = this.number()?;
        require(count <= image::MOST_SECTIONS, "it has too many sections")?;
        let mut table = Vec::new();
        for _ in 0..count {
            let tag = this.number::<u32>()?.to_le_bytes();
            table.try_push(Entry { tag, checksum: this.number()?, length: this.number()? })?;
        }
        let checksum = this.checksum.clone().finalize();
        require(this.number::<u32>()? == checksum, "its header has a wrong checksum")?;

        if let Some(size) = this.bytes.known_size() {
            let lengths = table.iter().map(|entry| entry.length);
            let stated = lengths.fold(u64::MAX - this.left, u64::saturating_add);
            if size < stated {
                return Err(truncated());
            }
            require(size == stated, SURPLUS)?;
            this.is_whole = true;
        }
        Ok((this, table))
    }

    /// Has `read` take the whole of the next section.
    pub fn section<T>(
        &mut self,
        entry: &Entry,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        (self.left, self.checksum) = (entry.length, crc32fast::Hasher::new());
        let value = read(self)?;
        let tag = entry.tag.escape_ascii();
        if self.left > 0 {
            return Err(damaged(format_args!("its section {tag} is longer than its content")));
        }
        if self.checksum.clone().finalize() != entry.checksum {
            return Err(damaged(format_args!("its section {tag} has a wrong checksum")));
        }
        Ok(value)
    }

    pub fn finish(mut self) -> Result<()> {
        require(self.bytes.append(1, &mut Vec::new())? == 0, SURPLUS)
    }

    /// The bytes left in this section.
    pub fn left(&self) -> u64 {
        self.left
    }

    pub fn number<T: Pod>(&mut self) -> Result<T> {
        let mut number = [T::zeroed()];
        self.fill(&mut number).map(|()| number[0])
    }

    pub fn array<T: Pod>(&mut self, count: u64) -> Result<Vec<T>> {
        self.check_left(count.saturating_mul(size_of::<T>() as u64))?;
        let count = usize::try_from(count).unwrap_or(usize::MAX);
        let mut array = if self.is_whole { memory::zeroed(count)? } else { Vec::new() };
        let step = CHUNK_BYTES / size_of::<T>();
        for start in (0..count).step_by(step) {
            let end = count.min(start.saturating_add(step));
            array.try_resize(end.max(array.len()), T::zeroed())?;
            self.fill(&mut array[start..end])?;
            self.bytes.report(self.observer)?;
        }
        array.shrink_to_fit();
        Ok(array)
    }

    pub fn text(&mut self, length: u64) -> Result<String> {
        String::from_utf8(self.array(length)?).map_err(|_| damaged("it has text that is not UTF-8"))
    }

    /// Takes the rest of this section.
    pub fn skip(&mut self) -> Result<()> {
        while self.left > 0 {
            self.array::<u8>(self.left.min(CHUNK_BYTES as u64))?;
        }
        Ok(())
    }

    fn check_left(&self, wanted: u64) -> Result<()> {
        require(wanted <= self.left, "a section is shorter than its content")
    }

    fn fill<T: Pod>(&mut self, numbers: &mut [T]) -> Result<()> {
        let bytes = bytemuck::cast_slice_mut(numbers);
        self.check_left(bytes.len() as u64)?;
        if !self.bytes.fill(bytes)? {
            return Err(truncated());
        }
        self.left -= bytes.len() as u64;
        self.checksum.update(bytes);
        image::swap_if_big_endian::<T>(bytes);
        Ok(())
    }
}
