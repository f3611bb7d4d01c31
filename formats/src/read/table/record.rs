//! Splits the rows of a table into cells.

use std::borrow::Cow;

use memchr::{memchr, memchr2};
use minplus_host::memory::{self, Grow, OutOfMemory};

use super::names::Name;
use crate::error::{ReadError, Result, fault};
use crate::read::text::{Block, Cursor, LONE_RETURN, count_lines, is_blank, is_remark, trim};
use crate::{Format, limits};

/// Keeps a line of bare separators from taking many times its size in memory.
const MOST_CELLS: usize = 1 << 20;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::read) enum Separator {
    Byte(u8),
    /// Any run of spaces and tabs.
    #[default]
    Whitespace,
}

impl Separator {
    /// The one byte that parts the numbers of a plain line. `None` if it could be a decimal point.
    pub fn in_plain_lines(self) -> Option<u8> {
        match self {
            Self::Byte(byte) => (byte != b'.').then_some(byte),
            Self::Whitespace => Some(b' '),
        }
    }

    pub fn format(self) -> Format {
        match self {
            Self::Whitespace => Format::Whitespace,
            Self::Byte(b'\t') => Format::Tsv,
            Self::Byte(_) => Format::Csv,
        }
    }
}

/// Whether a line starts like a comment. An id may start so too, so each reader has the last word.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::read) enum Remark {
    #[default]
    No,
    /// `#text`
    Maybe,
    /// `# text`, `####` or a code fence.
    Likely,
}

impl Remark {
    pub fn of(line: &str) -> Self {
        if line.is_empty() || !is_remark(line) {
            return Self::No;
        }
        let text = line.trim_start_matches(['#', '%', '/']);
        let apart = text.is_empty() || text.starts_with([' ', '\t', '\r', '\n', '`']);
        if apart { Self::Likely } else { Self::Maybe }
    }
}

/// Why the rows of a block ended before it did.
pub(in crate::read) enum Stop {
    /// The row at the cursor has a quoted cell that goes on past the block.
    OpenQuote,
    Failed(ReadError),
}

impl Stop {
    /// The error that this is when no more text follows the row on `line`.
    pub fn into_error(self, line: u64) -> ReadError {
        match self {
            Self::OpenQuote => unclosed_quote(line),
            Self::Failed(error) => error,
        }
    }
}

impl From<ReadError> for Stop {
    fn from(error: ReadError) -> Self {
        Self::Failed(error)
    }
}

impl From<OutOfMemory> for Stop {
    fn from(lack: OutOfMemory) -> Self {
        Self::Failed(lack.into())
    }
}

/// One row. Its cells are unquoted and, outside quotes, trimmed.
#[derive(Clone, Default)]
pub(in crate::read) struct Record<'a> {
    pub cells: Vec<Cow<'a, str>>,
    pub line: u64,
    pub remark: Remark,
}

impl<'a> Record<'a> {
    /// Takes the next row from `cursor`, which stays where it is on failure.
    pub fn read(&mut self, cursor: &mut Cursor<'a>, separator: Separator) -> Result<(), Stop> {
        self.line = cursor.line;
        let is_indent =
            |c| c == ' ' || c == '\u{feff}' || (c == '\t' && separator == Separator::Whitespace);
        self.remark = if cursor.rest.starts_with(|c: char| c.is_ascii_alphanumeric()) {
            Remark::No
        } else {
            Remark::of(cursor.rest.trim_start_matches(is_indent))
        };
        if self.remark != Remark::No {
            // A quote in a comment opens nothing.
            self.split_line(cursor.take_line(), separator)?;
            return Ok(());
        }
        let (length, lines) = match self.split_unquoted(cursor.rest, separator) {
            Some(length) => (length, 1),
            None => self.split(cursor.rest, separator, true)?,
        };
        *cursor = Cursor { rest: &cursor.rest[length..], line: cursor.line + lines };
        // The files that come with a TNTP network end their rows so.
        self.cells.pop_if(|last| last == ";" && !matches!(separator, Separator::Byte(b',' | b';')));
        Ok(())
    }

