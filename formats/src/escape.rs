//! Keeps spreadsheets from running an id as a formula.

use std::borrow::Cow;

use crate::decimal;

/// Puts an apostrophe before an id that is not a number and that begins, after any apostrophes,
/// with `=`, `+`, `-` or `@`. Quoting for CSV is a separate, later step.
///
/// ```
/// use minplus_formats::{escape_id, unescape_id};
///
/// assert_eq!(escape_id("=A1"), "'=A1");
/// assert_eq!(escape_id("-1"), "-1");
/// assert_eq!(unescape_id("'=A1"), "=A1");
/// assert_eq!(unescape_id("'s-Hertogenbosch"), "'s-Hertogenbosch");
/// ```
pub fn escape_id(id: &str) -> Cow<'_, str> {
    if needs_escape(id) { Cow::Owned(format!("'{id}")) } else { Cow::Borrowed(id) }
}

/// Undoes [`escape_id`].
pub fn unescape_id(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|id| needs_escape(id)).unwrap_or(cell)
}

fn needs_escape(id: &str) -> bool {
    id.trim_start_matches('\'').starts_with(['=', '+', '-', '@']) && !decimal::is_numeral(id)
}
