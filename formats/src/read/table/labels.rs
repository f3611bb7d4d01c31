//! Tells a matrix by its labels, and which sides of a matrix have any.

use std::collections::HashSet;

use super::layout::{Shape, counts_from};
use super::names::Name;
use super::purpose::{Naming, Purpose};
use super::record::Record;
use super::sample::{Sample, TITLE_ROWS};
use crate::decimal::{looks_numeric, parse_local};
use crate::error::Result;
use crate::escape::unescape_id;

/// An edge list has up to so many columns of numbers, and so can look like a matrix of this size.
pub(in crate::read) const EDGE_COLUMNS: usize = 3;

/// Whether a cell is what spreadsheets, R and NumPy write where a matrix has no value.
pub(in crate::read) fn is_gap(cell: &str) -> bool {
    ["", "-", "NA", "nan"].iter().any(|gap| cell.eq_ignore_ascii_case(gap))
}

/// Whether a matrix may hold this cell, other than as a label.
pub(in crate::read) fn is_entry(cell: &str) -> bool {
    is_gap(cell) || looks_numeric(cell)
}

/// Whether a cell is a gap, 0 or infinite, as those on the diagonal usually are.
pub(in crate::read) fn is_no_edge(cell: &str) -> bool {
    is_gap(cell)
        || parse_local(cell, "").is_ok_and(|(weight, _)| weight.is_none_or(|w| w.digits == 0))
}

