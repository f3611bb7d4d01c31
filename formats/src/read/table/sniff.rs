//! Works out a table's separator, title and header from its first rows.

use std::cmp::Reverse;

use super::record::{Record, Remark, Separator};
use super::{Layout, Naming, Purpose};
use crate::decimal::{is_digits, looks_numeric};
use crate::error::{Quoted, Result, fault};
use crate::read::text::{Cursor, Text, trim};
use crate::{Format, Notice, NoticeKind, limits};

const SAMPLE_ROWS: usize = 200;
/// How far down a header is looked for.
const TITLE_ROWS: usize = 20;

const TAB: Separator = Separator::Byte(b'\t');
const COMMA: Separator = Separator::Byte(b',');
/// In order of preference: commas are common inside cells, and tabs are not.
const SEPARATORS: [Separator; 4] = [TAB, Separator::Byte(b';'), COMMA, Separator::Byte(b'|')];

/// Finds the layout, and leaves `text` at the first row of data. `None` if there are no rows.
pub(super) fn sniff(text: &mut Text<'_>, purpose: &Purpose<'_>) -> Result<Option<Layout>> {
    let declared = skip_preamble(text)?;
    let cursor = text.peek()?;
    let sample = |separator| Sample::new(cursor, separator, purpose);
    let sample = match (declared, purpose.format) {
        (Some(separator), _) => sample(separator),
        (_, Some(Format::Tsv)) => sample(TAB),
        (_, Some(Format::Whitespace)) => sample(Separator::Whitespace),
        (_, Some(_)) => best_of(SEPARATORS.map(sample)).unwrap_or_else(|| sample(COMMA)),
        (_, None) => {
            let spaced = sample(Separator::Whitespace);
            match best_of(SEPARATORS.map(sample)) {
                Some(separated) if !spaced.explains_better(&separated) => separated,
                _ => spaced,
            }
        }
    };
    let Some((layout, first_line)) = sample.into_layout(cursor, purpose)? else { return Ok(None) };
    text.skip_to(first_line);
    Ok(Some(layout))
}

/// Takes Excel's `sep=;` line, and leading comments but for the last, which may name the columns.
fn skip_preamble(text: &mut Text<'_>) -> Result<Option<Separator>> {
    let Some((number, line)) = text.skip_while(str::is_empty)? else { return Ok(None) };
    let mut declared = None;
    if let Some(rest) = line.trim_matches('"').strip_prefix("sep=") {
        let byte = rest.bytes().next().unwrap_or(b'\t');
        if rest.bytes().all(|other| other == byte)
            && byte.is_ascii()
            && !byte.is_ascii_alphanumeric()
        {
            declared = Some(Separator::Byte(byte));
            text.skip_to(number + 1);
        }
    }
    loop {
        let mut cursor = text.peek()?;
        let (first, mut last_comment) = (cursor.line, cursor.line);
        while !cursor.rest.is_empty() {
            let (number, line) = (cursor.line, trim(cursor.take_line()));
            match Remark::of(line) {
                Remark::Likely => last_comment = number,
                _ if line.is_empty() => {}
                _ => break,
            }
        }
        if last_comment == first {
            return Ok(declared);
        }
        text.skip_to(last_comment);
    }
}

fn best_of<'a>(samples: [Sample<'a>; 4]) -> Option<Sample<'a>> {
    let viable = samples.into_iter().filter(|sample| {
        sample.header.is_some() || (sample.split > 0 && sample.split * 2 >= sample.rows.len())
    });
    viable.min_by_key(|sample| {
        Reverse((sample.header.is_some(), sample.split, sample.regular, sample.width.min(3)))
    })
}

struct Row<'a> {
    record: Record<'a>,
    next_line: u64,
    /// Whether an empty row follows.
    before_gap: bool,
}

/// The first rows of a file, split one way.
struct Sample<'a> {
    separator: Separator,
    /// Without comments and empty rows.
    rows: Vec<Row<'a>>,
    /// The most common number of cells, among rows that have at least two filled.
    width: usize,
    /// How many rows have at least two cells filled, and how many of those have `width` cells.
    split: usize,
    regular: usize,
    /// The row that has known column names.
    header: Option<usize>,
}

