//! Why reading failed, and where.

use std::fmt::{self, Write};
use std::io;

use minplus_host::memory::OutOfMemory;

/// The kinds of [`ReadError`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ReadErrorKind {
    /// The input could not be opened or read.
    Io,
    /// The input is of a kind that is not read, such as a workbook or a matrix that is not square.
    Unsupported,
    /// The input breaks the rules of its format, or is cut short.
    Malformed,
    /// A column is missing, or several could be meant.
    Columns,
    /// A weight, cost or coordinate is negative, empty, too large or no number.
    Number,
    /// An id names no vertex of the graph.
    UnknownId,
    /// The input passes one of the [`limits`](crate::limits), or does not fit in memory.
    Limit,
    /// The progress callback asked to stop.
    Cancelled,
}

/// A failure to read. Its text names the file, line and column where known, then the cause.
#[derive(Debug)]
pub struct ReadError(Box<Details>);

#[derive(Debug)]
struct Details {
    kind: ReadErrorKind,
    message: String,
    file: Option<String>,
    line: Option<u64>,
    column: Option<usize>,
    column_name: Option<String>,
    edge: Option<usize>,
    io: Option<io::Error>,
}

pub(crate) type Result<T, E = ReadError> = std::result::Result<T, E>;

/// Makes a [`ReadError`] of the given kind with a formatted message.
macro_rules! fault {
    ($kind:ident, $($message:tt)+) => {
        $crate::ReadError::new($crate::ReadErrorKind::$kind, format!($($message)+))
    };
}
pub(crate) use fault;

impl ReadError {
    /// What kind of failure this is.
    pub fn kind(&self) -> ReadErrorKind {
        self.0.kind
    }

    /// The line at fault, counted from 1.
    pub fn line(&self) -> Option<u64> {
        self.0.line
    }

    /// The column (or field of the line) at fault, counted from 1.
    pub fn column(&self) -> Option<usize> {
        self.0.column
    }

    /// The position of the edge at fault in a program's [arrays](crate::EdgeList::new), from 0.
    pub fn edge(&self) -> Option<usize> {
        self.0.edge
    }

    /// The system's error behind [`ReadErrorKind::Io`], whose text is already part of this one's,
    /// or [`OutOfMemory`](io::ErrorKind::OutOfMemory) where memory was the limit.
    pub fn io_error(&self) -> Option<&io::Error> {
        self.0.io.as_ref()
    }

    #[cold]
    pub(crate) fn new(kind: ReadErrorKind, message: String) -> Self {
        Self(Box::new(Details {
            kind,
            message,
            file: None,
            line: None,
            column: None,
            column_name: None,
            edge: None,
            io: None,
        }))
    }

    pub(crate) fn io(error: io::Error) -> Self {
        let mut this = fault!(Io, "{error}");
        this.0.io = Some(error);
        this
    }

    pub(crate) fn in_file(mut self, name: &str) -> Self {
        self.0.file = Some(name.to_owned());
        self
    }

    pub(crate) fn at_line(mut self, line: u64) -> Self {
        self.0.line.get_or_insert(line);
        self
    }

    /// `index` counts from 0.
    pub(crate) fn in_column(mut self, index: usize, name: Option<&str>) -> Self {
        self.0.column = Some(index + 1);
        self.0.column_name = name.filter(|name| !name.is_empty()).map(str::to_owned);
        self
    }

    pub(crate) fn of_edge(mut self, position: usize) -> Self {
        self.0.edge = Some(position);
        self
    }

    /// Names the place in a file that has no lines.
    #[cfg(feature = "osm")]
    pub(crate) fn within(mut self, place: &str) -> Self {
        self.0.message = format!("{place}: {}", self.0.message);
        self
    }

    pub(crate) fn with_hint(mut self, hint: &str) -> Self {
        self.0.message = format!("{}; {hint}", self.0.message);
        self
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let details = &*self.0;
        let mut place = Vec::from_iter(details.file.clone());
        place.extend(details.line.map(|line| format!("line {line}")));
        place.extend(details.column.map(|column| match &details.column_name {
            Some(name) => format!("column {column} ({})", Quoted(name)),
            None => format!("column {column}"),
        }));
        if !place.is_empty() {
            write!(f, "{}: ", place.join(", "))?;
        }
        f.write_str(&details.message)
    }
}

impl std::error::Error for ReadError {}

#[doc(hidden)]
#[doc(hidden)]
impl From<OutOfMemory> for ReadError {
    #[cold]
    fn from(lack: OutOfMemory) -> Self {
        let mut this = fault!(Limit, "reading {lack}");
        this.0.io = Some(io::ErrorKind::OutOfMemory.into());
        this
    }
}

/// Shows a file's text in a message: quoted, shortened, and harmless to a terminal.
pub(crate) struct Quoted<'a>(pub &'a str);

impl Quoted<'_> {
    /// So many characters are shown, and the rest are left out.
    pub const SHOWN: usize = 60;
}

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_char('"')?;
        let mut chars = self.0.chars();
        for c in chars.by_ref().take(Self::SHOWN) {
            match c {
                '"' | '\'' | '\\' => f.write_char(c)?,
                _ if c.is_alphanumeric() => f.write_char(c)?,
                _ => write!(f, "{}", c.escape_debug())?,
            }
        }
        f.write_str(if chars.next().is_some() { "...\"" } else { "\"" })
    }
}

/// "1 edge", "2 edges".
pub(crate) fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
