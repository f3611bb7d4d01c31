//! Hands the parser its text. It counts the lines, and lets no piece of markup be endless.

use std::io::{self, BufRead, Read};

use memchr::memchr_iter;

use crate::error::{Result, fault};
use crate::read::osm::source::Pass;

pub(super) const CHUNK_BYTES: usize = 128 << 10;
/// The most in one tag, comment or run of text. The parser holds each whole.
pub(super) const PIECE_BYTES: usize = 256 << 10;

pub(super) struct Feed<'a> {
    pass: Pass<'a>,
    chunk: Vec<u8>,
    /// The part of `chunk` that is to be taken. A character that is not yet whole may follow it.
    start: usize,
    end: usize,
    lines_before: u64,
    /// The bytes taken since the last piece ended.
    pub piece: usize,
}

impl<'a> Feed<'a> {
    pub fn new(pass: Pass<'a>) -> Self {
        Self { pass, chunk: Vec::new(), start: 0, end: 0, lines_before: 0, piece: 0 }
    }

    /// The line that has been reached, from 1.
    pub fn line(&self) -> u64 {
        self.lines_before + memchr_iter(b'\n', &self.chunk[..self.start]).count() as u64 + 1
    }

    #[cold]
    fn refill(&mut self) -> Result<()> {
        self.pass.report()?;
        self.lines_before = self.line() - 1;
        self.chunk.drain(..self.end);
        (self.start, self.end) = (0, 0);
        let has_more = self.pass.bytes.append(CHUNK_BYTES - self.chunk.len(), &mut self.chunk)? > 0;
        // Whatever routing needs is ASCII, so a name in Latin-1 is no reason to refuse a map.
        while let Err(error) = str::from_utf8(&self.chunk[self.end..]) {
            self.end += error.valid_up_to();
            if error.error_len().is_none() && has_more && self.end > 0 {
                return Ok(());
            }
            self.chunk[self.end] = b'?';
        }
        self.end = self.chunk.len();
        Ok(())
    }
}

impl BufRead for Feed<'_> {
    #[inline]
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.piece > PIECE_BYTES {
            let limit = PIECE_BYTES >> 10;
            let error = fault!(Limit, "a tag, comment or text passes the limit of {limit} KiB");
            return Err(io::Error::other(error));
        } else if self.start == self.end {
            self.refill().map_err(io::Error::other)?;
        }
        Ok(&self.chunk[self.start..self.end])
    }

    #[inline]
    fn consume(&mut self, count: usize) {
        self.start += count;
        self.piece += count;
    }
}

impl Read for Feed<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}