    /// Splits the first row of a text that has no more to come, so that a quote which is not closed
    /// is ordinary text. Gives the row's length in bytes.
    pub fn split_line(&mut self, text: &'a str, separator: Separator) -> Result<usize> {
        let split = self.split(text, separator, false);
        split.map(|(length, _)| length).map_err(|stop| stop.into_error(self.line))
    }

    /// The cell in a column, empty if the row ends before it.
    #[inline]
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| cell)
    }

    /// The cells that are not empty.
    pub fn filled(&self) -> impl Iterator<Item = &str> + Clone {
        self.cells.iter().map(|cell| &**cell).filter(|cell| !cell.is_empty())
    }

    /// The cells as the names of columns.
    pub fn names(&self) -> Vec<Name> {
        self.cells
            .iter()
            .take(self.extent().min(limits::COLUMNS))
            .map(|cell| Name::new(cell))
            .collect()
    }

    /// The number of cells up to the last one that is not empty.
    pub fn extent(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }

    /// A quicker [`split`](Self::split) for the usual row, which looks at eight bytes at a time.
    /// `None` if the row has a quote, or anything else that needs more care.
    #[inline]
    fn split_unquoted(&mut self, text: &'a str, separator: Separator) -> Option<usize> {
        const EACH: u64 = 0x0101_0101_0101_0101;
        const LOW: u64 = EACH * 0x7f;
        let (separator, spaced) = match separator {
            Separator::Byte(byte) => (byte, false),
            Separator::Whitespace => (b' ', true),
        };
        // The top bit of each byte that is below `limit`.
        let below =
            |word: u64, limit: u8| !(((word & LOW) + EACH * u64::from(0x80 - limit)) | word | LOW);
        self.cells.clear();
        let mut start = 0;
        for (index, word) in
            text.as_bytes().as_chunks::<8>().0.iter().take(MOST_CELLS / 8).enumerate()
        {
            let bits = u64::from_le_bytes(*word);
            let mut marked = below(bits ^ (EACH * u64::from(separator)), 1) | below(bits, b'#' + 1);
            while marked != 0 {
                let offset = marked.trailing_zeros() as usize / 8;
                let (at, byte) = (8 * index + offset, word[offset]);
                marked &= marked - 1;
                if byte == b'\n' || byte == separator || (spaced && is_blank(byte)) {
                    if !spaced || at > start {
                        // Growing can fail, which is for `split` to report.
                        if self.cells.len() == self.cells.capacity() {
                            return None;
                        }
                        self.cells.push(Cow::Borrowed(trim(&text[start..at])));
                    }
                    start = at + 1;
                    if byte == b'\n' {
                        return Some(start);
                    }
                } else if byte == b'"' || (spaced && byte == b'#') {
                    return None;
                }
            }
        }
        None
    }

    /// Splits the first row of `text`, and gives its length in bytes and in lines.
    fn split(
        &mut self,
        text: &'a str,
        separator: Separator,
        spans: bool,
    ) -> Result<(usize, u64), Stop> {
        let bytes = text.as_bytes();
        let ends_cell = |byte: u8| match separator {
            Separator::Byte(separator) => byte == separator || byte == b'\n',
            Separator::Whitespace => is_blank(byte),
        };
        let is_padding =
            |byte: u8| is_blank(byte) && byte != b'\n' && separator != Separator::Byte(byte);
        let skip_padding =
            |at: usize| at + bytes[at..].iter().take_while(|&&b| is_padding(b)).count();
        let (mut at, mut lines) = (0, 1);
        self.cells.clear();
        loop {
            at = skip_padding(at);
            if separator == Separator::Whitespace && ends_row(&bytes[at..], self.cells.is_empty()) {
                return Ok((
                    memchr(b'\n', &bytes[at..]).map_or(bytes.len(), |end| at + end + 1),
                    lines,
                ));
            }
            let mut quoted = None;
            if bytes.get(at) == Some(&b'"') {
                if let Some(close) = closing_quote(bytes, at) {
                    let end = if separator == Separator::Whitespace {
                        close + 1
                    } else {
                        skip_padding(close + 1)
                    };
                    let inner = &text[at + 1..close];
                    let breaks =
                        if inner.contains('\n') { count_lines(inner.as_bytes()) } else { 0 };
                    if bytes.get(end).is_none_or(|&byte| ends_cell(byte)) {
                        (quoted, at, lines) = (Some(unquote(inner)?), end, lines + breaks);
                    } else if breaks > 0 {
                        return Err(unclosed_quote(self.line).into());
                    }
                } else if spans {
                    return Err(Stop::OpenQuote);
                }
            }
            self.cells.try_push(quoted.unwrap_or_else(|| {
                let start = at;
                at += bytes[at..].iter().take_while(|&&byte| !ends_cell(byte)).count();
                Cow::Borrowed(trim(&text[start..at]))
            }))?;
            match bytes.get(at) {
                None => return Ok((at, lines)),
                Some(b'\n') => return Ok((at + 1, lines)),
                Some(_) if self.cells.len() < MOST_CELLS => at += 1,
                Some(_) => {
                    let error = fault!(Limit, "the line has over {MOST_CELLS} fields");
                    return Err(error.at_line(self.line).into());
                }
            }
        }
    }
}

