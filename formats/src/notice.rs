//! Things a user should be told about a file that was read.

use std::fmt;

/// The kinds of [`Notice`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum NoticeKind {
    /// Weights were rounded, each by at most half the last place of the [`Scale`](crate::Scale).
    Rounded,
    /// Positive weights were rounded to 0.
    RoundedToZero,
    /// A column was chosen, or none was, where another choice was possible.
    Columns,
    /// Lines were taken for a title, a header or data, where they could be something else.
    Lines,
    /// Bytes that are not UTF-8 were read as Windows-1252.
    Encoding,
    /// Ids were kept apart that may be meant as one, or one id may stand for several vertices.
    Ids,
    /// A point that could separate thousands was read as a decimal point.
    Numbers,
    /// The zeros of a dense matrix were read as edges, or as no edges, where either could be meant.
    Zeros,
    /// New weights replaced those of ways back, or had some for edges that go one way.
    Ways,
    /// Some of what a map says was not understood, or could not be obeyed.
    Map,
    /// Points were moved to the nearest vertices.
    Points,
}

/// A choice made in reading that the user may not expect. Show it to them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Notice {
    kind: NoticeKind,
    message: String,
}

impl Notice {
    pub(crate) fn new(kind: NoticeKind, message: String) -> Self {
        Self { kind, message }
    }

    /// What this notice is about.
    pub fn kind(&self) -> NoticeKind {
        self.kind
    }
}

impl fmt::Display for Notice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}
