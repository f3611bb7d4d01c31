//! A query as errands, one for each row, in the host's memory.

use core::ops::ControlFlow;

use minplus_core::{Buffer, Cost, Error, VertexId, Weight};

use super::errand::{Errand, Host};
use crate::{DenseBlock, Query, Sink};

/// Reading one cost alone takes as long as reading about this many in a row.
const COSTS_IN_ONE_READ: usize = 32;

pub(super) struct Rows<'a, C> {
    query: &'a Query<'a, C>,
    /// The targets, if they are read one by one. Otherwise they are selected from the full row.
    picked: Option<&'a [VertexId]>,
    fetched: &'a mut [C],
    selected: &'a mut [C],
}

impl<'a, C: Cost> Rows<'a, C> {
    pub fn new<W: Weight>(
        host: &Host<'_, W>,
        query: &'a Query<'a, C>,
        memory: &'a mut [C],
    ) -> Result<Self, Error> {
        let vertex_count = host.map.original.vertex_count();
        query.check(vertex_count)?;
        let picked = query.targets.filter(|targets| {
            let is_quicker = targets.len() < vertex_count / COSTS_IN_ONE_READ;
            let lacks_room = memory.len() < vertex_count.saturating_add(targets.len());
            host.check.is_none() && (is_quicker || lacks_room)
        });
        let fetched_len = picked.map_or(vertex_count, <[VertexId]>::len);
        let selected_len = if picked.is_some() { 0 } else { query.column_count(0) };
        let memory = Buffer::Results.take(memory, fetched_len.saturating_add(selected_len))?;
        let (fetched, selected) = memory.split_at_mut_checked(fetched_len).unwrap_or_default();
        Ok(Self { query, picked, fetched, selected })
    }

    pub fn errand(&mut self, index: usize) -> Errand<'_, C> {
        let mut errand = Errand::new(self.query.sources_of(index), self.fetched);
        (errand.cutoff, errand.picked) = (self.query.cutoff, self.picked);
        errand
    }

    /// Hands over the row that the last errand fetched.
    pub fn deliver(
        &mut self,
        index: usize,
        sink: &mut dyn Sink<C>,
    ) -> Result<ControlFlow<()>, Error> {
        let words = match self.picked {
            Some(_) => &*self.fetched,
            None => self.query.select(self.fetched, self.selected)?,
        };
        Ok(sink.accept(&mut DenseBlock::new(index, 1, words, self.query.cutoff)))
    }
}
