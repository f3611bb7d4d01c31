//! Trips as a matrix, from the ids before its rows to those above its columns.

use std::mem;

use minplus_host::memory::{self, Grow};

use super::{amount, vertex};
use crate::error::{Quoted, Result, fault};
use crate::read::batch::Batch;
use crate::read::gather::Gathered;
use crate::read::table::{EDGE_COLUMNS, Layout, Record, Records, Remark, counts_from};
use crate::read::text::{Text, is_ornament, trim};
use crate::{Ids, Notice, NoticeKind};

/// The amounts start in the column `first`.
pub(super) fn read(
    text: &mut Text<'_>,
    layout: &Layout,
    first: usize,
    ids: &Ids,
    gathered: &mut Gathered,
) -> Result<()> {
    let (mut targets, mut columns) = (Vec::new(), Labels::new(ids, "column")?);
    for (column, label) in layout.header.iter().flatten().enumerate().skip(first) {
        let target = columns.add(label);
        targets.try_push(
            target.map_err(|it| it.at_line(layout.first_line).in_column(column, None))?,
        )?;
    }
    let (mut rows, mut batch) = (Labels::new(ids, "row")?, Batch::default());
    let mut visit = |record: &Record<'_>| {
        let is_comment = record.remark != Remark::No && ids.find(record.cell(0)).is_none();
        if is_comment || record.filled().all(is_ornament) {
            return Ok(());
        }
        layout.check_matrix_width(record)?;
        let source = rows.add(record.cell(first - 1)).map_err(|it| it.at_line(record.line))?;
        for (column, &target) in (first..).zip(&targets) {
            let cell = trim(record.cell(column));
            if !matches!(cell, "" | "-" | "0") {
                let amount = amount(cell, record.line, &mut batch);
                let amount = amount.map_err(|error| layout.blame(error, record, column))?;
                batch.push(source, target, Some(amount))?;
            }
        }
        gathered.drain_if_full(&mut batch)
    };
    let mut records = Records::default();
    while records.visit_block(text, layout.separator, &mut visit)? {}
    gathered.append(&batch)
}

/// pandas heads an index and three columns without names as it does a matrix of the ids 0 to 2.
pub(super) fn doubt(layout: &Layout) -> Option<Notice> {
    let [corner, labels @ ..] = layout.header.as_deref()? else { return None };
    (corner.is_empty() && labels.len() <= EDGE_COLUMNS && counts_from(0, labels)).then(|| {
        let message = "the trips are read as a matrix; if they are a list, name its columns";
        Notice::new(NoticeKind::Lines, message.to_owned())
    })
}

/// The labels of one side, of which none may come twice.
struct Labels<'a> {
    ids: &'a Ids,
    side: &'static str,
    is_taken: Vec<bool>,
}

impl<'a> Labels<'a> {
    fn new(ids: &'a Ids, side: &'static str) -> Result<Self> {
        Ok(Self { ids, side, is_taken: memory::filled(ids.len(), false)? })
    }

    fn add(&mut self, label: &str) -> Result<u32> {
        let (vertex, side) = (vertex(self.ids, label)?, self.side);
        if mem::replace(&mut self.is_taken[vertex as usize], true) {
            let label = Quoted(label);
            return Err(fault!(Malformed, "two {side}s of the matrix have the label {label}"));
        }
        Ok(vertex)
    }
}
