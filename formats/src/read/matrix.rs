//! A table with a row and a column for each vertex. A cell is an edge from its row to its column.

use super::batch::Batch;
use super::gather::{Facts, Gathered};
use super::table::{Layout, Name, Record, Records, Remark, Separator, is_gap};
use super::text::{Text, is_ornament, trim};
use crate::decimal::{Decimal, is_digits};
use crate::error::{Quoted, ReadError, Result, counted, fault};
use crate::ids::IdsBuilder;
use crate::{EdgeList, Format, Notice, NoticeKind, ReadOptions};

/// The weights start in the column `first`.
pub(super) fn read(
    text: &mut Text<'_>,
    layout: Layout,
    first: usize,
    options: &ReadOptions,
) -> Result<EdgeList> {
    let mut gathered = Gathered::new(options)?;
    let mut batch = gathered.new_batch();
    let mut matrix = Matrix::new(&layout, first, !options.unweighted)?;
    let (mut records, mut visit) = (Records::default(), |record: &Record<'_>| {
        matrix.read_row(record, &mut batch)?;
        gathered.drain_if_full(&mut batch)
    });
    while records.visit_block(text, layout.separator, &mut visit)? {}
    gathered.append(&batch)?;

    let notices = matrix.check(options)?;
    let mut facts = Facts {
        commas_expected: layout.separator == Separator::Byte(b';'),
        notices: [&layout.notices[..], &notices].concat(),
        ..Facts::new(Format::Matrix, !options.unweighted)
    };
    if first > 0 || layout.header.is_some() {
        gathered.name_vertices(matrix.labels);
    } else {
        facts.vertices = Some((0, matrix.rows));
    }
    gathered.finish(facts, options)
}

/// What has been read of a matrix. A column's vertex is its position.
struct Matrix<'a> {
    layout: &'a Layout,
    /// The column of the first weight. The one before it has the rows' labels.
    first: usize,
    is_weighted: bool,
    /// Those of the columns, and then any others that rows have.
    labels: IdsBuilder,
    /// The labels of the rows alone, to notice one that comes twice.
    row_labels: IdsBuilder,
    rows: u32,
    /// At least so many. Without labels, the last may be empty in every row.
    columns: u32,
    /// How many cells off the diagonal are 0.
    zeros: u64,
    /// Whether there is an edge below the diagonal, and one above it.
    triangles: [bool; 2],
}

impl<'a> Matrix<'a> {
    fn new(layout: &'a Layout, first: usize, is_weighted: bool) -> Result<Self> {
        let mut labels = IdsBuilder::default();
        let prefix = usize::from(has_prefixed_columns(layout, first));
        for (column, label) in layout.header.iter().flatten().enumerate().skip(first) {
            add_new(&mut labels, &label[prefix..], "column")
                .map_err(|error| error.at_line(layout.first_line).in_column(column, None))?;
        }
        Ok(Self {
            layout,
            first,
            is_weighted,
            labels,
            row_labels: IdsBuilder::default(),
            rows: 0,
            columns: layout.width.saturating_sub(first) as u32,
            zeros: 0,
            triangles: [false; 2],
        })
    }

    fn read_row(&mut self, record: &Record<'_>, batch: &mut Batch) -> Result<()> {
        let (layout, first) = (self.layout, self.first);
        let cells = record.cells.len().saturating_sub(first) as u32;
        // Without a label, a row of empty cells is a vertex that no edge leaves.
        let is_gaps = first == 0 && cells > 1 && self.rows < cells;
        let is_comment = match record.remark {
            Remark::No => false,
            // A label may start like a comment, as a hashtag does.
            Remark::Maybe if first > 0 && record.extent() > first => false,
            _ => self.labels.find(record.cell(0)).is_none(),
        };
        let is_rule = record.filled().any(is_ornament) && record.filled().all(is_ornament);
        if (record.extent() == 0 && !is_gaps) || is_comment || is_rule {
            return Ok(());
        }
        layout.check_matrix_width(record)?;
        let tail = self.tail(record).map_err(|error| error.at_line(record.line))?;
        for ((column, cell), head) in record.cells.iter().enumerate().skip(first).zip(0..) {
            if is_gap(trim(cell)) {
                continue;
            }
            let weight = batch.weight(cell, record.line);
            match weight.map_err(|error| layout.blame(error, record, column))? {
                None => {}
                Some(Decimal { digits: 0, .. }) => self.zeros += u64::from(tail != head),
                Some(weight) => {
                    self.triangles[usize::from(tail < head)] |= tail != head;
                    let weight = if self.is_weighted { weight } else { Decimal::whole(1) };
                    batch.push(tail, head, Some(weight))?;
                }
            }
        }
        self.rows += 1;
        Ok(())
    }

