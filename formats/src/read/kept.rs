//! The columns that are kept beside the weights, and which of them a user means.

use minplus_host::memory;

use super::table::Layout;
use super::tntp;
use crate::edge_list::Heading;
use crate::error::{Quoted, ReadError, Result, counted, fault};
use crate::{Attributes, Column, Format, Notice, NoticeKind, ReadOptions};

/// A column that is read beside the weights.
#[derive(Clone)]
pub(super) struct Kept {
    pub index: usize,
    pub heading: Heading,
    /// If so, a cell that could not be a weight is an error. If not, the column is dropped.
    pub is_needed: bool,
}

impl Kept {
    /// The columns that `options` ask for, in the file's order. `others` are those that have no
    /// part in an edge.
    pub fn choose(
        layout: &Layout,
        weight: Option<usize>,
        others: impl FnOnce() -> Vec<usize>,
        find: impl Fn(&str) -> Result<usize>,
        options: &ReadOptions,
    ) -> Result<Vec<Self>> {
        let needed = options.needed_columns.iter().map(|given| find(given));
        let needed = needed.collect::<Result<Vec<_>>>()?;
        let mut all = if options.keep_columns { others() } else { Vec::new() };
        all.extend(&needed);
        all.retain(|&index| Some(index) != weight);
        all.sort_unstable();
        all.dedup();
        let is_needed = |index| needed.contains(&index);
        let keep =
            |index| Self { index, heading: layout.heading(index), is_needed: is_needed(index) };
        Ok(all.into_iter().map(keep).collect())
    }

    /// Places an error in this column.
    pub fn blame(&self, error: ReadError) -> ReadError {
        error.in_column(self.index, self.heading.name.as_deref())
    }
}

impl Attributes {
    /// As [`EdgeList::column`](crate::EdgeList::column).
    ///
    /// # Errors
    /// Likewise.
    pub fn column(&self, given: &str) -> Result<Option<&Column>> {
        let headings = [&self.weights].into_iter().chain(self.columns.iter().map(|it| &it.heading));
        let kept = headings.clone().filter_map(|heading| Some((heading.index?, &heading.name)));
        let width = kept.clone().map(|(index, _)| index + 1).max().unwrap_or(0);
        let mut header = vec![String::new(); width];
        for (index, name) in kept.clone() {
            header[index] = memory::owned(name.as_deref().unwrap_or_default())?;
        }
        let layout = Layout { header: Some(header), width, ..Layout::default() };
        let found = match self.format {
            Format::Tntp => tntp::find_column(&layout, given).ok(),
            _ => layout.matches(given).map(|found| found.filter(|_| !given.is_empty()))?,
        };
        let place = |found| headings.clone().position(|heading| heading.index == Some(found));
        if let Some(at) = found.and_then(place) {
            return Ok(at.checked_sub(1).map(|at| &self.columns[at]));
        }
        let mut kept = Vec::from_iter(kept.map(|(index, _)| index));
        kept.sort_unstable();
        let cause = format!("there is no column {} of numbers", Quoted(given));
        Err(if kept.is_empty() {
            fault!(Columns, "{cause}; only a table of edges or a TNTP file has columns to keep")
        } else {
            let kept = layout.describe(&kept);
            fault!(
                Columns,
                "{cause}; only those are kept in which every cell can be a weight: {kept}"
            )
        })
    }
}

/// Says that a column's numbers, which are called `what`, were rounded.
pub(super) fn rounding_notice(column: &Column, what: &str) -> Option<Notice> {
    (column.scale.rounding() > 0.0).then(|| {
        let places = counted(column.scale.decimals().into(), "decimal");
        let message = format!("{what} are rounded to {places}, so that every sum fits 64 bits");
        Notice::new(NoticeKind::Rounded, message)
    })
}
