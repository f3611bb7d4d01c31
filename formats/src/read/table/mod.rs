//! Tables as people save them: what every reader of rows and columns shares.

mod columns;
mod header;
mod names;
mod record;
mod sample;
mod sniff;

use std::mem;

pub(super) use columns::{EdgeColumns, end_naming};
pub(super) use names::Name;
pub(super) use record::{Carry, Record, Remark, Separator, Stop};

use super::text::Text;
use crate::decimal::looks_numeric;
use crate::error::{Quoted, ReadError, Result, counted, fault};
use crate::{Format, Ids, Notice};

/// How sure it is that a row is a header, from its names alone.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Naming {
    Unknown,
    /// Names such as `u` and `v`, which could as well be ids.
    Short,
    Known,
    /// The names that the user asked for.
    Given,
}

/// What a table is expected to hold.
pub(super) struct Purpose<'a> {
    pub format: Option<Format>,
    pub naming: &'a dyn Fn(&[Name]) -> Naming,
    /// The graph that the table speaks of, if it is not the graph itself.
    pub ids: Option<&'a Ids>,
}

impl Purpose<'_> {
    fn naming(&self, record: &Record<'_>) -> Naming {
        (self.naming)(&record.names())
    }

    fn is_id(&self, cell: &str) -> bool {
        self.ids.is_some_and(|ids| ids.find(cell).is_some())
    }
}

/// How a table is laid out.
pub(super) struct Layout {
    pub separator: Separator,
    pub header: Option<Vec<String>>,
    /// The number of columns.
    pub width: usize,
    /// The line of the header, or else of the first row.
    pub first_line: u64,
    /// The first rows of data.
    pub sample: Vec<Vec<String>>,
    pub notices: Vec<Notice>,
}

impl Layout {
    /// Finds the layout, and leaves `text` at the first row of data.
    pub fn of(text: &mut Text<'_>, purpose: &Purpose<'_>) -> Result<Self> {
        sniff::sniff(text, purpose)?.ok_or_else(super::empty_file)
    }

    pub fn name(&self, column: usize) -> Option<&str> {
        self.header.as_ref()?.get(column).map(String::as_str).filter(|name| !name.is_empty())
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

fn mostly_numeric<'a>(cells: impl Iterator<Item = &'a str>) -> bool {
    let filled = cells.filter(|cell| !cell.is_empty());
    let (all, numeric) = filled
        .fold((0, 0), |(all, numeric), cell| (all + 1, numeric + usize::from(looks_numeric(cell))));
    numeric > 0 && numeric * 2 >= all
}

/// Walks the rows of a table that speaks of a graph's vertices.
pub(super) struct Rows<'a> {
    text: Text<'a>,
    ids: &'a Ids,
    pub layout: Layout,
    carry: Carry,
    spare: String,
}

impl<'a> Rows<'a> {
    pub fn new(
        mut text: Text<'a>,
        naming: &dyn Fn(&[Name]) -> Naming,
        ids: &'a Ids,
    ) -> Result<Self> {
        let layout = Layout::of(&mut text, &Purpose { format: None, naming, ids: Some(ids) })?;
        Ok(Self { text, ids, layout, carry: Carry::default(), spare: String::new() })
    }

    /// Visits the rows of the next block, and says whether there was one.
    pub fn visit_block(
        &mut self,
        mut visit: impl FnMut(&Layout, &Record<'_>) -> Result<()>,
    ) -> Result<bool> {
        let Some(mut block) = self.text.next_block(mem::take(&mut self.spare))? else {
            return self.carry.finish().map(|()| false);
        };
        self.carry.prepend_to(&mut block);
        let (mut cursor, mut record) = (block.cursor(), Record::default());
        while !cursor.rest.is_empty() {
            match record.read(&mut cursor, self.layout.separator) {
                Ok(()) if record.extent() == 0 => {}
                Ok(())
                    if record.remark != Remark::No && self.ids.find(record.cell(0)).is_none() => {}
                Ok(()) => {
                    self.layout.check_width(&record)?;
                    visit(&self.layout, &record)?;
                }
                Err(Stop::Failed(error)) => return Err(error),
                Err(Stop::OpenQuote) => {
                    self.carry.keep(&block, cursor.rest.len(), cursor.line)?;
                    break;
                }
            }
        }
        drop(record);
        self.spare = block.text;
        Ok(true)
    }

    pub fn visit_all(
        mut self,
        mut visit: impl FnMut(&Layout, &Record<'_>) -> Result<()>,
    ) -> Result<()> {
        while self.visit_block(&mut visit)? {}
        Ok(())
    }
}
