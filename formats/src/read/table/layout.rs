//! A table's separator, header and first rows.

use super::names::Name;
use super::record::{Record, Separator};
use crate::Notice;
use crate::decimal::looks_numeric;
use crate::edge_list::Heading;
use crate::error::{Quoted, ReadError, Result, counted, fault};

/// What a table's rows are.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(in crate::read) enum Shape {
    /// Each is an edge, a pair or the like.
    #[default]
    List,
    /// Each has a vertex's weights to all others, from the column `first` on. The header and the
    /// column before that hold labels, where there are such.
    Matrix { first: usize },
}

/// How a table is laid out.
#[derive(Default)]
pub(in crate::read) struct Layout {
    pub separator: Separator,
    pub shape: Shape,
    pub header: Option<Vec<String>>,
    /// The number of columns.
    pub width: usize,
    /// The line of the header, or else of the first row.
    pub first_line: u64,
    /// The first rows of data.
    pub sample: Vec<Vec<String>>,
    /// How many cells are filled in each of those rows, even past `width`.
    pub lengths: Vec<usize>,
    /// Whether more rows may follow those.
    pub is_partial: bool,
    pub notices: Vec<Notice>,
}

impl Layout {
    pub fn name(&self, column: usize) -> Option<&str> {
        self.header.as_ref()?.get(column).map(String::as_str).filter(|name| !name.is_empty())
    }

    pub fn heading(&self, column: usize) -> Heading {
        Heading { name: self.name(column).map(str::to_owned), index: Some(column) }
    }

    /// The names of the columns; none without a header.
    pub fn names(&self) -> Vec<Name> {
        self.header.iter().flatten().map(|name| Name::new(name)).collect()
    }

    /// The sampled cells of a column that are not empty.
    pub fn values(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        let cells = self.sample.iter().filter_map(move |row| row.get(column));
        cells.map(String::as_str).filter(|cell| !cell.is_empty())
    }

    pub fn is_numeric(&self, column: usize) -> bool {
        mostly_numeric(self.values(column))
    }

    /// The columns that have a name or a value.
    pub fn used_columns(&self) -> Vec<usize> {
        let is_used = |&column: &usize| self.name(column).or(self.values(column).next()).is_some();
        (0..self.width).filter(is_used).collect()
    }

    /// Lists columns for a message, each by position and by its name or a value.
    pub fn describe(&self, columns: &[usize]) -> String {
        const SHOWN: usize = 12;
        let describe = |&column: &usize| match (self.name(column), self.values(column).next()) {
            (Some(name), _) => format!("{} (column {})", Quoted(name), column + 1),
            (None, Some(value)) => format!("column {} (such as {})", column + 1, Quoted(value)),
            (None, None) => format!("column {}", column + 1),
        };
        let mut list = Vec::from_iter(columns.iter().take(SHOWN).map(describe));
        list.extend((columns.len() > SHOWN).then(|| format!("and {} more", columns.len() - SHOWN)));
        list.join(", ")
    }

    /// Places an error in a cell.
    pub fn blame(&self, error: ReadError, record: &Record<'_>, column: usize) -> ReadError {
        error.at_line(record.line).in_column(column, self.name(column))
    }

    /// Refuses a row whose cells may have slipped into the wrong columns.
    #[inline]
    pub fn check_width(&self, record: &Record<'_>) -> Result<()> {
        let spaced = self.separator == Separator::Whitespace;
        let found = if spaced { record.cells.len() } else { record.extent().max(self.width) };
        if found == self.width { Ok(()) } else { Err(self.wrong_width(record, found)) }
    }

    /// Also refuses a short row of a matrix, in which nothing shows which cell is missing.
    pub fn check_matrix_width(&self, record: &Record<'_>) -> Result<()> {
        // A row that opens with a bar closes with one, and no cell follows that.
        let is_framed = self.separator == Separator::Byte(b'|')
            && matches!(self.shape, Shape::Matrix { first: 2.. });
        let found = record.cells.len() - usize::from(is_framed);
        if found < self.width {
            Err(self.wrong_width(record, found))
        } else {
            self.check_width(record)
        }
    }

    /// Whether a row repeats the header.
    pub fn is_header(&self, record: &Record<'_>) -> bool {
        self.header.as_ref().is_some_and(|header| {
            header.iter().enumerate().all(|(column, name)| record.cell(column) == name)
        })
    }

    #[cold]
    fn wrong_width(&self, record: &Record<'_>, found: usize) -> ReadError {
        let (fields, line, width) = (counted(found as u64, "field"), self.first_line, self.width);
        let error = fault!(Malformed, "this row has {fields}, but line {line} has {width}");
        let hint = match self.separator {
            _ if found < width => "a value is missing",
            Separator::Whitespace if self.header.is_none() && width < 3 => {
                "every row needs a weight or none may have one, and a line of counts must be removed"
            }
            Separator::Whitespace => "an id that holds a space needs quotes",
            Separator::Byte(b',') => "an id that holds a comma, or a decimal comma, needs quotes",
            Separator::Byte(_) => "a cell that holds the separator needs quotes",
        };
        error.with_hint(hint).at_line(record.line)
    }
}

/// Whether there are several cells, and they count up from `first`. Where columns have no names,
/// pandas heads them `0,1,2`.
pub(in crate::read) fn counts_from(first: usize, cells: &[impl AsRef<str>]) -> bool {
    let is_position = |(cell, number): (&str, usize)| cell == itoa::Buffer::new().format(number);
    cells.len() > 1 && cells.iter().map(AsRef::as_ref).zip(first..).all(is_position)
}

pub(super) fn mostly_numeric<'a>(cells: impl Iterator<Item = &'a str>) -> bool {
    let filled = cells.filter(|cell| !cell.is_empty());
    let (all, numeric) = filled
        .fold((0, 0), |(all, numeric), cell| (all + 1, numeric + usize::from(looks_numeric(cell))));
    numeric > 0 && numeric * 2 >= all
}
