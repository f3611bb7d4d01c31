//! A map's stored bytes, to be read twice.

use std::io::{self, Read, Seek, SeekFrom, Write};

use crate::ReadProgress;
use crate::error::{ReadError, Result};
use crate::options::Observer;
use crate::read::input::{self, Bytes, Input};

/// A stream that is no longer than this needs no temporary file.
const HELD_BYTES: usize = 16 << 10;
const COPIED_BYTES: usize = 256 << 10;

trait Stored: Read + Seek {}

impl<T: Read + Seek> Stored for T {}

pub(super) struct Source<'a> {
    stored: Box<dyn Stored>,
    progress: Progress<'a>,
    pub is_pbf: bool,
    /// Whether the stored bytes are the map's own, so that any of them can be read at once.
    is_plain: bool,
}

#[derive(Clone, Copy)]
struct Progress<'a> {
    observer: Option<&'a Observer>,
    size: u64,
    /// If so, all of it was counted while it was copied.
    is_stream: bool,
}

impl Progress<'_> {
    /// `read` counts both passes.
    fn report(self, read: u64) -> Result<()> {
        let bytes = if self.is_stream { self.size } else { self.size.min(read / 2) };
        let total = (!self.is_stream).then_some(self.size);
        input::report(self.observer, ReadProgress { bytes, total })
    }
}

impl<'a> Source<'a> {
    pub fn new(mut input: Input<'_>, observer: Option<&'a Observer>) -> Result<Self> {
        let (is_pbf, is_plain) = input
            .look(|input| Bytes::of_map(input).map(|bytes| (bytes.is_pbf(), !bytes.is_packed())))?;
        let is_stream = input.file.is_none();
        let mut stored: Box<dyn Stored> = match input.file {
            Some(file) => Box::new(file),
            None => Box::new(copy(Bytes::stored(input)?, observer)?),
        };
        let size = stored.seek(SeekFrom::End(0)).map_err(ReadError::io)?;
        Ok(Self { stored, progress: Progress { observer, size, is_stream }, is_pbf, is_plain })
    }

    pub fn first_pass(&mut self) -> Result<Pass<'_>> {
        self.pass(0)
    }

    pub fn second_pass(&mut self) -> Result<Pass<'_>> {
        self.pass(self.progress.size)
    }

    fn pass(&mut self, before: u64) -> Result<Pass<'_>> {
        self.stored.rewind().map_err(ReadError::io)?;
        let bytes = Bytes::of_map(Input::new(&mut self.stored, ""))?;
        let bytes = if self.is_pbf { bytes } else { bytes.into_text()? };
        Ok(Pass { bytes, progress: self.progress, before })
    }

    /// Fails if the observer asks to stop.
    pub fn report_done(&self) -> Result<()> {
        self.progress.report(u64::MAX)
    }

    /// `None` if the file is compressed as a whole.
    pub fn plain_size(&self) -> Option<u64> {
        self.is_plain.then_some(self.progress.size)
    }

    /// Says whether there were stored bytes enough, from `offset` on, to fill `buffer`.
    pub fn fill_at(&mut self, offset: u64, buffer: &mut [u8]) -> Result<bool> {
        self.progress.report(0)?;
        self.stored.seek(SeekFrom::Start(offset)).map_err(ReadError::io)?;
        match self.stored.read_exact(buffer) {
            Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => Ok(false),
            read => read.map(|()| true).map_err(ReadError::io),
        }
    }
}

/// The map's bytes from the start, unpacked.
pub(super) struct Pass<'a> {
    pub bytes: Bytes<'a>,
    progress: Progress<'a>,
    /// The bytes of the pass before it.
    before: u64,
}

impl Pass<'_> {
    /// Fails if the observer asks to stop.
    pub fn report(&self) -> Result<()> {
        self.progress.report(self.before + self.bytes.consumed())
    }
}

fn copy(mut bytes: Bytes<'_>, observer: Option<&Observer>) -> Result<impl Stored + use<>> {
    let (mut file, mut chunk) = (tempfile::spooled_tempfile(HELD_BYTES), Vec::new());
    while bytes.append(COPIED_BYTES, &mut chunk)? > 0 {
        file.write_all(&chunk).map_err(|error| {
            ReadError::io(error).with_hint("a map that is piped in is copied to a temporary file")
        })?;
        chunk.clear();
        bytes.report(observer)?;
    }
    Ok(file)
}
