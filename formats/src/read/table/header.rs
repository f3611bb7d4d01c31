//! Tells a table's title and header from its data. A row is never dropped in silence if it could
//! be an edge.

use std::collections::HashSet;

use minplus_host::memory;

use super::layout::{Layout, Shape, counts_from};
use super::purpose::{Naming, Purpose};
use super::record::{Record, Remark, Separator};
use super::sample::{Row, Sample, TITLE_ROWS, most_common};
use crate::decimal::{is_digits, looks_numeric};
use crate::error::{Quoted, Result, fault};
use crate::read::text::{Cursor, trim};
use crate::{Notice, NoticeKind, limits};

impl<'a> Sample<'a> {
    /// The row that has known column names.
    pub fn find_names(&self, purpose: &Purpose<'_>) -> Option<usize> {
        let titles = self.count_titles(purpose);
        let is_header = |&index: &usize| {
            let record = &self.rows[index].record;
            let has_number = record.filled().any(looks_numeric);
            if record.filled().count() < 2 {
                return false;
            }
            match purpose.naming(record) {
                Naming::Unknown => false,
                Naming::Short => {
                    index <= titles
                        && !has_number
                        && !self.reappears(record, index + 1, purpose)
                        && self.differs_in_kind(index)
                }
                // Columns may be named for years, but `source,target,5` is an edge.
                Naming::Known if index <= titles => !has_number || record.extent() > 3,
                // So is `start,end` among other rows that speak of `start`.
                Naming::Known => !has_number && !self.reappears(record, 0, purpose),
                Naming::Given => true,
            }
        };
        let candidates = Vec::from_iter((0..self.rows.len().min(TITLE_ROWS)).filter(is_header));
        // A title such as "Times from depot to shop" has the words too, but not the shape.
        let fits = |index: usize| {
            let below = self.rows.get(index + 1).map(|row| row.record.cells.len());
            let width = self.rows[index].record.cells.len();
            below.is_none_or(|below| below == width) || (width == self.width && self.regular > 1)
        };
        let lenient =
            candidates.first().copied().filter(|_| self.separator != Separator::Whitespace);
        candidates.iter().copied().find(|&index| fits(index)).or(lenient)
    }

    /// Whether one of a row's first two cells is an id: a known one, or one in another row from
    /// `from` on.
    pub fn reappears(&self, record: &Record<'_>, from: usize, purpose: &Purpose<'_>) -> bool {
        let others = self.rows[from..].iter().filter(|row| row.record.cells != record.cells);
        let cells = || others.clone().flat_map(|row| row.record.filled());
        record
            .filled()
            .take(2)
            .any(|cell| purpose.is_id(cell) || cells().any(|other| other == cell))
    }

    /// Whether a row of short names is unlike the rows below, which `a,b` above `c,d` is not.
    fn differs_in_kind(&self, index: usize) -> bool {
        let is_long = |row: &Row<'_>| row.record.filled().take(2).all(|cell| cell.len() > 1);
        let below = &self.rows[index + 1..];
        self.is_numeric(0, index + 1) || (!below.is_empty() && below.iter().all(is_long))
    }

    /// How many leading rows are a title, judging by their shape alone.
    pub fn count_titles(&self, purpose: &Purpose<'_>) -> usize {
        let filled = Vec::from_iter(self.rows.iter().map(|row| row.record.filled().count()));
        let usual = most_common(&filled).0;
        let is_odd = |&index: &usize| {
            let mut cells = self.rows[index].record.filled();
            usual > 1
                && filled[index] != usual
                && cells.next().is_some_and(|first| !looks_numeric(first) && !purpose.is_id(first))
        };
        let odd = (0..self.rows.len().min(TITLE_ROWS)).take_while(is_odd).count();
        // A row that lacks a cell is odd too, and must be refused, not skipped.
        let is_title = |index: usize| {
            let spaced = self.separator == Separator::Whitespace;
            let wordy =
                filled[index] > usual && !self.rows[index].record.filled().any(looks_numeric);
            filled[index] == 1
                || self.rows[index].before_gap
                || (spaced && (wordy || self.is_numeric(0, odd)))
        };
        let apart =
            (0..odd).rposition(|index| self.rows[index].before_gap).map_or(0, |last| last + 1);
        apart + (apart..odd).take_while(|&index| is_title(index)).count()
    }

