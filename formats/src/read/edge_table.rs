//! Edge lists in CSV, TSV or columns separated by white space.

use std::mem;

use super::batch::{Batch, Way};
use super::gather::{Facts, Gathered};
use super::kept::Kept;
use super::parallel::{EdgeSyntax, read_edges};
use super::plain::PlainLine;
use super::table::{EdgeColumns, Layout, Record, Remark, Separator, Stop};
use super::text::{Cursor, Text, is_ornament, spreadsheet_error, trim};
use crate::decimal::{Decimal, is_digits, is_minus_one};
use crate::error::{ReadError, ReadErrorKind, Result, fault};
use crate::{EdgeList, Notice, NoticeKind, ReadOptions};

pub(super) fn read(
    text: &mut Text<'_>,
    mut layout: Layout,
    options: &ReadOptions,
) -> Result<EdgeList> {
    let mut notices = mem::take(&mut layout.notices);
    let columns = EdgeColumns::choose(&layout, options, &mut notices)?;
    let (others, find) = (|| columns.others(&layout), |given: &str| layout.find(given));
    let kept = Kept::choose(&layout, columns.weight, others, find, options)?;
    // The movements of a GMNS network name its links so.
    let label = layout.names().iter().position(|name| name.is_any(&["linkid"]));
    let mut facts = Facts {
        label_column: label.and_then(|column| layout.heading(column).name),
        weight_column: columns.weight.map(|column| layout.heading(column)).unwrap_or_default(),
        columns: kept.clone(),
        commas_expected: layout.separator == Separator::Byte(b';'),
        notices,
        ..Facts::new(layout.separator.format(), columns.weight.is_some())
    };
    let starts_with_numbers = !layout.sample.is_empty() && layout.values(0).all(is_digits);
    let table = EdgeTable { layout, columns, kept, label, starts_with_numbers };
    let mut gathered = Gathered::new(options)?;
    read_edges(text, &table, options.threads, &mut gathered)?;
    facts.notices.extend(counts_as_edge(&table.layout, &gathered));
    gathered.finish(facts, options)
}

/// Notices a first row that reads like `VERTICES EDGES`, or like the size of a sparse matrix.
fn counts_as_edge(layout: &Layout, gathered: &Gathered) -> Option<Notice> {
    let first = layout
        .sample
        .first()
        .filter(|_| layout.header.is_none() && layout.separator == Separator::Whitespace)?;
    let (vertices, edges) = match &first[..] {
        [vertices, edges] => (vertices, edges),
        [rows, columns, entries] if rows == columns => (rows, entries),
        _ => return None,
    };
    let others = gathered.tails.iter().zip(&gathered.heads).skip(1);
    let fits = edges.parse::<usize>() == Ok(others.len())
        && gathered.id_span().is_some()
        && vertices.parse().is_ok_and(|vertices: u32| {
            others.clone().all(|(&tail, &head)| tail.max(head) <= vertices)
        });
    fits.then(|| {
        let line = layout.first_line;
        Notice::new(
            NoticeKind::Lines,
            format!(
                "line {line} is read as an edge; if it counts the vertices and edges, remove it"
            ),
        )
    })
}

struct EdgeTable {
    layout: Layout,
    columns: EdgeColumns,
    /// The other columns that are read.
    kept: Vec<Kept>,
    /// The column of the edges' own ids.
    label: Option<usize>,
    /// If so, `#1,2,3` is an edge that was commented out. If not, `#1` may be an id.
    starts_with_numbers: bool,
}

impl EdgeSyntax for EdgeTable {
    fn plain_line(&self) -> Option<PlainLine> {
        let EdgeColumns { source: 0, target: 1, weight, reverse_weight: None, direction: None } =
            self.columns
        else {
            return None;
        };
        let separator = self.layout.separator.in_plain_lines()?;
        (self.layout.width <= 3 && self.kept.is_empty() && self.label.is_none()).then_some(
            PlainLine {
                letter: None,
                separator,
                vertices: 0..=u32::MAX,
                has_weight: self.layout.width == 3,
                use_weight: weight.is_some(),
                way: Way::Forward,
            },
        )
    }

    fn read_row<'a>(
        &self,
        cursor: &mut Cursor<'a>,
        record: &mut Record<'a>,
        batch: &mut Batch,
    ) -> Result<(), Stop> {
        let start = *cursor;
        record.read(cursor, self.layout.separator)?;
        match record.remark {
            Remark::No if self.passes_for_edge(record) && is_ornament({ start }.take_line()) => {
                let could_be_edge = !self.starts_with_numbers && !record.cell(0).starts_with('(');
                if could_be_edge {
                    batch.notice.get_or_insert_with(|| rule_not_edge(record.line));
                }
            }
            Remark::No if record.extent() > 0 && !self.repeats_header(record) => {
                match self.add_edge(record, batch) {
                    Ok(()) => batch.keep(&self.kept, record)?,
                    failed => start.excuse(failed)?,
                }
            }
            Remark::Maybe if !self.starts_with_numbers => match self.add_edge(record, batch) {
                Ok(()) => {
                    batch.notice.get_or_insert_with(|| remark_as_edge(record.line));
                    batch.keep(&self.kept, record)?;
                }
                Err(error) if error.kind() == ReadErrorKind::Limit => return Err(error.into()),
                Err(_) => {}
            },
            _ => {}
        }
        Ok(())
    }
}

