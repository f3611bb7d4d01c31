//! An input as UTF-8, in blocks of whole lines.

use std::mem;

use encoding_rs::WINDOWS_1252;
use memchr::{memchr, memchr_iter, memchr2, memrchr2};
use minplus_host::memory::{self, Grow};

use super::input::{Bytes, Input};
use crate::decimal::is_digits;
use crate::error::{ReadError, ReadErrorKind, Result, fault};
use crate::limits;
use crate::options::Observer;

/// Small enough that a block and its edges stay in a core's cache.
const BLOCK_BYTES: usize = 256 << 10;
/// How much is in view when a file's layout is worked out.
const PEEK_BYTES: usize = 64 << 10;

/// What a block has where the input has a lone `\r`. That ends a line on an old Mac, but in a quoted
/// cell it is text, and only the reader of cells can tell which. This ends a line, and can be
/// turned back, as a block has `\r\r` for no other reason.
pub(super) const LONE_RETURN: &str = "\r\r\n";

/// Whole lines, each ending in `\n`, `\r\n` or [`LONE_RETURN`].
#[derive(Default)]
pub(super) struct Block {
    pub text: String,
    pub first_line: u64,
}

impl Block {
    pub fn cursor(&self) -> Cursor<'_> {
        Cursor { rest: &self.text, line: self.first_line }
    }
}

/// A place in a block.
#[derive(Clone, Copy)]
pub(super) struct Cursor<'a> {
    pub rest: &'a str,
    /// The number of the line that `rest` starts with.
    pub line: u64,
}

impl<'a> Cursor<'a> {
    /// Takes a line, without its end.
    pub fn take_line(&mut self) -> &'a str {
        let end = memchr(b'\n', self.rest.as_bytes()).map_or(self.rest.len(), |at| at + 1);
        let line;
        (line, self.rest) = self.rest.split_at(end);
        self.line += 1;
        line.trim_end_matches(['\n', '\r'])
    }

    /// Drops the error in reading the row that starts here, if that is only an ornament.
    #[inline]
    pub fn excuse(mut self, outcome: Result<()>) -> Result<()> {
        outcome.or_else(|error| {
            let is_excused = error.kind() != ReadErrorKind::Limit && is_ornament(self.take_line());
            if is_excused { Ok(()) } else { Err(error) }
        })
    }

    /// Whether the input may go on past this view of it, which came from [`Text::peek`].
    pub fn is_partial(self) -> bool {
        self.rest.len() >= PEEK_BYTES
    }

    /// The lines that are not blank, trimmed.
    pub fn filled_lines(self) -> impl Iterator<Item = &'a str> + Clone {
        self.rest.lines().map(trim).filter(|line| !line.is_empty())
    }
}

/// Whether a byte is white space, the zero that pads fixed-width fields, or DOS's end of file.
#[inline]
pub(super) fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r' | 0 | 0x1a)
}

/// Takes padding off both ends, stray byte-order marks included.
#[inline]
pub(super) fn trim(text: &str) -> &str {
    match text.as_bytes() {
        [] | [b'!'..=b'~'] | [b'!'..=b'~', .., b'!'..=b'~'] => text,
        _ => trim_padding(text),
    }
}

fn trim_padding(text: &str) -> &str {
    text.trim_matches(|c: char| {
        u8::try_from(c).is_ok_and(is_blank) || c.is_whitespace() || c == '\u{feff}'
    })
}

/// Whether `text` starts with `prefix`, in any letter case.
pub(super) fn starts_like(text: &str, prefix: &str) -> bool {
    text.get(..prefix.len()).is_some_and(|start| start.eq_ignore_ascii_case(prefix))
}

/// Whether a trimmed line is blank, or a comment in a format whose data never starts so.
pub(super) fn is_remark(line: &str) -> bool {
    line.is_empty()
        || line.starts_with(['#', '%']) && spreadsheet_error(line).is_none()
        || line.starts_with("//")
        || line.starts_with("```")
}