    /// The vertex of the next row.
    fn tail(&mut self, record: &Record<'_>) -> Result<u32> {
        let cells = record.cells.len().saturating_sub(self.first);
        let most = if self.layout.header.is_some() { 0 } else { cells as u32 };
        if !self.has_both_labels() && self.rows >= self.columns.max(most) {
            return Err(self.not_square("more rows than"));
        }
        let Some(column) = self.first.checked_sub(1) else { return Ok(self.rows) };
        let label = record.cell(column);
        add_new(&mut self.row_labels, label, "row")?;
        let tail = self.labels.add(label)?;
        let is_free = |cell: &str| cell.parse() == Ok(0.0);
        if Name::new(label).is_total() && !is_free(record.cell(self.first + tail as usize)) {
            return Err(totals(label, "row"));
        }
        Ok(tail)
    }

    /// If so, the rows need not be the same vertices as the columns.
    fn has_both_labels(&self) -> bool {
        self.first > 0 && self.layout.header.is_some()
    }

    fn not_square(&self, rows: &str) -> ReadError {
        fault!(Malformed, "the matrix has {rows} its {}", counted(self.columns.into(), "column"))
            .with_hint("it must be square, unless both its rows and its columns have labels")
    }

    /// Checks the matrix as a whole, and lists what the user should be told.
    fn check(&self, options: &ReadOptions) -> Result<Vec<Notice>> {
        let (rows, columns) = (counted(self.rows.into(), "row"), self.columns);
        let mut notices = Vec::new();
        if !self.has_both_labels() && self.rows < columns {
            return Err(self.not_square(&format!("only {rows} for")));
        }
        let mut labels = self.layout.header.iter().flatten().skip(self.first);
        let is_sums =
            |label: &&String| Name::new(label).is_total() && self.row_labels.find(label).is_none();
        if let Some(label) = labels.find(is_sums).filter(|_| self.has_both_labels()) {
            return Err(totals(label, "column").at_line(self.layout.first_line));
        }
        let is_square = !self.has_both_labels()
            || (self.rows == columns && self.labels.len() == columns as usize);
        if !is_square {
            let message = format!(
                "the matrix has {rows} and {}, whose labels name {} vertices; edges go from rows \
                 to columns",
                counted(columns.into(), "column"),
                self.labels.len()
            );
            notices.push(Notice::new(NoticeKind::Ids, message));
        }
        if self.zeros > 0 {
            let message = format!(
                "{} off the diagonal read as no edge; only a list of edges can hold free ones",
                counted(self.zeros, "zero")
            );
            notices.push(Notice::new(NoticeKind::Zeros, message));
        }
        if is_square && self.triangles[0] != self.triangles[1] && options.directed.is_none() {
            let message = "only one triangle of the matrix has edges, and they are read one way; \
                           --undirected reads them both ways";
            notices.push(Notice::new(NoticeKind::Lines, message.to_owned()));
        }
        Ok(notices)
    }
}

/// Whether the columns are `V1,V2` or `X1,X2` and the rows `1` and `2`, as R labels a matrix.
fn has_prefixed_columns(layout: &Layout, first: usize) -> bool {
    let (Some(header), Some(column)) = (&layout.header, first.checked_sub(1)) else { return false };
    let numbers = header.iter().skip(first).map(|label| label.strip_prefix(['V', 'X']));
    let rows = layout.values(column).map(Some);
    numbers.clone().all(|number| number.is_some_and(is_digits))
        && rows.eq(numbers.take(if layout.is_partial { layout.sample.len() } else { usize::MAX }))
}

fn totals(label: &str, side: &str) -> ReadError {
    fault!(Malformed, "the {side} {} seems to hold the totals of the matrix", Quoted(label))
        .with_hint("remove it; if it is a vertex, give it 0 on the diagonal")
}

/// Adds the label of a row or column, which no other may have.
fn add_new(labels: &mut IdsBuilder, label: &str, side: &str) -> Result<()> {
    let before = labels.len();
    if label.is_empty() {
        return Err(fault!(Malformed, "this {side} of the matrix has no label"));
    }
    if labels.add(label)? as usize != before {
        return Err(fault!(
            Malformed,
            "two {side}s of the matrix have the label {}",
            Quoted(label)
        ));
    }
    Ok(())
}
