//! Files that are gzipped if their name says so.

use std::io::{self, Write};
use std::path::Path;

use flate2::Compression;
use flate2::write::GzEncoder;

use super::{OutputFile, WriteError};

/// A quick level, since gzip runs on one thread and every other waits for it.
const GZIP_LEVEL: u32 = 2;
/// No gzip stream is smaller than its content by more than this factor.
const BEST_RATIO: u128 = 1032;

/// An [`OutputFile`] that gzips what is written, if its name ends in `.gz`.
#[derive(Debug)]
pub struct PackedFile(Packing);

#[derive(Debug)]
enum Packing {
    Plain(OutputFile),
    Gzip(Box<GzEncoder<OutputFile>>),
}

impl PackedFile {
    /// # Errors
    /// As [`OutputFile::create`].
    pub fn create(path: &Path) -> Result<Self, WriteError> {
        let file = OutputFile::create(path)?;
        Ok(Self(if path.extension().is_some_and(|it| it.eq_ignore_ascii_case("gz")) {
            Packing::Gzip(Box::new(GzEncoder::new(file, Compression::new(GZIP_LEVEL))))
        } else {
            Packing::Plain(file)
        }))
    }

    /// Checks that the disk has room for at least `bytes`, once they are packed.
    ///
    /// # Errors
    /// As [`OutputFile::check_space`].
    pub fn check_space(&self, bytes: u128) -> Result<(), WriteError> {
        match &self.0 {
            Packing::Plain(file) => file.check_space(bytes),
            Packing::Gzip(gzip) => gzip.get_ref().check_space(bytes / BEST_RATIO),
        }
    }

    /// As [`OutputFile::is_terminal`].
    pub fn is_terminal(&self) -> bool {
        match &self.0 {
            Packing::Plain(file) => file.is_terminal(),
            Packing::Gzip(gzip) => gzip.get_ref().is_terminal(),
        }
    }

    /// # Errors
    /// As [`OutputFile::commit`].
    pub fn commit(self) -> Result<(), WriteError> {
        match self.0 {
            Packing::Plain(file) => file.commit(),
            Packing::Gzip(gzip) => gzip.finish()?.commit(),
        }
    }
}

impl Write for PackedFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match &mut self.0 {
            Packing::Plain(file) => file.write(bytes),
            Packing::Gzip(gzip) => gzip.write(bytes),
        }
    }

    /// No one reads a file before it is committed, and to flush gzip would make its bytes depend
    /// on when that happened.
    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