/// Whether a line is what databases and Markdown draw around a table: a rule such as `---+---`, or
/// a count such as `(3 rows)` or `1 row in set (0.00 sec)`.
pub(super) fn is_ornament(line: &str) -> bool {
    let line = trim(line);
    let is_rule = line.bytes().all(|byte| b"-=+|:,; \t".contains(&byte))
        && ["--", "==", "|-", "-|"].iter().any(|run| line.contains(run));
    let count = match line.strip_prefix('(') {
        Some(rest) => rest.strip_suffix(')'),
        None => line.strip_suffix(" sec)").and_then(|rest| Some(rest.split_once(" in set (")?.0)),
    };
    let count = count.and_then(|count| count.split_once(' '));
    is_rule || count.is_some_and(|(count, noun)| is_digits(count) && noun.starts_with("row"))
}

/// The mark of a failed formula with which `text` starts.
pub(super) fn spreadsheet_error(text: &str) -> Option<&'static str> {
    const ERRORS: &[&str] =
        &["#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!", "#SPILL!", "#ERROR!"];
    text.starts_with('#').then(|| ERRORS.iter().copied().find(|error| text.starts_with(error)))?
}

pub(super) fn empty_file() -> ReadError {
    fault!(Malformed, "the file is empty, or has only comments")
}

pub(super) struct Text<'a> {
    bytes: Bytes<'a>,
    observer: Option<Observer>,
    /// The start of a line whose end has not been read.
    partial: Vec<u8>,
    ended: bool,
    /// The number of the first line not yet decoded.
    next_line: u64,
    /// Decoded text, of which `skipped` bytes have been taken. `first_line` follows those.
    ahead: Block,
    skipped: usize,
    /// The first line that was not UTF-8.
    pub windows_1252_line: Option<u64>,
}

impl<'a> Text<'a> {
    pub fn new(input: Input<'a>, observer: Option<Observer>) -> Result<Self> {
        Self::of_bytes(Bytes::unpacked(input)?, observer)
    }

    pub fn of_bytes(bytes: Bytes<'a>, observer: Option<Observer>) -> Result<Self> {
        Ok(Self {
            bytes: bytes.into_text()?,
            observer,
            partial: Vec::new(),
            ended: false,
            next_line: 1,
            ahead: Block { text: String::new(), first_line: 1 },
            skipped: 0,
            windows_1252_line: None,
        })
    }

    /// Runs `reader` on an input's text, and names the input in any error.
    pub fn with<T>(
        input: Input<'a>,
        observer: Option<Observer>,
        reader: impl FnOnce(Self) -> Result<T>,
    ) -> Result<T> {
        let name = input.name.clone();
        Self::new(input, observer).and_then(reader).map_err(|error| error.in_file(&name))
    }

