//! The cells of a query's targets, spelled once for all its rows.

use minplus_core::VertexId;
use minplus_host::memory::{self, Grow};

use super::{Spelling, WriteError};

pub(super) struct Cells {
    /// Each target's cell and a comma, one after another.
    pub text: Vec<u8>,
    /// Where each target's cell starts, and then where the last ends.
    starts: Vec<usize>,
}

impl Cells {
    pub fn new(
        spelling: &Spelling<'_>,
        targets: impl ExactSizeIterator<Item = VertexId>,
    ) -> Result<Self, WriteError> {
        let (mut text, mut starts) = (Vec::new(), memory::with_capacity(targets.len() + 1)?);
        starts.push(0);
        for target in targets {
            spelling.push_id(Some(target), &mut text)?;
            text.try_push(b',')?;
            starts.push(text.len());
        }
        Ok(Self { text, starts })
    }

    /// With its comma.
    #[inline]
    pub fn get(&self, column: usize) -> &[u8] {
        &self.text[self.starts[column]..self.starts[column + 1]]
    }
}
