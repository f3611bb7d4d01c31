//! Lists of edges, by their positions in the graph file.

use minplus_core::EdgeId;
use minplus_host::memory::Grow;

use super::input::Input;
use super::lists::TITLE_LINES;
use super::table::{Layout, Name, Record, Records, Remark, Separator};
use super::text::{Cursor, Text, is_ornament, is_remark, trim};
use crate::decimal::is_digits;
use crate::error::{Quoted, Result, counted, fault};

/// Reads a list of a graph's `count` edges, which a file gives by their positions from 1.
///
/// The positions are separated by commas, spaces or line ends, or stand in a table's column named
/// `edge`, as in the table of a path. There may be none.
///
/// ```
/// use minplus_core::EdgeId;
/// use minplus_formats::{Input, read_edge_positions};
///
/// let closed = read_edge_positions(Input::new(&b"3,1\n"[..], "closed"), 5)?;
/// assert_eq!(closed, [EdgeId(2), EdgeId(0)]);
/// # Ok::<(), minplus_formats::ReadError>(())
/// ```
///
/// # Errors
/// If the file is unreadable or malformed, or the graph has no such edge.
pub fn read_edge_positions(input: Input<'_>, count: usize) -> Result<Vec<EdgeId>> {
    Text::with(input, None, |mut text| {
        let Some((first, _)) = text.skip_while(is_remark)? else { return Ok(Vec::new()) };
        if let Some((layout, column)) = find_header(text.peek()?)? {
            text.skip_to(layout.first_line + 1);
            return read_column(text, &layout, column, count);
        }
        let mut edges = Vec::new();
        while let Some((number, line)) = text.skip_while(is_remark)? {
            text.skip_to(number + 1);
            let listed = split_edge_positions(&line, count).map_err(|error| {
                let may_be_header = number == first && line.contains(char::is_alphabetic);
                let hint = "if this is a header, name the column of positions \"edge\"";
                if may_be_header { error.with_hint(hint) } else { error }.at_line(number)
            });
            edges.try_extend(listed?)?;
        }
        Ok(edges)
    })
}

/// The edges of a list of positions from 1, separated by commas, semicolons or white space.
///
/// # Errors
/// If the graph's `count` edges have no such one.
pub fn split_edge_positions(list: &str, count: usize) -> Result<Vec<EdgeId>> {
    let mut edges = Vec::new();
    for word in words(list) {
        edges.try_push(edge(word, count)?)?;
    }
    Ok(edges)
}

/// What stands in quotes is one word, so `"1,003"` is not two positions.
fn words(list: &str) -> impl Iterator<Item = &str> {
    let pieces = list.split('"').zip([false, true].into_iter().cycle());
    let words = pieces.flat_map(|(piece, is_quoted)| {
        piece.split(move |c: char| !is_quoted && (c == ',' || c == ';' || c.is_whitespace()))
    });
    words.map(trim).filter(|word| !word.is_empty())
}

/// The table and its column of edges, if a header names one.
fn find_header(start: Cursor<'_>) -> Result<Option<(Layout, usize)>> {
    let mut record = Record::default();
    // White space comes last, as it also splits a title such as "Closed edges".
    let bytes = b"\t,;|".map(Separator::Byte);
    for separators in [&bytes[..], &[Separator::Whitespace]] {
        let mut cursor = start;
        for _ in 0..=TITLE_LINES {
            let (first_line, line) = (cursor.line, cursor.take_line());
            if words(line).next().is_some() && words(line).all(is_digits) {
                break;
            }
            for &separator in separators.iter().filter(|_| !is_remark(trim(line))) {
                record.split_line(line, separator).map_err(|error| error.at_line(first_line))?;
                let is_edge = |name: &Name| name.is_any(&["edge", "edges"]);
                // A name ignores punctuation, so `;edge` would pass for one cell of CSV.
                let is_whole = |column| !record.cell(column).contains([',', ';', '\t', '|']);
                let found = record.names().iter().position(is_edge);
                let Some(column) = found.filter(|&column| is_whole(column)) else { continue };
                let mut header = vec![String::new(); column];
                header.push(record.cell(column).chars().take(Quoted::SHOWN).collect());
                let (header, width) = (Some(header), record.cells.len());
                let layout = Layout { separator, header, width, first_line, ..Layout::default() };
                return Ok(Some((layout, column)));
            }
        }
    }
    Ok(None)
}

fn read_column(
    mut text: Text<'_>,
    layout: &Layout,
    column: usize,
    count: usize,
) -> Result<Vec<EdgeId>> {
    let (mut edges, mut records) = (Vec::new(), Records::default());
    let mut visit = |record: &Record<'_>| {
        let cell = trim(record.cell(column));
        if record.remark != Remark::No || record.extent() == 0 || is_ornament(cell) {
            return Ok(());
        }
        layout.check_width(record)?;
        if !cell.is_empty() {
            edges.try_push(edge(cell, count).map_err(|it| layout.blame(it, record, column))?)?;
        }
        Ok(())
    };
    while records.visit_block(&mut text, layout.separator, &mut visit)? {}
    Ok(edges)
}

fn edge(word: &str, count: usize) -> Result<EdgeId> {
    // A data frame makes floats of a column with a gap, as a path's has.
    let digits = word.strip_suffix(".0").unwrap_or(word);
    if !is_digits(digits) {
        return Err(fault!(Malformed, "{} is not the position of an edge", Quoted(word)));
    }
    let position = digits.parse::<u32>().ok().filter(|&at| (1..=count).contains(&(at as usize)));
    position.map(|position| EdgeId(position - 1)).ok_or_else(|| {
        let edges = counted(count as u64, "edge");
        fault!(
            UnknownId,
            "there is no edge {}: the graph has {edges}, counted from 1",
            Quoted(word)
        )
    })
}