    /// The coming lines, without taking them: at least [`PEEK_BYTES`], or all that are left.
    pub fn peek(&mut self) -> Result<Cursor<'_>> {
        while self.ahead.text.len() - self.skipped < PEEK_BYTES && !self.ended {
            let block = self.decode(String::new())?;
            self.ahead.text.drain(..mem::take(&mut self.skipped));
            memory::push_str(&mut self.ahead.text, &block.text)?;
        }
        Ok(Cursor { rest: &self.ahead.text[self.skipped..], line: self.ahead.first_line })
    }

    /// Takes the lines before the given one, as far as they have been peeked at.
    pub fn skip_to(&mut self, line: u64) {
        let mut cursor =
            Cursor { rest: &self.ahead.text[self.skipped..], line: self.ahead.first_line };
        while cursor.line < line && !cursor.rest.is_empty() {
            cursor.take_line();
        }
        (self.skipped, self.ahead.first_line) =
            (self.ahead.text.len() - cursor.rest.len(), cursor.line);
    }

    /// Takes lines while `skip` holds of them, and shows the first other one, trimmed, with its
    /// number.
    pub fn skip_while(&mut self, skip: impl Fn(&str) -> bool) -> Result<Option<(u64, String)>> {
        loop {
            let mut cursor = self.peek()?;
            if cursor.rest.is_empty() {
                return Ok(None);
            }
            let (number, line) = (cursor.line, trim(cursor.take_line()));
            if !skip(line) {
                return Ok(Some((number, memory::owned(line)?)));
            }
            self.skip_to(number + 1);
        }
    }

    /// Takes the next block, in the memory of `spare` if that helps.
    pub fn next_block(&mut self, spare: String) -> Result<Option<Block>> {
        let mut block = mem::take(&mut self.ahead);
        block.text.drain(..mem::take(&mut self.skipped));
        if block.text.is_empty() {
            block = self.decode(spare)?;
        }
        Ok((!block.text.is_empty()).then_some(block))
    }

    /// Whether the input has been read to its end, though lines may be left to take.
    pub fn is_drained(&self) -> bool {
        self.ended
    }

    /// Reads the next block from the input. It is empty only at the end.
    fn decode(&mut self, spare: String) -> Result<Block> {
        let mut bytes = spare.into_bytes();
        bytes.clear();
        bytes.make_room(self.partial.len())?;
        bytes.append(&mut self.partial);
        self.fill_with_lines(&mut bytes)?;
        let bytes = end_lone_returns(bytes)?;

        let first_line = self.next_line;
        self.next_line += count_lines(&bytes);
        let text = String::from_utf8(bytes).or_else(|error| {
            let valid = &error.as_bytes()[..error.utf8_error().valid_up_to()];
            self.windows_1252_line.get_or_insert(first_line + count_lines(valid));
            repair(error.as_bytes())
        })?;
        Ok(Block { text, first_line })
    }

    fn fill_with_lines(&mut self, bytes: &mut Vec<u8>) -> Result<()> {
        while !self.ended {
            let searched = bytes.len().saturating_sub(1);
            self.ended = self.bytes.append(BLOCK_BYTES, bytes)? < BLOCK_BYTES;
            self.bytes.report(self.observer.as_ref())?;
            let first_end = memchr2(b'\n', b'\r', &bytes[searched..]);
            if first_end.map_or(bytes.len(), |at| searched + at) > limits::LINE_BYTES {
                let limit = limits::LINE_BYTES >> 20;
                let error = fault!(Limit, "the line is longer than the limit of {limit} MiB");
                return Err(error.at_line(self.next_line));
            }
            // A last `\r` may be the first half of a line end.
            let settled = bytes.strip_suffix(b"\r").unwrap_or(bytes);
            if !self.ended
                && let Some(at) = memrchr2(b'\n', b'\r', &settled[searched..])
            {
                return Ok(self.partial.try_extend(bytes.drain(searched + at + 1..))?);
            }
        }
        if bytes.last().is_some_and(|&last| last != b'\n') {
            bytes.try_push(b'\n')?;
        }
        Ok(())
    }
}

pub(super) fn count_lines(bytes: &[u8]) -> u64 {
    memchr_iter(b'\n', bytes).count() as u64
}

/// Spells each `\r` that no `\n` follows as [`LONE_RETURN`].
fn end_lone_returns(bytes: Vec<u8>) -> Result<Vec<u8>> {
    let Some(first) = memchr(b'\r', &bytes) else { return Ok(bytes) };
    // No early exit, so that this test of a Windows file is vectorised.
    let pairs = bytes[first..].iter().zip(&bytes[first + 1..]);
    let any_lone =
        pairs.fold(false, |any, (&byte, &next)| any | ((byte == b'\r') & (next != b'\n')));
    if !any_lone && !bytes.ends_with(b"\r") {
        return Ok(bytes);
    }
    let lone = || memchr_iter(b'\r', &bytes).filter(|&at| bytes.get(at + 1) != Some(&b'\n'));
    let mut ended = memory::with_capacity(bytes.len() + lone().count() * (LONE_RETURN.len() - 1))?;
    let mut start = 0;
    for at in lone() {
        ended.extend_from_slice(&bytes[start..at]);
        ended.extend_from_slice(LONE_RETURN.as_bytes());
        start = at + 1;
    }
    ended.extend_from_slice(&bytes[start..]);
    Ok(ended)
}

/// Reads only the bytes that are not UTF-8 as Windows-1252, so that an id is decoded the same way
/// wherever it stands, and a stray byte spoils nothing else.
fn repair(bytes: &[u8]) -> Result<String> {
    let mut text = String::new();
    for chunk in bytes.utf8_chunks() {
        memory::push_str(&mut text, chunk.valid())?;
        memory::push_str(&mut text, &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0)?;
    }
    Ok(text)
}