    /// Whether a row without known names is a header all the same: words above numbers.
    fn heads_numbers(&self, index: usize, purpose: &Purpose<'_>) -> bool {
        const MISSING: [&str; 7] = ["na", "n/a", "null", "none", "-", "?", "\\n"];
        let record = &self.rows[index].record;
        let is_value = |cell: &str| {
            looks_numeric(cell) || MISSING.iter().any(|word| cell.eq_ignore_ascii_case(word))
        };
        let is_word = |cell: &str| cell.starts_with(char::is_alphabetic);
        !record.filled().any(is_value)
            && !self.reappears(record, index + 1, purpose)
            && (0..record.cells.len().min(limits::COLUMNS))
                .any(|column| is_word(record.cell(column)) && self.is_numeric(column, index + 1))
    }

    /// The layout, and the line from which rows are data.
    pub fn into_layout(
        self,
        start: Cursor<'a>,
        purpose: &Purpose<'_>,
    ) -> Result<Option<(Layout, u64)>> {
        let titles = self.header.unwrap_or_else(|| self.count_titles(purpose));
        let Some(first) = self.rows.get(titles).map(|row| &row.record) else {
            return explain_no_rows(start, self.separator).map(|()| None);
        };
        if first.cells.len() > limits::COLUMNS {
            let error =
                fault!(Limit, "there are more columns than the limit of {}", limits::COLUMNS);
            return Err(error.at_line(first.line));
        }
        let has_header = self.header.is_some()
            || (self.shape == Shape::List
                && (self.heads_numbers(titles, purpose) || self.heads_index(titles)));
        let data = titles + usize::from(has_header);

        let mut notices = Vec::new();
        let mut note = |message| notices.push(Notice::new(NoticeKind::Lines, message));
        if let [top, ..] = &self.rows[..titles] {
            let words = top.record.filled().flat_map(|cell| " ".chars().chain(cell.chars()));
            let title = String::from_iter(words.skip(1).take(Quoted::SHOWN + 1));
            note(format!(
                "the table starts on line {}, below the title {}",
                first.line,
                Quoted(&title)
            ));
        }
        let extent = self.rows[titles..].iter().map(|row| row.record.extent()).max().unwrap_or(0);
        let mut width = first.cells.len().min(extent);
        let lacks_third = !has_header && (width, first.cells.len()) == (2, 3);
        if purpose.ids.is_some() {
            // The graph's ids leave no doubt about a row, and an empty amount or cost is a fault.
            width += usize::from(lacks_third);
        } else if self.shape == Shape::List {
            self.doubts(titles, has_header, purpose).into_iter().for_each(&mut note);
            if lacks_third {
                note("the third column is empty, so every edge weighs 1".to_owned());
            }
        } else if has_header && self.labels_could_be_weights(titles) {
            note(format!("line {} and the first column are read as labels", first.line));
        }

        let owned = |record: &Record<'_>| {
            let mut cells = memory::with_capacity(width.min(record.cells.len()))?;
            for cell in record.cells.iter().take(width) {
                // A matrix's labels are ids, which keep any padding that is in their quotes.
                cells.push(memory::owned(if self.shape == Shape::List {
                    trim(cell)
                } else {
                    cell
                })?);
            }
            Ok(cells)
        };
        let rows = || self.rows[data..].iter().map(|row| &row.record);
        let layout = Layout {
            separator: self.separator,
            shape: self.shape,
            header: has_header.then(|| owned(first)).transpose()?,
            width,
            first_line: first.line,
            sample: rows().map(owned).collect::<Result<_>>()?,
            lengths: rows().map(|record| record.filled().count()).collect(),
            is_partial: self.is_partial,
            notices,
        };
        let data_line = match self.rows[..data].last() {
            // In a matrix, the empty row below a title would be a vertex.
            Some(_) if !has_header && self.shape != Shape::List => first.line,
            above => above.map_or(start.line, |row| row.next_line),
        };
        Ok(Some((layout, data_line)))
    }

    /// What the user should know of how the first row of a list, and any rule below it, are read.
    fn doubts(&self, top: usize, has_header: bool, purpose: &Purpose<'_>) -> Vec<String> {
        let (row, data) = (&self.rows[top], top + usize::from(has_header));
        let (first, line) = (&row.record, row.record.line);
        let is_all_text =
            !self.rows[data..].iter().any(|row| row.record.filled().any(looks_numeric));
        let could_be_edge =
            || purpose.naming(first) == Naming::Short || self.reappears(first, data, purpose);
        let mut doubts = Vec::new();
        if self.header.is_some()
            && first.remark == Remark::No
            && first.extent() == 2
            && is_all_text
            && could_be_edge()
        {
            doubts.push(format!("line {line} is read as a header, not as an edge"));
        } else if has_header && self.header.is_none() {
            doubts.push(format!("line {line} is read as a header, though its names are not known"));
        } else if !has_header && self.may_be_header(top, purpose) {
            doubts.push(format!(
                "line {line} is read as an edge; if it is a header, name its columns with \
                 --source-column and --target-column"
            ));
        }
        if has_header && row.underline > 1 && is_all_text {
            doubts.push(format!("line {} is read as a rule, not as an edge", row.next_line - 1));
        }
        let is_like_r = || self.separator == Separator::Whitespace && self.rows[1].is_quoted;
        if self.has_corner_added && !is_like_r() {
            doubts.push(format!(
                "line {line} has no name for the first column, which is read as R's row numbers"
            ));
        }
        doubts
    }

    /// Whether rows start with their numbers and the header has no name for those, as R's
    /// `write.table` has it. A header that lacks its last name looks the same, so the numbers must
    /// be in R's quotes, or else count from 1 below names that leave nothing wanting.
    pub fn has_row_names(&self, purpose: &Purpose<'_>) -> bool {
        let [header, rows @ ..] = &self.rows[..] else { return false };
        let names = header.record.cells.len();
        let numbers = || rows.iter().map(|row| row.record.cell(0));
        let is_quoted = || {
            self.rows.iter().all(|row| row.is_quoted)
                && numbers().all(is_digits)
                && HashSet::<&str>::from_iter(numbers()).len() == rows.len()
        };
        let is_counted = || {
            names > 2
                && purpose.naming(&header.record) != Naming::Unknown
                && numbers().zip(1..).all(|(cell, number)| cell.parse() == Ok(number))
        };
        // CSV is often quoted throughout, and a decimal comma also makes a row one cell too long.
        self.separator != Separator::Byte(b',')
            && names > 1
            && !header.record.filled().any(looks_numeric)
            && rows.iter().all(|row| row.record.cells.len() == names + 1)
            && rows.iter().any(|row| row.record.extent() > names)
            && (is_quoted() || is_counted())
    }

    /// Whether a row is `,0,1,2`, as pandas heads an index and columns that have no names.
    fn heads_index(&self, index: usize) -> bool {
        let [header, below, ..] = &self.rows[index..] else { return false };
        let [corner, names @ ..] = &header.record.cells[..] else { return false };
        corner.is_empty() && !below.record.cell(0).is_empty() && counts_from(0, names)
    }

    /// Whether a row of words has nothing in common with the many rows below it.
    fn may_be_header(&self, index: usize, purpose: &Purpose<'_>) -> bool {
        let record = &self.rows[index].record;
        self.rows.len() > index + 2
            && record.filled().all(|cell| cell.len() > 1 && !looks_numeric(cell))
            && !self.reappears(record, index + 1, purpose)
    }
}

/// Fails if the sample has no rows only because the first is broken.
fn explain_no_rows(mut cursor: Cursor<'_>, separator: Separator) -> Result<()> {
    let mut record = Record::default();
    while !cursor.rest.is_empty() {
        record.read(&mut cursor, separator).map_err(|stop| stop.into_error(record.line))?;
    }
    Ok(())
}
