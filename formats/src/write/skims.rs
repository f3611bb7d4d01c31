//! Costs and the sums along their paths as one stream of CSV, formatted on all threads.

use std::io::Write;
use std::num::NonZeroUsize;

use minplus_core::{Cost, VertexId};
use minplus_host::memory::{self, Grow};

use super::cells::Cells;
use super::ordered::Ordered;
use super::spelling::PAIRS_HEADER;
use super::{Spelling, WriteError, csv_cell, window_for};
use crate::Scale;

/// Writes `source,target,cost` and a column for each sum. Rows may come in any order.
pub struct SkimWriter<'a, W: Write> {
    spelling: Spelling<'a>,
    cells: Cells,
    target_count: usize,
    /// Those of the cost and of each sum.
    scales: Vec<Scale>,
    /// The most bytes in the numbers of a line.
    longest_numbers: usize,
    /// Goes out with the first row, so that a query that fails at once writes nothing.
    header: Vec<u8>,
    out: Ordered<W>,
}

impl<'a, W: Write> SkimWriter<'a, W> {
    /// `sums` has the name and the scale of each.
    ///
    /// # Errors
    /// If memory runs out.
    pub fn new(
        spelling: Spelling<'a>,
        sums: &[(&str, Scale)],
        targets: impl ExactSizeIterator<Item = VertexId>,
        out: W,
    ) -> Result<Self, WriteError> {
        // A reader that goes by name would take such a sum for the column before it.
        let is_taken = |name: &str| {
            PAIRS_HEADER.trim_end().split(',').any(|own| own.eq_ignore_ascii_case(name))
        };
        let heading = |name: &str| {
            format!(",{}{}", csv_cell(name), if is_taken(name) { "_along" } else { "" })
        };
        let names = String::from_iter(sums.iter().map(|(name, _)| heading(name)));
        let scales = Vec::from_iter([spelling.scale].into_iter().chain(sums.iter().map(|it| it.1)));
        Ok(Self {
            spelling,
            target_count: targets.len(),
            cells: Cells::new(&spelling, targets)?,
            longest_numbers: scales.iter().map(|scale| scale.longest_cell()).sum(),
            scales,
            header: format!("{}{names}\n", PAIRS_HEADER.trim_end()).into_bytes(),
            out: Ordered::new(out),
        })
    }

    /// How far ahead of the first that is missing the rows of these sources may be made.
    pub fn window(&self, sources: &[VertexId]) -> Option<NonZeroUsize> {
        let lengths = sources.iter().map(|&source| self.spelling.ids.name(source).len());
        let rest = lengths.max().unwrap_or(0) + 1 + self.longest_numbers;
        let row_bytes =
            self.target_count.saturating_mul(rest).saturating_add(self.cells.text.len());
        Some(window_for(row_bytes)).filter(|window| window.get() < sources.len())
    }

    /// Writes the row at `index`, with a line for each of the `columns` of the targets. `number`
    /// gives a column's cost for 0, and its sums from 1 on. `u64::MAX` is infinite.
    ///
    /// # Errors
    /// If the output fails, or memory runs out.
    pub fn put(
        &self,
        index: usize,
        source: Option<VertexId>,
        columns: impl Iterator<Item = usize>,
        number: impl Fn(usize, usize) -> u64,
    ) -> Result<(), WriteError> {
        let (mut prefix, mut text) = (Vec::new(), self.out.buffer());
        self.spelling.push_id(source, &mut prefix)?;
        prefix.push(b',');
        text.clear();
        for column in columns {
            let cell = self.cells.get(column);
            text.make_room(prefix.len() + cell.len() + self.longest_numbers)?;
            text.extend_from_slice(&prefix);
            text.extend_from_slice(cell);
            for (at, scale) in self.scales.iter().enumerate() {
                match number(column, at) {
                    u64::UNREACHABLE => text.extend_from_slice(b"inf"),
                    units => scale.write(units, &mut text),
                }
                text.push(if at + 1 < self.scales.len() { b',' } else { b'\n' });
            }
        }
        if index == 0 {
            self.out.put(0, memory::collect(self.header.iter().copied())?)?;
        }
        self.out.put(index + 1, text)
    }

    /// # Errors
    /// If the output fails, or fewer than so many rows came.
    pub fn finish(self, row_count: usize) -> Result<(), WriteError> {
        if row_count == 0 {
            self.out.put(0, self.header)?;
        }
        WriteError::unless_all(self.out.finish()?.saturating_sub(1), row_count, "rows")
    }
}
