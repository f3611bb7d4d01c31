//! The dispatcher that hands its searches to a device.

use embedded_hal::delay::DelayNs;
use embedded_hal::spi::SpiDevice;
use minplus_core::Error::WrongRow;
use minplus_core::{Buffer, Checker, Cost, Graph, Row, VertexId, Weight};

use super::error::Halt;
use super::link::{Cancel, Link};
use super::remote::Remote;
use super::{Capacity, Error, Statistics, Timing};
use crate::cpu_loop::STEPS_BETWEEN_POLLS;
use crate::{DenseBlock, Dispatcher, Outcome, Query, Sink};

/// How often one row is begun again, from the upload on.
const RESTARTS: usize = 2;

/// A [`Dispatcher`] that has a device on an SPI bus do its searches, and allocates nothing.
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
    host: Host<'a, S, D, W>,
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
struct Host<'a, S, D, W> {
    link: Link<S, D>,
    graph: Graph<'a, W>,
    /// The capacity of the device, for as long as it is believed to hold the graph.
    loaded: Option<Capacity>,
    /// The checker's stack and marks.
    check: Option<(&'a mut [u32], &'a mut [bool])>,
}

impl<'a, S: SpiDevice, D: DelayNs, W: Weight, C: Cost> SpiDispatcher<'a, S, D, W, C> {
    /// Binds `graph` to the device on `spi`, which is not touched yet.
    ///
    /// `memory` needs an entry for each vertex, and one more for each target of a query. If every
    /// query has targets and rows are not checked, an entry for each target is enough.
    pub fn new(spi: S, delay: D, graph: Graph<'a, W>, memory: &'a mut [C]) -> Self {
        Self {
            host: Host { link: Link::new(spi, delay), graph, loaded: None, check: None },
            memory,
        }
    }

    /// Puts every row through the [`Checker`] before handing it over, so that the device need not
    /// be trusted. `stack` and `marks` need an entry for each vertex.
    ///
    /// # Errors
    /// [`TooSmall`](minplus_core::Error::TooSmall) if either has fewer.
    pub fn checked(
        mut self,
        stack: &'a mut [u32],
        marks: &'a mut [bool],
    ) -> Result<Self, minplus_core::Error> {
        let needed = self.host.graph.vertex_count();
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

    /// Greets the device and uploads the graph now, so that the first query need not.
    ///
    /// # Errors
    /// [`Error::Capacity`] if the device is too small, or whatever went wrong on the way to it.
    pub fn connect(&mut self) -> Result<Capacity, Error<S::Error>> {
        self.host.loaded = None;
        match self.host.remote::<C>(&|| false) {
            Ok(remote) => Ok(remote.capacity),
            Err(Halt::Failed(error)) => Err(error),
            Err(Halt::Cancelled) => Err(Error::Timeout),
        }
    }

    /// The trouble met so far, which the queries may not have shown.
    pub const fn statistics(&self) -> Statistics {
        self.host.link.statistics
    }

    /// Gives back the bus and the delay.
    pub fn release(self) -> (S, D) {
        (self.host.link.spi, self.host.link.delay)
    }
}

impl<S: SpiDevice, D: DelayNs, W: Weight, C: Cost> Dispatcher<C> for SpiDispatcher<'_, S, D, W, C> {
    type Error = Error<S::Error>;

    fn vertex_count(&self) -> usize {
        self.host.graph.vertex_count()
    }

    fn dispatch(
        &mut self,
        query: &Query<'_, C>,
        sink: &mut dyn Sink<C>,
    ) -> Result<Outcome, Self::Error> {
        let vertex_count = self.vertex_count();
        query.check(vertex_count)?;
        let picked = query.targets.filter(|targets| self.picks(targets.len()));
        let fetched_len = picked.map_or(vertex_count, <[VertexId]>::len);
        let selected_len = if picked.is_some() { 0 } else { query.column_count(0) };
        let memory = Buffer::Results.take(self.memory, fetched_len.saturating_add(selected_len))?;
        let (fetched, selected) = memory.split_at_mut_checked(fetched_len).unwrap_or_default();

        for index in 0..query.row_count() {
            let order = Order { sources: query.sources_of(index), cutoff: query.cutoff, picked };
            match self.host.solve(&order, fetched, &|| sink.is_cancelled()) {
                Ok(()) => {}
                Err(Halt::Cancelled) => return Ok(Outcome::Cancelled),
                Err(Halt::Failed(error)) => return Err(error),
            }
            let words =
                if picked.is_some() { &*fetched } else { query.select(fetched, selected)? };
            if sink.accept(&mut DenseBlock::new(index, 1, words, query.cutoff)).is_break() {
                return Ok(Outcome::Cancelled);
            }
        }
        Ok(Outcome::Complete)
    }
}