impl Sample<'_> {
    /// Sets the shape and the header, if rows and columns have the same labels, or the columns have
    /// the ids of a graph that is known.
    pub fn find_labels(&mut self, purpose: &Purpose<'_>) -> Result<()> {
        let tops = 0..self.rows.len().saturating_sub(1).min(TITLE_ROWS);
        let mut headers = tops.flat_map(|top| [(top, true), (top, false)]);
        let agreed = headers.find(|&(top, corner)| self.labels_agree(top, corner));
        let Some((top, has_corner)) = agreed.or_else(|| Some((self.find_ids(purpose)?, true)))
        else {
            return Ok(());
        };
        (self.shape, self.header) = (Shape::Matrix { first: self.margin(top) + 1 }, Some(top));
        if has_corner { Ok(()) } else { self.add_corner(top) }
    }

    /// The first row, if it has ids after a corner that is none. A row of a list starts with one.
    fn find_ids(&self, purpose: &Purpose<'_>) -> Option<usize> {
        let top = purpose.ids.map(|_| self.count_titles(purpose))?;
        self.rows.get(top + 1)?;
        let header = &self.rows[top].record;
        let [corner, labels @ ..] = header.cells.get(self.margin(top)..header.extent())? else {
            return None;
        };
        // Any other number is more likely to be a wrong id in a list.
        let is_corner = !looks_numeric(corner) || (corner == "0" && labels.len() >= EDGE_COLUMNS);
        // A few may be wrong, which the reader then reports.
        let known = labels.iter().filter(|label| purpose.is_id(unescape_id(label))).count();
        let is_matrix =
            is_corner && !purpose.is_id(unescape_id(corner)) && 2 * known > labels.len();
        (is_matrix && purpose.naming(header) != Naming::Known).then_some(top)
    }

    /// How many empty cells start the row below `top`, as in Markdown.
    fn margin(&self, top: usize) -> usize {
        self.rows[top + 1].record.cells.iter().take_while(|cell| cell.is_empty()).count()
    }

    /// Whether the row `top` lists the labels of all rows below it, which hold numbers, and that
    /// cannot well be chance.
    fn labels_agree(&self, top: usize, has_corner: bool) -> bool {
        let (header, rows) = (&self.rows[top].record, self.records(top + 1));
        let margin = self.margin(top);
        let labels = header.cells.get(margin + usize::from(has_corner)..header.extent());
        let labels = labels.unwrap_or_default();
        let size = labels.len();
        if size < 2 || !(rows.len() == size || (self.is_partial && rows.len() < size)) {
            return false;
        }
        let (mut seen, mut is_hollow) = (HashSet::new(), true);
        for row in rows {
            let Some(place) = labels.iter().position(|label| label == row.cell(margin)) else {
                return false;
            };
            // A few cells may be broken, which the reader then reports.
            let words = row.cells.iter().skip(margin + 1).filter(|cell| !is_entry(cell)).count();
            let fits = row.extent() <= margin + 1 + size
                && (has_corner || row.cells.len() > header.cells.len());
            if !seen.insert(place) || 2 * words >= size || !fits {
                return false;
            }
            is_hollow &= is_no_edge(row.cell(margin + 1 + place));
        }
        if !labels.iter().all(|label| is_entry(label)) {
            return true;
        }
        if has_corner && self.labels_could_be_weights(top) {
            // Then only labels that count from 0 or 1 are believed.
            return counts_from(0, labels) || counts_from(1, labels);
        }
        let corner = if has_corner { header.cell(margin) } else { "" };
        // `s,1,2` above `1,0,4` and `2,4,0` is three edges.
        let is_heading = is_hollow && (is_gap(corner) || Name::new(corner).is_vertex());
        let is_id = size < EDGE_COLUMNS && !corner.is_empty() && !is_heading;
        // So is `,0,1,2` above three rows with their index.
        let is_index = size <= EDGE_COLUMNS && (!has_corner || counts_from(0, labels));
        !looks_numeric(corner) && !is_id && (is_hollow || !is_index)
    }

    /// Whether the row `top` is numbers after a gap that goes on down the diagonal. A symmetric
    /// matrix without labels looks so too.
    pub fn labels_could_be_weights(&self, top: usize) -> bool {
        self.rows[top].record.filled().all(is_entry)
            && self.records(top).zip(0..).all(|(row, column)| is_gap(row.cell(column)))
    }

    /// Finds the labels of what the user says is a matrix, where they do not agree, or a side has none.
    pub fn guess_labels(&mut self, purpose: &Purpose<'_>) -> Result<()> {
        let top = if self.has_row_names(purpose) { 0 } else { self.count_titles(purpose) };
        let Some(first) = self.rows.get(top).map(|row| &row.record) else { return Ok(()) };
        let (corner, below) = (first.cell(0), &self.rows[top + 1..]);
        let lacks_corner = !below.is_empty()
            && below.iter().all(|row| row.record.extent() == first.cells.len() + 1);
        let has_words_above = mostly_words(first.cells[1..].iter().map(|cell| &**cell));
        let has_words_beside = mostly_words(below.iter().map(|row| row.record.cell(0)));
        let is_numbered = counts_from(0, &first.cells)
            && match below {
                [next, ..] if self.is_partial => is_no_edge(next.record.cell(0)),
                _ => below.len() == first.cells.len(),
            };
        let (has_header, has_row_labels) = if lacks_corner {
            (true, true)
        } else if is_numbered {
            (true, false)
        } else if has_words_above {
            (true, has_words_beside || is_gap(corner) || Name::new(corner).is_vertex())
        } else if is_entry(corner) && !has_words_beside {
            let has_labels = corner.is_empty() && !self.labels_could_be_weights(top);
            (has_labels, has_labels)
        } else {
            // In `a,0,4` above `b,4,0`, only the rows have labels.
            (corner.is_empty() || !has_words_beside || !is_no_edge(first.cell(1)), true)
        };
        self.shape = Shape::Matrix { first: has_row_labels.into() };
        self.header = has_header.then_some(top);
        if lacks_corner { self.add_corner(top) } else { Ok(()) }
    }

    fn records(&self, from: usize) -> impl ExactSizeIterator<Item = &Record<'_>> + Clone {
        self.rows[from..].iter().map(|row| &row.record)
    }
}

fn mostly_words<'a>(cells: impl ExactSizeIterator<Item = &'a str>) -> bool {
    let count = cells.len();
    2 * cells.filter(|cell| !is_entry(cell)).count() > count
}
