//! Lists of vertices and of pairs, spelled as in the graph file.

use minplus_core::VertexId;
use minplus_host::memory::{self, Grow};

use super::input::Input;
use super::table::{Layout, Name, Naming, Record, Rows, Separator, Stop, end_naming};
use super::text::{Cursor, Text, empty_file, is_ornament, is_remark, trim};
use super::tntp;
use crate::error::{Quoted, Result, fault};
use crate::escape::unescape_id;
use crate::{Ids, ReadErrorKind};

pub(super) const SEPARATORS: [Separator; 4] =
    [Separator::Byte(b','), Separator::Byte(b';'), Separator::Byte(b'\t'), Separator::Whitespace];

/// A list seldom has a title, and a line with a mistyped id must not pass for one.
pub(super) const TITLE_LINES: usize = 5;

/// Splits a comma-separated list of ids. Spaces around an id are dropped unless it is in double
/// quotes, as one that holds a comma must be. An empty text is an empty list.
///
/// ```
/// assert_eq!(minplus_formats::split_ids(r#"7, 007,"Paris, TX""#)?, ["7", "007", "Paris, TX"]);
/// # Ok::<(), minplus_formats::ReadError>(())
/// ```
///
/// # Errors
/// If an id between two commas is empty.
pub fn split_ids(list: &str) -> Result<Vec<String>> {
    let (mut ids, mut record) = (Vec::new(), Record::default());
    // A shell's `$(cat file)` gives lines.
    let mut rest = list;
    while !rest.is_empty() {
        rest = &rest[record.split_line(rest, SEPARATORS[0])?..];
        if record.filled().count() < record.extent() {
            return Err(fault!(Malformed, "the list {} has an empty id", Quoted(list)));
        }
        ids.extend(record.filled().map(str::to_owned));
    }
    Ok(ids)
}

impl Ids {
    /// The vertices of a comma-separated list, in its order, repeats included.
    ///
    /// An id that holds a comma is put in double quotes, unless it is the whole list.
    ///
    /// # Errors
    /// If the list is malformed, as for [`split_ids`], or an id is unknown.
    #[doc(hidden)]
    pub fn resolve_list(&self, list: &str) -> Result<Vec<VertexId>> {
        split_ids(list)
            .and_then(|ids| ids.iter().map(|id| self.resolve(id)).collect())
            .or_else(|error| self.find(list).map(|vertex| vec![vertex]).ok_or(error))
    }
}

/// Reads a list of vertices, in its order, repeats included.
///
/// The file has an id on each line, or all on one line, or is a table with a column named `id`,
/// `node`, `vertex` or the like.
///
/// # Errors
/// If the file is unreadable or malformed, or an id is unknown.
pub fn read_id_list(input: Input<'_>, ids: &Ids) -> Result<Vec<VertexId>> {
    Text::with(input, None, |text| list_in(text, ids))
}

pub(super) fn list_in(mut text: Text<'_>, ids: &Ids) -> Result<Vec<VertexId>> {
    let first = text.skip_while(|line| is_remark(line) && find(ids, line).is_none())?;
    first.ok_or_else(empty_file)?;
    match find_header(text.peek()?, ids)? {
        None => read_id_lines(text, ids),
        Some(Header::Table) => read_id_column(text, ids),
        Some(Header::Alone { line }) => {
            text.skip_to(line + 1);
            read_id_lines(text, ids)
        }
    }
}

/// The vertex of an id that may have come through one of our own tables.
pub(super) fn find(ids: &Ids, cell: &str) -> Option<VertexId> {
    ids.find(cell).or_else(|| ids.find(unescape_id(cell)))
}

/// The vertex in a cell.
pub(super) fn resolve(
    ids: &Ids,
    layout: &Layout,
    record: &Record<'_>,
    column: usize,
) -> Result<VertexId> {
    let cell = record.cell(column);
    let found = match find(ids, cell) {
        Some(vertex) => Ok(vertex),
        None if cell.is_empty() => Err(fault!(Malformed, "the id is empty")),
        None => ids.resolve(cell),
    };
    found.map_err(|error| layout.blame(error, record, column))
}

/// The columns that may hold a list, those with the plainest names first.
fn id_columns(names: &[Name]) -> Vec<usize> {
    const OTHERS: &[&str] = &[
        "source",
        "sources",
        "target",
        "targets",
        "from",
        "to",
        "origin",
        "destination",
        "name",
        "label",
    ];
    let those = |test: &dyn Fn(&Name) -> bool| {
        Vec::from_iter((0..names.len()).filter(|&at| test(&names[at])))
    };
    let plain = those(&Name::is_vertex);
    if plain.is_empty() { those(&|name| name.is_any(OTHERS) || name.is_id()) } else { plain }
}

enum Header {
    /// One name. The ids below it have no separator to avoid.
    Alone {
        line: u64,
    },
    Table,
}