/// Whether a row separated by white space ends here, with its line or with a comment.
fn ends_row(rest: &[u8], first: bool) -> bool {
    match rest {
        [] | [b'\n', ..] => true,
        [b'#', ..=b' ', ..] => !first,
        _ => false,
    }
}

fn closing_quote(bytes: &[u8], open: usize) -> Option<usize> {
    let mut from = open + 1;
    loop {
        let quote = from + memchr(b'"', &bytes[from..])?;
        if bytes.get(quote + 1) != Some(&b'"') {
            return Some(quote);
        }
        from = quote + 2;
    }
}

/// The text between a cell's quotes as it was meant.
fn unquote(inner: &str) -> Result<Cow<'_, str>> {
    if memchr2(b'"', b'\r', inner.as_bytes()).is_none() {
        return Ok(Cow::Borrowed(inner));
    }
    let (mut text, mut rest) = (String::new(), inner);
    while let Some(at) = rest.find(['"', '\r']) {
        memory::push_str(&mut text, &rest[..=at])?;
        let spelling = ["\"\"", LONE_RETURN].into_iter().find(|long| rest[at..].starts_with(long));
        rest = &rest[at + spelling.map_or(1, str::len)..];
    }
    memory::push_str(&mut text, rest)?;
    Ok(Cow::Owned(text))
}

fn unclosed_quote(line: u64) -> ReadError {
    fault!(Malformed, "a quote opens in this row and is not closed").at_line(line)
}

/// The start of a row that ran past the end of its block, kept to be read with the next.
#[derive(Default)]
pub(in crate::read) struct Carry(Option<Block>);

impl Carry {
    /// Keeps `block` from `rest` bytes before its end, where line `line` starts.
    pub fn keep(&mut self, block: &Block, rest: usize, line: u64) -> Result<()> {
        if rest > limits::LINE_BYTES {
            let limit = format!("a row may be {} MiB long", limits::LINE_BYTES >> 20);
            return Err(unclosed_quote(line).with_hint(&limit));
        }
        let text = memory::owned(&block.text[block.text.len() - rest..])?;
        self.0 = Some(Block { text, first_line: line });
        Ok(())
    }

    /// Puts what was kept before `block`, and says whether there was any.
    pub fn prepend_to(&mut self, block: &mut Block) -> Result<bool> {
        let Some(mut kept) = self.0.take() else { return Ok(false) };
        memory::push_str(&mut kept.text, &block.text)?;
        *block = kept;
        Ok(true)
    }

    /// Checks that nothing is left when the input ends.
    pub fn finish(&self) -> Result<()> {
        self.0.as_ref().map_or(Ok(()), |kept| Err(unclosed_quote(kept.first_line)))
    }
}
