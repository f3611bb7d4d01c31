//! A file's weights, or another column of numbers, as its batches come.

use minplus_host::memory::{self, Grow};

use super::batch::Batch;
use super::kept::Kept;
use super::marks::Marks;
use super::weights::Unscaled;
use crate::edge_list::Weights;
use crate::error::Result;
use crate::{Column, Notice, ReadErrorKind, Scale};

#[derive(Default)]
pub(super) struct Numbers {
    unscaled: Unscaled,
    count: usize,
    /// Where those stand that are `inf`, in ascending order.
    pub infinite: Vec<u32>,
    marks: Marks,
}

impl Numbers {
    /// Appends the batch's weights.
    pub fn append(&mut self, batch: &Batch) -> Result<()> {
        self.unscaled.append(&batch.digits, &batch.tags)?;
        self.infinite.try_extend(batch.closed.iter().map(|at| self.count as u32 + at))?;
        self.marks.merge(&batch.marks);
        self.count += batch.len();
        Ok(())
    }

    /// Decides, once all numbers are in, what their points and commas mean.
    pub fn settle_marks(&mut self, commas_expected: bool) -> Result<Option<Notice>> {
        if let Some(separator) = self.marks.thousands() {
            self.unscaled.read_as_thousands(separator);
            return Ok(None);
        }
        self.marks.check(commas_expected)?;
        Ok(self.marks.doubt(commas_expected))
    }

    /// Scales the finite numbers, as [`Unscaled::scale`] does.
    pub fn scale(
        mut self,
        wanted: Option<Scale>,
        vertices: usize,
        notices: &mut Vec<Notice>,
    ) -> Result<(Weights, Scale)> {
        self.unscaled.remove(&self.infinite);
        self.unscaled.scale(wanted, vertices, notices)
    }

    /// Scales numbers that are all finite, as [`Unscaled::scale_to_total`] does.
    pub fn scale_to_total(self) -> Result<(Weights, Scale)> {
        self.unscaled.scale_to_total()
    }

    /// `None` if the numbers would be refused as weights, and the column is not needed.
    pub fn into_column(
        mut self,
        kept: Kept,
        vertices: usize,
        commas_expected: bool,
    ) -> Result<Option<Column>> {
        let count = if self.infinite.is_empty() { 0 } else { self.count };
        let mut is_infinite = memory::filled(count, false)?;
        self.infinite.iter().for_each(|&at| is_infinite[at as usize] = true);
        let settled = self.settle_marks(commas_expected);
        match settled.and_then(|_| self.scale(None, vertices, &mut Vec::new())) {
            Ok((finite, scale)) => {
                let column = Column::spread(finite, is_infinite, scale)?;
                Ok(Some(Column { heading: kept.heading, ..column }))
            }
            Err(error) if error.kind() != ReadErrorKind::Number => Err(error),
            Err(error) if kept.is_needed => Err(kept.blame(error)),
            Err(_) => Ok(None),
        }
    }
}
