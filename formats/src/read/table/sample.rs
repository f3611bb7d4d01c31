//! The first rows of a table, split at one separator.

use minplus_host::memory::{self, Grow};

use super::layout::{Shape, mostly_numeric};
use super::names::end_columns;
use super::purpose::{Naming, Purpose};
use super::record::{Record, Remark, Separator, Stop};
use crate::Format;
use crate::decimal::looks_numeric;
use crate::error::Result;
use crate::read::text::{Cursor, is_ornament, trim};

/// Enough rows to outvote a title and a few broken ones.
const SAMPLE_ROWS: usize = 200;
/// How far down a header is looked for.
pub(super) const TITLE_ROWS: usize = 20;

pub(super) struct Row<'a> {
    pub record: Record<'a>,
    /// Whether the first cell is in quotes.
    pub is_quoted: bool,
    /// The line after this row and any rule below it.
    pub next_line: u64,
    /// How many cells that rule has.
    pub underline: usize,
    /// Whether an empty row follows.
    pub before_gap: bool,
}

/// The first rows of a file, split one way.
#[derive(Default)]
pub(super) struct Sample<'a> {
    pub separator: Separator,
    /// Without comments, rules and empty rows.
    pub rows: Vec<Row<'a>>,
    /// Whether more rows may follow.
    pub is_partial: bool,
    /// The most common number of cells, among rows that have at least two filled.
    pub width: usize,
    /// How many rows have at least two cells filled, and how many of those have `width` cells.
    pub split: usize,
    pub regular: usize,
    pub shape: Shape,
    /// Whether the header was a cell short of the rows below it.
    pub has_corner_added: bool,
    /// The row that has known column names, or the labels of a matrix.
    pub header: Option<usize>,
}

impl<'a> Sample<'a> {
    pub fn new(cursor: Cursor<'a>, separator: Separator, purpose: &Purpose<'_>) -> Result<Self> {
        let (mut rows, mut remarks) = first_rows(cursor, separator)?;
        let is_partial = rows.len() == SAMPLE_ROWS || cursor.is_partial();
        let first_line = rows.first().map_or(u64::MAX, |row| row.record.line);
        let above = remarks.iter().rposition(|row| row.record.line < first_line);
        let above = above.map(|index| uncomment(&remarks[index])).transpose()?;
        if rows.is_empty() {
            // Every id may start like a comment, as hashtags do.
            remarks.retain(|row| row.record.remark == Remark::Maybe && row.record.extent() > 1);
            rows = remarks;
        }
        let widths = rows.iter().filter(|row| row.record.filled().count() > 1);
        let widths = Vec::from_iter(widths.map(|row| row.record.cells.len()));
        let (width, regular) = most_common(&widths);
        let split = widths.len();
        let mut this =
            Self { separator, rows, is_partial, width, split, regular, ..Self::default() };
        let is_matrix = purpose.format == Some(Format::Matrix);
        if is_matrix || purpose.may_be_matrix {
            this.find_labels(purpose)?;
        }
        if is_matrix || this.shape != Shape::List {
            return Ok(this);
        }
        if this.has_row_names(purpose) {
            this.header = Some(0);
            return this.add_corner(0).map(|()| this);
        }
        this.header = this.find_names(purpose);

        // SNAP and NumPy put the header in a comment.
        if let Some(above) = above
            && this.header.is_none()
            && (above.record.cells.len() == width || width == 0)
            && (above.record.remark == Remark::Likely || !this.reappears(&above.record, 0, purpose))
            && lists_columns(&above.record, purpose)
        {
            this.rows.retain(|row| row.record.line > above.record.line);
            this.rows.insert(0, above);
            this.header = Some(0);
        }
        Ok(this)
    }

    /// Gives a header an empty name for the first column, where R leaves that out.
    pub fn add_corner(&mut self, header: usize) -> Result<()> {
        let cells = &mut self.rows[header].record.cells;
        cells.make_room(1)?;
        cells.insert(0, "".into());
        self.has_corner_added = true;
        Ok(())
    }

    /// Whether most cells of a column are numbers, in the rows from `from`.
    pub fn is_numeric(&self, column: usize, from: usize) -> bool {
        mostly_numeric(self.rows[from..].iter().map(|row| row.record.cell(column)))
    }
}

/// The first rows that are not empty: ordinary ones, and those that start like comments.
fn first_rows(
    mut cursor: Cursor<'_>,
    separator: Separator,
) -> Result<(Vec<Row<'_>>, Vec<Row<'_>>)> {
    let (mut rows, mut remarks) = (Vec::<Row<'_>>::new(), Vec::new());
    while rows.len() < SAMPLE_ROWS && !cursor.rest.is_empty() {
        let (mut record, line) = (Record::default(), { cursor }.take_line());
        match record.read(&mut cursor, separator) {
            Ok(()) => {}
            Err(Stop::Failed(error)) if error.io_error().is_some() => return Err(error),
            // A broken row is reported when it is read.
            Err(_) => break,
        }
        let is_quoted = trim(line).starts_with('"');
        let row =
            Row { record, is_quoted, next_line: cursor.line, before_gap: false, underline: 0 };
        if row.record.extent() == 0 {
            rows.last_mut().into_iter().for_each(|last| last.before_gap = true);
        } else if is_ornament(line) {
            if let Some(last) = rows.last_mut().filter(|last| last.next_line == row.record.line) {
                (last.next_line, last.underline) = (row.next_line, row.record.filled().count());
            }
        } else if row.record.remark == Remark::No {
            rows.push(row);
        } else if remarks.len() < SAMPLE_ROWS {
            remarks.push(row);
        }
    }
    Ok((rows, remarks))
}

/// Whether a comment lists the columns, unlike `source -> target` or `length in km`.
fn lists_columns(comment: &Record<'_>, purpose: &Purpose<'_>) -> bool {
    let naming = purpose.naming(comment);
    !comment.filled().any(looks_numeric)
        && match end_columns(&comment.names()).each_ref().map(|columns| columns.first()) {
            [Some(source), Some(target)] => {
                source.abs_diff(*target) == 1 && naming != Naming::Unknown
            }
            _ => matches!(naming, Naming::Known | Naming::Given),
        }
}

fn uncomment<'a>(row: &Row<'a>) -> Result<Row<'a>> {
    let name = trim(row.record.cell(0).trim_start_matches(['#', '%', '/']));
    let mut cells = Vec::new();
    if !name.is_empty() || row.record.remark != Remark::Likely {
        cells.push(memory::owned(name)?.into());
    }
    cells.try_extend_from_slice(&row.record.cells[1..])?;
    Ok(Row { record: Record { cells, ..row.record }, ..*row })
}

/// The most common value and its count. Of equals the last wins, as titles come first.
pub(super) fn most_common(values: &[usize]) -> (usize, usize) {
    let count = |value| values.iter().filter(|&&other| other == value).count();
    values
        .iter()
        .map(|&value| (value, count(value)))
        .max_by_key(|&(_, count)| count)
        .unwrap_or((0, 0))
}
