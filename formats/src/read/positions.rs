//! Lists of edges, by their positions in the graph file.

use minplus_core::EdgeId;
use minplus_host::memory::Grow;

use super::input::Input;
use super::table::{Name, Naming, Rows};
use super::text::{Text, is_remark, trim};
use crate::Ids;
use crate::decimal::is_digits;
use crate::error::{Quoted, Result, counted, fault};

const SEPARATORS: [char; 4] = [',', ';', ' ', '\t'];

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
        let mut edges = Vec::new();
        if let Some((number, line)) = text.skip_while(is_remark)?
            && words(&line).any(|word| is_edge(&Name::new(word)))
        {
            if words(&line).count() > 1 {
                return read_column(text, count);
            }
            text.skip_to(number + 1);
        }
        while let Some((number, line)) = text.skip_while(is_remark)? {
            text.skip_to(number + 1);
            for word in words(&line) {
                edges.try_push(edge(word, count).map_err(|error| error.at_line(number))?)?;
            }
        }
        Ok(edges)
    })
}

fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split(SEPARATORS).map(|word| trim(word).trim_matches('"')).filter(|word| !word.is_empty())
}

fn is_edge(name: &Name) -> bool {
    name.is_any(&["edge", "edges"])
}

fn read_column(text: Text<'_>, count: usize) -> Result<Vec<EdgeId>> {
    let naming =
        |names: &[Name]| if names.iter().any(is_edge) { Naming::Known } else { Naming::Unknown };
    let no_ids = Ids::range(0, 0);
    let rows = Rows::new(text, &naming, &no_ids)?;
    let Some(column) = rows.layout.names().iter().position(is_edge) else {
        let all = rows.layout.describe(&rows.layout.used_columns());
        return Err(fault!(Columns, "expected a column named \"edge\", but found {all}"));
    };
    let mut edges = Vec::new();
    rows.visit_all(|layout, record| match trim(record.cell(column)) {
        "" => Ok(()),
        cell => {
            let edge = edge(cell, count).map_err(|error| layout.blame(error, record, column))?;
            Ok(edges.try_push(edge)?)
        }
    })?;
    Ok(edges)
}

fn edge(word: &str, count: usize) -> Result<EdgeId> {
    if !is_digits(word) {
        return Err(fault!(Malformed, "{} is not the position of an edge", Quoted(word)));
    }
    let position = word.parse::<u32>().ok().filter(|&at| (1..=count).contains(&(at as usize)));
    position.map(|position| EdgeId(position - 1)).ok_or_else(|| {
        let edges = counted(count as u64, "edge");
        fault!(
            UnknownId,
            "there is no edge {}: the graph has {edges}, counted from 1",
            Quoted(word)
        )
    })
}
