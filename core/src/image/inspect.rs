//! A record as the router reads it, for the checker on hosts.

use super::layout::{Heading, Section, Via};
use super::record::{DOWN, Record, Records, UP};
use super::storage::require;
use super::{Image, ImageFault, Storage};

impl<S: Storage> Image<S> {
    /// How the record of a vertex of the split graph begins.
    #[doc(hidden)]
    pub fn heading(&mut self, vertex: u32) -> Result<Heading, ImageFault> {
        let (records, record) = self.record_of(vertex)?;
        let parent = (record.depth > 0).then(|| records.parent(&mut self.storage, &record));
        let parent = parent.transpose()?;
        Ok(Heading { start: record.start, parent, depth: record.depth, vertex: record.vertex })
    }

    /// Gives `visit` each arc of that record: whether it goes up, the depth of its higher end, its
    /// weight and its via.
    #[doc(hidden)]
    pub fn inspect<E: From<ImageFault>>(
        &mut self,
        vertex: u32,
        mut visit: impl FnMut(bool, u32, u64, Via) -> Result<(), E>,
    ) -> Result<(), E> {
        let ((records, record), storage) = (self.record_of(vertex)?, &mut self.storage);
        for way in [UP, DOWN] {
            let (first, count) = record.arcs_of(way);
            for index in first..first.wrapping_add(count) {
                let depth = records.depth_at(storage, &record, index)?;
                let (weight, via) = records.find(storage, (&record, way), depth)?;
                let via = if via.is_edge() { Via::Edge } else { Via::Middle }(via.number());
                visit(way == UP, depth, weight, via)?;
            }
        }
        Ok(())
    }

    fn record_of(&mut self, vertex: u32) -> Result<(Records, Record), ImageFault> {
        let locator = self.number(Section::Locators, self.split_count(), vertex)?;
        let (records, span) =
            (Records::new(self.height, self.vertex_count), self.table.span(Section::Records));
        require(locator < span.len)?;
        let record = records.read(&mut self.storage, span.start.wrapping_add(locator))?;
        require(record.depth < self.height && record.fits(span.start.wrapping_add(span.len)))?;
        // An ancestor has one arc each way at most. More would make `find` slow for nothing.
        require([UP, DOWN].iter().all(|&way| record.arcs_of(way).1 <= record.depth))?;
        Ok((records, record))
    }

    /// The number of vertices of the split graph.
    #[doc(hidden)]
    pub fn split_vertex_count(&self) -> u32 {
        self.split_count()
    }
}