impl EdgeTable {
    /// Whether a row may be an ornament that nothing would refuse, such as `(2 rows)` or `---- --`.
    #[inline]
    fn passes_for_edge(&self, record: &Record<'_>) -> bool {
        self.columns.weight.is_none()
            && record.filled().next().is_some_and(|cell| cell.starts_with(['(', '-', '=', ':']))
            && record.filled().count() > 1
    }

    /// Files that were joined end to end each bring their header. Without a number in each row,
    /// though, it could be an edge.
    fn repeats_header(&self, record: &Record<'_>) -> bool {
        (self.columns.weight.is_some() || self.starts_with_numbers) && self.layout.is_header(record)
    }

    fn add_edge(&self, record: &Record<'_>, batch: &mut Batch) -> Result<()> {
        self.layout.check_width(record)?;
        let tail = self.id(record, self.columns.source, "source")?;
        let head = self.id(record, self.columns.target, "target")?;
        let way = self.columns.direction.map_or(Ok(Way::Forward), |(column, words)| {
            let way = words.read(trim(record.cell(column)));
            way.map_err(|error| self.layout.blame(error, record, column))
        })?;
        let (way, weight, back) = match (self.columns.weight, self.columns.reverse_weight) {
            (None, _) => (way, Some(Decimal::whole(1)), None),
            (Some(column), None) => (way, self.weight(record, column, batch)?, None),
            (Some(forward), Some(back)) => {
                let way = self.columns.direction.map_or(Way::Both, |_| way);
                let forward = self.way_weight(record, forward, way != Way::Backward, batch)?;
                match (forward, self.way_weight(record, back, way != Way::Forward, batch)?) {
                    (None, None) => (way, None, None),
                    (Some(forward), None) => (Way::Forward, forward, None),
                    (None, Some(back)) => (Way::Backward, back, None),
                    (Some(forward), Some(back)) if forward == back => (Way::Both, forward, None),
                    (Some(forward), Some(None)) => (Way::ForwardHalf, forward, None),
                    (Some(None), Some(back)) => (Way::BackwardHalf, back, None),
                    (Some(forward), Some(back)) => (Way::Forward, forward, back),
                }
            }
        };
        batch.push_spelled(tail, head, weight)?;
        batch.direct_last(1, way)?;
        if back.is_some() {
            batch.push_spelled(tail, head, back)?;
            batch.direct_last(1, Way::Back)?;
        }
        Ok(self.label.map_or(Ok(()), |column| batch.labels.push(record.cell(column)))?)
    }

    #[inline]
    fn weight(
        &self,
        record: &Record<'_>,
        column: usize,
        batch: &mut Batch,
    ) -> Result<Option<Decimal>> {
        let weight = batch.weight(record.cell(column), record.line);
        weight.map_err(|error| self.layout.blame(error, record, column))
    }

    /// The weight of one of a row's two ways. `None` if there is no such way, and `Some(None)` if it
    /// is closed.
    fn way_weight(
        &self,
        record: &Record<'_>,
        column: usize,
        is_allowed: bool,
        batch: &mut Batch,
    ) -> Result<Option<Option<Decimal>>> {
        let cell = trim(record.cell(column));
        if !is_allowed || cell.is_empty() || is_minus_one(cell) {
            return Ok(None);
        }
        let weight = self.weight(record, column, batch).map(Some);
        weight.map_err(|error| error.with_hint("where there is no way, write -1 or nothing"))
    }

    #[inline]
    fn id<'r>(&self, record: &'r Record<'_>, column: usize, part: &str) -> Result<&'r str> {
        let id = record.cell(column);
        let is_missing = trim(id).is_empty() || spreadsheet_error(id) == Some(id);
        if is_missing { Err(self.missing_id(record, column, part)) } else { Ok(id) }
    }

    #[cold]
    fn missing_id(&self, record: &Record<'_>, column: usize, part: &str) -> ReadError {
        let error = match trim(record.cell(column)) {
            "" => fault!(Malformed, "the {part} is empty")
                .with_hint("if this row holds totals, units or a note, remove it"),
            mark => fault!(Malformed, "the {part} is {mark}, the mark of a formula that failed"),
        };
        self.layout.blame(error, record, column)
    }
}

fn rule_not_edge(line: u64) -> Notice {
    Notice::new(NoticeKind::Lines, format!("line {line} is read as a rule, not as an edge"))
}

fn remark_as_edge(line: u64) -> Notice {
    let message = format!("line {line} is read as an edge; a comment needs a space after its mark");
    Notice::new(NoticeKind::Lines, message)
}
