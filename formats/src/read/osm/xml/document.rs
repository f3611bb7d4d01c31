//! Walks an XML document, and checks that it is whole and a map.

use std::borrow::Cow;
use std::sync::Arc;

use minplus_host::memory;
use quick_xml::errors::{Error, IllFormedError, SyntaxError};
use quick_xml::events::{BytesStart, Event};

use super::feed::{CHUNK_BYTES, Feed, PIECE_BYTES};
use crate::error::{Quoted, ReadError, Result, fault};
use crate::read::osm::source::Pass;

/// The parser keeps the name of every open element. A map nests four deep.
const MOST_DEPTH: usize = 32;
const NAME_BYTES: usize = 256;

/// Is told of the root's children, which are the map's elements.
pub(super) trait Visitor {
    /// Says whether it wants to hear more of this element.
    fn open(&mut self, element: &BytesStart<'_>) -> Result<bool>;
    fn child(&mut self, child: &BytesStart<'_>) -> Result<()>;
    fn close(&mut self) -> Result<()>;

    /// Whether the rest of the document can be left unread.
    fn is_done(&self) -> bool {
        false
    }
}

pub(super) fn walk(pass: Pass<'_>, visitor: &mut impl Visitor) -> Result<()> {
    let mut reader = quick_xml::Reader::from_reader(Feed::new(pass));
    walk_from(&mut reader, visitor).map_err(|error| error.at_line(reader.get_ref().line()))
}

fn walk_from(reader: &mut quick_xml::Reader<Feed<'_>>, visitor: &mut impl Visitor) -> Result<()> {
    // With room for the longest piece, since the parser would abort if it could not grow it.
    let mut buffer = memory::with_capacity(PIECE_BYTES + 2 * CHUNK_BYTES)?;
    let (mut depth, mut has_root, mut is_wanted, mut is_remark) = (0, false, false, false);
    loop {
        buffer.clear();
        reader.get_mut().piece = 0;
        let event = reader.read_event_into(&mut buffer).map_err(explain)?;
        match &event {
            Event::Start(element) | Event::Empty(element) => {
                let name = element.name().0;
                match depth {
                    _ if depth == MOST_DEPTH || name.len() > NAME_BYTES => {
                        return Err(fault!(Limit, "elements nest too deep, or a name is too long"));
                    }
                    0 => has_root = check_root(name).map(|()| true)?,
                    // Overpass's augmented diffs.
                    1 if name == "action" => return Err(changes()),
                    1 => {
                        is_remark = matches!(name, "remark" | "error");
                        is_wanted = visitor.open(element)?;
                    }
                    2 if is_wanted => visitor.child(element)?,
                    _ => {}
                }
                depth += 1;
            }
            // A server that gives up says so, and closes the document as if it were whole.
            Event::Text(text) if is_remark && depth == 2 && is_failure(&text.xml10_content()) => {
                let text = text.xml10_content();
                let cause = Quoted(text.trim());
                return Err(fault!(Malformed, "the map is incomplete; its server said {cause}"));
            }
            Event::Eof if depth == 0 && has_root => return Ok(()),
            Event::Eof if has_root => return Err(truncated()),
            Event::Eof => return Err(fault!(Malformed, "this is no map: it has no <osm> element")),
            _ => {}
        }
        if matches!(event, Event::End(_) | Event::Empty(_)) {
            depth -= 1;
            if depth == 1 && is_wanted {
                visitor.close()?;
            }
            if depth == 1 && visitor.is_done() {
                return Ok(());
            }
        }
    }
}

fn check_root(name: &str) -> Result<()> {
    match name {
        "osm" => Ok(()),
        "osmChange" => Err(changes()),
        _ => Err(fault!(Unsupported, "this is no map: its root is {}, not \"osm\"", Quoted(name))),
    }
}

fn is_failure(remark: &str) -> bool {
    !remark.trim().is_empty() && !remark.trim_start().starts_with("runtime remark")
}

fn changes() -> ReadError {
    fault!(
        Unsupported,
        "this is an osmChange file or a diff, not a map; apply it to one with osmium apply-changes"
    )
}

pub(super) fn truncated() -> ReadError {
    fault!(Malformed, "the file ends before </osm>, so it is truncated")
}

fn malformed(cause: impl ToString) -> ReadError {
    fault!(Malformed, "the XML is malformed: {}", Quoted(&cause.to_string()))
}

fn explain(error: Error) -> ReadError {
    match error {
        Error::Io(error) => match Arc::try_unwrap(error) {
            Ok(error) => error.downcast().unwrap_or_else(ReadError::io),
            Err(shared) => fault!(Io, "{shared}"),
        },
        Error::Syntax(cause @ SyntaxError::InvalidBangMarkup) => malformed(cause),
        // The others are of markup that the file leaves open.
        Error::Syntax(_) => truncated(),
        Error::IllFormed(IllFormedError::MismatchedEndTag { expected, found }) => {
            let (expected, found) = (Quoted(&expected), Quoted(&found));
            fault!(Malformed, "the element {expected} is closed as {found}")
        }
        Error::IllFormed(cause) => malformed(cause),
        other => malformed(other),
    }
}

/// The values of these attributes, as they are written.
#[inline]
pub(super) fn attributes<'a, const N: usize>(
    element: &'a BytesStart<'_>,
    names: [&str; N],
) -> Result<[Option<Cow<'a, str>>; N]> {
    let mut values = [const { None }; N];
    // To check for repeats takes time in the square of their number.
    for attribute in element.attributes().with_checks(false) {
        let attribute = attribute.map_err(malformed)?;
        if let Some(at) = names.iter().position(|&name| name == attribute.key.0) {
            values[at] = Some(attribute.value);
            if values.iter().all(Option::is_some) {
                break;
            }
        }
    }
    Ok(values)
}