impl<'a> Sample<'a> {
    fn new(cursor: Cursor<'a>, separator: Separator, purpose: &Purpose<'_>) -> Self {
        let (mut rows, mut remarks) = first_rows(cursor, separator);
        let first_line = rows.first().map_or(u64::MAX, |row| row.record.line);
        let above = remarks.iter().rposition(|row| row.record.line < first_line);
        let above = above.map(|index| uncomment(&remarks[index]));
        if rows.is_empty() {
            // Every id may start like a comment, as hashtags do.
            remarks.retain(|row| row.record.remark == Remark::Maybe && row.record.extent() > 1);
            rows = remarks;
        }
        let widths = rows.iter().filter(|row| row.record.filled().count() > 1);
        let widths = Vec::from_iter(widths.map(|row| row.record.cells.len()));
        let (width, regular) = most_common(&widths);
        let mut this = Self { separator, rows, width, split: widths.len(), regular, header: None };
        this.header = this.find_names(purpose);

        // SNAP and NumPy put the header in a comment.
        if let Some(above) = above
            && this.header.is_none()
            && (above.record.cells.len() == width || width == 0)
            && (above.record.remark == Remark::Likely || !this.reappears(&above.record, 0, purpose))
            && !above.record.filled().any(looks_numeric)
            && purpose.naming(&above.record) != Naming::Unknown
        {
            this.rows.retain(|row| row.record.line > above.record.line);
            this.rows.insert(0, above);
            this.header = Some(0);
        }
        this
    }