impl<S, D, W: Weight, C> SpiDispatcher<'_, S, D, W, C> {
    /// Whether to read so many targets one by one, rather than the full row.
    fn picks(&self, target_count: usize) -> bool {
        // Reading one cost alone takes as long as reading about this many in a row.
        const COSTS_IN_ONE_READ: usize = 32;
        let vertex_count = self.host.graph.vertex_count();
        let is_quicker = target_count < vertex_count / COSTS_IN_ONE_READ;
        let lacks_room = self.memory.len() < vertex_count.saturating_add(target_count);
        self.host.check.is_none() && (is_quicker || lacks_room)
    }
}

/// One row to be fetched.
struct Order<'a, C> {
    sources: &'a [VertexId],
    cutoff: Option<C>,
    /// The vertices to read, if not all.
    picked: Option<&'a [VertexId]>,
}

impl<S: SpiDevice, D: DelayNs, W: Weight> Host<'_, S, D, W> {
    /// Fetches and checks a row, beginning again if a fresh upload may put the device right.
    fn solve<C: Cost>(
        &mut self,
        order: &Order<'_, C>,
        costs: &mut [C],
        cancel: Cancel<'_>,
    ) -> Result<(), Halt<S::Error>> {
        let mut restarts = 0..RESTARTS;
        loop {
            let fetched = self.fetch(order, costs, cancel);
            let result = fetched.and_then(|()| self.check(order, costs, cancel));
            let Err(Halt::Failed(error)) = &result else { return result };
            // Nothing is known of a device that failed, so it gets the graph afresh.
            self.loaded = None;
            let count = match error {
                Error::Reset => &mut self.link.statistics.resets,
                Error::Core(WrongRow(_)) | Error::Refused(_) | Error::BadReply => {
                    &mut self.link.statistics.bad_replies
                }
                _ => return result,
            };
            *count = count.wrapping_add(1);
            if restarts.next().is_none() {
                return result;
            }
        }
    }

    /// The device, with the graph uploaded.
    fn remote<'r, C: Cost>(
        &'r mut self,
        cancel: Cancel<'r>,
    ) -> Result<Remote<'r, S, D>, Halt<S::Error>> {
        if let Some(capacity) = self.loaded {
            return Ok(Remote { link: &mut self.link, capacity, cancel });
        }
        let mut remote = Remote::greet(&mut self.link, cancel)?;
        remote.upload::<W, C>(self.graph)?;
        self.loaded = Some(remote.capacity);
        Ok(remote)
    }

    fn fetch<C: Cost>(
        &mut self,
        order: &Order<'_, C>,
        costs: &mut [C],
        cancel: Cancel<'_>,
    ) -> Result<(), Halt<S::Error>> {
        if cancel() {
            return Err(Halt::Cancelled);
        }
        let mut remote = self.remote::<C>(cancel)?;
        costs.fill(C::UNREACHABLE);
        // The cost from the nearest source is the least of those from the nearest of each batch.
        let (mut sources, most) = (order.sources, remote.capacity.sources);
        while let Some((batch @ [_, ..], rest)) = sources.split_at_checked(most.min(sources.len()))
        {
            sources = rest;
            remote.search(batch, order.cutoff)?;
            let Some(targets) = order.picked else {
                remote.read_minimum(0, costs)?;
                continue;
            };
            let mut unread = costs.iter_mut();
            for target in targets {
                let cost = unread.next().map(core::slice::from_mut).unwrap_or_default();
                remote.read_minimum(target.index(), cost)?;
            }
        }
        // The checker ignores what lies past the cutoff, so the device could put anything there.
        if let Some(cutoff) = order.cutoff {
            costs.iter_mut().filter(|cost| **cost > cutoff).for_each(|cost| *cost = C::UNREACHABLE);
        }
        Ok(())
    }

    fn check<C: Cost>(
        &mut self,
        order: &Order<'_, C>,
        costs: &[C],
        cancel: Cancel<'_>,
    ) -> Result<(), Halt<S::Error>> {
        let Some((stack, marks)) = &mut self.check else { return Ok(()) };
        let row = Row::new(costs, order.cutoff);
        let mut checker = Checker::new(self.graph, row, order.sources, stack, marks)?;
        while checker.advance(STEPS_BETWEEN_POLLS)?.is_pending() {
            if cancel() {
                return Err(Halt::Cancelled);
            }
        }
        Ok(())
    }
}
