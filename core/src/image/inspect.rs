//! A record as the router reads it, for the checker on hosts.

use super::layout::{Heading, Section, Via};
use super::record::{DOWN, Records, UP};
use super::storage::require;
use super::{Image, ImageFault, Storage};

impl<S: Storage> Image<S> {
    /// Reads the record of a vertex of the split graph. `visit` gets each arc: whether it goes up,
    /// the depth of its higher end, its weight and its via.
    #[doc(hidden)]
    pub fn inspect<E: From<ImageFault>>(
        &mut self,
        vertex: u32,
        mut visit: impl FnMut(bool, u32, u64, Via) -> Result<(), E>,
    ) -> Result<Heading, E> {
        let locator = self.number(Section::Locators, self.split_count(), vertex)?;
        let (records, span) =
            (Records::new(self.height, self.vertex_count), self.table.span(Section::Records));
        let storage = &mut self.storage;
        require(locator < span.len)?;
        let record = records.read(storage, span.start.wrapping_add(locator))?;
        require(record.depth < self.height && record.fits(span.start.wrapping_add(span.len)))?;
        for way in [UP, DOWN] {
            let (first, count) = record.arcs_of(way);
            for index in first..first.wrapping_add(count) {
                let depth = records.depth_at(storage, &record, index)?;
                let (weight, via) = records.find(storage, (&record, way), depth)?;
                let via = if via.is_edge() { Via::Edge } else { Via::Middle }(via.number());
                visit(way == UP, depth, weight, via)?;
            }
        }
        let parent = (record.depth > 0).then(|| records.parent(storage, &record)).transpose()?;
        Ok(Heading { start: record.start, parent, depth: record.depth, vertex: record.vertex })
    }

    /// The number of vertices of the split graph.
    #[doc(hidden)]
    pub fn split_vertex_count(&self) -> u32 {
        self.split_count()
    }
}