    fn find_names(&self, purpose: &Purpose<'_>) -> Option<usize> {
        let titles = self.count_titles(purpose);
        let is_header = |&index: &usize| {
            let record = &self.rows[index].record;
            let has_number = record.filled().any(looks_numeric);
            match purpose.naming(record) {
                Naming::Unknown => false,
                Naming::Short => {
                    index <= titles && !has_number && !self.reappears(record, index + 1, purpose)
                }
                // Columns may be named for years, but `source,target,5` is an edge.
                Naming::Known => !has_number || (index <= titles && record.extent() > 3),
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

    /// Whether one of a row's first two cells is an id: a known one, or one in the rows from `from`.
    fn reappears(&self, record: &Record<'_>, from: usize, purpose: &Purpose<'_>) -> bool {
        let below = || self.rows[from..].iter().flat_map(|row| row.record.filled());
        record
            .filled()
            .take(2)
            .any(|cell| purpose.is_id(cell) || below().any(|other| other == cell))
    }

    /// Whether white space separates the cells, although `other` splits the rows too.
    fn explains_better(&self, other: &Self) -> bool {
        if self.header.is_some() != other.header.is_some() {
            return self.header.is_some();
        }
        if self.regular < other.regular {
            return false;
        }
        let rows = || self.rows.iter().filter(|row| row.record.cells.len() == self.width);
        match other.separator {
            // Columns lined up with a varying number of tabs, or with tabs and spaces.
            TAB => {
                let filled = other.rows.iter().map(|row| row.record.filled().count());
                let (filled, count) = most_common(&Vec::from_iter(filled));
                let numeric = rows().all(|row| row.record.filled().all(looks_numeric));
                (self.regular > other.regular
                    && (numeric || (filled, count) == (self.width, self.regular)))
                    || (numeric && self.width > filled && filled < 3)
            }
            // `1 2 0,5`
            COMMA => {
                let is_plain = |(column, cell): (usize, &str)| {
                    !cell.contains(',') || (column >= 2 && looks_numeric(cell))
                };
                self.width >= 3 && rows().all(|row| row.record.filled().enumerate().all(is_plain))
            }
            _ => false,
        }
    }

    /// Whether most cells of a column are numbers, in the rows from `from`.
    fn is_numeric(&self, column: usize, from: usize) -> bool {
        super::mostly_numeric(self.rows[from..].iter().map(|row| row.record.cell(column)))
    }

    /// How many leading rows are a title, judging by their shape alone.
    fn count_titles(&self, purpose: &Purpose<'_>) -> usize {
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
    fn into_layout(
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
        let has_header = self.header.is_some() || self.heads_numbers(titles, purpose);
        let data = titles + usize::from(has_header);

        let mut notices = Vec::new();
        let mut note = |message| notices.push(Notice::new(NoticeKind::Lines, message));
        if let [top, ..] = &self.rows[..titles] {
            let title = Vec::from_iter(top.record.filled().take(20)).join(" ");
            note(format!(
                "the table starts on line {}, below the title {}",
                first.line,
                Quoted(&title)
            ));
        }
        if has_header && self.header.is_none() {
            note(format!(
                "line {} is read as a header, though its names are not known",
                first.line
            ));
        } else if !has_header && self.may_be_header(titles, purpose) {
            note(format!(
                "line {} is read as an edge; if it is a header, name its columns with --source-column \
                 and --target-column",
                first.line
            ));
        }

        let extent = self.rows[titles..].iter().map(|row| row.record.extent()).max().unwrap_or(0);
        let width = first.cells.len().min(extent);
        let owned = |record: &Record<'_>| {
            Vec::from_iter(record.cells.iter().take(width).map(|cell| trim(cell).to_owned()))
        };
        let layout = Layout {
            separator: self.separator,
            header: has_header.then(|| owned(first)),
            width,
            first_line: first.line,
            sample: self.rows[data..].iter().map(|row| owned(&row.record)).collect(),
            notices,
        };
        Ok(Some((layout, self.rows[..data].last().map_or(start.line, |row| row.next_line))))
    }

    /// Whether a row of words has nothing in common with the many rows below it.
    fn may_be_header(&self, index: usize, purpose: &Purpose<'_>) -> bool {
        let record = &self.rows[index].record;
        self.rows.len() > index + 2
            && record
                .filled()
                .all(|cell| cell.len() > 1 && !is_digits(cell) && !looks_numeric(cell))
            && !self.reappears(record, index + 1, purpose)
    }
}

/// The first rows that are not empty: ordinary ones, and those that start like comments.
fn first_rows(mut cursor: Cursor<'_>, separator: Separator) -> (Vec<Row<'_>>, Vec<Row<'_>>) {
    let (mut rows, mut remarks) = (Vec::<Row<'_>>::new(), Vec::new());
    while rows.len() < SAMPLE_ROWS && !cursor.rest.is_empty() {
        let mut record = Record::default();
        // A broken row is reported when it is read.
        if record.read(&mut cursor, separator).is_err() {
            break;
        }
        let row = Row { record, next_line: cursor.line, before_gap: false };
        if row.record.extent() == 0 {
            rows.last_mut().into_iter().for_each(|last| last.before_gap = true);
        } else if row.record.remark == Remark::No {
            rows.push(row);
        } else if remarks.len() < SAMPLE_ROWS {
            remarks.push(row);
        }
    }
    (rows, remarks)
}

/// Fails if the sample has no rows only because the first is broken.
fn explain_no_rows(mut cursor: Cursor<'_>, separator: Separator) -> Result<()> {
    let mut record = Record::default();
    while !cursor.rest.is_empty() {
        record.read(&mut cursor, separator).map_err(|stop| stop.into_error(record.line))?;
    }
    Ok(())
}

fn uncomment<'a>(row: &Row<'a>) -> Row<'a> {
    let mut record = row.record.clone();
    let name = trim(record.cell(0).trim_start_matches(['#', '%', '/'])).to_owned();
    if name.is_empty() && record.remark == Remark::Likely {
        record.cells.remove(0);
    } else {
        record.cells[0] = name.into();
    }
    Row { record, ..*row }
}

/// The most common value and its count. Of equals the last wins, as titles come first.
fn most_common(values: &[usize]) -> (usize, usize) {
    let count = |value| values.iter().filter(|&&other| other == value).count();
    values
        .iter()
        .map(|&value| (value, count(value)))
        .max_by_key(|&(_, count)| count)
        .unwrap_or((0, 0))
}