/// Looks for a header in the lines above the first known id.
fn find_header(mut cursor: Cursor<'_>, ids: &Ids) -> Result<Option<Header>> {
    let mut record = Record::default();
    for _ in 0..TITLE_LINES {
        if take_known(&mut { cursor }, ids)?.is_some_and(|found| !found.is_empty()) {
            return Ok(None);
        }
        let (number, line) = (cursor.line, trim(cursor.take_line()));
        for separator in SEPARATORS {
            record.split_line(line, separator).map_err(|error| error.at_line(number))?;
            let is_sentence =
                separator == Separator::Whitespace && !Name::new(record.cell(0)).is_vertex();
            let has_ids = record.filled().any(|cell| find(ids, cell).is_some());
            match record.extent() {
                _ if is_sentence || has_ids || id_columns(&record.names()).is_empty() => {}
                1 if line.contains([';', '\t']) => {}
                1 => return Ok(Some(Header::Alone { line: number })),
                _ => return Ok(Some(Header::Table)),
            }
        }
    }
    Ok(None)
}

fn read_id_column(text: Text<'_>, ids: &Ids) -> Result<Vec<VertexId>> {
    let naming =
        |names: &[Name]| if id_columns(names).is_empty() { Naming::Unknown } else { Naming::Known };
    let rows = Rows::new(text, &naming, ids)?;
    let column = match id_columns(&rows.layout.names())[..] {
        [column] => column,
        ref found => {
            let all = rows.layout.used_columns();
            let columns = rows.layout.describe(if found.is_empty() { &all } else { found });
            return Err(fault!(
                Columns,
                "the ids could be in any of {columns}; name only one of them \"id\""
            ));
        }
    };
    let mut vertices = Vec::new();
    rows.visit_all(|layout, record| Ok(vertices.try_push(resolve(ids, layout, record, column)?)?))?;
    Ok(vertices)
}

/// Takes a row, and gives its vertices if it is one id or some separator splits it into known ones.
/// A row is a line, unless a known id in quotes goes on past that.
fn take_known(cursor: &mut Cursor<'_>, ids: &Ids) -> Result<Option<Vec<VertexId>>> {
    let (start, line) = (*cursor, trim(cursor.take_line()));
    let whole = find(ids, line).map(|vertex| vec![vertex]);
    if whole.is_some() && !line.starts_with('"') {
        return Ok(whole);
    }
    let mut record = Record::default();
    for separator in SEPARATORS {
        let mut after = start;
        match record.read(&mut after, separator) {
            Ok(()) if record.filled().all(|cell| find(ids, cell).is_some()) => {
                *cursor = after;
                return Ok(Some(memory::collect(record.filled().filter_map(|id| find(ids, id)))?));
            }
            Err(Stop::Failed(error)) if error.kind() == ReadErrorKind::Limit => return Err(error),
            _ => {}
        }
    }
    Ok(whole)
}

fn read_id_lines(mut text: Text<'_>, ids: &Ids) -> Result<Vec<VertexId>> {
    let (mut vertices, mut lines, mut crowded) = (Vec::new(), 0, None);
    while let Some((number, line)) = text.skip_while(str::is_empty)? {
        let mut cursor = text.peek()?;
        let (found, next_line) = (take_known(&mut cursor, ids)?, cursor.line);
        text.skip_to(next_line);
        let found = match found {
            Some(found) => found,
            None if is_remark(&line) || is_ornament(&line) => continue,
            None => explain_unknown(&line, ids).map_err(|error| error.at_line(number))?,
        };
        lines += usize::from(!found.is_empty());
        crowded = crowded.or((found.len() > 1).then_some(number));
        if let Some(line) = crowded.filter(|_| lines > 1) {
            let error = fault!(Columns, "this line has several ids, so the file may be a table");
            return Err(error
                .with_hint("put one id on each line, or name their column \"id\"")
                .at_line(line));
        }
        vertices.try_extend(found)?;
    }
    Ok(vertices)
}

/// Resolves a line that has an unknown id, split in the way that blames the right one.
fn explain_unknown(line: &str, ids: &Ids) -> Result<Vec<VertexId>> {
    let mut record = Record::default();
    for separator in SEPARATORS {
        record.split_line(line, separator)?;
        if record.filled().any(|cell| find(ids, cell).is_some()) {
            let mut vertices = Vec::new();
            for cell in record.filled() {
                vertices.try_push(ids.resolve(unescape_id(cell))?)?;
            }
            return Ok(vertices);
        }
    }
    Ok(vec![ids.resolve(line)?])
}

/// Reads pairs of vertices, in their order, repeats included.
///
/// The file is a table like an edge list. Any columns besides the source and target are ignored.
///
/// # Errors
/// If the file is unreadable or malformed, its columns are ambiguous, or an id is unknown.
pub fn read_pairs(input: Input<'_>, ids: &Ids) -> Result<Vec<(VertexId, VertexId)>> {
    Text::with(input, None, |text| {
        Ok(memory::collect(pairs_in(text, ids)?.into_iter().map(Into::into))?)
    })
}

pub(super) fn pairs_in(mut text: Text<'_>, ids: &Ids) -> Result<Vec<[VertexId; 2]>> {
    if text.peek()?.filled_lines().next().is_some_and(tntp::is_tag) {
        let error = fault!(Unsupported, "this is a TNTP file, not a table of pairs");
        return Err(error.with_hint("--from-zones and --to-zones name all pairs of zones"));
    }
    let rows = Rows::new(text, &end_naming, ids)?;
    let [source, target] = rows.layout.choose_ends([None; 2], None, &[], &mut Vec::new())?;
    let mut pairs = Vec::new();
    rows.visit_all(|layout, record| {
        let vertex = |column| resolve(ids, layout, record, column);
        Ok(pairs.try_push([vertex(source)?, vertex(target)?])?)
    })?;
    Ok(pairs)
}
