//! The dispatcher that hands its searches to a device.

mod blocking;
mod errand;
#[cfg(feature = "spi-async")]
mod futures;
mod link;
mod map;
mod rows;
mod schedule;

use minplus_core::{Buffer, Cost, EdgeId, Error, Graph, Weight};

use self::errand::Host;
use self::link::Link;
pub use self::link::Statistics;
use self::map::Map;
pub use self::map::replanning_words;
pub use self::schedule::Timing;

/// A [`Dispatcher`](crate::Dispatcher) that has a device on an SPI bus do its searches, and allocates nothing.
///
/// It uploads the graph for the first query, and again whenever the device has lost it. Checksums
/// guard against the wire. To guard against the device too, make it [`checked`](Self::checked).
///
/// ```
/// use core::ops::ControlFlow;
/// use embedded_hal::{delay::DelayNs, spi::SpiDevice};
/// use minplus_core::{Graph, Reach, VertexId};
/// use minplus_hal::spi::{Error, SpiDispatcher};
/// use minplus_hal::{Dispatcher, Query, for_each_row};
///
/// fn cost_to_dock<S: SpiDevice>(
///     spi: S,
///     delay: impl DelayNs,
///     map: Graph<'_, u8>,
/// ) -> Result<Option<Reach<u16>>, Error<S::Error>> {
///     let (mut row, mut stack, mut marks) = ([0; 100], [0; 100], [false; 100]);
///     let mut accelerator =
///         SpiDispatcher::new(spi, delay, map, &mut row).checked(&mut stack, &mut marks)?;
///     let mut cost = None;
///     accelerator.dispatch(&Query::new(&[VertexId(0)]), &mut for_each_row(|_, row| {
///         cost = row.get(7);
///         ControlFlow::Continue(())
///     }))?;
///     Ok(cost)
/// }
/// ```
#[derive(Debug)]
pub struct SpiDispatcher<'a, S, D, W, C> {
    bus: Bus<S, D>,
    host: Host<'a, W>,
    memory: &'a mut [C],
}

#[cfg(feature = "defmt")]
impl<S, D, W, C> defmt::Format for SpiDispatcher<'_, S, D, W, C> {
    fn format(&self, f: defmt::Formatter<'_>) {
        let (device, statistics) = (self.host.loaded, self.host.link.statistics);
        defmt::write!(f, "SpiDispatcher {{ device: {}, statistics: {}, .. }}", device, statistics);
    }
}

#[derive(Debug)]
struct Bus<S, D> {
    spi: S,
    delay: D,
}

impl<'a, S, D, W: Weight, C: Cost> SpiDispatcher<'a, S, D, W, C> {
    /// Binds `graph` to the device on `spi`, which is not touched yet.
    ///
    /// `memory` needs an entry for each vertex, and one more for each target of a query. If every
    /// query has targets and rows are not checked, an entry for each target is enough.
    pub fn new(spi: S, delay: D, graph: Graph<'a, W>, memory: &'a mut [C]) -> Self {
        let host = Host { link: Link::new(), map: Map::new(graph), loaded: None, check: None };
        Self { bus: Bus { spi, delay }, host, memory }
    }

    /// Puts every row through the [`Checker`](minplus_core::Checker) before handing it over, so that the device need not
    /// be trusted. `stack` and `marks` need an entry for each vertex.
    ///
    /// # Errors
    /// [`TooSmall`](Error::TooSmall) if either has fewer.
    pub fn checked(mut self, stack: &'a mut [u32], marks: &'a mut [bool]) -> Result<Self, Error> {
        let needed = self.host.map.original.vertex_count();
        self.host.check =
            Some((Buffer::Stack.take(stack, needed)?, Buffer::Marks.take(marks, needed)?));
        Ok(self)
    }

    /// Waits for the device this long, instead of [`Timing::DEFAULT`].
    #[must_use]
    pub fn timing(mut self, timing: Timing) -> Self {
        self.host.link.timing = timing;
        self
    }

    /// Lets edges be closed, in [`replanning_words`] of `words`, and with an entry of `weights` for each
    /// edge lets weights change too. Otherwise `weights` is empty. Their contents do not matter.
    /// Any earlier changes are forgotten.
    ///
    /// A change touches no bus. The next query sends all that there are, in about ten bytes each, or
    /// the whole graph to a device that cannot take changes.
    ///
    /// # Errors
    /// [`TooSmall`](Error::TooSmall) if either has too few.
    pub fn replanning(mut self, words: &'a mut [u32], weights: &'a mut [W]) -> Result<Self, Error> {
        (self.host.map, self.host.loaded) = (self.host.map.in_memory(words, weights)?, None);
        Ok(self)
    }

    /// Leaves an edge out of all later queries.
    ///
    /// # Errors
    /// [`UnknownEdge`](Error::UnknownEdge), or [`TooSmall`](Error::TooSmall) unless it is
    /// [`replanning`](Self::replanning).
    pub fn close(&mut self, edge: EdgeId) -> Result<(), Error> {
        self.host.map.set_closed(edge, true)
    }

    /// Opens an edge that was closed.
    ///
    /// # Errors
    /// [`UnknownEdge`](Error::UnknownEdge).
    pub fn open(&mut self, edge: EdgeId) -> Result<(), Error> {
        self.host.map.set_closed(edge, false)
    }

    /// Gives an edge another weight. If it is closed it stays so.
    ///
    /// # Errors
    /// As [`close`](Self::close).
    pub fn set_weight(&mut self, edge: EdgeId, weight: W) -> Result<(), Error> {
        self.host.map.set_weight(edge, weight)
    }

    /// The trouble met so far, which the queries may not have shown.
    pub const fn statistics(&self) -> Statistics {
        self.host.link.statistics
    }

    /// Gives back the bus and the delay.
    pub fn release(self) -> (S, D) {
        (self.bus.spi, self.bus.delay)
    }
}
